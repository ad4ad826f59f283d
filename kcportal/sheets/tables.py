"""A sheet of cells, whatever file it came from."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from .problems import Problem, ReadingChoice


class Number(NamedTuple):
    """A number with the digits that were typed. `0.186 %` has the value 0.186."""

    value: Decimal
    percent: bool = False
    mark: str = ""  # the decimal mark that its text shows or implies, if any
    may_be_thousands: bool = False  # as in 1,234: only the numbers round it can tell that the mark is decimal


class Cell(NamedTuple):
    text: str
    row: int
    column: int
    number: Number | None = None  # what a workbook stores as a number, and so has no decimal mark to settle
    fault: str = ""  # why it is neither a number nor a name: an error, a date, a formula with no result
    merged: bool = False  # a copy of the first cell of a merged range
    guarded: bool = False  # an apostrophe before it said that it is text, whatever it looks like
    unit: str = ""  # that its format shows after the number
    struck: str = ""  # the text that is struck out, which is not part of `text`
    omitted: str = ""  # why it may not be meant: it is "hidden" or "struck out"

    @property
    def letter(self) -> str:
        letters, column = "", self.column
        while column:
            column, place = divmod(column - 1, 26)
            letters = chr(ord("A") + place) + letters
        return letters

    @property
    def address(self) -> str:
        return f"{self.letter}{self.row}"


CellRow = tuple[Cell, ...]


@dataclass(frozen=True)
class CellTable:
    """A worksheet, a Word table or a text file. Blank rows are kept, and rows differ in length."""

    name: str
    rows: tuple[CellRow, ...]
    caption: str = ""  # the paragraph before a Word table
    preamble: tuple[str, ...] = ()  # all paragraphs since the Word table before, nearest first
    postscript: tuple[str, ...] = ()  # notes that are not among its rows, such as the paragraphs after a Word table
    hidden: bool = False
    separator: str = ""  # of a text file
    code_page: str = ""  # of a text file that is not Unicode
    sources: tuple[CellRow, ...] = ()  # of a table that was laid out again: its cells as they stand in the file

    def cell(self, row: int, column: int) -> Cell:
        """The cell at a place counted from 1; outside the table, an empty one."""
        if 0 < row <= len(self.rows) and 0 < column <= len(self.rows[row - 1]):
            return self.rows[row - 1][column - 1]
        return Cell("", row, column)

    def source(self, cell: Cell) -> Cell:
        """The cell with the place that it has in the file."""
        if not self.sources:
            return cell
        line = self.sources[cell.row - 1]
        return line[min(cell.column, len(line)) - 1]

    def problem(self, cell: Cell, cause: str, heading: str = "", choices: tuple[ReadingChoice, ...] = ()) -> Problem:
        cell = self.source(cell)
        return Problem(cause, self.name, cell.row, cell.letter, heading, choices)
