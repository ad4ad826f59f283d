"""One pass over a file, which finds its blocks of records and collects every problem and warning."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain

from ..assumptions import check_answers
from ..layout.blocks import RecordBlock, filled_cells, find_blocks
from ..layout.column_finder import ColumnFinder
from ..layout.expected import Expected
from ..layout.turned import PointsAcross, turned
from ..layout.vocabulary import LABELS, Vocabulary
from ..numbers import is_number
from ..problems import Problem, ReadingChoice, SheetError
from ..tables import Cell, CellTable
from ..text import quoted

# A text file has to double a quotation mark, and Word curls it.
_DITTO = re.compile(
    r"""-? ?(["”“„〃″»]{1,2}|''|//|,,) ?-?|ditto|dito|do\.|idem|id\.|dto\.?|то же|同上|same|s\. ?o\.|↑""", re.IGNORECASE
)
_TABLE_NUMBER = re.compile(r"^(tab\w*\.?|таблица|表) ?[A-Z]?[0-9.]+[a-z]?\b[ .:–—-]*", re.IGNORECASE)
_LOOP = re.compile(r"\b(loop|petal|set|schleife|boucle)\b", re.IGNORECASE)
_SEARCHED_ROWS = 50  # for the row most like headings, when none will do


TablesWithBlocks = list[tuple[CellTable, list[RecordBlock]]]


class FileReading:
    """The state of reading one file. See `read_results` for the arguments."""

    def __init__(
        self,
        vocabulary: Vocabulary,
        columns: Mapping[str, str] | None = None,
        defaults: Mapping[str, str] | None = None,
        assume: Mapping[str, str] | None = None,
        expected: Expected | None = None,
        needs_dates: bool = False,
    ) -> None:
        self.vocabulary = replace(vocabulary, chosen=columns or {})
        self.assume = assume or {}
        self.defaults = dict(defaults or {})
        self.expected = expected
        self.needs_dates = needs_dates
        self.problems: list[Problem] = []
        self.warnings: list[Problem] = []
        self._seen: list[RecordBlock] = []
        self._check_names()
        self.defaults |= {name: self.assume[name] for name in ("k", "unit") if name in self.assume}
        known = {name for name, text in self.defaults.items() if text}
        known |= {name for name in LABELS if self.vocabulary.is_from_sheet(name)}
        known |= set(LABELS) - set(vocabulary.headings)  # so that no title is taken for what this table cannot have
        self._finder = ColumnFinder(self.vocabulary, known, self.assume.get("across"), expected)

    def blocks(self, tables: Sequence[CellTable], sheet: str | None = None) -> list[RecordBlock]:
        """The blocks that have every column needed."""
        tables = [self._as_meant(table) for table in self._chosen(tables, sheet)]
        found = []
        for table in tables:
            found += self._best_layout(table)
        if not any(self._serves(blocks) for _, blocks in found):
            nearest = _all_blocks(found) or [self._nearest_block(tables)]
            self._accept(min(nearest, key=lambda block: len(self._finder.missing(block))))
            return []
        usable: list[RecordBlock] = []
        for table, blocks in found:
            if self._serves(blocks):
                usable += blocks
            else:
                row = table.sources[0][0].row if table.sources else None
                cause = "It lacks the headings needed, and is left out."
                self.warnings.append(Problem(cause, table.name, row, leaves_out=True))
        self._label_by_captions(usable)
        return [block for block in usable if self._accept(block)]

    def finish(self, records: int) -> tuple[Problem, ...]:
        """The warnings, each once. Raises SheetError if anything is wrong."""
        if not records and not self.problems:
            self.problems.append(Problem("The table has headings, but no row with numbers under them."))
            self.problems += [each for each in self.warnings if each.leaves_out]
        if not self.problems:
            return tuple(dict.fromkeys(self.warnings))
        # In the order of the file. The length of a column's letters puts Z before AA.
        sheets = list(dict.fromkeys(each.sheet for each in self.problems))
        place_of = {name: place for place, name in enumerate(sheets)}
        self.problems.sort(key=lambda at: (place_of[at.sheet], at.row or 0, len(at.column), at.column))
        headings: list[str] = []
        for block in self._seen:
            headings += block.heading_texts
        raise SheetError(self.problems, headings, self.columns)

    @property
    def columns(self) -> dict[str, str]:
        """For each name, the heading that was taken for it."""
        columns: dict[str, str] = {}
        for block in self._seen:
            columns |= dict.fromkeys(block.labels, "")
            columns |= {name: column.cell.text for name, column in block.columns.items()}
        return {name: heading or name for name, heading in columns.items()}

    @property
    def unknown_headings(self) -> tuple[str, ...]:
        headings = []
        for block in self._seen:
            headings += [column.cell.text for column in block.unused if column.cell.text]
        return tuple(dict.fromkeys(headings))

    def _check_names(self) -> None:
        check_answers(self.assume)
        names = self.vocabulary.headings
        if unknown := [name for name in (*self.vocabulary.chosen, *self.defaults) if name not in names]:
            raise SheetError(
                Problem(f"{quoted(name)} is no column's name. Use one of {', '.join(names)}.") for name in unknown
            )

    def _chosen(self, tables: Sequence[CellTable], sheet: str | None) -> list[CellTable]:
        tables = [table for table in tables if any(map(filled_cells, table.rows)) or _has_struck_cells(table)]
        if not tables:
            raise SheetError("There is no table to read: every cell is empty.")
        if sheet is not None:
            if chosen := [table for table in tables if table.name.casefold() == sheet.casefold()]:
                return chosen
            names = ", ".join(quoted(table.name) for table in tables if table.name) or "no sheets"
            raise SheetError(f"There is no filled sheet {quoted(sheet)}. The file has {names}.")
        if all(table.hidden for table in tables):
            return tables
        for table in tables:
            if table.hidden:
                self.warnings.append(Problem("It is hidden, and is left out.", table.name, leaves_out=True))
        return [table for table in tables if not table.hidden]

    def _as_meant(self, table: CellTable) -> CellTable:
        """The table with its ditto marks spelt out.

        What is wholly struck out gets its text back, marked as omitted. Its row is left out later, once a label that
        is written only there has been handed down to the rows below.
        """
        rows = []
        above: dict[int, Cell] = {}  # the last filled cell of each column
        for row in table.rows:
            cells = []
            for cell in row:
                if cell.omitted and self.assume.get("hidden") == "read":
                    cell = cell._replace(omitted="")
                if cell.struck and not cell.text:
                    cell = cell._replace(text=cell.struck, struck="", omitted="struck out")
                elif len(cell.text) < 8 and _DITTO.fullmatch(cell.text) and not cell.guarded:
                    cell = self._repeated(table, cell, above.get(cell.column))
                if cell.text:
                    above[cell.column] = cell
                cells.append(cell)
            rows.append(tuple(cells))
        return replace(table, rows=tuple(rows))

    def _repeated(self, table: CellTable, ditto: Cell, above: Cell | None) -> Cell:
        # Right under a heading there is nothing to repeat: ″ is the second of arc there.
        is_own_file = self.vocabulary.key == "value" and is_written_by_portal(table)
        if above is None or is_own_file or self.vocabulary.name_of(above.text) not in (None, "k", "n"):
            return ditto
        self.warnings.append(Problem("A ditto mark is taken as the cell above it.", table.name))
        return above._replace(row=ditto.row, omitted=ditto.omitted, merged=False)

    def _best_layout(self, table: CellTable) -> TablesWithBlocks:
        """The first way of seeing the sheet that has every column needed; failing that the first with any headings."""
        fallback: TablesWithBlocks = []
        for tables, loosely in self._layouts(table):
            found = [(each, self._blocks_of(each, loosely)) for each in tables]
            if any(self._serves(blocks) for _, blocks in found):
                return found
            if fallback:
                continue
            all_blocks = _all_blocks(found)
            is_as_it_stands = len(tables) == 1 and tables[0] is table
            if any(block.rows or is_as_it_stands for block in all_blocks):
                fallback = found
            elif self.expected and tables and tables[0].sources and loosely:
                fallback = [(each, [self._nearest_block([each])]) for each in tables]
        return fallback or [(table, [])]

    def _layouts(self, table: CellTable) -> Iterator[tuple[list[CellTable], bool]]:
        """Each way of laying a sheet out, the most usual first, and whether the value may lack a heading."""
        yield [table], False
        if self.expected:
            yield PointsAcross(table, self.expected, self.vocabulary).tables(), True
        yield turned(table), False
        yield [table], True

    def _blocks_of(self, table: CellTable, loosely: bool) -> list[RecordBlock]:
        blocks: list[RecordBlock] = []
        for block in find_blocks(table, self.vocabulary, loosely=loosely):
            blocks += self._finder.find_columns(block)
        self._label_by_titles(blocks)
        return blocks

    def _serves(self, blocks: list[RecordBlock]) -> bool:
        return any(not self._finder.missing(block) for block in blocks)

    def _label_by_captions(self, blocks: list[RecordBlock]) -> None:
        """The tables of a Word document are told apart by their captions, as stacked ones are by their titles."""
        if any(self.vocabulary.is_from_sheet(name) for name in LABELS) or self.assume.get("sheets"):
            return
        captions = {block.table.name: _TABLE_NUMBER.sub("", block.table.caption) for block in blocks}
        are_distinct = all(captions.values()) and len(set(captions.values())) == len(captions)
        is_continued = any(re.search(r"(?i)\bcont(inued|\.)|fortsetzung|suite", text) for text in captions.values())
        if are_distinct and not is_continued and not any(block.name for block in blocks):
            for block in blocks:
                block.name = captions[block.table.name]
            self._label_by_titles(blocks)

    def _label_by_titles(self, blocks: list[RecordBlock]) -> None:
        """Tables with different titles are different measurands, unless their columns say all that there is to say."""
        titles = list(dict.fromkeys(block.name for block in blocks))
        if len(titles) < 2:
            # Blocks that stand side by side share their rows, and count as one part.
            parts = {id(block.rows) for block in blocks if block.table is blocks[0].table}
            if len(parts) > 1:
                cause = "Its headings come more than once, with no title to tell the parts apart. They are one table."
                blocks[0].assumptions.append(Problem(cause, blocks[0].table.name))
            return
        given = set(self._finder.known)
        for each_block in blocks:
            given.update(each_block.columns, each_block.labels)
        free = [name for name in ("lab", "artefact", "point", "set") if name not in given]
        if self.expected:  # it finds the artefact in a title itself
            free = [name for name in free if name not in ("artefact", "set")]
            if not all(map(self.expected.is_point, titles)):
                free = [name for name in free if name != "point"]
        if "lab" not in free and "set" in free and all(map(_LOOP.search, titles)):
            free.sort(key=lambda name: name != "set")
        elif free == ["set"] or all(_has_one_lab(block) for block in blocks):
            free = []
        meaning = self.assume.get("titles") or (free[0] if free else "ignored")
        if meaning == "ignored":
            return
        for block in blocks:
            block.labels.setdefault(meaning, Cell(block.name, block.lines[0][0].row, 1))
        others = [
            ReadingChoice(f"Each title is the {name}", "assume", f"titles={name}") for name in free if name != meaning
        ]
        others.append(ReadingChoice("They are parts of one table", "assume", "titles=ignored"))
        cause = f"Each title, such as {quoted(titles[-1])}, is taken as the {meaning} of the rows below it."
        blocks[0].assumptions.append(Problem(cause, blocks[0].table.name, choices=tuple(others)))

    def _nearest_block(self, tables: list[CellTable]) -> RecordBlock:
        """The row most like headings, to say what it lacks."""
        candidates = []
        for table in tables:
            rows = [row for row in table.rows if any(cell.text for cell in row)]
            for row in rows[:_SEARCHED_ROWS]:
                names = {self.vocabulary.name_of(cell.text) for cell in row} - {None}
                numbers = sum(is_number(cell.text) for cell in row)
                likeness = len(names) - numbers, len(filled_cells(row))  # known headings count most, then the width
                candidates.append((likeness, table, row))
        if not candidates:
            raise SheetError("There is no table to read: no cell has any text.")
        _, table, row = max(candidates, key=lambda candidate: candidate[0])
        return self._finder.find_columns(RecordBlock.under(table, [row], self.vocabulary))[0]

    def _accept(self, block: RecordBlock) -> bool:
        """Note what was found, assumed and left out. False if the block cannot be read."""
        stands_beside_last = bool(self._seen) and self._seen[-1].rows is block.rows
        self._seen.append(block)
        problems = block.problems + self._finder.missing(block)
        self.problems += problems
        self.warnings += block.assumptions
        if not stands_beside_last:
            for note in block.notes:
                cause = f"{quoted(block.words(note))} is not one laboratory's entry, and is left out."
                row = block.table.source(note[0]).row
                self.warnings.append(Problem(cause, block.table.name, row, leaves_out=True))
        return not problems


def is_written_by_portal(table: CellTable) -> bool:
    """The portal's own results.csv means every label as it stands, be it "Mean", "PTB*" or a quotation mark."""
    own = {"artefact", "point", "set", "step", "lab", "value", "u", "u_correlated", "dof", "included"}
    return bool(table.separator) and own <= {cell.text for cell in table.rows[0]}


def _all_blocks(found: TablesWithBlocks) -> list[RecordBlock]:
    blocks = []
    for _, of_table in found:
        blocks += of_table
    return blocks


def _has_struck_cells(table: CellTable) -> bool:
    return any(cell.struck for cell in chain.from_iterable(table.rows))


def _has_one_lab(block: RecordBlock) -> bool:
    if "lab" not in block.columns or len(block.rows) < 2:
        return False
    return len({cell.text for cell in block.cells_of(block.columns["lab"])}) == 1
