"""Tables as the template reads them."""

from collections.abc import Iterator
from itertools import islice

from kcportal.documents.fonts import measurable, width
from kcportal.documents.layout import BOLD, KEPT_TOGETHER, Measured, TablePart, parts, spaces
from kcportal.documents.numbering import Numbering
from kcportal.documents.pdf.text import TypstData, text_data
from kcportal.documents.spans import plain
from kcportal.documents.tables import GroupRow, Marked, StrongRow, Table

Line = list[float | str]

LONG_UNIT = 5.0  # em
LINES_A_ROW = 6  # a page may break only between rows


def table_data(table: Table, numbering: Numbering, *, tagged: bool) -> TypstData:
    """A `tagged` table is all real cells, which a screen reader can walk."""
    return {
        "parts": [_part(table, part, numbering, tagged or table.form) for part in parts(table, numbering)],
        "notes": [text_data(note, numbering) for note in table.notes],
        "form": table.form,
    }


def _part(table: Table, part: TablePart, numbering: Numbering, only_cells: bool) -> TypstData:
    columns = list(zip(part.columns, part.widths, strict=True))
    heights = [part.lines(index) for index in range(len(table.rows))]
    rows: list[TypstData] = []
    for index, (row, height) in enumerate(zip(table.rows, heights, strict=True)):
        is_plain = not only_cells and height == 1 and not isinstance(row, GroupRow | StrongRow)
        if is_plain and (pieces := _line(part, index)):
            _add_line(rows, pieces)
        elif isinstance(row, GroupRow):
            rows.append({"title": text_data(row.title, numbering), "height": None})
        else:
            cells = [_cell(column, index, room, numbering) for column, room in columns]
            known = height == 1 and not table.form
            rows.append({"cells": cells, "strong": isinstance(row, StrongRow), "height": 1 if known else None})
    return _frame(part, numbering) | {"rows": rows, "breakable": sum(heights) > KEPT_TOGETHER}


def _frame(part: TablePart, numbering: Numbering) -> TypstData:
    columns = zip(part.columns, part.widths, strict=True)
    return {
        "size": part.size,
        "landscape": part.landscape,
        "widths": part.outer_widths(),
        "overhang": part.overhang(),
        "margins": [part.margins(index) for index in range(len(part.columns))],
        "numbers": [measured.column.number for measured in part.columns],
        "groups": list(_groups(part, numbering)),
        "headings": [_heading(measured, room, numbering) for measured, room in columns],
    }


def _heading(column: Measured, room: float, numbering: Numbering) -> TypstData:
    """Flush with its numbers. Where these are followed by units of unlike length, it moves left to stay over them."""
    data = text_data(column.column.heading, numbering, room / BOLD)
    shift = max(column.paddings, default=0)
    if shift <= LONG_UNIT:
        return data
    spare = room / BOLD - width(plain(column.column.heading, numbering)) - 1  # the 1 em keeps it from wrapping
    return [data, spaces(max(0, min(shift, spare)))]


def _groups(part: TablePart, numbering: Numbering) -> Iterator[tuple[TypstData, int]]:
    widths = iter(part.widths)
    for group, span in part.groups():
        yield text_data(group, numbering, sum(islice(widths, span))), span


def _add_line(rows: list[TypstData], pieces: TypstData) -> None:
    """Adds a line to the last row of lines, or begins another."""
    if not rows or "lines" not in rows[-1] or rows[-1]["height"] == LINES_A_ROW:
        rows.append({"lines": [], "height": 0})
    rows[-1]["lines"].append(pieces)
    rows[-1]["height"] += 1


def _cell(column: Measured, index: int, room: float, numbering: Numbering) -> TypstData:
    cell = column.cells[index]
    if column.extents[index] > room:
        data = text_data(cell, numbering, room / BOLD)
        padding = ""  # a cell that wraps has no decimal mark to align
    else:
        data = text_data(cell, numbering, room)
        padding = spaces(column.paddings[index])
    padded = data + padding if isinstance(data, str) else [data, padding]
    return {"marked": padded} if isinstance(cell, Marked) else padded


def _line(part: TablePart, index: int) -> Line | None:
    """A plain row as one spaced line of text, which looks like cells and takes typst a quarter of the memory.

    Gives the row's texts, each after the gap in em that puts it in its column, or None if it needs real cells.
    """
    pieces: Line = []
    start = reached = 0.0
    for measured, room in zip(part.columns, part.widths, strict=True):
        text = measured.cells[index]
        if not isinstance(text, str) or not measurable(text):
            return None
        if text:
            left = start
            if measured.column.number:  # flush right
                left = start + room - measured.paddings[index] - width(text)
            pieces += [round(left - reached, 3), text + " "]  # the space parts the numbers when they are copied
            reached = left + width(text) + width(" ")
        start += room + part.gap
    return pieces or None
