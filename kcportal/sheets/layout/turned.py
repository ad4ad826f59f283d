"""Tables whose quantities run down the side, laid out again so that they run across the top."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from ..limits import MAX_COLUMNS, Allowance
from ..numbers import is_blank
from ..quantities import is_entry
from ..tables import Cell, CellRow, CellTable
from ..units import is_unit
from .expected import Expected, line_of, point_unit, titles_over
from .headings import parse_heading
from .vocabulary import RESULTS, Vocabulary

MOST_STUBS = 3  # columns of words before the first point


def turned(table: CellTable) -> list[CellTable]:
    """Rows as columns, or nothing if the rows are too many. A lone line of text stays a title: it may give k."""
    titles, body = [], []
    for row in table.rows:
        filled = sum(1 for cell in row if cell.text and not cell.merged)
        if filled == 1:
            titles.append([row[0]._replace(text=line_of(row))])
        elif filled > 1:
            body.append(row)
    if not body or len(body) > MAX_COLUMNS:
        return []
    width = max(len(row) for row in body)
    lines = []
    for column in range(1, width + 1):
        lines.append([table.cell(row[0].row, column) for row in body])
    return [_relaid(table, [*titles, *_with_units_under_headings(lines)])]


def _with_units_under_headings(lines: list[list[Cell]]) -> list[list[Cell]]:
    """A column "Unit" may stand before or after the laboratories. Turned, it is the last row of headings."""
    first_record = 0
    for index, line in enumerate(lines):
        if any(is_entry(cell.text) for cell in line[1:]):
            first_record = index
            break
    for index, (heading, *cells) in enumerate(lines):
        units = [cell.text for cell in cells if cell.text.strip("-–—")]
        if first_record and RESULTS.name_of(heading.text) == "unit" and units and all(map(is_unit, units)):
            others = lines[:index] + lines[index + 1 :]
            others.insert(min(index, first_record), [heading._replace(text=""), *cells])
            return others
    return lines


def _relaid(table: CellTable, lines: Sequence[Sequence[Cell]]) -> CellTable:
    """A table of these cells, which remembers where each stands in the file."""
    rows = []
    for row, cells in enumerate(lines, 1):
        rows.append(tuple(cell._replace(row=row, column=column) for column, cell in enumerate(cells, 1)))
    return replace(table, rows=tuple(rows), separator="", sources=tuple(map(tuple, lines)))


@dataclass
class _Strip:
    """A row of points after its stubs, and the rows of numbers under it."""

    stubs: CellRow
    points: CellRow
    rows: list[int] = field(default_factory=list)


@dataclass
class _Measurand:
    artefact: Cell
    point: Cell
    cells: dict[int, Cell] = field(default_factory=dict)  # by the place of their quantity


@dataclass
class _LongTable:
    """The new table, cell by cell. Quantities and labels are the cells in which they were found."""

    top: _Strip
    quantities: list[Cell] = field(default_factory=list)
    measurands: dict[tuple[str, str], _Measurand] = field(default_factory=dict)

    def add(self, artefact: Cell, point: Cell, quantity: Cell, cell: Cell) -> None:
        """A quantity that comes twice for one measurand gets a second column, which the reader then objects to."""
        cells = self.measurands.setdefault((artefact.text, point.text), _Measurand(artefact, point)).cells
        for place, known in enumerate(self.quantities):
            if known.text == quantity.text and place not in cells:
                cells[place] = cell
                return
        cells[len(self.quantities)] = cell
        self.quantities.append(quantity)
        Allowance().take(len(self.quantities) * len(self.measurands), row=1, column=len(self.quantities))


class PointsAcross:
    """One laboratory's table with the comparison's points across the top. Its rows are quantities or artefacts."""

    def __init__(self, table: CellTable, expected: Expected, vocabulary: Vocabulary) -> None:
        self.table, self.expected, self.vocabulary = table, expected, vocabulary
        self.notes: list[str] = []

    def tables(self) -> list[CellTable]:
        """One for each strip whose rows are quantities, and one for all strips whose rows are artefacts."""
        found: dict[int, _LongTable] = {}
        for strip in self._strips():
            key = 0 if self._is_by_artefact(strip) else strip.points[0].row
            self._fill(found.setdefault(key, _LongTable(strip)), strip)
        return [self._table(long) for long in found.values()]

    def _strips(self) -> list[_Strip]:
        strips: list[_Strip] = []
        for row in filter(None, self.table.rows):
            last = strips[-1] if strips else None
            if top := self._as_top(row, last):
                strips.append(top)
            elif last and self._has_numbers(row, last):
                last.rows.append(row[0].row)
            elif text := line_of(row):
                self.notes.append(text)
        return [strip for strip in strips if strip.rows]

    def _as_top(self, row: CellRow, last: _Strip | None) -> _Strip | None:
        """The strip that starts with this row, if it is a row of points."""
        starts = []
        for at, cell in enumerate(row[: MOST_STUBS + 1]):
            if at > 0 and self._may_be_point(cell):
                starts.append(at)
        if not starts:
            return None
        first_point = starts[0]
        stubs = row[:first_point]
        points = tuple(cell for cell in row[first_point:] if cell.text)
        texts = {cell.text for cell in points}
        if len(texts) < len(points) or any(map(self._name, points)):
            return None
        row_number = row[0].row
        below = self.table.rows[row_number : row_number + 50]
        if len(points) == 1 and any(len(other) > len(row) for other in below):
            return None  # a line such as "Wavelength: 500 nm" over another kind of table
        names = set(map(self._name, stubs)) - {None}
        if last and names - {"artefact", "point"} and not self._is_by_artefact(last):
            return None  # values that happen to equal their points
        mostly_known = sum(map(self.expected.is_point, texts)) > len(texts) / 2
        if mostly_known or ("point" in names and len(texts) > 1):
            return _Strip(stubs, points)
        return None

    def _may_be_point(self, cell: Cell) -> bool:
        return cell.text[:1].isdigit() or (bool(cell.text) and self.expected.is_point(cell.text))

    def _has_numbers(self, row: CellRow, strip: _Strip) -> bool:
        if self.expected.is_artefact(line_of(row)):
            return False
        cells = [self.table.cell(row[0].row, point.column) for point in strip.points]
        if any(cell.fault or is_entry(cell.text) for cell in cells):
            return True
        # Any text under a point counts if the row is a known quantity, so that a mistyped number is reported.
        quantities = set(map(self._name, row[: len(strip.stubs)])) - {None, "artefact", "lab"}
        return bool(quantities) and any(cell.text and not cell.merged for cell in cells)

    def _is_by_artefact(self, strip: _Strip) -> bool:
        return len(strip.stubs) == 1 and bool(self._artefact_column(strip))

    def _artefact_column(self, strip: _Strip) -> int:
        """The stub that names artefacts, or 0."""
        for stub in strip.stubs:
            cells = [self.table.cell(row, stub.column) for row in strip.rows]
            if any(self._name(cell) not in (None, "artefact") for cell in cells):
                continue
            if self._name(stub) == "artefact" or any(self.expected.is_artefact(cell.text) for cell in cells):
                return stub.column
        return 0

    def _fill(self, long: _LongTable, strip: _Strip) -> None:
        column = self._artefact_column(strip)
        artefact = Cell("", 0, 0)
        for row in strip.rows:
            if self.table.cell(row, column).text:
                artefact = self.table.cell(row, column)
            quantity = self._quantity(strip, row, column)
            for point in strip.points:
                long.add(artefact, point, quantity, self.table.cell(row, point.column))

    def _quantity(self, strip: _Strip, row: int, artefact_column: int) -> Cell:
        """The row's own words, with any unit beside them; for a row that is an artefact, the corner or the title."""
        stubs = [self.table.cell(row, stub.column) for stub in strip.stubs if stub.column != artefact_column]
        words = [cell for cell in stubs if cell.text and (not cell.merged or cell is stubs[0])]
        if words:
            units = [f"({cell.text})" for cell in words[1:]]
            return words[0]._replace(text=" ".join([words[0].text, *units]))
        if stubs:
            return stubs[0]._replace(text=f"Row {row}")
        corner = strip.stubs[0]
        if corner.text and self._name(corner) not in ("artefact", "point"):
            return corner
        return corner._replace(text=next(titles_over(self.table, corner.row), f"Row {corner.row}"))

    def _table(self, long: _LongTable) -> CellTable:
        top = long.top.points[0].row
        titles = [Cell(text, top, 1) for text in titles_over(self.table, top)][::-1]
        titles += [stub for stub in long.top.stubs if stub.text and not self._name(stub)]
        lines = [[title] for title in titles]
        lines += self._lines(long)
        unmerged = []
        for line in lines:
            unmerged.append([cell._replace(merged=False) for cell in line])
        table = _relaid(self.table, unmerged)
        title_texts = {title.text for title in titles}
        other_notes = [note for note in self.notes if note not in title_texts]
        return replace(table, postscript=(*table.postscript, *other_notes))

    def _lines(self, long: _LongTable) -> Iterator[list[Cell]]:
        """The row of headings, and a row for each measurand that has a number."""
        corner = long.top.stubs[-1]
        units = [point_unit(stub.text) for stub in long.top.stubs if self._name(stub) == "point"]
        has_artefacts = any(artefact for artefact, _ in long.measurands)
        headings = [corner._replace(text=f"point / {units[0]}" if units and units[0] else "point")]
        if has_artefacts:
            headings.insert(0, corner._replace(text="artefact"))
        yield headings + long.quantities
        for measurand in long.measurands.values():
            numbers = []
            for place, quantity in enumerate(long.quantities):
                numbers.append(measurand.cells.get(place, Cell("", quantity.row, measurand.point.column)))
            if not all(map(is_blank, numbers)):
                labels = [measurand.artefact, measurand.point] if has_artefacts else [measurand.point]
                yield labels + numbers

    def _name(self, cell: Cell) -> str | None:
        return self.vocabulary.name(parse_heading(cell.text)) if cell.text else None
