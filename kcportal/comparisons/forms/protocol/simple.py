"""The steps that are a few plain questions."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from msgspec.structs import asdict

from kcportal.web.fields import TextField, described

from ...protocol import Allowances, Prose, Reporting
from ...statements import PASSAGES
from .base import StepForm
from .lists import LinesField


class EitherField(forms.TypedChoiceField):
    """A bool as two explained choices, each a label and a line of help."""

    def __init__(self, label: str, *, no: tuple[str, str], yes: tuple[str, str]) -> None:
        choices = [(False, described(*no)), (True, described(*yes))]
        super().__init__(label=label, choices=choices, coerce=lambda answer: answer == "True", widget=forms.RadioSelect)


class QuantityForm(StepForm):
    title = "Quantity and unit"
    lead = "Every laboratory reports this quantity, in this unit."
    what = "the quantity"
    edits = ("quantity", "unit")

    quantity = forms.CharField(max_length=120, help_text="As it reads within a sentence: mass, refractive index.")
    unit = forms.CharField(
        max_length=30,
        required=False,
        help_text="Its symbol: g, mV/W, or 1 for a pure number. An artefact or a point can be given its own in the "
        "next steps. It cannot change once a result is signed.",
        widget=forms.TextInput({"class": "short"}),
    )


class FacilityQuestionsForm(StepForm):
    title = "Facility questions"
    lead = "Form A.1 asks each laboratory for its technique and a diagram. Add what else the report should tell."
    what = "the questions of form A.1"
    edits = ("questions",)

    questions = LinesField(rows=12, help_text="One a line, such as: Make and type of the instrument.")


class ReportingForm(StepForm):
    title = "What is reported"
    lead = "This sets the rows of the results tables, forms A.2 and A.3."
    what = "what is reported"
    edits = ("reporting", "components")

    full = EitherField(
        "What does a laboratory give for each result?",
        no=("A value and its uncertainty", "Enough when each laboratory measures once."),
        yes=(
            "A full budget",
            "Also Type A, Type B with its components, and degrees of freedom. Use it for several rounds.",
        ),
    )
    components = LinesField(
        rows=10,
        shown_when="full=True",
        label="Type B components",
        help_text="One a line. A laboratory can add its own.",
    )
    relative = EitherField(
        "How are uncertainties given?",
        no=("In the unit of the value", "As absolute uncertainties."),
        yes=("In per cent of the value", "As relative uncertainties."),
    )
    expanded = EitherField(
        "How is the total uncertainty given?",
        no=("As a standard uncertainty", "With k = 1."),
        yes=("As an expanded uncertainty", "With its coverage factor k. Components stay standard uncertainties."),
    )

    def prepare(self) -> dict[str, Any]:
        return {**asdict(self.protocol.reporting), "components": self.protocol.components}

    def changes(self) -> dict[str, Any]:
        reporting = Reporting(**{name: self.cleaned_data[name] for name in Reporting.__struct_fields__})
        return {"reporting": reporting, "components": self.cleaned_data["components"]}


class AllowancesForm(StepForm):
    title = "Time allowed"
    lead = "The dates of new routes are planned from these. Routes that exist keep their dates."
    what = "the time allowed"
    edits = ("allowances",)

    visit_months = forms.IntegerField(
        min_value=0, max_value=36, label="Months for a visit", help_text="For measurement and transport together."
    )
    visit_weeks = forms.IntegerField(min_value=0, max_value=156, label="Further weeks for a visit")
    results_weeks = forms.IntegerField(
        min_value=0, max_value=156, label="Weeks for the results", help_text="From the end of the visit."
    )

    def prepare(self) -> dict[str, Any]:
        return asdict(self.protocol.allowances)

    def clean(self) -> None:
        if self.cleaned_data.get("visit_months") == self.cleaned_data.get("visit_weeks") == 0:
            raise ValidationError({"visit_weeks": "Allow at least one week for a visit."})

    def changes(self) -> dict[str, Any]:
        return {"allowances": Allowances(**{name: self.cleaned_data[name] for name in Allowances.__struct_fields__})}


class SealForm(StepForm):
    title = "Seal"
    lead = "Participants never see each other's results before Draft A. A seal binds the pilot and coordinators too."
    what = "the seal"
    edits = ("sealed",)

    sealed = EitherField(
        "Are the results sealed?",
        no=("Not sealed", "The pilot and the coordinators see each result once it is signed. This is usual."),
        yes=(
            "Sealed",
            "Nobody sees another laboratory's values while their own has a visit to sign. "
            "The seal cannot be lifted once a result is signed.",
        ),
    )


class ProseForm(StepForm):
    title = "Text"
    lead = "Your own words for the technical protocol. Its tables and equations are written for you."
    what = "the text"
    edits = ("prose",)

    HINTS = {
        "introduction": "Why the comparison is held, and who decided on it. A blank line starts a new paragraph.",
        "organisation": "The form of the comparison, who pays for what, and what happens after a delay.",
        "measurand": "Exactly what is measured, and under which conditions.",
        "references": "One a line.",
    }

    def prepare(self) -> dict[str, Any]:
        for name, title in PASSAGES.items():
            rows = min(4 + len(getattr(self.protocol.prose, name)) // 70, 16)
            self.fields[name] = TextField(required=False, rows=rows, label=title, help_text=self.HINTS.get(name, ""))
        return asdict(self.protocol.prose)

    def changes(self) -> dict[str, Any]:
        return {"prose": Prose(**{name: self.cleaned_data[name] for name in PASSAGES})}
