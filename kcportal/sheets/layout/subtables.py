"""Cutting a sheet into its tables, and each of those into titles, headings, records and footnotes."""

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise, zip_longest

from .. import limits
from ..numbers import is_not_measured, is_number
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
class Subtable:
    """Rows of headings and what belongs to them. A sheet may have several, one below the other.

    Attributes:
        name: the title that tells it from the others, if there are others.
        general: titles and notes of the whole sheet, which hold where its own say nothing.
    """

    table: CellTable
    lines: list[CellRow]  # of headings
    columns: list[TableColumn]
    titles: list[CellRow] = field(default_factory=list)
    rows: list[CellRow] = field(default_factory=list)
    notes: list[CellRow] = field(default_factory=list)
    general: list[CellRow] = field(default_factory=list)
    name: str = ""

    def words(self, row: CellRow) -> str:
        """A row as the line of text that it was before a separator cut it up."""
        joint = self.table.separator.strip() or " "
        return joint.join(cell.text for cell in filled_cells(row) if cell.omitted != "struck out")


def filled_cells(row: CellRow) -> list[Cell]:
    return [cell for cell in row if (cell.text.strip("-–—") or cell.fault) and not cell.merged]


def find_subtables(table: CellTable, vocabulary: Vocabulary, *, loosely: bool = False) -> list[Subtable]:
    """The sheet's tables, from the top.

    Args:
        loosely: headings need not name the value, as in "Point, PTB, U, NPL, U".
    """
    rows = [row for row in table.rows if filled_cells(row)]
    spans = _heading_spans(table, rows, vocabulary, loosely)
    if not spans:
        return []
    subtables: list[Subtable] = []
    titles = rows[: spans[0].start]
    for span, following in zip_longest(spans, spans[1:]):
        lines = rows[span.start : span.stop]
        subtable = Subtable(table, lines, join_headings(table, lines, vocabulary), titles)
        body = rows[span.stop : following.start if following else None]
        # Each column is searched from top to bottom, however few of its cells are filled.
        limits.check_count(len(body) * len(subtable.columns), limits.MAX_CELLS, "cells under its headings")
        parts, titles = _divided(subtable, body, vocabulary, is_last=following is None)
        if following and not parts[0].rows:
            # Headings with no record under them are a title.
            titles = (subtable.titles + lines + body)[-_MOST_REMARKS:]
        else:
            subtables += parts
    _name(subtables)
    return subtables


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


@dataclass
class _Run:
    """Lines of text, and the records below them."""

    lines: list[CellRow] = field(default_factory=list)
    records: list[CellRow] = field(default_factory=list)

    @property
    def may_have_title(self) -> bool:
        return any(_may_be_title(line) for line in self.lines)


def _divided(
    subtable: Subtable, rows: list[CellRow], vocabulary: Vocabulary, *, is_last: bool
) -> tuple[list[Subtable], list[CellRow]]:
    """The subtable with its records, or one for each title within it; and the titles of the next subtable.

    `rows` are those between its headings and the next.
    """
    end = _end_of_records(subtable, rows, vocabulary)
    runs = [_Run()]
    for index, row in enumerate(rows[:end]):
        if not _is_text(subtable, row, rows[index + 1 : index + 2], vocabulary):
            runs[-1].records.append(row)
        elif runs[-1].records:
            runs.append(_Run(lines=[row]))
        else:
            runs[-1].lines.append(row)
    after = rows[end:]
    if not runs[-1].records:
        after = runs.pop().lines + after

    parts = [subtable]
    has_titles = _has_titles_within(subtable, runs, vocabulary)
    for run in runs:
        titles = []
        for line in run.lines:
            if has_titles and _may_be_title(line):
                titles.append(line)
            else:
                parts[-1].notes.append(line)
        if titles and parts[-1].rows:
            parts.append(replace(subtable, titles=[], rows=[], notes=[]))
        parts[-1].titles = parts[-1].titles + titles
        parts[-1].rows += run.records
    notes, next_titles = (after, []) if is_last else _parted(rows, after)
    parts[-1].notes += notes
    return parts, next_titles


