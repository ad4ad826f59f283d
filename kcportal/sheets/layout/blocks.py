"""Cutting a sheet into blocks of records, each with its titles, headings and footnotes."""

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise, zip_longest
from typing import Self

from .. import limits
from ..numbers import is_not_measured, is_number
from ..problems import Problem, ReadingChoice
from ..quantities import is_entry, is_pair
from ..tables import Cell, CellRow, CellTable
from .columns import TableColumn, gives_units, is_row_of_units, join_headings
from .headings import is_addition, parse_heading
from .vocabulary import LABELS, TEXT_COLUMNS, UNCERTAINTIES, Vocabulary

_FOOTNOTE = re.compile(
    r"[#*†‡¹²³⁴⁽ᵃᵇᶜ]|\(?[a-e1-9*]\) |(notes?|source|remarks?|comments?|anmerkung|nota)\b(?P<colon>: )?", re.IGNORECASE
)
_CONTINUED = re.compile(r"\b(continued|cont'?d?|fortsetzung|suite|continuación|page|seite)\b", re.IGNORECASE)
# Such a line parts the laboratories of one measurand.
_ABOUT_STANDING = re.compile(r"includ|exclud|kcrv|participant|institutes|laboratories|outlier", re.IGNORECASE)
_ROW_LABELS = (*LABELS, "step")
_MOST_HEADING_ROWS = 6
_MOST_REMARKS = 20


@dataclass
class RecordBlock:
    """Records under their headings. A sheet may have several blocks, one below the other or side by side.

    Attributes:
        lines: the rows of headings.
        all_headings: one for each column under those lines.
        headings: its own among them. Blocks that stand side by side share their rows, and differ in these.
        general: titles and notes of the whole sheet, which hold where its own say nothing.
        name: the title that tells it from the others, if there are others.
        columns: by what they hold, such as "lab" or "value".
        labels: those that hold for all its rows, from the name above its headings or from its title.
        uncertainty_units: a second column of units, which stands right after an uncertainty.
        status: a column of words such as "withdrawn", once one of them has been applied.
        assumptions: what was taken for granted in finding its columns.
    """

    table: CellTable
    lines: list[CellRow]
    all_headings: list[TableColumn]
    headings: list[TableColumn]
    titles: list[CellRow] = field(default_factory=list)
    rows: list[CellRow] = field(default_factory=list)
    notes: list[CellRow] = field(default_factory=list)
    general: list[CellRow] = field(default_factory=list)
    name: str = ""

    # `ColumnFinder` fills these in. A copy made with `replace` starts without them.
    columns: dict[str, TableColumn] = field(init=False, default_factory=dict)
    labels: dict[str, Cell] = field(init=False, default_factory=dict)
    uncertainty_units: dict[str, TableColumn] = field(init=False, default_factory=dict)
    status: TableColumn | None = field(init=False, default=None)
    problems: list[Problem] = field(init=False, default_factory=list)
    assumptions: list[Problem] = field(init=False, default_factory=list)

    @classmethod
    def under(cls, table: CellTable, lines: list[CellRow], vocabulary: Vocabulary) -> Self:
        """A block with these rows of headings, and no records yet."""
        headings = join_headings(table, lines, vocabulary)
        return cls(table, lines, all_headings=headings, headings=headings)

    @property
    def heading_texts(self) -> list[str]:
        return [column.cell.text for column in self.headings if column.cell.text]

    @property
    def unused(self) -> list[TableColumn]:
        taken = {column.cell.column for column in (*self.columns.values(), *self.uncertainty_units.values())}
        if self.status:
            taken.add(self.status.cell.column)
        return [column for column in self.headings if column.cell.column not in taken]

    def cells_of(self, column: TableColumn) -> list[Cell]:
        """The cells of a column that are not empty."""
        at = column.cell.column - 1
        return [row[at] for row in self.rows if at < len(row) and row[at].text]

    def assume(self, column: TableColumn, cause: str, *others: ReadingChoice) -> None:
        self.assumptions.append(self.table.problem(column.cell, cause, column.cell.text, others))

    def words(self, row: CellRow) -> str:
        """A row as the line of text that it was before a separator cut it up."""
        joint = self.table.separator.strip() or " "
        return joint.join(cell.text for cell in filled_cells(row) if cell.omitted != "struck out")


def filled_cells(row: CellRow) -> list[Cell]:
    return [cell for cell in row if (cell.text.strip("-–—") or cell.fault) and not cell.merged]


