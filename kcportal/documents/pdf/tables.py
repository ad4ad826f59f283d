"""Tables as the template reads them. A plain cell stays a bare string, since a report may have 200 000."""

from kcportal.documents.decimals import spaces
from kcportal.documents.layout import BOLD, KEPT_TOGETHER, Measured, Part, parts
from kcportal.documents.numbering import Numbering
from kcportal.documents.pdf.text import Data, text_data
from kcportal.documents.tables import GroupRow, Marked, StrongRow, Table


def table_data(table: Table, numbering: Numbering) -> Data:
    return {
        "parts": [_part(table, part, numbering) for part in parts(table, numbering)],
        "notes": [text_data(note, numbering) for note in table.notes],
        "form": table.form,
    }


def _part(table: Table, part: Part, numbering: Numbering) -> Data:
    columns = list(zip(part.columns, part.widths, strict=True))
    single_lines = [
        not isinstance(row, GroupRow) and all(column.extents[index] <= room for column, room in columns)
        for index, row in enumerate(table.rows)
    ]
    lines = sum(
        max(column.extents[index] // (room + 0.01) for column, room in columns) + 1 for index in range(len(table.rows))
    )
    return {
        "size": part.size,
        "widths": part.outer_widths(),
        "margins": [part.margins(index) for index in range(len(columns))],
        "numbers": [measured.column.number for measured in part.columns],
        "groups": [(text_data(group, numbering, min(part.widths) * span), span) for group, span in part.groups()],
        "headings": [text_data(measured.column.heading, numbering, room / BOLD) for measured, room in columns],
        "rows": [_row(table, index, columns, numbering) for index in range(len(table.rows))],
        "single-lines": single_lines,
        "breakable": lines > KEPT_TOGETHER,
    }


def _row(table: Table, index: int, columns: list[tuple[Measured, float]], numbering: Numbering) -> Data:
    row = table.rows[index]
    if isinstance(row, GroupRow):
        return {"title": text_data(row.title, numbering)}
    cells = [_cell(column, index, room, numbering) for column, room in columns]
    if isinstance(row, StrongRow):
        return {"cells": cells, "strong": True}
    return cells if all(isinstance(cell, str) for cell in cells) else {"cells": cells, "strong": False}


def _cell(column: Measured, index: int, room: float, numbering: Numbering) -> Data:
    cell = column.cells[index]
    if column.extents[index] > room:
        data, padding = text_data(cell, numbering, room / BOLD), ""
    else:
        data, padding = text_data(cell, numbering, room), spaces(column.paddings[index])
    padded = data + padding if isinstance(data, str) else [data, padding]
    return {"marked": padded} if isinstance(cell, Marked) else padded
