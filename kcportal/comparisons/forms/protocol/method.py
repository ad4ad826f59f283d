"""The form fields for the options that `analysis` declares, and the editor's step that sets them."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from msgspec.structs import asdict

from analysis import METHODS, AnalysisError
from analysis.declaration import Option
from analysis.options import DIFFERENCE, EN_K, OPTIONS, REDUCTION_OPTIONS, methods_taking
from kcportal.web.fields import described

from ...protocol import Method
from .base import StepForm
from .lists import value_of

LARGEST_IN_JSON = 2**53  # beyond this, a program that reads the stored number may lose its last digits


class NumberField(forms.CharField):
    """With a decimal point or a decimal comma."""

    widget = forms.TextInput({"class": "short"})

    def prepare_value(self, value: Any) -> Any:
        return str(value).removesuffix(".0") if isinstance(value, float) else value

    def clean(self, value: Any) -> float | None:
        number = value_of(super().clean(value))
        return None if number is None else float(number)


def option_field(option: Option, *, chooser: str) -> forms.Field:
    """The field for an option. It shows only while the field named `chooser` has a method that takes the option.

    Its limits are left to `analysis.Options`, so that the form and the command refuse in the same words.
    """
    takers = methods_taking(option)
    help_text = option.help
    if option.default is not None and not option.required:
        default = f"{option.default:,}".replace(",", " ") if option.kind is int else option.shown(option.default)
        help_text += f" {default} if empty."
    # What only some methods need cannot be required of all.
    common: dict[str, Any] = {"label": option.label, "help_text": help_text, "required": option.required and not takers}

    field: forms.Field
    if option.choices:
        choices = [(answer or "", described(*choice)) for answer, choice in option.choices.items()]
        field = forms.TypedChoiceField(choices=choices, empty_value=None, widget=forms.RadioSelect, **common)
    elif option.kind is bool:
        field = forms.BooleanField(**common)
    elif option.kind is int:
        field = forms.IntegerField(max_value=LARGEST_IN_JSON, **common)
    elif option.kind is float:
        field = NumberField(**common)
    else:
        field = forms.CharField(max_length=200, empty_value=None, **common)

    if takers:
        field.widget.attrs["data-shown-when"] = f"{chooser}={'|'.join(takers)}"
    elif option.needs_difference:
        field.widget.attrs["data-shown-when"] = f"difference={'|'.join(DIFFERENCE.answers)}"
    return field


class MethodFields(forms.Form):
    """The method, and every option of the analysis."""

    method = forms.ChoiceField(
        label="How is the reference value found?",
        help_text="To link to an earlier comparison, keep the weighted mean: the link sets the reference value.",
        choices=[(each.name, described(each.title, each.explanation)) for each in METHODS.values()],
        widget=forms.RadioSelect,
    )

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        for name, option in OPTIONS.items():
            self.fields[name] = option_field(option, chooser="method")
        # In the order of the calculation: the reduction, the reference value with its options, and En.
        first = [option.name for option in REDUCTION_OPTIONS]
        middle = [name for name in OPTIONS if name not in first and name != EN_K.name]
        self.order_fields([*first, "method", *middle, EN_K.name])
        self.order_fields(self.field_order)

    @staticmethod
    def starting_from(method: Method) -> dict[str, Any]:
        """The initial values. A radio button stands for None by an empty text."""
        initial = asdict(method)
        for name, option in OPTIONS.items():
            if option.choices and initial[name] is None:
                initial[name] = ""
        return initial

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