def find_blocks(table: CellTable, vocabulary: Vocabulary, *, loosely: bool = False) -> list[RecordBlock]:
    """The sheet's blocks, from the top. It is not yet known which of their columns holds what.

    Args:
        loosely: headings need not name the value, as in "Point, PTB, U, NPL, U".
    """
    rows = [row for row in table.rows if filled_cells(row)]
    spans = _heading_spans(table, rows, vocabulary, loosely)
    if not spans:
        return []
    blocks: list[RecordBlock] = []
    titles = rows[: spans[0].start]
    for span, following in zip_longest(spans, spans[1:]):
        lines = rows[span.start : span.stop]
        block = RecordBlock.under(table, lines, vocabulary)
        block.titles = titles
        body = rows[span.stop : following.start if following else None]
        # Each column is searched from top to bottom, however few of its cells are filled.
        limits.check_count(len(body) * len(block.headings), limits.MAX_CELLS, "cells under its headings")
        parts, titles = _divided(block, body, vocabulary, is_last=following is None)
        if following and not parts[0].rows:
            # Headings with no record under them are a title.
            titles = (block.titles + lines + body)[-_MOST_REMARKS:]
        else:
            blocks += parts
    _name(blocks)
    return blocks


def _heading_spans(table: CellTable, rows: list[CellRow], vocabulary: Vocabulary, loosely: bool) -> list[range]:
    """The places in `rows` of each run of headings. It grows up and down from a row that names columns."""
    spans: list[range] = []
    floor = 0
    for index, row in enumerate(rows):
        below = rows[index + 1 : index + 4]
        if index < floor or not _names_columns(row, below, vocabulary, loosely, is_first=not spans):
            continue
        start, stop = index, index + 1
        while stop < min(len(rows), index + _MOST_HEADING_ROWS):
            if not _continues_below(table, rows[start:stop], rows[stop], vocabulary):
                break
            stop += 1
        while start > max(floor, index - _MOST_HEADING_ROWS):
            if not _continues_above(table, rows[start:stop], rows[start - 1], vocabulary):
                break
            start -= 1
        spans.append(range(start, stop))
        floor = stop
    return spans


def _names_columns(row: CellRow, below: list[CellRow], vocabulary: Vocabulary, loosely: bool, is_first: bool) -> bool:
    """Whether a row is one of headings. `below` are the next few rows, and `is_first` says that none came before."""
    # Once records have begun, any number marks one more of them. Before that, points may stand among the headings.
    if not is_first and any(cell.number or is_entry(cell.text) for cell in reversed(row)):
        return False
    if sum(is_number(cell.text) for cell in row) > len(row) / 2 and not loosely:
        return False
    cells = filled_cells(row)
    recognised = [vocabulary.name_of(cell.text) for cell in cells]
    names = [name for name in recognised if name]
    if vocabulary.key in names and len(names) > 1:
        return True
    if not loosely or len(cells) < 2 or any(is_pair(cell.text) for cell in cells):
        return False
    if any(name in UNCERTAINTIES for name in names):
        return True
    ends: list[str] = []
    for heading_cell in cells:
        its_words = _words(heading_cell)
        ends += {*its_words[:1], *its_words[-1:]}
    if [vocabulary.name_of(word) for word in ends].count(vocabulary.key) > 1:  # "PTB value" and "NPL value"
        return True

    # What is left is a row of laboratories' names over cells such as "1.01 ± 0.02".
    if not any(_has_pairs(line) for line in below):
        return False
    next_row = below[0]
    if len(filled_cells(next_row)) > len(cells) + 1:  # it may have one cell more, under an empty corner
        return False
    return _has_pairs(next_row) or is_row_of_units(next_row, vocabulary) or any(name in LABELS for name in names)


def _has_pairs(row: CellRow) -> bool:
    return any(is_pair(cell.text) for cell in row)


def _words(cell: Cell) -> list[str]:
    return parse_heading(cell.text).words


