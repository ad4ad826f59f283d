"""The kinds of cell that workbooks store, and the grid that collects them."""

import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from ..limits import Allowance
from ..numbers import shifted
from ..tables import Cell, Number, Row
from ..text import tidy

ERRORS = {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}

_LITERAL = re.compile(r'"[^"]*"|\\.')
_PADDING = re.compile(r"[_*].|\[[^\]]*\]")


def stored_cell(value: object, number_format: str, row: int, column: int) -> Cell:
    if isinstance(value, bool):
        return Cell(str(value).upper(), row, column)
    if isinstance(value, int | float):
        number = _number(value, _PADDING.sub("", number_format))
        text = f"{number.value} %" if number.percent else f"{number.value}"
        return Cell(text, row, column, number)
    if isinstance(value, date | time | timedelta):
        return date_cell(value.date() if isinstance(value, datetime) and value.time() == time() else value, row, column)
    return Cell(tidy(str(value)), row, column)


def date_cell(value: object, row: int, column: int) -> Cell:
    fault = f"The spreadsheet has made this cell a date or time ({value}). Format it as text and type it again."
    return Cell(str(value), row, column, fault=fault)


def error_cell(error: str, row: int, column: int) -> Cell:
    return Cell(error, row, column, fault=f"The cell holds the error {error}. Mend its formula, or type the value.")


def uncomputed_cell(row: int, column: int) -> Cell:
    fault = "The cell holds a formula with no stored result. Open the file in a spreadsheet program and save it again."
    return Cell("", row, column, fault=fault)


def _number(value: float, number_format: str) -> Number:
    if "%" in _LITERAL.sub("", number_format):
        # The program divided what was typed by 100, which can disturb the 16th digit.
        return Number(Decimal(f"{shifted(Decimal(f'{value:.15g}'), 2):f}"), percent=True)
    return Number(Decimal(repr(value).removesuffix(".0")), percent="%" in number_format)


class Grid:
    """The filled cells of one sheet, in any order."""

    def __init__(self, allowance: Allowance) -> None:
        self._allowance = allowance
        self._rows: dict[int, list[Cell]] = {}

    def add(self, cell: Cell) -> None:
        if not (cell.text or cell.fault):
            return
        row = self._rows.setdefault(cell.row, [])
        self._allowance.take(max(cell.column - len(row), 1), row=cell.row, column=cell.column)
        row.extend(Cell("", cell.row, column) for column in range(len(row) + 1, cell.column + 1))
        row[cell.column - 1] = cell

    def merge(self, top: int, left: int, bottom: int, right: int) -> None:
        """Copy a merged range's first cell into the others. A banner across a whole sheet is cut short."""
        first = next(iter(self._rows.get(top, [])[left - 1 : left]), None)
        if first is None or not (first.text or first.fault):
            return
        for row in range(top, bottom + 1):
            for column in range(left, min(right, left + 100) + 1):
                self.add(first._replace(row=row, column=column, merged=(row, column) != (top, left)))

    def rows(self) -> tuple[Row, ...]:
        return tuple(tuple(self._rows.get(row, ())) for row in range(1, max(self._rows, default=0) + 1))
