from django.urls import path

from kcportal.accounts.views import entrance, own, people

app_name = "accounts"

urlpatterns = [
    path("account/", own.profile, name="profile"),
    path("account/e-mail/", own.change_email, name="change_email"),
    path("account/tokens/", own.tokens, name="tokens"),
    path("account/tokens/<int:token_id>/revoke/", own.revoke_token, name="revoke_token"),
    path("account/first-start/<key>/", entrance.first_start, name="first_start"),
    path("account/welcome/<key>/", entrance.set_password, name="set_password"),
    path("account/join/<key>/", entrance.join, name="join"),
    path("people/", people.index, name="people"),
    path("people/history/", people.history, name="history"),
    path("people/invite/", people.invite, name="invite"),
    path("people/invitations/<int:invitation_id>/withdraw/", people.withdraw_invitation, name="withdraw_invitation"),
    path("people/<int:person_id>/", people.person, name="person"),
    path("people/<int:person_id>/reset-two-factor/", people.reset_second_factor, name="reset_second_factor"),
]
