"""Sending samples that go one way, and their one deadline."""

from typing import Any

from django import forms
from django.utils import timezone

from kcportal.web.fields import TextField

from ..models import Visit
from .conditions import AddressesForm, ReceiptForm
from .fields import cell_field


class SendSamplesForm(AddressesForm):
    """A row for each laboratory that waits for its samples."""

    only_adds = True

    sent_on = forms.DateField(label="Date on which they were sent", initial=timezone.localdate)
    carrier = forms.CharField(max_length=100, required=False)

    def __init__(self, *, visits: list[Visit], **options: Any) -> None:
        super().__init__(**options)
        self.visits = visits
        for visit in visits:
            widget = forms.CheckboxInput({"data-row": True, "aria-label": str(visit)})
            self.fields[str(visit.pk)] = forms.BooleanField(required=False, initial=True, widget=widget)
            label = f"Tracking number for {visit.laboratory}"
            self.fields[f"tracking-{visit.pk}"] = cell_field(label, required=False, max_length=100)
        self.ask_addresses_of_chosen({visit: [visit.laboratory] for visit in visits})

    def rows(self) -> list[tuple[Visit, forms.BoundField, forms.BoundField]]:
        return [(visit, self[str(visit.pk)], self[f"tracking-{visit.pk}"]) for visit in self.visits]

    def clean(self) -> dict[str, Any]:
        answers = super().clean()
        answers["tracking"] = {visit: answers.pop(f"tracking-{visit.pk}", "") for visit in self.visits}
        answers["visits"] = [visit for visit in self.visits if answers.pop(str(visit.pk))]
        return answers


class SampleReceiptForm(ReceiptForm):
    """Form B.1, which begins with the numbers on the labels."""

    def __init__(self, *, visit: Visit, **options: Any) -> None:
        super().__init__(visit=visit, **options)
        self.fields.pop("dispatched_on", None)
        count = len({sample.serial for sample in visit.artefacts.all()})
        self.fields["serials"] = TextField(
            label="Serial numbers" if count > 1 else "Serial number",
            help_text="Copy each from its label, one a line." if count > 1 else "Copy it from the label.",
            rows=count,
            required=self.data.get("incomplete") != "yes",  # the package may be empty
        )
        self.order_fields(["serials"])

    def clean_serials(self) -> list[str]:
        return str(self.cleaned_data["serials"]).splitlines()


class DeadlineForm(forms.Form):
    deadline = forms.DateField(label="Results are due", help_text="A laboratory that was granted a later day keeps it.")


class OwnDeadlineForm(forms.Form):
    results_due_on = forms.DateField(label="Results are due", help_text="For this laboratory alone.")
