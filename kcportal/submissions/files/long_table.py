"""The blank table for many visits, with one row a measurand."""

import io
from collections.abc import Iterator

from openpyxl import Workbook
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

from kcportal.comparisons.access import Actor
from kcportal.comparisons.protocol import Reporting
from kcportal.sheets import put

from ..layout import sheets_of, withdrawn_in
from .ordinary import open_visits
from .workbook import ACCENT

LABELS = ("lab", "set", "step", "artefact", "point", "unit")


def long_table(actor: Actor) -> bytes:
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = "Results", "A2"
    headings = [*LABELS, *_headings(actor.comparison.protocol.reporting)]
    for column, heading in enumerate(headings, 1):
        cell = put(sheet, 1, column, heading)
        cell.font, cell.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor=ACCENT)
        dimension = sheet.column_dimensions[get_column_letter(column)]
        dimension.width, dimension.number_format = 17, "@"  # as text, a number keeps its trailing zeros
    for row, labels in enumerate(_rows(actor), 2):
        for column, label in enumerate(labels, 1):
            put(sheet, row, column, label).number_format = "@"
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _headings(form: Reporting) -> list[str]:
    def uncertainty(name: str) -> str:
        return f"relative {name} / %" if form.relative else name

    total = [uncertainty("U"), "k"] if form.expanded else [uncertainty("u")]
    if not form.full:
        return ["value", *total]
    return ["value", "n", "temperature / °C", uncertainty("u_a"), uncertainty("u_b"), *total, "dof"]


def _rows(actor: Actor) -> Iterator[tuple[str, ...]]:
    protocol, withdrawn = actor.comparison.protocol, withdrawn_in(actor.comparison)
    for visit in filter(lambda visit: visit.awaits_results, open_visits(actor)):
        for sheet in sheets_of(protocol, visit.artefacts.all(), withdrawn):
            labels = (str(visit.laboratory), visit.set.name, str(visit.step), sheet.kind.name)
            yield from ((*labels, point.label, protocol.shown_unit) for point in sheet.points)
