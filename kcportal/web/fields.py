"""Form fields. Like every Django `CharField`, they refuse the NUL character, which PostgreSQL cannot store."""

from typing import Any

from django import forms
from django.utils.html import format_html
from django.utils.safestring import SafeString


class TextField(forms.CharField):
    """Several lines of text. `shown_when="damaged=yes"` hides the field until that answer is chosen."""

    def __init__(self, *, rows: int = 4, shown_when: str = "", max_length: int = 20_000, **options: Any) -> None:
        attrs: dict[str, object] = {"rows": rows}
        if shown_when:
            attrs["data-shown-when"] = shown_when
        super().__init__(widget=forms.Textarea(attrs), max_length=max_length, **options)

    def to_python(self, value: Any) -> str:
        text = super().to_python(value) or ""
        # Browsers send CRLF, which would make an untouched text differ from the stored one.
        return text.replace("\r\n", "\n")


class YesNoField(forms.TypedChoiceField):
    """Two radio buttons, neither chosen at first. The answer is a bool, and so is `initial`."""

    default_error_messages = {"required": "Choose yes or no."}

    def __init__(self, **options: Any) -> None:
        super().__init__(
            choices=[("yes", "Yes"), ("no", "No")],
            coerce=lambda answer: answer == "yes",
            empty_value=None,
            widget=forms.RadioSelect({"class": "inline"}),
            **options,
        )

    def prepare_value(self, value: Any) -> Any:
        return {True: "yes", False: "no"}.get(value, value)


def described(label: str, hint: str) -> SafeString:
    """The label of a radio button or checkbox, with a line of help below it."""
    return format_html('{} <span class="hint">{}</span>', label, hint)
