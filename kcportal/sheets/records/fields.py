"""The cells of a block's rows, read as names, numbers and flags."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Literal

from ..dates import DateError, DateReader
from ..numbers import NumberError, NumberReader, is_blank
from ..problems import Problem
from ..tables import Cell, Number, Row
from ..text import EMPTY, quoted
from .blocks import Block, overflow
from .header import is_from_sheet
from .reading import Reading

Bound = Literal["", "greater than zero", "zero or greater"]

_FLAGS = {
    **dict.fromkeys(("true", "yes", "y", "t", "1", "1.0", "wahr", "ja", "vrai", "oui", "истина", "да", "✓", "✔"), True),
    **dict.fromkeys(("false", "no", "n", "f", "0", "0.0", "falsch", "nein", "faux", "non", "ложь", "нет"), False),
}


class Fields:
    """Each method notes what is wrong with a cell and carries on, so that all problems are listed at once."""

    def __init__(self, reading: Reading, block: Block) -> None:
        self.reading, self.block = reading, block
        self.table, self.columns = block.header.table, block.header.columns
        numeric = block.header.numeric
        self._numbers = NumberReader(self.table.cell(row[0].row, column) for row in block.rows for column in numeric)
        self._dates = DateReader(block.cell(row, "date").text for row in block.rows if "date" in self.columns)

    def rows(self) -> Iterator[Row]:
        for row in self.block.rows:
            if problem := overflow(self.block, row):
                self.reading.problems.append(problem)
            else:
                yield row

    def cell(self, row: Row, name: str) -> Cell:
        cell = self.block.cell(row, name)
        default = self.table.name if is_from_sheet(name, self.reading.mapping) else self.reading.defaults.get(name)
        return cell._replace(text=str(default)) if default and not (cell.text or cell.fault) else cell

    def blank(self, row: Row, name: str) -> bool:
        return is_blank(self.cell(row, name))

    def refuse(self, row: Row | None, name: str, cause: str) -> None:
        """Note a problem at a row's cell, or with no row at the column's heading."""
        self.reading.problems.append(self._at(row, name, cause))

    def warn(self, row: Row | None, name: str, cause: str) -> None:
        self.reading.warnings.append(self._at(row, name, cause))

    def label(self, row: Row, name: str) -> str:
        cell = self.cell(row, name)
        if cell.fault:
            self.refuse(row, name, cell.fault)
        elif name == "lab" and is_blank(cell) and not (cell.guarded and cell.text):
            self.refuse(row, name, "The laboratory's name is missing.")
        elif cell.column == 1 and re.match(r"# ?[^\s0-9]", cell.text):
            self.warn(row, name, "The row is read although it starts with #. Delete it if it should not be.")
        return "" if cell.text == EMPTY else cell.text

    def number(
        self, row: Row, name: str, bound: Bound = "", *, infinite: bool = False, needed: bool = False
    ) -> Number | None:
        if name not in self.columns and name not in self.reading.defaults:
            return None
        cell = self.cell(row, name)
        try:
            number = self._numbers.read(cell, infinite=infinite)
        except NumberError as error:
            self.refuse(row, name, str(error))
            return None
        if number is None and needed:
            self.refuse(row, name, "The number is missing.")
        elif number and bound and (number.value < 0 or (number.value == 0 and bound == "greater than zero")):
            self.refuse(row, name, f"It must be {bound}, not {cell.text}.")
            return None
        return number

    def count(self, row: Row, name: str, bound: Bound = "", *, infinite: bool = False) -> Decimal | None:
        """A number that cannot be a percentage."""
        number = self.number(row, name, bound, infinite=infinite)
        if number and number.percent:
            self.refuse(row, name, f"It must be a plain number, not {self.cell(row, name).text}.")
        return number.value if number and not number.percent else None

    def aside(self, row: Row, name: str) -> Decimal | None:
        """A number that no result depends on, and that therefore stops nothing."""
        try:
            number = self._numbers.read(self.cell(row, name)) if name in self.columns else None
        except NumberError as error:
            self.warn(row, name, f"{error} This cell is left out.")
            return None
        return number.value if number else None

    def date(self, row: Row, name: str) -> str | None:
        """In ISO form. Unless a drift is fitted no result depends on it, and then a bad one stops nothing."""
        cell = self.cell(row, name)
        if is_blank(cell):
            return None
        try:
            return self._dates.read(cell.text)
        except DateError as error:
            if self.reading.needs_dates:
                self.refuse(row, name, str(error))
            else:
                self.warn(row, name, f"{error} This date is left out.")
            return None

    def flag(self, row: Row, name: str) -> bool | None:
        cell = self.cell(row, name)
        flag = _FLAGS.get(cell.text.casefold())
        if flag is None and (cell.text or cell.fault):
            self.refuse(row, name, cell.fault or f"{quoted(cell.text)} is neither true nor false. Write one of those.")
        return flag

    def unit(self, name: str) -> str:
        """A column's unit: its heading's, or per cent if its cells say so. They must all agree."""
        unit = self.columns[name].heading.unit
        percent = {self._is_percent(row, name) for row in self.block.rows} - {None}
        if True in percent and unit != "%" and (unit or False in percent or self.columns[name].heading.power):
            self.refuse(None, name, "Some of its cells are in per cent, but not its heading. Use one form in a column.")
        return unit or ("%" if True in percent else "")

    def _is_percent(self, row: Row, name: str) -> bool | None:
        try:
            number = self._numbers.read(self.block.cell(row, name))
        except NumberError:
            return None
        return number.percent if number and number.value else None

    def _at(self, row: Row | None, name: str, cause: str) -> Problem:
        column = self.columns.get(name)
        place = row[0].row if row else self.block.header.row
        if column is None:
            return Problem(cause, self.table.name, self.table.source(Cell("", place, 1)).row)
        return self.table.problem(column.cell._replace(row=place), cause, column.cell.text)
