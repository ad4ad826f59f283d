from typing import Any, ClassVar, cast

from django import forms
from django.http import QueryDict

from ...models import Comparison
from ...protocol import Protocol


class StepForm(forms.Form):
    """One step of the editor. It shows some fields of the protocol, and gives their new values."""

    title: ClassVar[str]
    lead: ClassVar[str]
    what: ClassVar[str]  # completes "Changed ..." in the history
    edits: ClassVar[tuple[str, ...]]  # fields of the protocol
    page: ClassVar[str] = "step"  # its template

    opened = forms.CharField(widget=forms.HiddenInput)  # the fingerprint of what the page began with

    def __init__(self, *, comparison: Comparison, protocol: Protocol, **options: Any) -> None:
        super().__init__(**options)
        self.comparison, self.protocol = comparison, protocol
        self.initial = {"opened": protocol.fingerprint(self.edits), **self.prepare()}

    def prepare(self) -> dict[str, Any]:
        """Add the fields that depend on the protocol, and return what all fields start with."""
        return {name: getattr(self.protocol, name) for name in self.edits}

    def changes(self) -> dict[str, Any]:
        """The new value of each field in `edits`."""
        return {name: self.cleaned_data[name] for name in self.edits}

    def preview(self) -> dict[str, Any] | None:
        """What the page must show of a valid form before that may be saved."""
        return None

    def resend(self, **values: str) -> None:
        """Have the page come back with these values in place of those that were sent."""
        self.data = cast(QueryDict, self.data).copy()
        for name, value in values.items():
            self.data[name] = value
