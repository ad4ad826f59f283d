"""Tables whose results stand side by side, laid out again with one row a result."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from ..numbers import is_number
from ..tables import Cell, Row, Table
from .expected import Expected, line
from .header import named_cells
from .names import Vocabulary

HEADING_ROWS = 50  # how far down the headings may be


@dataclass(frozen=True)
class Groups:
    """Headings such as `value, u, value, u`, with a name above each group."""

    table: Table
    row: int
    groups: list[range]  # of columns
    labels: list[Cell]

    @property
    def stubs(self) -> list[Cell]:
        """The headings that all groups share, which may stand in either row."""
        width = max(map(len, self.table.rows))
        shared = [*range(1, self.groups[0].start), *range(self.groups[-1].stop, width + 1)]
        pairs = ((self.table.cell(self.row, at), self.table.cell(self.row - 1, at)) for at in shared)
        return [_heading(low, high) for low, high in pairs]

    def meaning(self, given: Collection[str], expected: Expected | None) -> str | None:
        """What the names above the groups are: the one thing that the table does not say otherwise."""
        if expected and all(expected.is_artefact(label.text) for label in self.labels):
            return None if "artefact" in given else "artefact"
        return next((name for name in ("lab", "point", "artefact") if name not in given), None)

    def stacked(self, name: str) -> Table:
        """Each group under its own headings, since their units may differ."""
        titles = [row for row in self.table.rows[: self.row - 2] if row]
        return _relaid(self.table, [*titles, *self._lines(name)])

    def _lines(self, name: str) -> Iterator[list[Cell]]:
        cell, stubs = self.table.cell, self.stubs
        for group, label in zip(self.groups, self.labels, strict=True):
            yield [*stubs, label._replace(text=name, merged=False), *(cell(self.row, at) for at in group)]
            for row in range(self.row + 1, len(self.table.rows) + 1):
                cells = [cell(row, at) for each in self.groups for at in each]
                is_record = any(each.fault or is_number(each.text) for each in cells)
                named = label._replace(text=label.text if is_record else "", merged=False)
                yield [*(cell(row, stub.column) for stub in stubs), named, *(cell(row, at) for at in group)]


def find_groups(table: Table, vocabulary: Vocabulary, mapping: Mapping[str, str]) -> Groups | None:
    def values(row: Row) -> list[int]:
        return [cell.column for cell in named_cells(table, row, vocabulary, mapping).get("value", ())]

    worded = (row for row in table.rows[:HEADING_ROWS] if not any(cell.number or is_number(cell.text) for cell in row))
    if not any(len(values(row)) > 1 for row in worded):
        return None
    row, *others = [row for row in table.rows if len(values(row)) > 1]
    widths = {right - left for left, right in pairwise(values(row))}
    if others or len(widths) > 1 or 1 in widths or _overflows(table, row):
        return None
    groups = _groups(table, row[0].row, values(row), widths.pop())
    above = [{cell.text: cell for at in group if (cell := table.cell(row[0].row - 1, at)).text} for group in groups]
    labels = [cell for found in above for cell in found.values()]
    if any(len(found) != 1 for found in above) or len({label.text for label in labels}) < len(labels):
        return None
    return Groups(table, row[0].row, groups, labels)


def turned(table: Table) -> Table:
    """Rows as columns. A lone line of text stays a title, since it may give the coverage factor or a scale."""
    filled = [(row, sum(bool(cell.text) and not cell.merged for cell in row)) for row in table.rows]
    titles = [[row[0]._replace(text=line(row))] for row, count in filled if count == 1]
    body = [row[0].row for row, count in filled if count > 1]
    width = max((len(table.rows[row - 1]) for row in body), default=0)
    return _relaid(table, [*titles, *([table.cell(row, at) for row in body] for at in range(1, width + 1))])


def _groups(table: Table, row: int, values: list[int], width: int) -> list[range]:
    """A group starts at the first heading that comes again in the next."""
    before = range(max(values[0] - width + 1, 1), values[0])
    repeated = (at for at in before if (text := table.cell(row, at).text) and text == table.cell(row, at + width).text)
    lead = values[0] - next(repeated, values[0])
    return [range(at - lead, at - lead + width) for at in values]


def _overflows(table: Table, headings: Row) -> bool:
    """In a text file, a cell beyond the headings may be the half of a number with a decimal comma."""
    return bool(table.separator) and any(cell.text for row in table.rows for cell in row[len(headings) :])


def _heading(low: Cell, high: Cell) -> Cell:
    both = high.text and low.text and high.text != low.text
    return low._replace(text=f"{high.text} ({low.text.strip('()[]')})" if both else low.text or high.text, merged=False)


def _relaid(table: Table, lines: Sequence[Sequence[Cell]]) -> Table:
    rows = tuple(
        tuple(cell._replace(row=row, column=column) for column, cell in enumerate(cells, 1))
        for row, cells in enumerate(lines, 1)
    )
    return replace(table, rows=rows, separator="", sources=tuple(map(tuple, lines)))
