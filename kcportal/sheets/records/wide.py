"""Tables with their points across the top, laid out again with one row a result."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from ..numbers import is_blank, is_number
from ..tables import Cell, Row, Table
from .expected import Expected, line, point_unit, titles_over
from .headings import parse_heading
from .names import Vocabulary

MOST_STUBS = 3  # columns of words before the first point


@dataclass
class _Strip:
    """A row of points, and the rows of numbers under it."""

    stubs: Row
    points: Row
    rows: list[int] = field(default_factory=list)


@dataclass
class _Long:
    """The new table, cell by cell. Quantities and labels are the cells in which they were found."""

    top: _Strip
    quantities: list[Cell] = field(default_factory=list)
    records: dict[tuple[str, str], tuple[Cell, Cell, dict[int, Cell]]] = field(default_factory=dict)

    def add(self, artefact: Cell, point: Cell, quantity: Cell, cell: Cell) -> None:
        """A quantity that comes twice for one measurand gets a second column, which the reader then objects to."""
        cells = self.records.setdefault((artefact.text, point.text), (artefact, point, {}))[2]
        free = (at for at, known in enumerate(self.quantities) if known.text == quantity.text and at not in cells)
        index = next(free, len(self.quantities))
        self.quantities[index:] = self.quantities[index:] or [quantity]
        cells[index] = cell


class Unfolding:
    def __init__(self, table: Table, expected: Expected, vocabulary: Vocabulary) -> None:
        self.table, self.expected, self.vocabulary = table, expected, vocabulary
        self.notes: list[str] = []

    def tables(self) -> list[Table]:
        """One for each strip whose rows are quantities, and one for all strips whose rows are artefacts."""
        found: dict[int, _Long] = {}
        for strip in self._strips():
            column = self._artefact_column(strip)
            by_artefact = bool(column) and len(strip.stubs) == 1
            self._fill(found.setdefault(0 if by_artefact else strip.points[0].row, _Long(strip)), strip, column)
        return [self._table(long) for long in found.values()]

    def _strips(self) -> list[_Strip]:
        strips: list[_Strip] = []
        for row in filter(None, self.table.rows):
            last = strips[-1] if strips else None
            if top := self._as_top(row, last):
                strips.append(top)
            elif last and self._has_numbers(row, last):
                last.rows.append(row[0].row)
            elif text := line(row):
                self.notes.append(text)
        return [strip for strip in strips if strip.rows]

    def _as_top(self, row: Row, last: _Strip | None) -> _Strip | None:
        start = next((at for at, cell in enumerate(row[: MOST_STUBS + 1]) if at and self._may_be_point(cell)), 0)
        stubs, points = row[:start], tuple(cell for cell in row[start:] if cell.text)
        texts = {cell.text for cell in points}
        if not start or len(texts) < len(points) or any(map(self._name, points)):
            return None
        if len(points) == 1 and any(len(other) > len(row) for other in self.table.rows[row[0].row :]):
            return None  # a line such as "Wavelength: 500 nm" over another kind of table
        names = set(map(self._name, stubs)) - {None}
        if last and names - {"artefact", "point"} and not self._is_by_artefact(last):
            return None  # values that happen to equal their points
        known = sum(map(self.expected.is_point, texts))
        return _Strip(stubs, points) if known > len(texts) / 2 or ("point" in names and len(texts) > 1) else None

    def _may_be_point(self, cell: Cell) -> bool:
        return cell.text[:1].isdigit() or (bool(cell.text) and self.expected.is_point(cell.text))

    def _has_numbers(self, row: Row, strip: _Strip) -> bool:
        """Any text under a point counts if the row is a known quantity, so that a mistyped number is reported."""
        cells = [self.table.cell(row[0].row, point.column) for point in strip.points]
        names = set(map(self._name, row[: len(strip.stubs)])) - {None, "artefact", "lab"}
        is_title = self.expected.is_artefact(line(row))
        filled = (cell.fault or is_number(cell.text) or (names and cell.text and not cell.merged) for cell in cells)
        return not is_title and any(filled)

    def _is_by_artefact(self, strip: _Strip) -> bool:
        return len(strip.stubs) == 1 and bool(self._artefact_column(strip))

    def _artefact_column(self, strip: _Strip) -> int:
        for stub in strip.stubs:
            cells = [self.table.cell(row, stub.column) for row in strip.rows]
            if any(self._name(cell) not in (None, "artefact") for cell in cells):
                continue
            if self._name(stub) == "artefact" or any(self.expected.is_artefact(cell.text) for cell in cells):
                return stub.column
        return 0

    def _fill(self, long: _Long, strip: _Strip, column: int) -> None:
        artefact = Cell("", 0, 0)
        for row in strip.rows:
            if (named := self.table.cell(row, column)).text:
                artefact = named
            quantity = self._quantity(strip, row, column)
            for point in strip.points:
                long.add(artefact, point, quantity, self.table.cell(row, point.column))

    def _quantity(self, strip: _Strip, row: int, artefact_column: int) -> Cell:
        """The row's own words, with any unit beside them; for a row that is an artefact, the corner or the title."""
        stubs = [self.table.cell(row, stub.column) for stub in strip.stubs if stub.column != artefact_column]
        if words := [cell for cell in stubs if cell.text and not (cell.merged and cell is not stubs[0])]:
            return words[0]._replace(text=" ".join([words[0].text, *(f"({cell.text})" for cell in words[1:])]))
        if stubs:
            return stubs[0]._replace(text=f"Row {row}")
        corner = strip.stubs[0]
        if corner.text and self._name(corner) not in ("artefact", "point"):
            return corner
        return corner._replace(text=next(titles_over(self.table, corner.row), f"Row {corner.row}"))

    def _table(self, long: _Long) -> Table:
        top = long.top.points[0].row
        titles = [[Cell(text, top, 1)] for text in reversed(list(titles_over(self.table, top)))]
        titles += [[stub] for stub in long.top.stubs if stub.text and not self._name(stub)]
        sources = [*titles, *self._lines(long)]
        rows = tuple(
            tuple(cell._replace(row=row, column=column, merged=False) for column, cell in enumerate(cells, 1))
            for row, cells in enumerate(sources, 1)
        )
        remarks = [note for note in self.notes if note not in {title.text for (title,) in titles}]
        rows += tuple((Cell(f"Note: {note}", row, 1),) for row, note in enumerate(remarks, len(rows) + 1))
        return replace(self.table, rows=rows, separator="", sources=tuple(map(tuple, sources)))

    def _lines(self, long: _Long) -> Iterator[list[Cell]]:
        corner = long.top.stubs[-1]
        unit = next((point_unit(stub.text) for stub in long.top.stubs if self._name(stub) == "point"), "")
        first = 0 if any(artefact for artefact, _ in long.records) else 1
        labels = [corner._replace(text="artefact"), corner._replace(text=f"point / {unit}" if unit else "point")]
        yield [*labels[first:], *long.quantities]
        for artefact, point, cells in long.records.values():
            blanks = (Cell("", quantity.row, point.column) for quantity in long.quantities)
            numbers = [cells.get(index, blank) for index, blank in enumerate(blanks)]
            if not all(map(is_blank, numbers)):
                yield [*[artefact, point][first:], *numbers]

    def _name(self, cell: Cell) -> str | None:
        return self.vocabulary.name(parse_heading(cell.text)) if cell.text else None
