from collections.abc import Iterable
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from kcportal.web.fields import described

from ...access import Actor
from ...protocol_templates import TEMPLATES
from .agreeing import ComparisonNameForm

BLANK, COPY = "blank", "copy"


class NewComparisonForm(ComparisonNameForm):
    start = forms.ChoiceField(
        label="What does the protocol start from?",
        help_text="You can change all of it afterwards.",
        widget=forms.RadioSelect,
        initial=BLANK,
    )
    source = forms.ChoiceField(
        required=False, label="Comparison to copy", widget=forms.Select({"data-shown-when": f"start={COPY}"})
    )
    laboratories = forms.BooleanField(
        required=False,
        label="Copy its laboratories too",
        help_text="Nobody is invited until you invite them.",
        widget=forms.CheckboxInput({"data-shown-when": f"start={COPY}"}),
    )

    def __init__(self, *, earlier: Iterable[Actor], **options: Any) -> None:
        super().__init__(**options)
        in_order = sorted(earlier, key=lambda each: str(each.comparison))
        self.earlier = {actor.comparison.slug: actor for actor in in_order}
        starts = [(BLANK, described("A blank protocol", "For any quantity. A few short steps lead you through it."))]
        starts += [(name, described(template.title, template.summary)) for name, template in TEMPLATES.items()]
        if self.earlier:
            starts += [
                (COPY, described("A copy of an earlier comparison", "Its protocol, without its link or results."))
            ]
            sources = [(slug, str(actor.comparison)) for slug, actor in self.earlier.items()]
            self.fields["source"].choices = [("", "Choose one"), *sources]  # type: ignore[attr-defined]
        else:
            del self.fields["source"], self.fields["laboratories"]
        self.fields["start"].choices = starts  # type: ignore[attr-defined]

    def clean_source(self) -> Actor | None:
        if self.cleaned_data.get("start") != COPY:
            return None
        if not self.cleaned_data["source"]:
            raise ValidationError("Choose the comparison to copy.")
        return self.earlier[self.cleaned_data["source"]]
