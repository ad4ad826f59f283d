"""A row of headings, and which column it gives to each name."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ..numbers import is_blank, is_number
from ..problems import Problem
from ..tables import Cell, Row, Table
from ..text import quoted, tidy
from .headings import Heading, parse_heading
from .names import TEXT_COLUMNS, Vocabulary

SHEET_NAME = "@sheet"  # in place of a heading: each sheet's name holds for all its rows
_MEANINGS = {"lab": "the laboratory (lab)", "value": "the value", "u": "the uncertainty (u or U)"}


class Column(NamedTuple):
    name: str
    cell: Cell
    mapped: bool  # chosen by the user

    @property
    def heading(self) -> Heading:
        return parse_heading(self.cell.text)


@dataclass
class Header:
    table: Table
    cells: Row
    columns: dict[str, Column] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    @property
    def row(self) -> int:
        return self.cells[0].row

    @property
    def headings(self) -> list[str]:
        return [cell.text for cell in self.cells if cell.text]

    @property
    def unknown(self) -> list[str]:
        taken = {column.cell.text for column in self.columns.values()}
        return [heading for heading in self.headings if heading not in taken]

    @property
    def numeric(self) -> list[int]:
        return [column.cell.column for name, column in self.columns.items() if name not in TEXT_COLUMNS]


def read_header(table: Table, cells: Row, vocabulary: Vocabulary, mapping: Mapping[str, str]) -> Header:
    header = Header(table, cells)
    for name, found in named_cells(table, cells, vocabulary, mapping).items():
        _choose(header, name, [cell for cell in found if cell.text == name] or found, mapped=name in mapping)
    return header


def named_cells(table: Table, cells: Row, vocabulary: Vocabulary, mapping: Mapping[str, str]) -> dict[str, list[Cell]]:
    """For each name, the headings that could be it."""
    distinct = [cell for cell in cells if cell.text and not _continues(table, cell)]
    candidates = {name: _matching(distinct, heading) for name, heading in mapping.items()}
    mapped = {cell for found in candidates.values() for cell in found}
    for cell in distinct:
        name = vocabulary.name(parse_heading(cell.text))
        if name and name not in mapping and cell not in mapped:
            candidates.setdefault(name, []).append(cell)
    return candidates


def second_line(header: Header, cells: Row) -> Row | None:
    """The headings joined with the row below, if that row goes on with them, as a row of units does."""
    table, row = header.table, header.row + 1
    labels = [
        table.cell(row, header.columns[name].cell.column) for name in ("artefact", "lab") if name in header.columns
    ]
    if cells[0].row != row or any(is_number(cell.text) or cell.fault for cell in cells):
        return None
    if any(map(_says_more, labels)) or not any(_says_more(table.cell(row, column)) for column in header.numeric):
        return None
    return tuple(_joined(table, header.row, column) for column in range(1, max(len(cells), len(header.cells)) + 1))


def _choose(header: Header, name: str, found: list[Cell], *, mapped: bool) -> None:
    if found:
        header.columns[name] = Column(name, found[0], mapped)
    for cell in found[1:]:
        first = header.table.source(found[0])
        in_one_row = first.row == header.table.source(cell).row
        both = f"column and column {first.letter}" if in_one_row else f"row and row {first.row}"
        cause = f"Both this {both} ({first.text}) could be {name}. Rename one of them."
        header.problems.append(header.table.problem(cell, cause, cell.text))


def _matching(cells: list[Cell], heading: str) -> list[Cell]:
    """The heading as it is written; failing that in any case; failing that with its unit left off."""
    heading = tidy(heading)
    return (
        [cell for cell in cells if cell.text == heading]
        or [cell for cell in cells if cell.text.casefold() == heading.casefold()]
        or [cell for cell in cells if heading and parse_heading(cell.text).stem == heading]
    )


def _continues(table: Table, cell: Cell) -> bool:
    return cell.merged and table.cell(cell.row, cell.column - 1).text == cell.text


def _says_more(cell: Cell) -> bool:
    return not (cell.merged or is_blank(cell))


def _joined(table: Table, row: int, column: int) -> Cell:
    top, below = table.cell(row, column), table.cell(row + 1, column)
    if not _says_more(below):
        return top
    if not top.text or top.merged or _continues(table, table.cell(row, column + 1)):
        return Cell(below.text, row, column)
    return top._replace(text=f"{top.text} ({below.text.strip('()[]')})")


def is_from_sheet(name: str, mapping: Mapping[str, str]) -> bool:
    return mapping.get(name) == SHEET_NAME and name in ("artefact", "point", "lab", "set")


def missing_columns(
    header: Header, vocabulary: Vocabulary, mapping: Mapping[str, str], known: Mapping[str, str]
) -> list[Problem]:
    causes = [
        f"No column is headed {quoted(heading)}, which was chosen for {name}."
        for name, heading in mapping.items()
        if heading and name not in header.columns and not is_from_sheet(name, mapping)
    ]
    causes += [
        f"There is no column for {_MEANINGS.get(names[0], names[0])}, or its heading is not known. "
        f"Say which it is (--column {names[0]}=HEADING)."
        for names in vocabulary.required
        if not any(name in header.columns or known.get(name) or mapping.get(name) for name in names)
    ]
    found = f" The headings are {', '.join(map(quoted, list(dict.fromkeys(header.headings))[:20]))}."
    return [Problem(cause + found, header.table.name, header.table.source(header.cells[0]).row) for cause in causes]
