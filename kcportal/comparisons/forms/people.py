import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from kcportal.accounts.models import normal_email
from kcportal.web.fields import TextField, YesNoField, described

from ..models import Comparison, Role

LONGEST_ADDRESS = 254
MOST_ADDRESSES = 20


def addresses_in(text: str) -> list[str]:
    """The words that hold an @, so that names may stand beside them as they do in an e-mail's header."""
    words = re.split(r'[\s,;<>()\[\]"]+', text)
    addresses = [normal_email(word).removeprefix("mailto:").strip(".'") for word in words if "@" in word]
    return list(dict.fromkeys(addresses))  # each once, in order


def read_addresses(text: str) -> list[str]:
    addresses = addresses_in(text)
    if len(addresses) > MOST_ADDRESSES:
        raise ValidationError(f"Give at most {MOST_ADDRESSES} e-mail addresses at a time.")
    if text and not addresses:
        raise _not_an_address(text)
    for address in addresses:
        try:
            validate_email(address)
        except ValidationError:
            raise _not_an_address(address) from None
        if len(address) > LONGEST_ADDRESS:
            raise _not_an_address(address)
    return addresses


def _not_an_address(text: str) -> ValidationError:
    return ValidationError(f"“{text[:60]}” is not an e-mail address. Write it like name@example.org.")


class AddressesField(TextField):
    """Its cleaned value is a list."""

    def clean(self, value: Any) -> list[str]:
        return read_addresses(super().clean(value))


class InviteForm(forms.Form):
    only_adds = True

    emails = AddressesField(
        label="E-mail addresses",
        help_text="One or more. Each person gets a link of their own.",
        rows=2,
        error_messages={"required": "Enter an e-mail address."},
    )


class InviteOfficerForm(InviteForm):
    HINTS = {
        Role.COORDINATOR: "Runs the comparison with you, and sees every laboratory’s signed results.",
        Role.REVIEWER: "Comments on and approves Draft B, and sees no results before it.",
    }

    role = forms.TypedChoiceField(
        label="Role",
        coerce=Role,
        widget=forms.RadioSelect,
        choices=[(role.value, described(role.label, hint)) for role, hint in HINTS.items()],
        error_messages={"required": "Choose a role."},
    )

    def __init__(self, *, comparison: Comparison, **options: Any) -> None:
        super().__init__(**options)
        self.fields["laboratory"] = forms.ModelChoiceField(
            comparison.laboratories.taking_part(),
            label="Where they work",
            help_text="If that laboratory takes part. Sealed results stay hidden from them until it has signed.",
            empty_label="At none of these laboratories",
            required=False,
        )


class DeclineForm(forms.Form):
    for_laboratory = YesNoField(
        label="Do you decline for your whole laboratory?",
        help_text="Yes takes it off the list. Choose no if a colleague should be asked instead.",
    )
    reason = TextField(label="Reason", help_text="For the coordinator and the pilot.", rows=3, required=False)

    def __init__(self, *, speaks_for_laboratory: bool, **options: Any) -> None:
        super().__init__(**options)
        if not speaks_for_laboratory:
            del self.fields["for_laboratory"]
