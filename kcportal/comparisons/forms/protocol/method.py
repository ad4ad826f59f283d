"""The form fields for the options that `analysis` declares, and the editor's step that sets them."""

from collections.abc import Collection
from functools import cached_property
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from msgspec.structs import asdict

from analysis import METHODS, AnalysisError
from analysis.declaration import Option
from analysis.options import DIFFERENCE, EN_K, OPTIONS, REDUCTION_OPTIONS, methods_taking
from kcportal.record.measurand import RELATIVE_UNITS
from kcportal.sheets import quoted
from kcportal.web.fields import TextField, described

from ...correlations import named_correlations
from ...later_apps import later_apps
from ...link_table import acronyms_in
from ...protocol import Correlation, Method
from ...stages import Stage
from .base import StepForm
from .lists import read_cells, value_of, write_cells

LARGEST_IN_JSON = 2**53  # beyond this, a program that reads the stored number may lose its last digits


class TypedNumberField(forms.CharField):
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
    if option.default is not None and not option.required and not option.choices:
        default = option.shown(option.default)
        if option.kind is int:
            default = f"{option.default:,}".replace(",", " ")  # 100 000
        help_text += f" {default} if empty."
    # What only some methods need cannot be required of all.
    common: dict[str, Any] = {"label": option.label, "help_text": help_text, "required": option.required and not takers}

    field: forms.Field
    if option.choices:
        choices = []
        for answer, choice in option.choices.items():
            # A hidden radio button that was once chosen cannot be cleared, so the default is sent as no answer.
            stands_for_none = None not in option.choices and answer == option.default
            sent = "" if stands_for_none else answer or ""
            choices.append((sent, described(*choice)))
        field = forms.TypedChoiceField(choices=choices, empty_value=None, widget=forms.RadioSelect, **common)
    elif option.kind is bool:
        field = forms.BooleanField(**common)
    elif option.kind is int:
        field = forms.IntegerField(max_value=LARGEST_IN_JSON, **common)
    elif option.kind is float:
        field = TypedNumberField(**common)
    else:
        field = forms.CharField(max_length=200, empty_value=None, **common)

    if takers:
        field.widget.attrs["data-shown-when"] = f"{chooser}={'|'.join(takers)}"
    elif option.needs_difference:
        field.widget.attrs["data-shown-when"] = f"difference={'|'.join(DIFFERENCE.answers)}"
    return field


class MethodChoices(forms.RadioSelect):
    """The usual methods and the chosen one, with the others folded away below them."""

    template_name = "forms/methods.html"

    def create_option(self, name: str, value: Any, *arguments: Any, **options: Any) -> dict[str, Any]:
        option = super().create_option(name, value, *arguments, **options)
        # A method that gives each set its own reference value shows only while results are compared directly.
        if METHODS[value].by_set:
            option["attrs"] |= {"data-shown-when": "difference=", "data-one-choice": True}
        return option

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        context = super().get_context(name, value, attrs)
        options = self.options(name, context["widget"]["value"], attrs)
        context["shown"], context["folded"] = [], []
        for option in options:
            is_shown = METHODS[option["value"]].is_usual or option["selected"]
            context["shown" if is_shown else "folded"].append(option)
        return context


