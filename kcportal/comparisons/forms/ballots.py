from typing import Any

from django import forms
from django.db.models import QuerySet

from kcportal.web.fields import TextField

from ..models import Laboratory


class VoteForm(forms.Form):
    is_one_answer = True  # A colleague's comment must never be joined to this person's vote.

    agrees = forms.TypedChoiceField(  # the page has a button for each choice
        label="Your laboratory’s answer",
        choices=[("agree", "We agree"), ("object", "We object")],
        coerce=lambda answer: answer == "agree",
        error_messages={"required": "Choose whether you agree or object."},
    )
    comment = TextField(
        label="Comment",
        help_text="An objection needs one. Every laboratory can read it.",
        rows=3,
        required=False,
    )

    def __init__(self, *, results_are_open: bool, **options: Any) -> None:
        super().__init__(**options)
        if not results_are_open:
            self.fields["comment"].help_text += " So give no results here."


class SilentLaboratoryForm(forms.Form):
    """About one of the laboratories that have not answered a ballot."""

    only_adds = True

    def __init__(self, *, laboratories: QuerySet[Laboratory], **options: Any) -> None:
        super().__init__(**options)
        self.fields["laboratory"] = forms.ModelChoiceField(
            laboratories,
            label="Laboratory",
            error_messages={"invalid_choice": "That laboratory has answered already, or does not take part."},
        )
        self.order_fields(["laboratory"])


class EmailedAgreementForm(SilentLaboratoryForm):
    comment = TextField(label="Note", help_text="Who wrote, and when.", rows=2, required=False)


class PassOverForm(SilentLaboratoryForm):
    reason = TextField(
        label="Why is it passed over?",
        help_text="Say how you tried to reach it. Every laboratory can read this, and the report prints it.",
        rows=3,
        error_messages={"required": "Give the reason."},
    )
