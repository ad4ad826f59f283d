from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

import analysis
from analysis.options import ALTERNATIVE_OPTIONS
from kcportal.circulation.models import Artefact, Visit
from kcportal.comparisons.forms.protocol.method import option_field
from kcportal.comparisons.models import Comparison
from kcportal.record.measurand import Measurand
from kcportal.web.fields import TextField, described

from .actions.claims import read_claim
from .models import Claim


class TextForm(forms.Form):
    """One box of text, under the name of the action's argument."""

    def __init__(self, *, name: str, label: str, hint: str = "", required: bool = True, **options: Any) -> None:
        super().__init__(**options)
        self.fields[name] = TextField(label=label, help_text=hint, required=required)


class ConfirmationForm(forms.Form):
    fingerprint = forms.CharField(widget=forms.HiddenInput, required=False)


class DropForm(forms.Form):
    artefact: "forms.ModelChoiceField[Artefact]" = forms.ModelChoiceField(None, required=False)
    visit: "forms.ModelChoiceField[Visit]" = forms.ModelChoiceField(None, required=False)
    reason = TextField(label="Reason", help_text="The report prints it.")

    def __init__(self, *, comparison: Comparison, **options: Any) -> None:
        super().__init__(**options)
        artefact = self.fields["artefact"]
        visit = self.fields["visit"]
        assert isinstance(artefact, forms.ModelChoiceField)
        assert isinstance(visit, forms.ModelChoiceField)
        say = comparison.protocol.words.say
        artefact.label = say("Artefact")
        artefact.empty_label = say("Every artefact of the visit")
        visit.empty_label = say("Every visit of the artefact")
        kinds = {kind.key: kind.name for kind in comparison.protocol.artefact_types}
        artefact.label_from_instance = lambda obj: f"{kinds[obj.artefact_type]}, serial number {obj}"  # type: ignore[method-assign]
        artefact.queryset = comparison.artefacts.all()
        visit.queryset = comparison.visits.on_route().exclude(signed_at=None).select_related("set", "laboratory")


class ExclusionForm(forms.Form):
    measurands = forms.MultipleChoiceField(
        label="Measurands",
        widget=forms.CheckboxSelectMultiple({"class": "many"}),
        error_messages={"required": "Choose at least one measurand."},
    )
    reason = TextField(label="Reason", help_text="The report prints it.")

    def __init__(self, *, measurands: Sequence[Measurand], **options: Any) -> None:
        super().__init__(**options)
        field = self.fields["measurands"]
        assert isinstance(field, forms.MultipleChoiceField)
        # A replacement is a measurand apart, but has the keys of its original. They share a box, which bears the
        # original's name and stands in the replacement's place.
        labels: dict[str, str] = {}
        for measurand in measurands:
            labels[measurand.choice] = labels.pop(measurand.choice, str(measurand))
        field.choices = list(labels.items())


class MethodsForm(forms.Form):
    methods = forms.MultipleChoiceField(
        label="Methods to set beside the official one",
        widget=forms.CheckboxSelectMultiple({"class": "many"}),
        choices=[(name, described(method.title, method.explanation)) for name, method in analysis.METHODS.items()],
        error_messages={"required": "Choose at least one method."},
    )

    def __init__(self, *arguments: Any, fitting: Sequence[analysis.Method], **options: Any) -> None:
        super().__init__(*arguments, **options)
        widget = self.fields["methods"].widget
        names = [method.name for method in fitting]
        widget.choices = [(name, label) for name, label in widget.choices if name in names]
        for option in ALTERNATIVE_OPTIONS:
            self.fields[option.name] = option_field(option, chooser="methods")


class ClaimForm(forms.Form):
    relative = forms.TypedChoiceField(label="Form of the claim", widget=forms.RadioSelect, coerce=lambda v: v == "yes")
    overall = forms.CharField(
        label="Claim for all measurands",
        help_text="An expanded uncertainty, with k = 2.",
        required=False,
        widget=forms.TextInput({"class": "short"}),
    )
    corrective_action = forms.CharField(
        label="Corrective action",
        help_text="If a result disagrees or a claim is not supported: what your laboratory has done or will do.",
        required=False,
        max_length=10_000,
        widget=forms.Textarea({"rows": 4}),
    )

    def __init__(self, *, comparison: Comparison, claim: Claim, **options: Any) -> None:
        saved = {
            "relative": "yes" if claim.relative else "no",
            "overall": claim.overall,
            "corrective_action": claim.corrective_action,
        }
        super().__init__(initial=saved, **options)
        unit = comparison.protocol.shown_unit
        field = self.fields["relative"]
        assert isinstance(field, forms.ChoiceField)
        absolute = f"Absolute, in {unit}" if unit else "Absolute"
        self.has_several_units = len(comparison.protocol.units) > 1
        if self.has_several_units:
            absolute = "Absolute, in each measurand's unit"
        field.choices = [("no", absolute), ("yes", "Relative, in per cent of the value")]
        self.keys: dict[str, tuple[str, str]] = {}  # of the measurand, by the name of its field
        self.units: dict[str, str] = {}  # likewise
        for (kind, point), measurand in comparison.protocol.measurands_by_keys().items():
            label = measurand.label_with_unit if self.has_several_units else measurand.label
            name = f"at-{kind}/{point}"
            initial = claim.each.get(kind, {}).get(point)
            self.keys[name] = kind, point
            self.units[name] = measurand.shown_unit
            self.fields[name] = forms.CharField(label=label, initial=initial, required=False)

    @property
    def each(self) -> list[forms.BoundField]:
        return [self[name] for name in self.keys]

    @property
    def has_each(self) -> bool:
        return any(field.value() for field in self.each)

    def clean(self) -> dict[str, Any]:
        given = dict(self.cleaned_data)  # a copy, because `add_error` removes a field's value
        relative = given.get("relative", False)
        for name in ("overall", *self.keys):
            try:
                read_claim(given.get(name, ""), relative=relative, unit=self.units.get(name))
            except ValidationError as error:
                self.add_error(name, error)
        if self.has_several_units and given.get("overall") and not relative:
            self.add_error("overall", "The measurands have different units. Make it relative, or claim for each.")
        return {
            "relative": relative,
            "overall": given.get("overall", ""),
            "each": {keys: given.get(name, "") for name, keys in self.keys.items()},
            "corrective_action": given.get("corrective_action", ""),
        }
