import dataclasses
from typing import Any

from django import forms
from django.core.validators import FileExtensionValidator
from django.http import QueryDict
from msgspec.structs import replace

from kcportal.comparisons.access import Actor
from kcportal.comparisons.protocol import Condition
from kcportal.record.measurand import labelled
from kcportal.web.fields import TextField

from .content import Facility
from .corrections import allowed_by, in_order, title_of
from .drafts import WorkingCopy
from .remarks import refuse
from .technique import as_marks, with_marked
from .validation import read_facility


class FacilityForm(forms.Form):
    """Form A.1."""

    opened = forms.CharField(widget=forms.HiddenInput)  # the hash of the answers that the page began with
    unchanged = forms.BooleanField(
        required=False,
        label="The facility and the method are unchanged since the last round",
        help_text="The answers, technique and diagram that you signed then are used again, in place of those below.",
    )
    technique = TextField(required=False, rows=10, label="Measuring technique")
    has_marks = forms.BooleanField(required=False)  # only a page that offered the marks says so
    diagram = forms.FileField(required=False, label="Diagram of the facility", help_text="A PNG, JPEG or HEIC picture.")
    remove_diagram = forms.BooleanField(required=False, label="Remove the present diagram")
    notes = TextField(required=False, rows=3)

    def __init__(self, *, actor: Actor, work: WorkingCopy, **options: Any) -> None:
        super().__init__(**options)
        self.actor, self.laboratory = actor, work.layout.visit.laboratory
        self.protocol, self.facility = work.layout.protocol, work.content.facility
        facility = self.facility
        self.fields["notes"].label = work.layout.notes_question
        self.initial.update(unchanged=facility.unchanged, technique=as_marks(facility), notes=facility.notes)
        # An answer outlives the rewording of its question, so that it can be moved to the new one.
        answered = [key for key, text in facility.answers.items() if text]
        # The fields are numbered. A page sends its questions along, since an amendment may reorder them meanwhile.
        shown = self.data.getlist("asked") if isinstance(self.data, QueryDict) else []
        asked = dict.fromkeys([*shown, *self.protocol.questions, *answered])
        self.questions = {f"answer_{index}": question for index, question in enumerate(asked)}
        for name, question in self.questions.items():
            self.fields[name] = TextField(
                required=False, rows=1, label=question, initial=facility.answers.get(question)
            )
        conditions = work.layout.conditions_asked(work.content)
        self.conditions = {f"facility.conditions.{each.key}": each for each in conditions}
        for name, each in self.conditions.items():
            self.fields[name] = _condition_field(each, facility.conditions.get(each.key))
        if not (work.previous or facility.unchanged):
            del self.fields["unchanged"]
        if not facility.diagram:
            del self.fields["remove_diagram"]

    def question_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.questions]

    def condition_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.conditions]

    def answers(self) -> Facility:
        typed = self.cleaned_data
        described = Facility(technique=typed["technique"])
        if typed["has_marks"]:
            described = with_marked(self.facility, typed["technique"], self.actor, self.laboratory)
        return replace(
            described,
            unchanged=typed.get("unchanged", False),
            answers={question: typed[name] for name, question in self.questions.items() if typed[name]},
            diagram=None if typed.get("remove_diagram") else self.facility.diagram,
            conditions={each.key: typed[name] for name, each in self.conditions.items() if typed[name]},
            notes=typed["notes"],
        )

    def checked_answers(self) -> Facility:
        facility = self.answers()
        _, problems = read_facility(facility, self.protocol)
        refuse(dataclasses.replace(problem, place="") for problem in problems)  # each is shown at its own field
        return facility


def _condition_field(condition: Condition, initial: str | None) -> forms.CharField:
    limits = {"nominal": condition.nominal, "at least": condition.lowest, "at most": condition.highest}
    asked = ", ".join(f"{word} {number}" for word, number in limits.items() if number)
    return forms.CharField(
        required=False,
        label=labelled(condition.name, condition.unit),
        help_text=f"Protocol: {asked}." if asked else "",
        initial=initial,
        widget=forms.TextInput({"class": "short"}),
    )


class CorrectionsForm(forms.Form):
    names = forms.MultipleChoiceField(required=False, label="Corrections to apply", widget=forms.CheckboxSelectMultiple)

    def __init__(self, *, work: WorkingCopy, **options: Any) -> None:
        applied: set[str] = set()
        for table in work.content.artefacts.values():
            applied.update(table.corrections)
        super().__init__(initial={"names": sorted(applied)}, **options)
        offered = applied.union(allowed_by(work.layout.protocol))
        field = self.fields["names"]
        assert isinstance(field, forms.MultipleChoiceField)
        field.choices = [(name, title_of(name, work.layout.protocol)) for name in in_order(offered)]


class ReasonForm(forms.Form):
    reason = TextField(rows=3, label="Reason")


class SignatureForm(forms.Form):
    sha256 = forms.CharField(widget=forms.HiddenInput)
    reason = TextField(rows=3, label="Why do the results change?")

    def __init__(self, *, reason_help: str, **options: Any) -> None:
        super().__init__(**options)
        self.fields["reason"].help_text = reason_help
        if not reason_help:
            del self.fields["reason"]


class ScanForm(forms.Form):
    scan = forms.FileField(
        label="Signed scan",
        help_text="A PDF, PNG, JPEG or HEIC file.",
        validators=[FileExtensionValidator(["pdf", "png", "jpg", "jpeg", "heic", "heif"])],
    )


class VersionForm(forms.Form):
    version = forms.IntegerField(widget=forms.HiddenInput)
