"""The routes of django-allauth that the portal uses. Nobody can sign up."""

from allauth.account import views as account
from allauth.mfa.base import views as codes
from allauth.mfa.recovery_codes import views as recovery
from allauth.mfa.totp import views as totp
from django.contrib.auth.decorators import login_not_required
from django.urls import path, re_path, reverse_lazy

from kcportal.accounts import allauth_forms as forms

urlpatterns = [
    path("sign-in/", account.LoginView.as_view(form_class=forms.SignInForm), name="account_login"),
    path("sign-in/code/", codes.AuthenticateView.as_view(form_class=forms.CodeForm), name="mfa_authenticate"),
    path("sign-out/", login_not_required(account.LogoutView.as_view()), name="account_logout"),
    path("deactivated/", account.account_inactive, name="account_inactive"),
    path(
        "confirm/",
        account.ReauthenticateView.as_view(form_class=forms.ConfirmPasswordForm),
        name="account_reauthenticate",
    ),
    path(
        "confirm/code/", codes.ReauthenticateView.as_view(form_class=forms.ConfirmCodeForm), name="mfa_reauthenticate"
    ),
    path(
        "password/",
        account.PasswordChangeView.as_view(form_class=forms.ChangePasswordForm),
        name="account_change_password",
    ),
    path(
        "password/set/", account.PasswordSetView.as_view(form_class=forms.SetPasswordForm), name="account_set_password"
    ),
    path("reset/", account.PasswordResetView.as_view(form_class=forms.AskForResetForm), name="account_reset_password"),
    path("reset/sent/", account.password_reset_done, name="account_reset_password_done"),
    re_path(
        r"^reset/(?P<uidb36>[0-9A-Za-z]+)-(?P<key>[^/]+)/$",
        account.PasswordResetFromKeyView.as_view(
            form_class=forms.ResetPasswordForm, success_url=reverse_lazy("account_login")
        ),
        name="account_reset_password_from_key",
    ),
    path("two-factor/", codes.index, name="mfa_index"),
    path("two-factor/on/", totp.ActivateTOTPView.as_view(form_class=forms.FirstCodeForm), name="mfa_activate_totp"),
    path("two-factor/off/", totp.deactivate_totp, name="mfa_deactivate_totp"),
    path("two-factor/recovery-codes/", recovery.view_recovery_codes, name="mfa_view_recovery_codes"),
    path("two-factor/recovery-codes/new/", recovery.generate_recovery_codes, name="mfa_generate_recovery_codes"),
]
