"""A workbook with formulas. Each is stored with its value, so that a reader that does not calculate shows numbers."""

import io
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from .text import guard, printable

Plain = str | bool | float | None

MOST_ROWS = 1_048_576  # that a sheet can have
WIDEST = 100  # characters; longer text is wrapped


class Formula(NamedTuple):
    """The only way to a formula: a plain string is always written as text."""

    text: str  # without its =; in braces for an array formula
    value: Plain


class Constant(NamedTuple):
    """A number among formulas that does not follow the inputs. It is shaded and in italics."""

    value: Plain


CellContent = Plain | Formula | Constant


class _AllDigits(float):
    """XlsxWriter would write 16 digits, and a float can need 17."""

    def __format__(self, _: str) -> str:
        return float.__repr__(self)


def write_workbook(sheets: Mapping[str, Sequence[Sequence[CellContent]]]) -> bytes:
    """A sheet for each name, whose first row is its heading. The names must be valid: see `sheet_title`."""
    from xlsxwriter import Workbook

    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        styles = {
            "heading": book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bottom": 1}),
            "constant": book.add_format({"italic": True, "bg_color": "#FFF2CC"}),
            "long": book.add_format({"text_wrap": True, "valign": "top", "quote_prefix": True}),
            "guarded": book.add_format({"quote_prefix": True}),  # or editing the cell would turn it into a formula
        }
        for name, rows in sheets.items():
            if len(rows) > MOST_ROWS:
                raise ValueError(f"The sheet {name} would have more rows than a workbook allows.")
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            for column, heading in enumerate(rows[0]):
                sheet.write_string(0, column, printable(str(heading)), styles["heading"])
                sheet.set_column(column, column, _width(rows, column))
            for row in range(1, len(rows)):
                for column, content in enumerate(rows[row]):
                    _write(sheet, row, column, content, styles)
    return file.getvalue()


def _width(rows: Sequence[Sequence[CellContent]], column: int) -> int:
    """Enough for the column's texts, and for ten digits of a number. A heading wraps."""
    longest = 13
    for row in rows[1:]:
        content = row[column]
        if isinstance(content, str):
            longest = max(longest, len(content))
    return min(longest, WIDEST) + 2


def _write(sheet: Any, row: int, column: int, content: CellContent, styles: Mapping[str, Any]) -> None:
    style = None
    if isinstance(content, Formula):
        value = content.value
        if value is None or (isinstance(value, float) and not math.isfinite(value)):
            value = ""
        sheet.write_formula(row, column, _with_equals_sign(content.text), None, value)
        return
    if isinstance(content, Constant):
        content, style = content.value, styles["constant"]
    if isinstance(content, float) and not math.isfinite(content):
        content = None if math.isnan(content) else str(content)

    if content is None or content == "":
        return
    if isinstance(content, bool):
        sheet.write_boolean(row, column, content, style)
    elif isinstance(content, str):
        _write_text(sheet, row, column, printable(content), styles)
    else:
        sheet.write_number(row, column, _AllDigits(content) if isinstance(content, float) else content, style)


def _with_equals_sign(text: str) -> str:
    return "{=" + text[1:] if text.startswith("{") else "=" + text


def _write_text(sheet: Any, row: int, column: int, text: str, styles: Mapping[str, Any]) -> None:
    style = None
    if len(text) > WIDEST:
        style = styles["long"]
    elif guard(text) != text:
        style = styles["guarded"]
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes such a string for XML of its own making, and would not escape it. In pieces, it does.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text, style)
