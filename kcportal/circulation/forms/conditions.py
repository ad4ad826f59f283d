"""Forms B.1 and B.2, for one set and for many."""

from collections.abc import Iterable, Mapping
from datetime import timedelta
from typing import Any

from django import forms
from django.utils import timezone

from kcportal.comparisons.access import Actor
from kcportal.comparisons.models import Laboratory
from kcportal.web.fields import TextField, YesNoField

from ..actions.forms import MOST_PHOTOGRAPHS
from ..models import Departure, Receipt, Visit
from .fields import ArtefactsField, PhotographsField, cell_field, shift_later_field

SHIFT_LATER = "If this is later than planned, give the following laboratories their full time"
SOON = timedelta(days=14)  # a set that is due to leave within this time is probably among those being sent


def _today(label: str) -> forms.DateField:
    return forms.DateField(label=label, initial=timezone.localdate)


def _signature(actor: Actor) -> forms.CharField:
    name = actor.user.name if actor.user else ""
    return forms.CharField(label="Signature", help_text="Your full name signs the form.", max_length=200, initial=name)


def _condition_fields(model: type[Receipt | Departure], visit: Visit) -> dict[str, forms.Field]:
    fields: dict[str, forms.Field] = {}
    protocol = visit.comparison.protocol
    for question in model.questions_in(protocol):
        if_yes = f"{question.name}=yes"
        fields[question.name] = YesNoField(label=question.text)
        if question.name == "damaged":
            fields["affected"] = ArtefactsField(
                visit, {"data-shown-when": if_yes}, label=protocol.words.say("Which artefacts?"), required=False
            )
        if question.name == "incomplete":
            label = protocol.words.say("Which artefacts are missing, if any?")
            fields["missing"] = ArtefactsField(visit, {"data-shown-when": if_yes}, label=label, required=False)
        fields[question.details] = TextField(label="Details", required=False, rows=3, shown_when=if_yes)
    hint = f"Up to {MOST_PHOTOGRAPHS}, as JPEG, PNG or HEIC. Where they were taken is not kept."
    return {**fields, "photographs": PhotographsField(label="Photographs", required=False, help_text=hint)}


