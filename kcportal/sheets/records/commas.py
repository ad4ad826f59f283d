"""Decimal commas in a file whose cells are parted by commas too.

"13,75" becomes 13 and 75, and pushes the rest of its row to the right. Only the other rows can give that away.
"""

import re
from statistics import median

from ..layout.blocks import RecordBlock, filled_cells
from ..layout.vocabulary import TEXT_COLUMNS, UNCERTAINTIES
from ..numbers import is_number
from ..tables import CellRow

_WHOLE = re.compile(r"[-+−±]?[0-9]+")
_DECIMALS = re.compile(r"[0-9]+([eE][-+]?[0-9]+)? ?%?")
_REMARK = re.compile(r"(comment|note|remark|bemerkung|anmerkung|kommentar|remarque|nota|observa)", re.IGNORECASE)


def find_split_numbers(block: RecordBlock) -> tuple[set[int], dict[int, str]]:
    """The rows that are likely to have a split number; and for those that only may have one, how it would read."""
    likely: set[int] = set()
    possible: dict[int, str] = {}
    for place in sorted(_numeric_places(block)):
        # A suspect has a whole number in this column, and mere digits in the next.
        suspects = []
        for row in block.rows:
            if _WHOLE.fullmatch(_at(row, place)) and _DECIMALS.fullmatch(_at(row, place + 1)):
                suspects.append(row)
        if not suspects:
            continue
        usual = _UsualRows(block, place)
        for row in suspects:
            if usual.is_likely_split(row):
                likely.add(row[0].row)
            elif usual.may_be_split(row):
                possible.setdefault(row[0].row, f"{_at(row, place)},{_at(row, place + 1)}")
    return likely, possible


class _UsualRows:
    """What the rows look like that were not split in the column at `place`, and how a suspect differs from them."""

    def __init__(self, block: RecordBlock, place: int) -> None:
        self.block = block
        self.place = place
        self.last_column = block.all_headings[-1].cell.column
        measured = _measured_places(block)
        self.is_measured = place in measured
        self.next_is_measured = place + 1 in measured

        # A value or an uncertainty that has a decimal point was not split, so its row shows what is usual.
        sound = []
        if self.is_measured:
            sound = [row for row in block.rows if "." in _at(row, place)]
        width = max(len(line) for line in block.lines)
        self.length = min([width, *map(len, sound)])
        self.filled = min(map(_count_filled, sound), default=width)
        self.next_size = _median_size([_at(row, place + 1) for row in sound])
        self.units = {_unit(block, row) for row in sound}

        # The columns further right in which no sound row has a number, and in which none has a decimal point.
        self.without_numbers: set[int] = set()
        self.without_points: set[int] = set()
        if sound:
            for later in range(place + 1, self.last_column + 1):
                texts = [_at(row, later) for row in sound]
                if not any(is_number(text) for text in texts):
                    self.without_numbers.add(later)
                if not any("." in text for text in texts):
                    self.without_points.add(later)
        self.without_numbers -= _numeric_places(block)

        self.may_end_empty = any(not _at(row, self.last_column) for row in sound)
        if self.is_measured and _REMARK.match(block.all_headings[-1].cell.text):
            self.may_end_empty = True

    def is_likely_split(self, row: CellRow) -> bool:
        runs_past_headings = any(cell.text for cell in row[self.last_column :])
        if len(row) > self.length or runs_past_headings:
            return True
        # "1,05": nobody writes an uncertainty as 05.
        if self.is_measured and self.next_is_measured and re.match("0[0-9]", _at(row, self.place + 1)):
            return True
        if self._next_is_outsized(row) and self._is_pushed_right(row):
            return True
        # A number stands in a column that otherwise holds words or nothing.
        return bool(self._later_numbers(row) & self.without_numbers)

    def may_be_split(self, row: CellRow) -> bool:
        numbers = self._later_numbers(row)
        # The row may just have filled a last column that it meant to leave empty.
        if self.may_end_empty and self.last_column in numbers:
            return True
        return any("." in _at(row, later) for later in numbers & self.without_points)

    def _next_is_outsized(self, row: CellRow) -> bool:
        """In rows of equal length the size tells: an uncertainty of 75 among others of 0.3."""
        if not self.next_is_measured or not self.next_size:
            return False
        unit = _unit(self.block, row)
        if unit and unit not in self.units:
            return False  # 1300 mg with u = 100 mg is no larger than 1.3 g with u = 0.1 g
        size = float(_at(row, self.place + 1).rstrip(" %"))
        return size > 10 * self.next_size

    def _is_pushed_right(self, row: CellRow) -> bool:
        """The next cell but one looks like an uncertainty or its first half, or more cells are filled than usual."""
        after = _at(row, self.place + 2)
        return after == "0" or "." in after or len(filled_cells(row)) > self.filled

    def _later_numbers(self, row: CellRow) -> set[int]:
        """The columns further right in which this row has a number."""
        return {cell.column for cell in row[self.place :] if is_number(cell.text)}


def _numeric_places(block: RecordBlock) -> set[int]:
    return {column.cell.column for name, column in block.columns.items() if name not in TEXT_COLUMNS}


def _measured_places(block: RecordBlock) -> set[int]:
    """Those of values and uncertainties, which as a rule have decimals."""
    return {column.cell.column for name, column in block.columns.items() if name in ("value", "d", *UNCERTAINTIES)}


def _count_filled(row: CellRow) -> int:
    return len([cell for cell in row if cell.text])


def _at(row: CellRow, place: int) -> str:
    return row[place - 1].text if place <= len(row) else ""


def _unit(block: RecordBlock, row: CellRow) -> str:
    """What the row has in the column of units. A number there is no unit: it was pushed there."""
    text = _at(row, block.columns["unit"].cell.column) if "unit" in block.columns else ""
    return text if any(map(str.isalpha, text)) else ""


def _median_size(texts: list[str]) -> float:
    """Of those texts that are a plain number; 0 if none is."""
    sizes = [float(text) for text in texts if re.fullmatch(r"[0-9]*\.?[0-9]+", text)]
    return median(sizes) if sizes else 0