class MethodFields(forms.Form):
    """The method, and every option of the analysis."""

    method = forms.ChoiceField(
        label="How is the reference value found?",
        help_text="To link to an earlier comparison, keep the weighted mean: the link sets the reference value.",
        choices=[(each.name, described(each.title, each.explanation)) for each in METHODS.values()],
        widget=MethodChoices,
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
            if option.choices and initial[name] in (None, option.default):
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
    """It shows only what fits the comparison's design. What does not is still refused in words that say why."""

    title = "Analysis"
    lead = (
        "Agree this before anyone measures. Other methods can later be shown beside the agreed one. "
        "The pilot can add a transfer uncertainty on the page that lists the serial numbers."
    )
    what = "the analysis"
    edits = ("method", "identical_sets", "relative_unit", "asks_date", "correlations")
    page = "method"
    field_order = ["difference", "identical_sets", "relative_unit"]
    in_own_words = ("drift", "correlations")
    RARE = ("asks_date", "leave_one_out", "correlations")

    identical_sets = forms.BooleanField(
        required=False,
        label="Several sets travel, and they are identical",
        help_text="As samples of one homogeneous batch are. Any difference between them counts against a laboratory.",
        widget=forms.CheckboxInput({"data-shown-when": "difference="}),
    )
    relative_unit = forms.ChoiceField(
        required=False,
        label="Relative differences are shown in",
        choices=[("", "Whichever fits their size"), *((unit, unit) for unit in RELATIVE_UNITS)],
        widget=forms.RadioSelect({"class": "inline", "data-shown-when": "difference=relative"}),
    )
    asks_date = forms.BooleanField(
        required=False,
        label="Ask for the date of each measurement, though no drift is fitted",
        help_text="The report then gives the dates. With a drift they are always asked for.",
    )
    correlations = TextField(
        required=False,
        rows=3,
        shown_when=f"method={'|'.join(name for name, method in METHODS.items() if method.has_weights)}",
        label="Correlations between laboratories",
        help_text="Where one takes its scale from another. One pair a line: acronym; acronym; correlation of their "
        "Type B errors, from −1 to 1. If it holds for one artefact or measurand only, that may follow: Filter A, or "
        "Filter A, 500 nm.",
    )

    def prepare(self) -> dict[str, Any]:
        self.acronyms = acronyms_in(self.comparison)
        initial = super().prepare() | self.starting_from(self.protocol.method)
        initial["correlations"] = write_cells(named_correlations(self.protocol, self.acronyms))
        taking_part = [laboratory.acronym for laboratory in self.comparison.laboratories.taking_part()]
        offered = self._fitting_methods(len(taking_part)) | {initial["method"], self.data.get("method")}
        widget = self.fields["method"].widget
        widget.choices = [(name, label) for name, label in widget.choices if name in offered]
        # What is chosen stays in sight even if it does not fit, so that it can be undone.
        self.unfitting = {
            name for name in self._unfitting_fields(offered) if not (initial[name] or self.data.get(name))
        }
        if len(taking_part) < 2:
            self.fields["correlations"].help_text = "Add the laboratories first, and then come back to this."
        names = dict.fromkeys(["", *taking_part, initial["reference_lab"] or ""])
        field = self.fields["reference_lab"]
        field.widget = forms.Select(field.widget.attrs, [(name, name) for name in names])
        return initial

    @cached_property
    def _may_have_several_sets(self) -> bool:
        """While the comparison is planned, its routes may yet be made or changed."""
        return self.comparison.stage == Stage.PLANNING or later_apps().has_twin_artefacts(self.comparison)

    def _fitting_methods(self, laboratories: int) -> set[str]:
        if self.protocol.linked_to or self.protocol.links:
            return {Method().method}
        fitting = set()
        for method in METHODS.values():
            joins_loops = method.by_set and not method.needs_assigned
            if joins_loops and (self.comparison.one_way or not self._may_have_several_sets):
                continue
            # A list of fewer than two is not written yet.
            if not 2 <= laboratories < method.least_included:
                fitting.add(method.name)
        return fitting

    def _unfitting_fields(self, methods: Collection[object]) -> list[str]:
        unfitting = []
        for option in OPTIONS.values():
            takers = methods_taking(option)
            if takers and not any(name in methods for name in takers):
                unfitting.append(option.name)
        # A difference needs the pilot's value for the same artefact.
        if self.comparison.one_way or later_apps().has_artefacts_without_pilot(self.comparison):
            unfitting += [option.name for option in REDUCTION_OPTIONS]
            unfitting.append("relative_unit")
        if not self._may_have_several_sets:
            unfitting.append("identical_sets")
        if self.protocol.linked_to or self.protocol.links:
            unfitting += ["outliers", "leave_one_out", "correlations"]
        return unfitting

    def usual_fields(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if field.name not in (*self.RARE, *self.unfitting)]

    def rare_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.RARE if name not in self.unfitting]

    def uses_rare_fields(self) -> bool:
        return any(field.value() or field.errors for field in self.rare_fields())

    def clean_correlations(self) -> tuple[Correlation, ...]:
        laboratories = {acronym.casefold(): key for key, acronym in self.acronyms.items()}
        scopes = {name.casefold(): keys for keys, name in self.protocol.correlation_scopes().items()}
        correlations = []
        for number, (lab, other, typed, artefact) in enumerate(read_cells(self.cleaned_data["correlations"], 4), 1):
            coefficient = value_of(typed)
            if coefficient is None:
                raise ValidationError(f"Line {number}: give two acronyms and a number, with semicolons between.")
            for name in (lab, other):
                if name.casefold() not in laboratories:
                    known = ", ".join(self.acronyms.values()) or "still to be added"
                    raise ValidationError(f"Line {number}: no laboratory is called {quoted(name)}. They are {known}.")
            if artefact.casefold() not in scopes:
                raise ValidationError(f"Line {number}: no {self.protocol.words.artefact} is called {quoted(artefact)}.")
            artefact_type, point = scopes[artefact.casefold()]
            correlation = Correlation(
                laboratory=laboratories[lab.casefold()],
                other=laboratories[other.casefold()],
                correlation=str(coefficient),
                artefact_type=artefact_type,
                point=point,
            )
            correlations.append(correlation)
        return tuple(correlations)

    def changes(self) -> dict[str, Any]:
        method, chosen = self.chosen(), self.cleaned_data
        return {
            "method": method,
            "identical_sets": chosen["identical_sets"] and not method.difference,
            "relative_unit": chosen["relative_unit"] if method.difference == "relative" else "",
            "asks_date": chosen["asks_date"],
            "correlations": chosen["correlations"],
        }