class AddressesForm(forms.Form):
    """The part of a dispatch that asks for the address of each receiving laboratory that has none."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.unaddressed: list[Laboratory] = []

    def ask_address(self, laboratory: Laboratory, *, required: bool = True) -> None:
        if laboratory.address:
            return
        if laboratory not in self.unaddressed:
            self.unaddressed.append(laboratory)
            self.fields[f"address-{laboratory.pk}"] = TextField(
                label=f"Address of {laboratory}",
                help_text="The portal has none yet. Give the one on the package, and it is kept for the next time.",
                error_messages={"required": "Give the address to which you send the package."},
                rows=3,
                required=False,
            )
        self.fields[f"address-{laboratory.pk}"].required |= required

    def ask_addresses_of_chosen(self, receivers: Mapping[Visit, Iterable[Laboratory]]) -> None:
        """For a table with a tick box for each visit: an address is needed only if its row is ticked."""
        for visit, laboratories in receivers.items():
            for laboratory in laboratories:
                self.ask_address(laboratory, required=not self.is_bound or str(visit.pk) in self.data)

    def address_fields(self) -> list[forms.BoundField]:
        return [self[f"address-{laboratory.pk}"] for laboratory in self.unaddressed]

    def clean(self) -> dict[str, Any]:
        answers = self.cleaned_data
        if self.unaddressed:
            answers["addresses"] = {each: answers.pop(f"address-{each.pk}", "") for each in self.unaddressed}
        return answers


class ShipmentForm(forms.Form):
    carrier = forms.CharField(max_length=100, required=False)
    tracking = forms.CharField(label="Tracking number", max_length=100, required=False)
    carnet = forms.CharField(label="Customs carnet", max_length=100, required=False)


class DispatchForm(forms.Form):
    dispatched_on = _today("Date on which it was sent")


class ReceiptForm(forms.Form):
    """Most packages arrive as they should, so one yes answers all the questions, and only a no shows them."""

    only_adds = True

    def __init__(self, *, actor: Actor, visit: Visit, **options: Any) -> None:
        super().__init__(**options)
        if not visit.has_begun and actor.may_run_circulation:
            hint = "The sender has not recorded this. Its form B.2 can still follow."
            self.fields["dispatched_on"] = forms.DateField(label="Date on which it was sent", help_text=hint)
        self.fields["received_on"] = _today("Date of receipt")
        self.fields["in_order"] = YesNoField(label="Is everything there, unopened and undamaged?", required=False)
        self.fields |= _condition_fields(Receipt, visit)
        self.fields["signature"] = _signature(actor)
        names = [question.name for question in Receipt.questions]
        # Whoever has answered each question need not answer the one that sums them up.
        self.fields["in_order"].required = not all(name in self.data for name in names)
        for name in names:
            self.fields[name].required = self.data.get("in_order") == "no"
            self.fields[name].widget.attrs["data-shown-when"] = "in_order=no"

    def clean(self) -> dict[str, Any]:
        answers = self.cleaned_data
        in_order = answers.pop("in_order", None)
        found = [question.name for question in Receipt.questions if answers.get(question.name)]
        if in_order:
            answers |= {question.name: False for question in Receipt.questions}
            for name in found:
                self.add_error(name, "You also answered that everything is in order. Change one of the two answers.")
        return answers


class DepartureForm(AddressesForm):
    only_adds = True

    def __init__(self, *, actor: Actor, visit: Visit, receivers: Iterable[Laboratory], **options: Any) -> None:
        super().__init__(**options)
        if visit.status != Visit.Status.DEPARTED:  # a form that comes late sends nothing
            for laboratory in receivers:
                self.ask_address(laboratory)
        self.fields["departed_on"] = _today("Date of departure" if visit.goes_on else "Date")
        self.initial.setdefault("departed_on", visit.departed_on or timezone.localdate())
        if actor.may_plan_routes and visit.days_late_to_leave(timezone.localdate()):
            self.fields["shift_later"] = shift_later_field(SHIFT_LATER)
        self.fields |= _condition_fields(Departure, visit)
        if visit.goes_on:
            self.fields |= ShipmentForm().fields
        self.fields["signature"] = _signature(actor)


class DecisionForm(forms.Form):
    decision = TextField(label="What is to be done?", help_text="The laboratory reads this.", rows=3)


class BatchForm(AddressesForm):
    """A table with a row for each visit. A signed form cannot be undone, so only likely ones are chosen at first."""

    only_adds = True
    confirmation = ""
    cells: tuple[tuple[str, str], ...] = ()  # the action's argument and the heading of each column to type in

    def __init__(
        self,
        *,
        actor: Actor,
        visits: list[Visit],
        receivers: Mapping[Visit, list[Laboratory]] | None = None,
        **options: Any,
    ) -> None:
        super().__init__(**options)
        self.visits = visits
        self.harmed = {form.visit_id: form.harm_tag for form in actor.comparison.receipts.filter(needs_decision=True)}
        self.own = [visit for visit in visits if actor.works_for(visit.laboratory)]
        for visit in visits:
            # "Choose all" takes the rows with `data-row`: the actor's own sets, or all if none is theirs.
            widget = forms.CheckboxInput({"data-row": visit in (self.own or visits), "aria-label": str(visit)})
            chosen = visit in self.own and self.is_likely(visit)
            self.fields[str(visit.pk)] = forms.BooleanField(required=False, initial=chosen, widget=widget)
            for name, heading in self.cells:
                label = f"{heading} of set {visit.set.name}"
                self.fields[f"{name}-{visit.pk}"] = cell_field(label, required=False, max_length=100)
        self.ask_addresses_of_chosen(receivers or {})
        required = {"required": "Confirm this, or use the set's own form to report what you found."}
        protocol = actor.comparison.protocol
        confirmation = protocol.words.say(self.confirmation)
        if protocol.never_cleaned:
            confirmation = confirmation.replace(", contaminated or cleaned", " or contaminated")
        self.fields["confirmed"] = forms.BooleanField(label=confirmation, error_messages=required)
        self.fields["signature"] = _signature(actor)

    def is_likely(self, visit: Visit) -> bool:
        return True

    def rows(self) -> list[tuple[Visit, forms.BoundField, list[forms.BoundField]]]:
        """For each visit, its tick box and its boxes to type in."""
        rows = []
        for visit in self.visits:
            boxes = [self[f"{name}-{visit.pk}"] for name, _ in self.cells]
            rows.append((visit, self[str(visit.pk)], boxes))
        return rows

    def shared_fields(self) -> list[forms.BoundField]:
        """The fields below the table, which hold for every chosen set."""
        in_table = set()
        for _, tick_box, boxes in self.rows():
            in_table.add(tick_box.name)
            in_table.update(box.name for box in boxes)
        return [field for field in self if field.name not in in_table]

    def clean(self) -> dict[str, Any]:
        """The action's arguments: the chosen visits, each column by visit, and the shared fields."""
        answers = super().clean()
        answers.pop("confirmed", None)
        for name, _ in self.cells:
            answers[name] = {visit: answers.pop(f"{name}-{visit.pk}", "") for visit in self.visits}
        answers["visits"] = [visit for visit in self.visits if answers.pop(str(visit.pk))]
        return answers


class ReceiveSetsForm(BatchForm):
    confirmation = "Each chosen package is complete, unopened and undamaged, and no artefact is damaged or contaminated"

    received_on = _today("Date of receipt")


class DispatchSetsForm(BatchForm):
    confirmation = "No chosen artefact was damaged, contaminated or cleaned here, and each package is complete"
    cells = (("tracking", "Tracking number"), ("carnets", "Customs carnet"))

    departed_on = _today("Date of departure")
    shift_later = shift_later_field(SHIFT_LATER)
    carrier = forms.CharField(max_length=100, required=False)

    def is_likely(self, visit: Visit) -> bool:
        """Not a set that may still have to be measured, or whose receipt waits for a decision."""
        is_due = visit.departure_due_on is not None and visit.departure_due_on <= timezone.localdate() + SOON
        return (is_due or not visit.awaits_results) and visit.pk not in self.harmed
