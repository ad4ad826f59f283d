import re
from base64 import b64encode
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from django import forms
from django.core import signing
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile

from kcportal.comparisons import store
from kcportal.comparisons.actions.files import LARGEST_PICTURE, read_picture
from kcportal.comparisons.models import Comparison, Laboratory
from kcportal.documents.photographs import stripped
from kcportal.sheets import CellTable, SheetError, read_pasted
from kcportal.web.fields import TextField

from ..actions.forms import Photograph
from ..models import Artefact, Visit

PICTURES = {"accept": "image/jpeg,image/png,.heic,.heif"}
KEPT = "kept photograph"
PREVIEW = 120  # pixels


class PictureField(forms.FileField):
    widget = forms.FileInput(PICTURES)

    def clean(self, data: Any, initial: Any = None) -> Any:
        upload: UploadedFile | None = super().clean(data, initial)
        # One byte more than is allowed is enough for the action to refuse a picture as too large.
        return Photograph(upload.name or "", upload.read(LARGEST_PICTURE + 1)) if upload else None


class PhotographsInput(forms.FileInput):
    """A browser empties a file input when its form comes back, so this one keeps the photographs and lists them."""

    allow_multiple_selected = True
    template_name = "forms/photographs.html"
    chosen: Sequence[Photograph] = ()  # set by the field, once it has read them
    keeps_files = True

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[Any]:
        """The tokens of those that were kept, and then the new uploads."""
        return [*data.getlist(f"kept_{name}"), *super().value_from_datadict(data, files, name)]

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        kept = []
        for photograph in self.chosen:
            with suppress(ValidationError):  # If the disk is full, the list shows which are missing.
                # The token is signed, or anyone could name another's file by its hash.
                token = signing.dumps([photograph.name, store.keep(photograph.content)], salt=KEPT)
                small = stripped(photograph.content, PREVIEW)
                preview = f"data:{small.media_type};base64,{b64encode(small.content).decode()}"
                kept.append((photograph.name, token, preview))
        return super().get_context(name, value, attrs) | {"kept": kept}


class PhotographsField(PictureField):
    widget = PhotographsInput(PICTURES)

    def clean(self, data: Any, initial: Any = None) -> list[Photograph]:
        """One that cannot be read is refused by name, and the others stay chosen."""
        chosen, errors = [], []
        for sent in data or ():
            try:
                photograph = self._kept(sent) if isinstance(sent, str) else self._uploaded(sent)
            except ValidationError as error:
                errors.append(error)
                continue
            chosen.append(photograph)
        self.widget.chosen = chosen
        if errors:
            raise ValidationError(errors)
        return chosen

    def _uploaded(self, upload: UploadedFile) -> Photograph:
        name, picture = read_picture(*super().clean(upload))
        return Photograph(name, picture.content)

    def _kept(self, token: str) -> Photograph:
        try:
            name, sha256 = signing.loads(token, salt=KEPT)
            return Photograph(name, store.path(sha256).read_bytes())
        except (signing.BadSignature, OSError):
            raise ValidationError("A photograph could not be kept. Choose it again.") from None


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


def typed_table(text: str) -> CellTable:
    """The cells of a text box: pasted from a spreadsheet, or typed with semicolons, since the Tab key leaves a box."""
    lines = [line if "\t" in line else line.replace(";", "\t") for line in text.splitlines()]
    try:
        return read_pasted("\n".join(lines))
    except SheetError as error:
        raise ValidationError(str(error)) from None
