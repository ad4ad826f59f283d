from django.urls import path

from .views import ballots, invitations, joining, laboratories, mail, members, records
from .views.protocol import agreeing, editing, reading

app_name = "comparisons"
urlpatterns = [
    path("protocol/", reading.in_force, name="protocol"),
    path("protocol/versions/<int:number>/", reading.version, name="protocol-version"),
    path("protocol/link-table.xlsx", reading.link_workbook, name="link-table"),
    path("protocol/edit/", editing.start, name="protocol-edit"),
    path("protocol/edit/<slug:step>/", editing.edit, name="protocol-step"),
    path("protocol/propose/", agreeing.propose, name="protocol-propose"),
    path("protocol/agreed/", agreeing.record_agreement, name="protocol-agreed"),
    path("protocol/discard/", agreeing.discard, name="protocol-discard"),
    path("protocol/rename/", agreeing.rename, name="rename"),
    path("protocol/abandon/", agreeing.abandon, name="abandon"),
    path("laboratories/", members.laboratories, name="laboratories"),
    path("laboratories/new/", laboratories.add, name="add-laboratory"),
    path("laboratories/paste/", laboratories.paste, name="paste-laboratories"),
    path("laboratories/invite/", invitations.invite_officers, name="invite"),
    path("laboratories/<uuid:pk>/", members.laboratory, name="laboratory"),
    path("laboratories/<uuid:pk>/edit/", laboratories.edit, name="edit-laboratory"),
    path("laboratories/<uuid:pk>/remove/", laboratories.remove, name="remove-laboratory"),
    path("laboratories/<uuid:pk>/reinstate/", laboratories.reinstate, name="reinstate-laboratory"),
    path("laboratories/<uuid:pk>/withdraw/", laboratories.leave, name="withdraw-laboratory"),
    path("laboratories/<uuid:pk>/disqualify/", laboratories.leave, {"disqualify": True}, name="disqualify-laboratory"),
    path("laboratories/<uuid:pk>/invite/", invitations.invite_colleagues, name="invite-colleagues"),
    path("laboratories/<uuid:pk>/work-here/", members.work_here, name="work-here"),
    path("laboratories/members/<uuid:pk>/remove/", members.remove, name="remove-member"),
    path("laboratories/invitations/<uuid:pk>/send/", invitations.send_again, name="send-invitation"),
    path("laboratories/invitations/<uuid:pk>/withdraw/", invitations.withdraw, name="withdraw-invitation"),
    path("join/<key>/", joining.join, name="join"),
    path("join/<key>/decline/", joining.decline, name="decline"),
    path("ballots/", ballots.ballots, name="ballots"),
    path("ballots/<uuid:pk>/", ballots.ballot, name="ballot"),
    path("ballots/<uuid:pk>/emailed/", ballots.emailed, name="emailed-agreement"),
    path("ballots/<uuid:pk>/pass-over/", ballots.pass_over, name="pass-over"),
    path("ballots/<uuid:pk>/close/", ballots.close, name="close-ballot"),
    path("mail/", mail.held_up, name="mail"),
    path("history/", records.history, name="history"),
    path("files/<uuid:pk>/", records.download, name="file"),
]
