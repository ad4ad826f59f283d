"""A pasted table of measurands: a row of headings, and then one row for each artefact and point."""

import re
from typing import NamedTuple

from django.core.exceptions import ValidationError

from kcportal.record.fields import FIELDS
from kcportal.sheets.numbers import is_number
from kcportal.sheets.text import quoted

from ...protocol import Protocol
from .lists import checked_name, nominal_in, read_cells, refuse_repeats

MOST_COLUMNS = 12
HEADING = re.compile(r"(?P<name>.*?)(?: ?[(\[](?P<unit>.+)[)\]]| / (?P<after>.+))?")  # "Wavelength (nm)", "f / kHz"
OTHER_HEADINGS = {
    "name": "artefact",
    "standard": "artefact",
    "nominal": "nominal",
    "nominal value": "nominal",
    "description": "description",
}


class MeasurandLine(NamedTuple):
    artefact: str
    point: str
    nominal: str
    unit: str  # empty if the table gives none
    description: str


def read_measurands(text: str, protocol: Protocol) -> list[MeasurandLine] | None:
    """None if the text has no row of headings, and so is a plain list."""
    if not text.strip():
        return None
    headings, *rows = read_cells(text, MOST_COLUMNS)
    columns = _columns(headings, protocol)
    if columns is None:
        return None
    lines: list[MeasurandLine] = []
    for number, row in enumerate(rows, 2):
        try:
            lines.append(_line(row, columns, above=lines[-1].artefact if lines else ""))
        except ValidationError as error:
            raise ValidationError(f"Line {number}: {error.message}") from None
    refuse_repeats(f"{line.artefact} {line.point}".strip() for line in lines)
    return lines


def _columns(headings: list[str], protocol: Protocol) -> dict[str, tuple[int, str]] | None:
    """For each field of `MeasurandLine` that the table has: its place, and the unit in its heading."""
    known = dict(OTHER_HEADINGS)
    for name in ("artefact", "point", "unit"):
        for heading in [name, *(FIELDS[name].headings or "").split(",")]:
            known[" ".join(heading.split())] = name
    known |= {protocol.words.artefact.casefold(): "artefact", protocol.words.point.casefold(): "point"}

    columns: dict[str, tuple[int, str]] = {}
    unknown = []
    for place, heading in enumerate(headings):
        parts = HEADING.fullmatch(heading)
        assert parts is not None
        field = known.get(parts["name"].casefold())
        if field == "artefact" and field in columns:
            field = "point"  # as under "Sample" and "Analyte", either of which alone would name the artefact
        if field and field not in columns:
            columns[field] = place, parts["unit"] or parts["after"] or ""
        elif heading:
            unknown.append(heading)
    # One known word is no proof: an artefact may well be called "Filter".
    if len(columns) < 2:
        return None
    if unknown or not columns.keys() & {"artefact", "point"}:
        cause = f"The heading {quoted(unknown[0])} is not known." if unknown else "No column has the names."
        raise ValidationError(f"{cause} {protocol.words.say('Use Artefact, Point, Nominal, Unit and Description.')}")
    if "artefact" not in columns:
        columns["artefact"] = columns.pop("point")
    return columns


def _line(row: list[str], columns: dict[str, tuple[int, str]], *, above: str) -> MeasurandLine:
    """Read one row. `columns` has each field's place and its heading's unit; `above` is the last row's artefact."""
    cells = dict.fromkeys(MeasurandLine._fields, "")
    for field, (place, unit) in columns.items():
        cells[field] = row[place]
        if unit and is_number(row[place]):
            cells[field] += f" {unit}"
    places = {place for place, _ in columns.values()}
    for place, cell in enumerate(row):
        if cell and place not in places:
            raise ValidationError(f"{quoted(cell)} stands under no heading.")
    artefact = cells["artefact"] or above  # a spreadsheet pastes a merged cell once
    if not artefact:
        raise ValidationError("Its name is missing.")
    nominal, unit = nominal_in(cells["nominal"], cells["unit"])
    if unit and cells["unit"]:
        raise ValidationError(f"The nominal value is in {unit}, but the unit is {cells['unit']}. Use one for both.")
    return MeasurandLine(
        checked_name(artefact),
        checked_name(cells["point"]),
        nominal,
        checked_name(unit or cells["unit"]),
        cells["description"],
    )
