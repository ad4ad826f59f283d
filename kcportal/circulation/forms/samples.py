"""Assigned values, the terms of the samples, and homogeneity measurements."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile

from kcportal.comparisons.models import Comparison
from kcportal.record.measurand import Measurand
from kcportal.sheets import MAX_FILE_BYTES, CellTable, SheetError, read_tables
from kcportal.web.fields import TextField

from .. import samples
from ..actions.samples import Keys, TypedTerms, TypedValue
from ..sample_tables import SPELLED_OUT, read_assigned_table, read_homogeneity_table
from .fields import cell_field, typed_table


class _TwoColumns(forms.Form):
    """A table with two boxes in each row, as `circulation/table_form.html` draws it."""

    headings: list[str]

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.lines: list[tuple[str, str]] = []  # the heading of each row, and the end of its fields' names

    def add_row(self, heading: str, name: str, initial: tuple[str, str]) -> None:
        self.lines.append((heading, name))
        for column, (title, text) in enumerate(zip(self.headings[1:], initial, strict=True)):
            self.fields[f"{column}-{name}"] = cell_field(f"{title} of {heading}", text, required=False, max_length=100)

    def rows(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [(heading, [self[f"0-{name}"], self[f"1-{name}"]]) for heading, name in self.lines]

    def typed(self, name: str) -> tuple[str, str]:
        return self.cleaned_data.get(f"0-{name}", ""), self.cleaned_data.get(f"1-{name}", "")


class AssignedValuesForm(_TwoColumns):
    """A row for each measurand; or, for the one `measurand`, a row for each of its samples."""

    def __init__(self, *, comparison: Comparison, measurand: Measurand | None = None, **options: Any) -> None:
        super().__init__(**options)
        self.headings = ["Sample" if measurand else "Measurand", "Assigned value", "Standard uncertainty"]
        stored: dict[tuple[Keys, str], tuple[str, str]] = {}
        for each, assignments in samples.assignments(comparison).items():
            for row in assignments:
                stored[each.keys, row.serial] = (row.value, row.u)
        # The heading of each row, by measurand and serial number. An empty serial number stands for all samples.
        self.places: dict[tuple[Keys, str], str] = {}
        if measurand:
            in_use = samples.serials_in_use(comparison)[measurand.artefact_type_key]
            spares = [serial for keys, serial in stored if keys == measurand.keys and serial]
            self.places = {(measurand.keys, serial): serial for serial in (*in_use, *spares)}
        else:
            for keys, each in comparison.protocol.measurands_by_keys().items():
                self.places[keys, ""] = each.label_with_unit
        for place, heading in self.places.items():
            self.add_row(heading, self._name(place), stored.get(place, ("", "")))

    def clean(self) -> dict[str, Any]:
        values = []
        for keys, serial in self.places:
            value, u = self.typed(self._name((keys, serial)))
            values.append(TypedValue(keys, serial, value, u))
        return {"values": values}

    def _name(self, place: tuple[Keys, str]) -> str:
        """A serial number may hold any character, and a field's name may not."""
        keys, serial = place
        return "-".join([*keys, serial.encode().hex()])


class TermsForm(_TwoColumns):
    def __init__(self, *, comparison: Comparison, **options: Any) -> None:
        super().__init__(**options)
        self.headings = ["Measurand", "Between-sample term", "Stability term"]
        self.measurands = comparison.protocol.measurands_by_keys()
        studies = samples.studies(comparison)
        for measurand in self.measurands.values():
            study = studies.get(measurand)
            initial = (study.u_between, study.u_stability) if study else ("", "")
            self.add_row(measurand.label_with_unit, "-".join(measurand.keys), initial)

    def clean(self) -> dict[str, Any]:
        terms = []
        for keys in self.measurands:
            u_between, u_stability = self.typed("-".join(keys))
            terms.append(TypedTerms(keys, u_between, u_stability))
        return {"terms": terms}


class AssignedTableForm(forms.Form):
    only_adds = True

    file = forms.FileField(
        label="Table", help_text=f"A CSV file, workbook or Word table, with those that you need of: {SPELLED_OUT}."
    )

    def __init__(self, *, comparison: Comparison, **options: Any) -> None:
        super().__init__(**options)
        self.comparison = comparison

    def clean(self) -> dict[str, Any]:
        if "file" not in self.cleaned_data:
            return {}
        serials = samples.serials_in_use(self.comparison)
        values, terms = read_assigned_table(_table_in(self.cleaned_data["file"]), self.comparison.protocol, serials)
        return {"values": values, "terms": terms}


class HomogeneityForm(forms.Form):
    measurements = TextField(
        label="Measurements",
        help_text="A line for each sample: its name, then its repeated measurements. Paste them from a spreadsheet, "
        "or type them with semicolons: B-07; 1.021; 1.034; 1.027",
        rows=12,
        max_length=200_000,
        required=False,
    )
    file = forms.FileField(label="Or upload them", help_text="The file takes the place of the text.", required=False)

    def __init__(self, *, comparison: Comparison, measurand: Measurand, **options: Any) -> None:
        super().__init__(**options)
        self.measurand = measurand
        if study := samples.studies(comparison).get(measurand):
            self.fields["measurements"].initial = "\n".join("; ".join(row) for row in study.measurements)

    def clean(self) -> dict[str, Any]:
        upload = self.cleaned_data.get("file")
        text = self.cleaned_data.get("measurements", "")
        if upload:
            table = _table_in(upload)
        elif text:
            table = typed_table(text)
        else:
            return {"measurements": []}
        return {"measurements": read_homogeneity_table(table, self.measurand)}


def _table_in(upload: UploadedFile) -> CellTable:
    """The file's one table. Of several, none is guessed."""
    try:
        tables = read_tables(upload.read(MAX_FILE_BYTES + 1), upload.name or "")
    except SheetError as error:
        raise ValidationError(str(error)) from None
    filled = []
    for table in tables:
        if any(cell.text for row in table.rows for cell in row):
            filled.append(table)
    if len(filled) != 1:
        raise ValidationError(f"The file holds {len(filled)} tables. Save the one that is meant in a file of its own.")
    return filled[0]
