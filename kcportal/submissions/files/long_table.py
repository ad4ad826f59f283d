"""The blank table for many visits, with one row a measurand."""

import io
from collections.abc import Iterator

from openpyxl import Workbook
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

from kcportal.comparisons.access import Actor
from kcportal.comparisons.protocol import Protocol
from kcportal.record.fields import FIELDS, FILE_FIELDS
from kcportal.sheets import put

from ..layout import sheets_of, withdrawn_in
from ..rows import rows_of
from .ordinary import open_visits
from .workbook import ACCENT

LABELS = ("lab", "set", "step", "artefact", "point", "unit")


def long_table(actor: Actor) -> bytes:
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = "Results", "A2"
    headings = [*LABELS, *_headings(actor.comparison.protocol)]
    for column, heading in enumerate(headings, 1):
        cell = put(sheet, 1, column, heading)
        cell.font = Font(bold=True, color="FFFFFF")
        cell.fill = PatternFill("solid", fgColor=ACCENT)
        dimension = sheet.column_dimensions[get_column_letter(column)]
        dimension.width, dimension.number_format = 17, "@"  # as text, a number keeps its trailing zeros
    for row, labels in enumerate(_rows(actor), 2):
        for column, label in enumerate(labels, 1):
            put(sheet, row, column, label).number_format = "@"
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _headings(protocol: Protocol) -> list[str]:
    """For what the protocol's form asks, as the reader knows them."""
    form, headings = protocol.reporting, []
    for row in rows_of(protocol, form, protocol.units):
        field = FIELDS[row.key]
        if row.key == "total":
            field = FIELDS["U" if form.expanded else "u"]
        if field not in FILE_FIELDS:
            continue
        if field.kind == "uncertainty" and form.relative:
            headings.append(f"relative {field.name} / %")
        elif field.name == "temperature":
            headings.append("temperature / °C")
        else:
            headings.append(field.name)
    return headings


def _rows(actor: Actor) -> Iterator[tuple[str, ...]]:
    protocol = actor.comparison.protocol
    withdrawn = withdrawn_in(actor.comparison)
    for visit in open_visits(actor):
        if not visit.awaits_results:
            continue
        for sheet in sheets_of(protocol, visit.artefacts.all(), withdrawn):
            for point in sheet.points:
                measurand = protocol.measurand(sheet.kind, point)
                yield str(visit.laboratory), visit.set.name, str(visit.step), *measurand.names, measurand.shown_unit
