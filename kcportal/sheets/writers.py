"""CSV files and workbooks in which text stays text."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from itertools import zip_longest
from typing import TYPE_CHECKING, cast

from .text import guard, printable

if TYPE_CHECKING:
    from openpyxl.cell import Cell
    from openpyxl.worksheet.worksheet import Worksheet

Value = str | bool | float | Decimal | date | None
ValueRows = Iterable[Iterable[Value]]

_LONGEST_TITLE = 31


def write_csv(rows: ValueRows) -> bytes:
    """UTF-8 with the mark that Excel needs. Numbers keep every digit; None and NaN are empty."""
    file = io.StringIO()
    csv.writer(file).writerows(map(_csv_text, row) for row in rows)
    return file.getvalue().encode("utf-8-sig", errors="replace")


def write_xlsx(sheets: Mapping[str, ValueRows]) -> bytes:
    """A workbook with a sheet for each name, whose first row is its heading."""
    from openpyxl import Workbook

    book = Workbook(write_only=True)  # keeping every cell would cost more than in proportion to their number
    for name, rows in sheets.items():
        _fill(book.create_sheet(sheet_title(name, book.sheetnames)), rows)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def put(sheet: "Worksheet", row: int, column: int, value: Value) -> "Cell":
    """Write one cell of an openpyxl sheet, and return it for styling."""
    return _set(cast("Cell", sheet.cell(row, column)), value)


def _set(cell: "Cell", value: Value) -> "Cell":
    if isinstance(value, float | Decimal) and not math.isfinite(value):
        value = None if math.isnan(value) else str(float(value))
    if isinstance(value, float):
        cell.value = repr(float(value))  # openpyxl would write 16 digits, and a float can need 17
        cell.data_type = "n"
    elif not isinstance(value, str):
        cell.value = value
    elif value:
        cell.value = printable(value)
        cell.data_type = "s"
        if guard(value) != value:
            cell.quotePrefix = True  # or editing the cell would turn it into a formula
    return cell


def sheet_title(name: str, taken: Iterable[str] = ()) -> str:
    """The nearest name that Excel allows for a sheet and that is not taken."""
    used = {title.casefold() for title in taken} | {"history"}  # Excel keeps that name for itself
    stem = re.sub(r"[\\/*?:\[\]\s]", " ", printable(name))[:_LONGEST_TITLE].strip("' ") or "Sheet"
    title, count = stem, 1
    while title.casefold() in used:
        count += 1
        title = f"{stem[: _LONGEST_TITLE - len(str(count)) - 1]} {count}"
    return title


def _csv_text(value: Value) -> str:
    if isinstance(value, str):
        return guard(value)
    if isinstance(value, bool):
        return str(value).lower()
    is_nan = value != value
    return "" if value is None or is_nan else str(value)


def _fill(sheet: "Worksheet", rows: ValueRows) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    table = list(map(tuple, rows))
    for number, column in enumerate(zip_longest(*table), 1):
        width = max(8, *(len(str(value)) for value in column))
        sheet.column_dimensions[get_column_letter(number)].width = min(width, 60) + 2
    sheet.freeze_panes = "A2"
    for row, values in enumerate(table):
        cells = [_set(WriteOnlyCell(sheet), value) for value in values]
        if row == 0:
            for cell in cells:
                cell.font = Font(bold=True)
        sheet.append(cells)