def _continues_below(table: CellTable, lines: list[CellRow], row: CellRow, vocabulary: Vocabulary) -> bool:
    """Whether a row goes on with the headings above it, as a row of units does, rather than being the first record."""
    if gives_units(lines, row, vocabulary):
        return True
    cells = filled_cells(row)
    if any(cell.fault or is_entry(cell.text) or is_not_measured(cell.text) for cell in cells):
        return False
    first_column = min(filled_cells(line)[0].column for line in lines)
    says_more = False
    for cell in cells:
        in_column = [table.cell(line[0].row, cell.column).text for line in lines]
        above = [text for text in in_column if text]
        names = {vocabulary.name_of(text) for text in above} - {None}
        own_name = vocabulary.name_of(cell.text)
        if cell.text in above or own_name == "unit" or (not above and own_name in LABELS):
            continue
        if own_name in LABELS and cell.column <= first_column:
            return False  # these are the headings, and the row above was a title
        if "point" in names and is_addition(cell.text) and not cell.text.isupper():
            says_more = True
        elif names & set(LABELS) or (cell.column <= first_column and not names):
            return False
        else:
            says_more = True
    if len(cells) == 1:  # a lone word is a title within the table, unless it is plainly part of a heading
        return says_more and bool(is_addition(cells[0].text) or vocabulary.name_of(cells[0].text))
    return says_more


def _continues_above(table: CellTable, lines: list[CellRow], row: CellRow, vocabulary: Vocabulary) -> bool:
    """Whether a row stands over single columns, as units or the names of groups do, rather than being a title."""
    names_below: dict[int, str | None] = {}
    for line in lines:
        for cell in line:
            if cell.text:
                names_below[cell.column] = names_below.get(cell.column) or vocabulary.name_of(cell.text)
    has_groups = list(names_below.values()).count(vocabulary.key) > 1
    is_apart = row[0].row < lines[0][0].row - 1
    if is_apart and not has_groups and not is_row_of_units(row, vocabulary):
        return False
    cells = filled_cells(row)
    for cell in cells:
        name, below = vocabulary.name_of(cell.text), names_below.get(cell.column)
        if is_entry(cell.text) and not is_addition(cell.text) and (not has_groups or below in UNCERTAINTIES):
            return False
        if cell.column <= min(names_below) or below in LABELS:
            # The corner may hold the first column's heading, or say what the rest of its row is.
            is_corner = name == "unit" or (name in LABELS and (has_groups or below in (None, name)))
            is_over_results = below is not None and below not in LABELS and (has_groups or is_addition(cell.text))
            if below in LABELS and list(names_below.values()).count(below) > 1:  # whole tables stand side by side
                continue
            is_own_heading = cell.column < min(names_below) or table.cell(cell.row + 1, cell.column).merged
            if len(cells) == 1 or not (is_corner or is_over_results or is_own_heading):
                return False
    return True


def _divided(
    block: RecordBlock, rows: list[CellRow], vocabulary: Vocabulary, *, is_last: bool
) -> tuple[list[RecordBlock], list[CellRow]]:
    """The block with its records, or one for each title within it; and the titles of the next block.

    `rows` are those between its headings and the next.
    """
    end = _end_of_records(block, rows, vocabulary)
    # Each run of records is a block on trial, with the lines of text above it as its titles.
    runs = [replace(block, titles=[], rows=[])]
    for index, row in enumerate(rows[:end]):
        if not _is_text(block, row, rows[index + 1 : index + 2], vocabulary):
            runs[-1].rows.append(row)
        elif runs[-1].rows:
            runs.append(replace(block, titles=[row], rows=[]))
        else:
            runs[-1].titles.append(row)
    after = rows[end:]
    if not runs[-1].rows:
        after = runs.pop().titles + after

    parts = [block]
    has_titles = _has_titles_within(block, runs, vocabulary)
    for run in runs:
        titles = []
        for line in run.titles:
            if has_titles and _may_be_title(line):
                titles.append(line)
            else:
                parts[-1].notes.append(line)
        if titles and parts[-1].rows:
            parts.append(replace(block, titles=[], rows=[], notes=[]))
        parts[-1].titles = parts[-1].titles + titles
        parts[-1].rows += run.rows
    notes, next_titles = (after, []) if is_last else _parted(rows, after)
    parts[-1].notes += notes
    return parts, next_titles


def _end_of_records(block: RecordBlock, rows: list[CellRow], vocabulary: Vocabulary) -> int:
    """What follows the last number and an empty row is text, however many cells it fills."""
    end = len(rows)
    for index in range(len(rows) - 1, 0, -1):
        row = rows[index]
        if any(cell.fault or is_entry(cell.text) for cell in row) and not _is_text(block, row, [], vocabulary):
            break
        if row[0].row > rows[index - 1][0].row + 1:
            end = index
    return end


