from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from kcportal.web.fields import TextField, described

from ..access import Actor
from ..actions.invitations import LaboratoryToAdd
from ..models import Laboratory
from .people import AddressesField
from .roster import read_roster

Kind = Laboratory.Kind
KINDS = {
    Kind.PARTICIPANT: "Measures, and reports its results.",
    Kind.LINK: "Also took part in an earlier comparison, and ties this one to it.",
    Kind.PILOT: "Also sends out the sets. Its people see the others’ signed results.",
}


class LaboratoryDetailsForm(forms.Form):
    name = forms.CharField(label="Full name", max_length=200, required=False)
    country = forms.CharField(label="Country", max_length=100, required=False)
    region = forms.CharField(label="Region", help_text="Such as EURAMET or APMP.", max_length=40, required=False)
    address = TextField(label="Address", help_text="Where packages are sent.", rows=3, required=False)
    contacts = TextField(label="Contacts", help_text="Names and telephone numbers.", rows=2, required=False)


class LaboratoryForm(LaboratoryDetailsForm):
    acronym = forms.CharField(
        label="Acronym",
        help_text="As it will appear in tables and graphs.",
        max_length=60,
        widget=forms.TextInput({"class": "short"}),
        error_messages={"required": "Enter the acronym."},
    )
    kind = forms.ChoiceField(
        label="Its part in the comparison",
        widget=forms.RadioSelect,
        choices=[(kind.value, described(kind.label, hint)) for kind, hint in KINDS.items()],
    )
    membership = forms.ChoiceField(
        label="Membership",
        help_text="An Associate or a guest gets a degree of equivalence, and stays out of the reference value.",
        choices=Laboratory.Membership,
        required=False,
    )
    admitted = forms.BooleanField(
        label="Its results enter the reference value all the same",
        required=False,
        widget=forms.CheckboxInput({"data-shown-when": "membership=associate|guest"}),
    )
    field_order = ["acronym", "name", "kind"]

    def clean_membership(self) -> str:
        return str(self.cleaned_data["membership"] or Laboratory.Membership.MEMBER)


class NewLaboratoryForm(LaboratoryForm):
    only_adds = True

    emails = AddressesField(label="People to invite", help_text="Their e-mail addresses.", rows=2, required=False)
    works_here = forms.BooleanField(label="I work at this laboratory", required=False)
    field_order = ["acronym", "name", "kind", "works_here", "emails"]

    def __init__(self, *, actor: Actor, **options: Any) -> None:
        super().__init__(**options)
        self.user = actor.user
        if actor.laboratory or actor.comparison.agreed_at:
            del self.fields["works_here"]

    def entry(self) -> LaboratoryToAdd:
        details = dict(self.cleaned_data)
        emails = details.pop("emails")
        if details.pop("works_here", False) and self.user:
            emails = list(dict.fromkeys([self.user.email, *emails]))
        return LaboratoryToAdd(details, emails)


class RosterForm(forms.Form):
    table = TextField(
        label="The list",
        help_text="Copy it from a spreadsheet or a Word table. Or type a line each, with semicolons between cells.",
        rows=8,
        max_length=200_000,
        strip=False,
        error_messages={"required": "Paste at least one laboratory."},
    )
    works_at_pilot = forms.BooleanField(
        label="I work at the pilot laboratory",
        help_text="Then you also send the sets out, enter its results and vote for it.",
        required=False,
    )

    def __init__(self, *, actor: Actor, **options: Any) -> None:
        super().__init__(**options)
        self.user = actor.user
        self.is_first = not actor.comparison.laboratories.exists()
        if not self.is_first:
            del self.fields["works_at_pilot"]

    def clean_table(self) -> list[LaboratoryToAdd]:
        return read_roster(self.cleaned_data["table"], needs_pilot=self.is_first)

    def entries(self) -> list[LaboratoryToAdd]:
        entries: list[LaboratoryToAdd] = self.cleaned_data["table"]
        if not (self.cleaned_data.get("works_at_pilot") and self.user):
            return entries
        for place, entry in enumerate(entries):
            if entry.details["kind"] == Kind.PILOT:
                entries[place] = entry._replace(emails=list(dict.fromkeys([self.user.email, *entry.emails])))
                return entries
        raise ValidationError({"table": "No row is the pilot. Write “pilot” in the row of your laboratory."})


class LeavingForm(forms.Form):
    reason = TextField(
        label="Reason",
        help_text="The laboratory, the pilot and the coordinator can read it, and the report may print it.",
        error_messages={"required": "Give the reason."},
    )
