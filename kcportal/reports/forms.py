from typing import Any

from django import forms

from analysis import METHODS
from analysis.options import ALTERNATIVE_OPTIONS
from kcportal.comparisons.forms.protocol.method import option_field
from kcportal.comparisons.protocol import Method
from kcportal.evaluation.other_methods import methods_beside
from kcportal.web.fields import TextField

from .texts import PLACES


class BallotForm(forms.Form):
    due_on = forms.DateField(
        label="By when should the laboratories vote?",
        required=False,
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
    )


class IssueForm(BallotForm):
    skip_reason = TextField(
        label="Why are these checks skipped?",
        help_text="Everyone who reads the report reads this.",
        rows=2,
        error_messages={"required": "Finish the checks, or give the reason for skipping them."},
    )
    note = TextField(
        label="A note for its readers", help_text="It is shown beside this version.", rows=3, required=False
    )

    field_order = ("skip_reason", "note", "due_on")

    def __init__(self, *, has_ballot: bool, skips_checks: bool, **options: Any) -> None:
        super().__init__(**options)
        for name, wanted in (("due_on", has_ballot), ("skip_reason", skips_checks)):
            if not wanted:
                del self.fields[name]


class ElsewhereForm(forms.Form):
    approved_elsewhere = TextField(
        label="Who approved it, and when?",
        help_text="This comparison has no reviewer. Add one, or record an approval that was given elsewhere. "
        "The final report prints these words.",
        rows=2,
    )


class CommentForm(forms.Form):
    text = TextField(label="Your comment on this section", help_text="Everyone who reads this version reads it.")


class AnswerForm(forms.Form):
    text = TextField(label="Your answer", help_text="Everyone who reads the comment reads it.")


class PassageForm(forms.Form):
    text = TextField(
        label="Text", help_text="Save it empty to leave it out.", rows=16, required=False, max_length=100_000
    )


class SectionForm(forms.Form):
    """A section of the coordinator's own."""

    title = forms.CharField(
        label="Title", help_text="Without one, the text goes on within a section.", max_length=200, required=False
    )
    place = forms.ChoiceField(label="Where it goes", choices=PLACES)
    section = forms.CharField(label="Section", required=False)
    text = TextField(label="Text", rows=16, required=False, max_length=100_000)

    def __init__(self, *, sections: list[tuple[str, str]], **options: Any) -> None:
        super().__init__(**options)
        shown_when = {"data-shown-when": "place=after|before|within"}
        self.fields["section"].widget = forms.Select(shown_when, choices=sections)


class OptionsForm(forms.Form):
    by_measurand = forms.BooleanField(label="Add full-size graphs and a table for each measurand", required=False)
    by_laboratory = forms.BooleanField(label="Add a graph for each laboratory", required=False)
    stability_graphs = forms.BooleanField(label="Add every graph of stability and drift", required=False)
    uncertainty_details = forms.BooleanField(
        label="Add each result's correlated part, degrees of freedom and date", required=False
    )
    bilateral = forms.BooleanField(
        label="Add a table of bilateral degrees of equivalence for each measurand", required=False
    )
    alternative = forms.ChoiceField(
        label="Alternative evaluation",
        help_text="It is shown for information, on the same graphs as the official one.",
        choices=[("", "None"), *((name, method.title) for name, method in METHODS.items())],
        required=False,
    )

    def __init__(self, *arguments: Any, official: Method, **options: Any) -> None:
        super().__init__(*arguments, **options)
        fitting = methods_beside(official.difference, has_assigned=METHODS[official.method].needs_assigned)
        alternatives = [(each.name, each.title) for each in fitting]
        self.fields["alternative"].widget.choices = [("", "None"), *alternatives]
        for option in ALTERNATIVE_OPTIONS:
            self.fields[option.name] = option_field(option, chooser="alternative")

    def clean(self) -> dict[str, Any]:
        """Leave out the options of other methods: a hidden field still sends what was typed in it."""
        method = METHODS.get(self.cleaned_data.get("alternative", ""))
        for option in ALTERNATIVE_OPTIONS:
            if method is None or option.name not in method.options:
                self.cleaned_data.pop(option.name, None)
        return self.cleaned_data
