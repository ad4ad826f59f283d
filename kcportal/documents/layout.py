"""Fits a table to the page: the size of its type, the widths of its columns, and its parts if it is too wide.

Measuring here, and not in typst, lets a row of single lines have a fixed height, which halves the time to set it.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby

from kcportal.documents.fonts import width
from kcportal.documents.model import Block, Heading, Paragraph, Section
from kcportal.documents.numbering import Numbering
from kcportal.documents.page import LANDSCAPE_WIDTH, WIDEST, WIDTH
from kcportal.documents.spans import plain
from kcportal.documents.tables import Column, GroupRow, PrintedCell, StrongRow, Table, cells
from kcportal.documents.text import Text

SIZES = (8.5, 7.5)  # points
LEAST_GAP = 1.1  # em between two columns
MOST_GAP = 5.0
EDGE = 0.4  # em, the table's margin on either side
NARROWEST = 7.0  # em: wrapping makes no column of text narrower
LONGEST_WORD = 15.0  # em: a longer word is broken
BOLD = 1.08  # bold type is wider by this factor
SLACK = 0.15  # em added to what is measured, so that no rounding makes a line wrap
NUMBER_ROOM = 4.0  # em, to write a number in a form
LINE_BREAK = 62.0  # em: wider than the page
KEPT_TOGETHER = 22  # rows
# A number up to its decimal mark, with any sign and groups of thousands. Not the start of a date, time or fraction.
WHOLE_PART = re.compile(r"[<>≤≥±+−-]?\s?\d+(?:[ \u2009\u202f\xa0]\d{3})*(?![\d:/-])")
LONGEST_NUMBER = 30
SPACES = "\N{FIGURE SPACE}\N{PUNCTUATION SPACE}\N{HAIR SPACE}"


@dataclass(frozen=True)
class Measured:
    """A column's cells, and the room that they need. All lengths are in em."""

    column: Column
    cells: list[PrintedCell]
    paddings: list[float]  # after each cell, to align the decimal marks
    extents: list[float]  # of each cell on one line
    least: float  # with all that can wrap wrapped
    body: float  # with no cell wrapped
    full: float  # with the heading not wrapped either


@dataclass(frozen=True)
class TablePart:
    """The columns that stand side by side. `size` is in points, `widths` and `gap` in em."""

    columns: list[Measured]
    size: float
    widths: list[float]
    gap: float
    landscape: bool = False

    def margins(self, index: int) -> tuple[float, float]:
        """The points left and right of a column's text."""
        left = self.gap / 2 if index else EDGE
        right = self.gap / 2 if index < len(self.columns) - 1 else EDGE
        return left * self.size, right * self.size

    def outer_widths(self) -> list[float]:
        return [em * self.size + sum(self.margins(index)) for index, em in enumerate(self.widths)]

    def overhang(self) -> float:
        """The points by which it reaches into each margin."""
        if self.landscape:
            return 0
        return max(round((sum(self.outer_widths()) - WIDTH) / 2, 1), 0)

    def lines(self, index: int) -> int:
        """About how many lines a row takes; exactly 1 if none of its cells wraps."""
        columns = zip(self.columns, self.widths, strict=True)
        return max(math.ceil(measured.extents[index] / room) for measured, room in columns)

    def groups(self) -> list[tuple[Text, int]]:
        return groups([measured.column for measured in self.columns])


def groups(columns: Sequence[Column]) -> list[tuple[Text, int]]:
    """The upper row of headings, each with the number of columns under it; empty if there is no such row."""
    found = [(group, len(list(members))) for group, members in groupby(column.group for column in columns)]
    return found if any(group for group, _ in found) else []


def parts(table: Table, numbering: Numbering) -> list[TablePart]:
    """The table as it will be set. It gives up as little as it can: first the size of its type, then the page's
    margins, then the upright page, and last its being in one piece.
    """
    columns = [_measure(table, index, numbering) for index in range(len(table.columns))]
    for size in SIZES:
        if _spare(columns, size) >= 0:
            return [_fit(columns, size, table.form)]
    if _spare(columns, SIZES[-1], WIDEST) >= 0:
        lacking = sum(column.full for column in columns) - _room(len(columns), SIZES[-1])  # em, for nothing to wrap
        unwrapped = WIDTH + SIZES[-1] * lacking
        return [_fit(columns, SIZES[-1], table.form, min(unwrapped, WIDEST))]
    if not table.form:  # a form is printed and filled in by hand
        for size in SIZES:
            if _spare(columns, size, LANDSCAPE_WIDTH) >= 0:
                return [replace(_fit(columns, size, False, LANDSCAPE_WIDTH), landscape=True)]
    stub = min(table.stub, len(columns) - 1)
    # Each part repeats the stub, so the stub must leave room for the widest of the other columns.
    while True:
        widest = max(columns[stub:], key=lambda column: column.least)
        if _spare([*columns[:stub], widest], SIZES[-1]) >= 0:
            break
        stub -= 1
    return [_fit(part, SIZES[-1], table.form) for part in _split(columns[:stub], columns[stub:])]


def on_landscape(items: Sequence[Section | Block], wide: set[str]) -> list[bool]:
    """Whether each of a document's headings and blocks goes on a landscape page. `wide` are the keys of such tables.

    A table takes along the paragraph and the headings that introduce it, which would otherwise end a page.
    """
    turned = [isinstance(item, Table) and item.key in wide for item in items]
    for place in reversed(range(len(items) - 1)):
        item, following = items[place], items[place + 1]
        is_heading = isinstance(item, Section | Heading)
        leads_to_table = isinstance(item, Paragraph) and isinstance(following, Table)
        if (is_heading or leads_to_table) and turned[place + 1]:
            turned[place] = True
    return turned


