"""The steps that are a few plain questions."""

import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from msgspec.structs import asdict

from kcportal.record.words import Words, plural_of
from kcportal.web.fields import TextField, described

from ...protocol import Allowances, ProtocolTexts, Reporting
from ...statements import PASSAGES
from .base import StepForm
from .lists import LinesField


class EitherField(forms.TypedChoiceField):
    """A bool as two explained choices, each a label and a line of help."""

    def __init__(self, label: str, *, no: tuple[str, str], yes: tuple[str, str]) -> None:
        choices = [(False, described(*no)), (True, described(*yes))]
        super().__init__(label=label, choices=choices, coerce=lambda answer: answer == "True", widget=forms.RadioSelect)


class WordField(forms.CharField):
    """A word and its plural, which is typed only if it is irregular."""

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, max_length=60, **options)

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, tuple):
            return value
        one, several = value
        return one if several == plural_of(one) else f"{one}, {several}"

    def clean(self, value: Any) -> tuple[str, str] | None:
        typed = super().clean(self.prepare_value(value))
        if not typed:
            return None
        one, _, several = (" ".join(part.split()) for part in typed.partition(","))
        both = one, several or plural_of(one)
        if not all(re.fullmatch(r"[^\W\d_][\w -]*", word) for word in both):
            raise ValidationError("Give one word or two, in letters. Only its plural may follow, after a comma.")
        return both


class QuantityForm(StepForm):
    title = "Quantity and unit"
    lead = "Every laboratory reports this quantity, in this unit."
    what = "the quantity"
    edits = ("quantity", "unit", "words", "never_cleaned")
    page = "quantity"
    in_own_words = ("unit",)

    quantity = forms.CharField(max_length=120, help_text="As it reads within a sentence: mass, refractive index.")
    unit = forms.CharField(
        label="Unit",
        max_length=30,
        required=False,
        help_text="Its symbol: g, mV/W, or 1 for a pure number. An artefact or a point can be given its own in the "
        "next steps. It cannot change once a result is signed.",
        widget=forms.TextInput({"class": "short"}),
    )
    artefact_word = WordField(
        label="What do you call the things that travel?",
        help_text="One word, as within a sentence: standard, sample, cylinder. An irregular plural follows a comma.",
    )
    point_word = WordField(
        label="If each has several results, what are those for?",
        help_text="Likewise: frequency, wavelength, analyte.",
    )
    never_cleaned = forms.BooleanField(required=False, label="They are never cleaned, so no form asks about it")

    def prepare(self) -> dict[str, Any]:
        words = self.protocol.words
        return super().prepare() | {
            "artefact_word": (words.artefact, words.artefacts),
            "point_word": (words.point, words.points),
        }

    def shows_words(self) -> bool:
        """For a new protocol, and for one that uses them."""
        is_used = self.protocol.words != Words() or self.protocol.never_cleaned
        return is_used or not self.protocol.quantity or bool(self.errors)

    def clean(self) -> None:
        artefact, artefacts = self.cleaned_data.get("artefact_word") or ("artefact", "artefacts")
        point, points = self.cleaned_data.get("point_word") or ("point", "points")
        if artefact.casefold() == point.casefold():
            raise ValidationError({"point_word": "Use two different words, since both head columns of one table."})
        self.cleaned_data["words"] = Words(artefact=artefact, artefacts=artefacts, point=point, points=points)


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
        no=(
            "In the unit of the value",
            "A laboratory can still type 0.4 % or 12 ppm, which is converted. "
            "Choose this to mix both, as for magnitude and phase.",
        ),
        yes=(
            "In per cent of the value",
            "For every result. Not if a value may be zero, as a phase or a deviation may.",
        ),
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
            self.fields[name] = TextField(
                required=False, rows=rows, label=self.protocol.words.say(title), help_text=self.HINTS.get(name, "")
            )
        return asdict(self.protocol.prose)

    def changes(self) -> dict[str, Any]:
        return {"prose": ProtocolTexts(**{name: self.cleaned_data[name] for name in PASSAGES})}
