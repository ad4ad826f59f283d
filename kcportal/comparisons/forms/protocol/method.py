from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from msgspec.structs import asdict

from analysis import METHODS, AnalysisError
from kcportal.web.fields import described

from ...protocol import Method
from ...statements import DIFFERENCES
from .base import StepForm
from .lists import value_of

WHEN = {
    None: "When all laboratories measure the same stable artefacts, as in a ring.",
    "absolute": "Needed when several sets travel, as in a star or loops. Also allows for an artefact that drifts.",
    "relative": "The same, as a fraction of the value. For scale errors, such as those of a responsivity.",
}


class NumberField(forms.CharField):
    """With a decimal point or a decimal comma."""

    widget = forms.TextInput({"class": "short"})

    def prepare_value(self, value: Any) -> Any:
        return str(value).removesuffix(".0") if isinstance(value, float) else value

    def clean(self, value: Any) -> float | None:
        number = value_of(super().clean(value))
        return None if number is None else float(number)


class MethodFields(forms.Form):
    """Every option of the analysis."""

    difference = forms.TypedChoiceField(
        required=False,
        empty_value=None,
        label="How are results compared?",
        help_text="Laboratories that measure different sets can be compared only through the pilot, who measures all.",
        choices=[(name or "", described(title, WHEN[name])) for name, title in DIFFERENCES.items()],
        widget=forms.RadioSelect,
    )
    pilot_transfer = forms.BooleanField(
        required=False,
        label="The pilot carries a transfer uncertainty too",
        help_text="The root mean square of the participants'. Some bilateral comparisons do this.",
        widget=forms.CheckboxInput({"data-shown-when": "difference=absolute|relative"}),
    )
    method = forms.ChoiceField(
        label="How is the reference value found?",
        help_text="To link to an earlier comparison, keep the weighted mean: the link sets the reference value.",
        choices=[(each.name, described(each.title, each.explanation)) for each in METHODS.values()],
        widget=forms.RadioSelect,
    )
    outliers = NumberField(
        required=False,
        label="Outlier limit",
        help_text="A result whose |d|/U exceeds this, often 3, is proposed for exclusion. No rule if empty.",
    )
    include_s = forms.BooleanField(
        required=False,
        label="Add s to the uncertainties too",
        help_text="Otherwise the term s changes only the weights.",
    )
    unbiased = forms.IntegerField(
        required=False, label="Unbiased laboratories", help_text="At least this many are taken to have no bias."
    )
    draws = forms.IntegerField(
        required=False,
        label="Monte Carlo draws",
        help_text="More are slower and steadier. 100 000 if empty.",
    )
    seed = forms.IntegerField(
        required=False,
        max_value=2**53,
        label="Seed",
        help_text="The same seed gives the same draws. 0 if empty.",
    )
    en_k = NumberField(label="Coverage factor of En", help_text="En = d / (k·u(d)). Usually 2; some reports use 1.")

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        for name, field in self.fields.items():
            if takers := [each.name for each in METHODS.values() if name in each.options]:
                field.widget.attrs["data-shown-when"] = f"method={'|'.join(takers)}"

    @staticmethod
    def starting_from(method: Method) -> dict[str, Any]:
        return {**asdict(method), "difference": method.difference or ""}

    def chosen(self) -> Method:
        return Method(**{name: self.cleaned_data[name] for name in Method.__struct_fields__})

    def clean(self) -> None:
        if not self.errors:
            try:
                self.chosen().options("the pilot")
            except AnalysisError as error:
                raise ValidationError({error.field: error.reason}) from None


class MethodForm(StepForm, MethodFields):
    title = "Analysis"
    lead = "Agree this before anyone measures. Other methods can later be shown beside the agreed one."
    what = "the analysis"
    edits = ("method", "identical_sets")
    field_order = ["difference", "identical_sets"]

    identical_sets = forms.BooleanField(
        required=False,
        label="Several sets travel, and they are identical",
        help_text="As samples of one homogeneous batch are. Any difference between them counts against a laboratory.",
        widget=forms.CheckboxInput({"data-shown-when": "difference="}),
    )

    def prepare(self) -> dict[str, Any]:
        return super().prepare() | self.starting_from(self.protocol.method)

    def changes(self) -> dict[str, Any]:
        method = self.chosen()
        return {"method": method, "identical_sets": self.cleaned_data["identical_sets"] and not method.difference}