def extent(text: str) -> float:
    """The em that text takes on one line, with the rest of the line for each line break."""
    return width(text) + LINE_BREAK * text.count("\n")


def _measure(table: Table, index: int, numbering: Numbering) -> Measured:
    column = table.columns[index]
    content = ["" if isinstance(row, GroupRow) else cells(row)[index] for row in table.rows]
    texts = [plain(cell, numbering) for cell in content]
    pads = paddings(texts) if column.number else [0.0] * len(texts)
    extents = []
    for text, cell, row, pad in zip(texts, content, table.rows, pads, strict=True):
        may_be_bold = isinstance(row, StrongRow) or not isinstance(cell, str)
        extents.append(extent(text) * (BOLD if may_be_bold else 1) + pad + SLACK)
    body = max(extents, default=0)

    heading, group = plain(column.heading, numbering), plain(column.group, numbering)
    columns_in_group = sum(other.group == column.group for other in table.columns)
    needs = [_longest_word([heading]), _longest_word([group]) / columns_in_group]
    if column.number:
        needs.append(body)  # a number must not wrap
        if table.form:
            needs.append(NUMBER_ROOM)
    else:
        needs.append(min(body, max(NARROWEST, _longest_word(set(texts)))))
    least = min(max(needs), LONGEST_WORD)
    full = max(extent(heading), extent(group) / columns_in_group) * BOLD + SLACK
    return Measured(column, content, pads, extents, least, max(least, body), max(least, body, full))


def _longest_word(texts: Sequence[str] | set[str]) -> float:
    widths: list[float] = []
    for text in texts:
        widths += [width(word) for word in text.split(" ")]
    return max(widths, default=0) * BOLD + SLACK


def _room(count: int, size: float, across: float = WIDTH) -> float:
    """The em that `count` columns have for their text, in type of this size, on a table `across` points wide."""
    return across / size - 2 * EDGE - LEAST_GAP * (count - 1)


def _spare(columns: Sequence[Measured], size: float, across: float = WIDTH) -> float:
    """The em that are left when each column has the least it needs. Negative if they do not fit."""
    return _room(len(columns), size, across) - sum(column.least for column in columns)


def _split(stub: list[Measured], rest: list[Measured]) -> list[list[Measured]]:
    """The fewest parts that fit, about equally full. A group of columns stays whole if it can."""
    units: list[list[Measured]] = []
    for group, members in groupby(rest, key=lambda measured: measured.column.group):
        unit = list(members)
        if group and _spare(stub + unit, SIZES[-1]) >= 0:
            units.append(unit)
        else:
            units += [[column] for column in unit]
    fewest = len(_fill(stub, units, len(units)))
    # The lowest limit that needs no further part evens them out.
    most_units = 1
    while len(_fill(stub, units, most_units)) != fewest:
        most_units += 1
    return [stub + part for part in _fill(stub, units, most_units)]


def _fill(stub: list[Measured], units: list[list[Measured]], most_units: int) -> list[list[Measured]]:
    """The units' columns in parts. A new part begins when the page is full, or after `most_units`."""
    filled: list[list[Measured]] = []
    count = most_units
    for unit in units:
        if count == most_units or _spare(stub + filled[-1] + unit, SIZES[-1]) < 0:
            filled.append([])
            count = 0
        filled[-1] += unit
        count += 1
    return filled


def _fit(columns: list[Measured], size: float, form: bool, across: float = WIDTH) -> TablePart:
    """Shares out the room: first to unwrap the cells, then the headings, then to widen the gaps."""
    room = _room(len(columns), size, across)
    most = room / 2 if form else room  # a long question leaves room for its answer
    widths = [column.least for column in columns]
    widths = _widen(widths, [min(column.body, most) for column in columns], room)
    widths = _widen(widths, [min(column.full, most) for column in columns], room)
    gaps = max(len(columns) - 1, 1)
    wider_gap = 0.0
    if len(columns) > 1 and not form:  # a form needs its room for the answers
        wider_gap = min((room - sum(widths)) / gaps, MOST_GAP - LEAST_GAP)
    widths = _widen(widths, [room] * len(columns), room - wider_gap * gaps)
    return TablePart(columns, size, widths, LEAST_GAP + wider_gap)


def _widen(widths: list[float], wanted: list[float], room: float) -> list[float]:
    """Widens the narrowest columns first, none beyond what it wants, until the room is used."""

    def at(level: float) -> list[float]:
        return [max(now, min(most, level)) for now, most in zip(widths, wanted, strict=True)]

    low, high = 0.0, room * 2
    for _ in range(16):  # bisection, to well below a hundredth of an em
        level = (low + high) / 2
        if sum(at(level)) <= room:
            low = level
        else:
            high = level
    return at(low)


def paddings(texts: Sequence[str]) -> list[float]:
    """The room in em to leave after each text of a column. What is not a number gets none.

    Numbers are set flush right, so padding each by what its decimals lack aligns their decimal marks.
    """
    tails = [_tail(text) for text in texts]
    longest = max((tail for tail in tails if tail is not None), default=0)
    return [0 if tail is None else round(longest - tail, 3) for tail in tails]


@lru_cache(maxsize=1024)
def spaces(padding: float) -> str:
    """Spaces as wide as a padding, which cost far less to set than a box."""
    found = ""
    for space in SPACES:
        count = int((padding + 0.04) / width(space))
        found += space * count
        padding -= count * width(space)
    return found


def _tail(text: str) -> float | None:
    """The em that follow a number's whole part, or None if the text is no number."""
    whole = WHOLE_PART.match(text)
    return width(text[whole.end() :]) if whole and len(text) <= LONGEST_NUMBER else None
