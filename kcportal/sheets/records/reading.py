"""One pass over a file, which collects every problem and warning."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from ..files import read_tables
from ..problems import Problem, SheetError
from ..tables import Table
from ..text import quoted
from .across import HEADING_ROWS, find_groups, turned
from .blocks import Block, find_blocks, nearest_header
from .expected import Expected
from .header import Header, missing_columns, named_cells
from .names import Vocabulary
from .wide import Unfolding


@dataclass
class Reading:
    vocabulary: Vocabulary
    mapping: Mapping[str, str]
    defaults: Mapping[str, str]
    expected: Expected | None = None
    needs_dates: bool = False  # a date that cannot be read is then a problem, and not just left out
    headers: list[Header] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    def blocks(self, data: bytes, name: str, sheet: str | None) -> Iterator[Block]:
        """The blocks that have every column needed."""
        self._check_names()
        tables = [long for table in self._chosen(read_tables(data, name), sheet) for long in self._unfolded(table)]
        found = [(table, find_blocks(table, self.vocabulary, self.mapping)) for table in tables]
        usable = [table for table, blocks in found if any(not self._missing(block.header) for block in blocks)]
        if not usable:
            self.headers.append(nearest_header(tables, self.vocabulary, self.mapping))
            self.problems += self._missing(self.headers[0])
        for table, blocks in found:
            if any(table is other for other in usable):
                yield from filter(self._accept, blocks)
            else:
                row = table.sources[0][0].row if table.sources else None
                self.warnings.append(Problem("It lacks the headings needed, and is left out.", table.name, row))

    def finish(self, records: int) -> None:
        """Raise SheetError if anything is wrong."""
        if not (records or self.problems):
            self.problems.append(Problem("The table has headings, but no row with numbers under them."))
        if self.problems:
            sheets = list(dict.fromkeys(problem.sheet for problem in self.problems))
            self.problems.sort(key=lambda at: (sheets.index(at.sheet), at.row or 0, len(at.column), at.column))
            headings = (heading for header in self.headers for heading in header.headings)
            raise SheetError(self.problems, headings, self.columns)

    @property
    def columns(self) -> dict[str, str]:
        return {name: column.cell.text for header in self.headers for name, column in header.columns.items()}

    @property
    def unknown_headings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(heading for header in self.headers for heading in header.unknown))

    def _check_names(self) -> None:
        names = self.vocabulary.headings
        if unknown := [name for name in (*self.mapping, *self.defaults) if name not in names]:
            raise SheetError(
                Problem(f"{quoted(name)} is no column's name. Use one of {', '.join(names)}.") for name in unknown
            )

    def _chosen(self, tables: list[Table], sheet: str | None) -> list[Table]:
        tables = [table for table in tables if any(table.rows)]
        if sheet is None:
            shown = [table for table in tables if not table.hidden]
            hidden = [table for table in tables if table.hidden and shown]
            self.warnings += [Problem("It is hidden, and is left out.", table.name) for table in hidden]
            return shown or tables
        if chosen := [table for table in tables if table.name.casefold() == sheet.casefold()]:
            return chosen
        names = ", ".join(quoted(table.name) for table in tables if table.name) or "no sheets"
        raise SheetError(f"There is no filled sheet {quoted(sheet)}. The file has {names}.")

    def _unfolded(self, table: Table) -> list[Table]:
        """The table with one row a result, however it was laid out."""
        if stacked := self._stacked(table):
            return [stacked]
        if self.expected and not self._has_headings(table):
            return Unfolding(table, self.expected, self.vocabulary).tables() or [table]
        may_be_turned = len(table.rows) <= HEADING_ROWS and not self._has_headings(table)
        return [other if may_be_turned and self._has_headings(other := turned(table)) else table]

    def _has_headings(self, table: Table) -> bool:
        return bool(find_blocks(table, self.vocabulary, self.mapping))

    def _stacked(self, table: Table) -> Table | None:
        if (groups := find_groups(table, self.vocabulary, self.mapping)) is None:
            return None
        stubs = named_cells(table, tuple(groups.stubs), self.vocabulary, self.mapping)
        if (name := groups.meaning({*stubs, *filter(self.defaults.get, self.defaults)}, self.expected)) is None:
            return None
        first = groups.labels[0]
        cause = f"Each name above the headings, such as {quoted(first.text)}, is taken as the {name} of its columns."
        self.warnings.append(Problem(cause, table.name, first.row))
        return groups.stacked(name)

    def _missing(self, header: Header) -> list[Problem]:
        return missing_columns(header, self.vocabulary, self.mapping, self.defaults)

    def _accept(self, block: Block) -> bool:
        table = block.header.table
        self.headers.append(block.header)
        problems = block.header.problems + self._missing(block.header)
        self.problems += problems
        for note in (note for note in block.notes if not table.sources or note[0].row <= len(table.sources)):
            cause = f"{quoted(block.words(note))} is not one laboratory's entry, and is left out."
            self.warnings.append(Problem(cause, table.name, table.source(note[0]).row))
        return not problems
