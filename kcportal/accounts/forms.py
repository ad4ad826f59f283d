"""The forms of a person's own account and of the administrator's pages. Sign-in has those of `allauth_forms`."""

from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password

from kcportal.accounts.actions import TOKEN_DAYS
from kcportal.accounts.models import Rights
from kcportal.web.fields import described

PASSWORD_HINT = "At least 10 characters. Three unrelated words make a good one."


def password_field(label: str, hint: str = "", *, required: bool = True) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "new-password"})
    return forms.CharField(label=label, help_text=hint, strip=False, required=required, widget=widget)


class NameForm(forms.Form):
    name = forms.CharField(
        label="Your name",
        help_text="As it should appear beside your signature and in reports.",
        max_length=150,
        widget=forms.TextInput({"autocomplete": "name"}),
        error_messages={"required": "Enter your name."},
    )


class NewAccountForm(NameForm):
    """Its cleaned data are `name` and `password`."""

    password = password_field("Password", PASSWORD_HINT)
    password_again = password_field("Repeat the password")

    def clean_password(self) -> str:
        password: str = self.cleaned_data["password"]
        validate_password(password)
        return password

    def clean(self) -> dict[str, Any]:
        password = self.cleaned_data.get("password")
        again = self.cleaned_data.pop("password_again", None)  # The action takes the password once.
        if password and again and password != again:
            self.add_error("password_again", "The two passwords differ. Type both again.")
        return self.cleaned_data


class FirstAdministratorForm(NewAccountForm):
    email = forms.EmailField(label="E-mail address", max_length=254)
    field_order = ["email"]


class InvitationForm(forms.Form):
    email = forms.EmailField(label="E-mail address", max_length=254)


class TokenForm(forms.Form):
    only_adds = True

    name = forms.CharField(
        label="Name of the new token",
        help_text="Say where it will be used, such as “Spectrophotometer PC”.",
        max_length=100,
    )
    days = forms.TypedChoiceField(
        label="It works for",
        choices=[(30, "30 days"), (TOKEN_DAYS, "1 year"), (1826, "5 years")],
        coerce=int,
        initial=TOKEN_DAYS,
        required=False,
        widget=forms.RadioSelect({"class": "inline"}),
    )

    def clean_days(self) -> int:
        return int(self.cleaned_data["days"] or TOKEN_DAYS)


class NewEmailForm(forms.Form):
    email = forms.EmailField(label="New e-mail address", max_length=254)


class RightsForm(forms.Form):
    HINTS = {
        Rights.MEMBER: "Takes part in the comparisons to which they are invited.",
        Rights.CREATOR: "Can also start a comparison, and becomes its coordinator.",
        Rights.ADMINISTRATOR: "Can also manage accounts. This opens no results to them.",
    }

    rights = forms.ChoiceField(
        label="Rights on this site",
        widget=forms.RadioSelect,
        choices=[(rights.value, described(rights.label, hint)) for rights, hint in HINTS.items()],
    )
