"""Sheets whose columns have names, so that a formula can be written with names and not with addresses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from string import ascii_uppercase

from analysis import Evaluation
from kcportal.sheets.formulas import CellContent, Constant, Formula, Plain


class FormulaSheet:
    """Rows are counted from 0, below the heading. They are added as plain values, and some then become formulas."""

    def __init__(self, title: str, headings: Mapping[str, str]) -> None:
        self.title = title
        self.headings = headings
        self.rows: list[list[CellContent]] = []
        self._places = {name: place for place, name in enumerate(headings)}

    def add(self, values: Mapping[str, CellContent]) -> int:
        """Add a row and return its number. A value for which the sheet has no column is passed over."""
        self.rows.append([values.get(name) for name in self.headings])
        return len(self.rows) - 1

    def value(self, name: str, row: int) -> Plain:
        content = self.rows[row][self._places[name]]
        return content.value if isinstance(content, Formula | Constant) else content

    def number(self, name: str, row: int) -> float:
        value = self.value(name, row)
        assert isinstance(value, float | int)
        return value

    def put(self, name: str, row: int, value: Plain) -> None:
        if name in self.headings:
            self.rows[row][self._places[name]] = value

    def calculate(self, name: str, row: int, formula: str | None) -> None:
        """Give a cell its formula, or with None mark it as a constant. Either way it keeps its value."""
        if name not in self.headings:
            return
        value = self.value(name, row)
        if formula is None:
            self.rows[row][self._places[name]] = Constant(value)
        else:
            self.rows[row][self._places[name]] = Formula(formula.replace(self._prefix, ""), value)

    def cell(self, name: str, row: int) -> str:
        """The address of one cell."""
        return f"{self._prefix}{self._letter(name)}{row + 2}"

    def span(self, name: str, rows: Sequence[int]) -> str:
        """The address of neighbouring cells of one column."""
        return f"{self.cell(name, rows[0])}:{self._letter(name)}{rows[-1] + 2}"

    def cells(self, row: int) -> dict[str, str]:
        """The addresses of a row's cells, by their names."""
        return {name: self.cell(name, row) for name in self.headings}

    def spans(self, rows: Sequence[int]) -> dict[str, str]:
        """The addresses of these rows in each column: that of the column x is named all_x."""
        return {f"all_{name}": self.span(name, rows) for name in self.headings}

    def table(self) -> list[list[CellContent]]:
        return [list(self.headings.values()), *self.rows]

    @property
    def _prefix(self) -> str:
        return f"'{self.title}'!"

    def _letter(self, name: str) -> str:
        first, second = divmod(self._places[name], 26)
        return (ascii_uppercase[first - 1] if first else "") + ascii_uppercase[second]


@dataclass(frozen=True)
class Book:
    """The sheets that formulas run through."""

    evaluation: Evaluation
    inputs: FormulaSheet  # a row for each of the evaluation's results
    given: dict[str, FormulaSheet]  # the tables of links, assigned values and correlations
    references: FormulaSheet  # a row for each measurand
    degrees: FormulaSheet
    places: list[dict[int, int]]  # for each measurand: the row of `degrees` by the index of the laboratory

    def names(self, m: int) -> dict[str, str]:
        """What a formula at one measurand may name: `chi2` is its χ², and `all_x` every laboratory's x."""
        return self.references.cells(m) | self.degrees.spans(list(self.places[m].values()))