def _end_of_records(subtable: Subtable, rows: list[CellRow], vocabulary: Vocabulary) -> int:
    """What follows the last number and an empty row is text, however many cells it fills."""
    end = len(rows)
    for index in range(len(rows) - 1, 0, -1):
        row = rows[index]
        if any(cell.fault or is_entry(cell.text) for cell in row) and not _is_text(subtable, row, [], vocabulary):
            break
        if row[0].row > rows[index - 1][0].row + 1:
            end = index
    return end


def _is_text(subtable: Subtable, row: CellRow, following: list[CellRow], vocabulary: Vocabulary) -> bool:
    first, *others = filled_cells(row)
    if not others:
        headings = [column.cell.text for column in subtable.columns if column.cell.column == first.column]
        name = vocabulary.name_of(headings[-1]) if headings else None
        if name and name not in TEXT_COLUMNS:
            return first.column == 1 and " " in first.text and not is_entry(first.text)
        # A label on a row of its own holds for the rows below it, if they leave its column empty.
        is_left_empty = following and not subtable.table.cell(following[0][0].row, first.column).text
        return not (name in _ROW_LABELS and is_left_empty)
    if len(others) == 1 and vocabulary.name_of(first.text) in (*LABELS, "k", "unit") and len(row) > 1:
        return not is_pair(others[0].text) and first.text != "K"  # "Wavelength; 500 nm" or "Coverage factor; 2"
    mark = _FOOTNOTE.match(first.text)
    return bool(mark and (mark["colon"] or not any(is_entry(cell.text) for cell in others)))


def _has_titles_within(subtable: Subtable, runs: list[_Run], vocabulary: Vocabulary) -> bool:
    """Whether the lines between the records are titles.

    A lone "Cadmium" starts a new measurand, but a lone "NPL" is a laboratory with no result.
    """
    if not any(run.may_have_title for run in runs[1:]):
        return False
    # Labels that come again after such a line need a title to tell them apart.
    columns = [each.cell.column for each in subtable.columns if vocabulary.name_of(each.cell.text) in _ROW_LABELS]
    seen: set[tuple[str, ...]] = set()
    for run in runs:
        labels = {_labels(subtable.table, row, columns) for row in run.records} if columns else {()}
        if labels & seen:
            return True
        seen |= labels
    if any(len(run.records) < 2 for run in runs):
        return False
    for before, run in pairwise(runs):
        line, last_record = run.lines[0], before.records[-1]
        is_set_off = line[0].row > last_record[0].row + 1 or any(cell.merged for cell in line)
        if is_set_off and subtable.titles:
            return True
    return runs[0].may_have_title


def _labels(table: CellTable, row: CellRow, columns: list[int]) -> tuple[str, ...]:
    texts = tuple(table.cell(row[0].row, column).text for column in columns)
    return texts if all(texts) else (*texts, str(row[0].row))  # an empty label may stand for any


def _parted(rows: list[CellRow], lines: list[CellRow]) -> tuple[list[CellRow], list[CellRow]]:
    """Of the `lines` with which `rows` end, those that are notes of their own table, and the titles of the next."""
    attached = 0
    last_record = rows[len(rows) - len(lines) - 1][0].row if len(lines) < len(rows) else 0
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


def _may_be_title(line: CellRow) -> bool:
    text = filled_cells(line)[0].text
    return not _FOOTNOTE.match(text) and not _ABOUT_STANDING.search(text)


def _name(subtables: list[Subtable]) -> None:
    """Give each subtable the lines of its title that differ from the others', and the remarks of the whole sheet."""
    if len(subtables) < 2:
        return
    first, *later = subtables
    titled = [each for each in later if each.titles and not _CONTINUED.search(each.words(each.titles[-1]))]
    # The first title also has the lines that head the whole sheet. Its own are as many as the other titles have.
    own = min((len(each.titles) for each in titled), default=0)
    of_the_sheet = first.titles[: max(len(first.titles) - own, 0)]
    general = of_the_sheet[-_MOST_REMARKS:] + subtables[-1].notes[:_MOST_REMARKS]
    for each in subtables:
        each.general = general
    if not titled:
        return
    titles = {}
    for each in (first, *titled):
        titles[id(each)] = [each.words(line) for line in each.titles[-own:]]
    common = set.intersection(*map(set, titles.values()))
    name = ""  # a table without a title of its own goes on with the one above it
    for each in subtables:
        if id(each) in titles:
            name = ", ".join(line for line in titles[id(each)] if line not in common)
        each.name = name
