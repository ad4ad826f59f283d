"""The kinds of cell that documents store, and the sheet that collects them."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring

from .. import limits
from ..numbers import shifted
from ..tables import Cell, CellRow, Number
from ..text import raised, tidy

ERRORS = {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}

_LITERAL = re.compile(r'"[^"]*"|\\.')
# A quoted or escaped text, a currency, something that shows nothing, the digits, or any other sign.
_FORMAT_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[\$(?P<currency>[^\]-]*)[^\]]*\]|(?P<unseen>[_*].|\[[^\]]*\])'
    r"|(?P<digits>(?i:General|Standard)|[0#?][0#?.,/]*(?:[eE][-+][0#]+)?|@)|(?P<sign>.)"
)
_WIDEST_MERGE = 100


class TextRun(NamedTuple):
    """A stretch of a cell's text that has one style."""

    text: str
    is_struck: bool = False
    is_raised: bool = False


class _ShownAround(NamedTuple):
    before: str
    after: str
    in_thousands: bool


def parse_xml(data: bytes) -> Element:
    check_xml(data, limits.MAX_TAGS)
    return fromstring(data)


def check_xml(data: bytes, most_tags: int) -> None:
    limits.check_count(data.count(b"<"), most_tags, "XML tags")
    if b"<!ENTITY" in data:
        raise ValueError("No office program declares entities, and expanding them could take any amount of memory.")


def stored_cell(value: object, number_format: str, row: int, column: int) -> Cell:
    if isinstance(value, bool):
        return Cell(str(value).upper(), row, column)
    if isinstance(value, int | float):
        return _number_cell(value, number_format, row, column)
    if isinstance(value, datetime) and value.time() == time():
        return date_cell(value.date(), row, column)
    if isinstance(value, date | time | timedelta):
        return date_cell(value, row, column)
    return Cell(tidy(str(value)), row, column)


def text_cell(runs: Iterable[TextRun], row: int, column: int) -> Cell:
    """Text as it looks: a superscript is not one more digit, and what is struck out is set apart."""
    shown, struck = "", ""
    for run in runs:
        text = raised(run.text) if run.is_raised else run.text
        if run.is_struck:
            struck += text
        else:
            shown += text
    return Cell(tidy(shown), row, column, struck=tidy(struck))


def struck_out(cell: Cell) -> Cell:
    return Cell("", cell.row, cell.column, struck=cell.text)


def date_cell(value: object, row: int, column: int) -> Cell:
    fault = f"The spreadsheet has made this cell a date or time ({value}). Format it as text and type it again."
    return Cell(str(value), row, column, fault=fault)


def error_cell(error: str, row: int, column: int) -> Cell:
    return Cell(error, row, column, fault=f"The cell holds the error {error}. Mend its formula, or type the value.")


def uncomputed_cell(row: int, column: int) -> Cell:
    fault = "The cell holds a formula with no stored result. Open the file in a spreadsheet program and save it again."
    return Cell("", row, column, fault=fault)


def _number_cell(value: float, number_format: str, row: int, column: int) -> Cell:
    """The stored number, with what its format shows round it: per cent, a unit, or the sign of a limit."""
    shown = _shown_around(number_format)
    if "%" in re.sub(r"[_*].|\[[^\]]*\]", "", _LITERAL.sub("", number_format)):
        # The program divided what was typed by 100, which can disturb the 16th digit.
        per_cent = shifted(Decimal(f"{value:.15g}"), 2)
        number = Number(Decimal(f"{per_cent:f}"), percent=True)
    else:
        number = Number(Decimal(repr(value).removesuffix(".0")), percent=shown.after == "%")
    text = f"{number.value} %" if number.percent else str(number.value)
    if shown.before.startswith(("<", ">", "≤", "≥")):
        return Cell(f"{shown.before} {text}", row, column)
    if number.percent or not re.search(r"[^\W\d]|[°‰′″]", shown.after):
        return Cell(text, row, column, number)
    if shown.in_thousands:
        fault = f"The cell's format shows its number in thousands, with {shown.after}. Give it a plain format."
        return Cell(text, row, column, fault=fault)
    return Cell(text, row, column, number, unit=shown.after)


@lru_cache(maxsize=256)
def _shown_around(number_format: str) -> _ShownAround:
    before, after, digits = "", "", ""
    for token in _FORMAT_TOKEN.finditer(number_format):
        if token["sign"] == ";":  # what follows is for negative numbers
            break
        text = token["quoted"] or token["escaped"] or token["currency"] or token["sign"] or ""
        if token["digits"]:
            digits, after = token["digits"], ""
        elif digits:
            after += text
        else:
            before += text
    return _ShownAround(tidy(before), tidy(after), digits.endswith(","))


class SheetBuilder:
    """Collects the filled cells of one sheet, in any order."""

    def __init__(self, allowance: limits.Allowance) -> None:
        self._allowance = allowance
        self._rows: dict[int, list[Cell]] = {}
        self.hidden_rows: set[int] = set()
        self.hidden_columns: set[int] = set()

    def add(self, cell: Cell) -> None:
        if not (cell.text or cell.fault or cell.struck):
            return
        row = self._rows.setdefault(cell.row, [])
        self._allowance.take(max(cell.column - len(row), 1), row=cell.row, column=cell.column)
        while len(row) < cell.column:
            row.append(Cell("", cell.row, len(row) + 1))
        row[cell.column - 1] = cell

    def merge(self, top: int, left: int, bottom: int, right: int) -> None:
        """Copy a merged range's first cell into the others. A banner across a whole sheet is cut short."""
        cells = self._rows.get(top, [])
        if len(cells) < left:
            return
        first = cells[left - 1]
        if not (first.text or first.fault or first.struck):
            return
        for row in range(top, bottom + 1):
            for column in range(left, min(right, left + _WIDEST_MERGE) + 1):
                self.add(first._replace(row=row, column=column, merged=(row, column) != (top, left)))

    def hide_columns(self, first: int, last: int) -> None:
        self.hidden_columns.update(range(first, min(last, limits.MAX_COLUMNS) + 1))

    def rows(self) -> tuple[CellRow, ...]:
        height = max(self._rows, default=0)
        self._allowance.take(height - len(self._rows), row=height, column=1)  # an empty row costs what a cell does
        rows = []
        for number in range(1, height + 1):
            cells = self._rows.get(number, [])
            for place, cell in enumerate(cells):
                if number in self.hidden_rows or cell.column in self.hidden_columns:
                    cells[place] = cell._replace(omitted="hidden")
            rows.append(tuple(cells))
        return tuple(rows)