def _is_text(block: RecordBlock, row: CellRow, following: list[CellRow], vocabulary: Vocabulary) -> bool:
    first, *others = filled_cells(row)
    if not others:
        headings = [column.cell.text for column in block.headings if column.cell.column == first.column]
        name = vocabulary.name_of(headings[-1]) if headings else None
        if name and name not in TEXT_COLUMNS:
            return first.column == 1 and " " in first.text and not is_entry(first.text)
        # A label on a row of its own holds for the rows below it, if they leave its column empty.
        is_left_empty = following and not block.table.cell(following[0][0].row, first.column).text
        return not (name in _ROW_LABELS and is_left_empty)
    starts_with_heading = vocabulary.name_of(first.text) in (*LABELS, "k", "unit")
    if len(others) == 1 and starts_with_heading:
        return not is_pair(others[0].text) and first.text != "K"  # "Wavelength; 500 nm" or "Coverage factor; 2"
    mark = _FOOTNOTE.match(first.text)
    return bool(mark and (mark["colon"] or not any(is_entry(cell.text) for cell in others)))


def _has_titles_within(block: RecordBlock, runs: list[RecordBlock], vocabulary: Vocabulary) -> bool:
    """Whether the lines between the records are titles.

    A lone "Cadmium" starts a new measurand, but a lone "NPL" is a laboratory with no result.
    """
    if not any(_may_have_title(run) for run in runs[1:]):
        return False
    # Labels that come again after such a line need a title to tell them apart.
    columns = [each.cell.column for each in block.headings if vocabulary.name_of(each.cell.text) in _ROW_LABELS]
    seen: set[tuple[str, ...]] = set()
    for run in runs:
        labels = {_labels(block.table, row, columns) for row in run.rows} if columns else {()}
        if labels & seen:
            return True
        seen |= labels
    if any(len(run.rows) < 2 for run in runs):
        return False
    for before, run in pairwise(runs):
        line, last_record = run.titles[0], before.rows[-1]
        is_set_off = line[0].row > last_record[0].row + 1 or any(cell.merged for cell in line)
        if is_set_off and block.titles:
            return True
    return _may_have_title(runs[0])


def _labels(table: CellTable, row: CellRow, columns: list[int]) -> tuple[str, ...]:
    texts = tuple(table.cell(row[0].row, column).text for column in columns)
    return texts if all(texts) else (*texts, str(row[0].row))  # an empty label may stand for any


def _parted(rows: list[CellRow], lines: list[CellRow]) -> tuple[list[CellRow], list[CellRow]]:
    """Of the `lines` with which `rows` end, those that are notes of their own table, and the titles of the next."""
    attached = 0
    records = rows[: len(rows) - len(lines)]
    last_record = records[-1][0].row if records else 0
    while attached < len(lines) and lines[attached][0].row == last_record + attached + 1:
        attached += 1
    if attached == len(lines):  # no empty row says where one table ends
        attached = 0
    notes = lines[:attached]
    titles: list[CellRow] = []
    for line in lines[attached:]:
        is_footnote = _FOOTNOTE.match(filled_cells(line)[0].text) and not line[0].text.startswith("#")
        if is_footnote:
            notes.append(line)
        else:
            titles.append(line)
    return notes, titles


def _may_have_title(run: RecordBlock) -> bool:
    return any(_may_be_title(line) for line in run.titles)


def _may_be_title(line: CellRow) -> bool:
    text = filled_cells(line)[0].text
    return not _FOOTNOTE.match(text) and not _ABOUT_STANDING.search(text)


def _name(blocks: list[RecordBlock]) -> None:
    """Give each block the lines of its title that differ from the others', and the remarks of the whole sheet."""
    if len(blocks) < 2:
        return
    first, *later = blocks
    titled = [each for each in later if each.titles and not _CONTINUED.search(each.words(each.titles[-1]))]
    # The first title also has the lines that head the whole sheet. Its own are as many as the other titles have.
    own = min((len(each.titles) for each in titled), default=0)
    of_the_sheet = first.titles[: max(len(first.titles) - own, 0)]
    general = of_the_sheet[-_MOST_REMARKS:] + blocks[-1].notes[:_MOST_REMARKS]
    for each in blocks:
        each.general = general
    if not titled:
        return
    titles = {}
    for each in (first, *titled):
        titles[id(each)] = [each.words(line) for line in each.titles[-own:]]
    common = set.intersection(*map(set, titles.values()))
    name = ""  # a table without a title of its own goes on with the one above it
    for each in blocks:
        if id(each) in titles:
            name = ", ".join(line for line in titles[id(each)] if line not in common)
        each.name = name
