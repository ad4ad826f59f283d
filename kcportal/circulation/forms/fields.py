import re
from collections.abc import Iterable
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile

from kcportal.comparisons.actions.files import LARGEST_PICTURE
from kcportal.comparisons.models import Comparison, Laboratory
from kcportal.web.fields import TextField

from ..actions.forms import Photograph
from ..models import Artefact, Visit

PICTURES = {"accept": "image/jpeg,image/png"}


class PictureField(forms.FileField):
    widget = forms.FileInput(PICTURES)

    def clean(self, data: Any, initial: Any = None) -> Any:
        upload: UploadedFile | None = super().clean(data, initial)
        # One byte more than is allowed is enough for the action to refuse a picture as too large.
        return Photograph(upload.name or "", upload.read(LARGEST_PICTURE + 1)) if upload else None


class ManyFilesInput(forms.FileInput):
    allow_multiple_selected = True


class PhotographsField(PictureField):
    widget = ManyFilesInput(PICTURES)

    def clean(self, data: Any, initial: Any = None) -> list[Photograph]:
        clean_one = super().clean
        return [clean_one(upload) for upload in data or ()]


class ArtefactsField(forms.ModelMultipleChoiceField):  # type: ignore[type-arg]
    """A choice among the artefacts of a visit."""

    def __init__(self, visit: Visit, attrs: dict[str, str] | None = None, **options: Any) -> None:
        held = visit.comparison.artefacts.filter(visits=visit)
        super().__init__(held, widget=forms.CheckboxSelectMultiple(attrs), **options)

    def label_from_instance(self, obj: Artefact) -> str:
        return obj.label


class RouteField(TextField):
    """Laboratories by their acronyms, in order, as typed or pasted."""

    def __init__(self, comparison: Comparison, route: Iterable[Laboratory] = (), **options: Any) -> None:
        self.known = {str(laboratory).casefold(): laboratory for laboratory in comparison.laboratories.taking_part()}
        acronyms = list(map(str, route))
        super().__init__(initial="\n".join(acronyms), rows=min(max(len(acronyms), 4), 18), **options)

    def clean(self, value: Any) -> list[Laboratory]:
        acronyms = []
        for line in super().clean(value).splitlines():
            if line.strip().casefold() in self.known:  # an acronym may itself hold a comma
                acronyms.append(line)
            else:
                acronyms += re.split(r"[,;\t]", line)
        return [self._laboratory(acronym.strip()) for acronym in acronyms if acronym.strip()]

    def _laboratory(self, acronym: str) -> Laboratory:
        if acronym.casefold() not in self.known:
            known = ", ".join(map(str, self.known.values()))
            raise ValidationError(f"No laboratory that takes part is called {acronym}. They are {known}.")
        return self.known[acronym.casefold()]


def shift_later_field(label: str = "Move all later dates of this route by as much") -> forms.BooleanField:
    return forms.BooleanField(label=label, required=False, initial=True)


def cell_field(label: str, initial: str = "", **options: Any) -> forms.CharField:
    """A box in a table, named for a screen reader by its row and column."""
    widget = forms.TextInput({"aria-label": label, "autocomplete": "off"})
    return forms.CharField(label=label, initial=initial, widget=widget, **options)
