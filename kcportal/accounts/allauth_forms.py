"""django-allauth's forms, in the portal's words."""

from typing import Any

from allauth.account import forms as account
from allauth.mfa.base import forms as codes
from allauth.mfa.totp import forms as totp
from django import forms

from kcportal.accounts.forms import PASSWORD_HINT

LABELS = {
    "login": "E-mail address",
    "email": "E-mail address",
    "password": "Password",
    "oldpassword": "Current password",
    "password1": "New password",
    "password2": "Repeat the new password",
    "code": "Code",
}


class Reworded(forms.Form):
    """Gives an allauth form the portal's labels and hints, in place of its placeholders."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for name, field in self.fields.items():
            field.label = LABELS[name]
            field.help_text = PASSWORD_HINT if name == "password1" else ""
            field.widget.attrs.pop("placeholder", None)
            if name == "code":
                field.widget.attrs["inputmode"] = "numeric"


class RecoveryForm(account.ResetPasswordKeyForm):  # type: ignore[misc]
    def save(self) -> None:
        """Someone else may have had the account, and made tokens that would outlast their sign-in."""
        super().save()
        self.user.tokens.all().delete()


def _reworded(form: type[forms.Form]) -> type[forms.Form]:
    """The same as writing `class SignInForm(Reworded, LoginForm): pass` for each form below."""
    return type(form.__name__, (Reworded, form), {})


SignInForm = _reworded(account.LoginForm)
ConfirmPasswordForm = _reworded(account.ReauthenticateForm)
ChangePasswordForm = _reworded(account.ChangePasswordForm)
SetPasswordForm = _reworded(account.SetPasswordForm)
AskForResetForm = _reworded(account.ResetPasswordForm)
ResetPasswordForm = _reworded(RecoveryForm)
CodeForm = _reworded(codes.AuthenticateForm)
ConfirmCodeForm = _reworded(codes.ReauthenticateForm)
FirstCodeForm = _reworded(totp.ActivateTOTPForm)
