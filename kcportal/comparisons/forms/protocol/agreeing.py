"""Agreeing the protocol, and naming or abandoning the comparison."""

from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone

from kcportal.web.fields import TextField


class ProposalForm(forms.Form):
    reason = TextField(required=False, label="Note to the laboratories")
    due_on = forms.DateField(required=False, label="Answer by")

    def __init__(self, *, is_amendment: bool, **options: Any) -> None:
        super().__init__(**options)
        if is_amendment:
            self.fields["reason"] = _reason_field()

    def clean_due_on(self) -> date | None:
        due_on: date | None = self.cleaned_data["due_on"]
        if due_on and due_on < timezone.localdate():
            raise ValidationError("Choose today or a later day.")
        return due_on


class AgreedElsewhereForm(forms.Form):
    comment = TextField(
        rows=3, label="Where and when was it agreed?", help_text="This stands beside each laboratory's agreement."
    )

    def __init__(self, *, is_amendment: bool, **options: Any) -> None:
        super().__init__(**options)
        if is_amendment:
            self.fields = {"reason": _reason_field(), **self.fields}


class ComparisonNameForm(forms.Form):
    identifier = forms.CharField(max_length=100, help_text="As reports will print it, such as EURAMET.PR-K6.2015.")
    title = forms.CharField(max_length=200, required=False, help_text="What is compared, in a few words.")


class AbandonForm(forms.Form):
    reason = TextField(label="Why is it abandoned?", help_text="Every member can read this in the history.")


def _reason_field() -> TextField:
    return TextField(label="Why must the protocol change?", help_text="Every member can read this, so give no result.")
