"""Decimal commas in a file whose cells are parted by commas too.

"13,75" becomes 13 and 75, and pushes the rest of its row to the right. Only the other rows can give that away.
"""

import re
from statistics import median

from ..layout.blocks import RecordBlock
from ..layout.subtables import filled_cells
from ..layout.vocabulary import TEXT_COLUMNS, UNCERTAINTIES
from ..numbers import is_number
from ..tables import CellRow

_WHOLE = re.compile(r"[-+−±]?[0-9]+")
_DECIMALS = re.compile(r"[0-9]+([eE][-+]?[0-9]+)? ?%?")
_REMARK = re.compile(r"(comment|note|remark|bemerkung|anmerkung|kommentar|remarque|nota|observa)", re.IGNORECASE)


def find_split_numbers(block: RecordBlock) -> tuple[set[int], dict[int, str]]:
    """The rows that are likely to have a split number; and for those that only may have one, how it would read."""
    places = {name: column.cell.column for name, column in block.columns.items() if name not in TEXT_COLUMNS}
    numeric = set(places.values())
    measured = {place for name, place in places.items() if name in ("value", "d", *UNCERTAINTIES)}
    width = max(map(len, block.subtable.lines))
    last_heading = block.subtable.columns[-1].cell
    likely: set[int] = set()
    possible: dict[int, str] = {}
    for place in sorted(numeric):
        rows = [row for row in block.subtable.rows if len(row) >= place]
        suspects = [
            row for row in rows if _WHOLE.fullmatch(_at(row, place)) and _DECIMALS.fullmatch(_at(row, place + 1))
        ]
        if not suspects:
            continue

        # A row with a decimal point in this column was not split here, so it shows what is usual.
        sound = [row for row in rows if "." in _at(row, place)] if place in measured else []
        usual_length = min(map(len, sound), default=width)
        usual_filled = min((sum(bool(cell.text) for cell in row) for row in sound), default=width)
        usual_next = _median_size([_at(row, place + 1) for row in sound])
        usual_units = {_unit(block, row) for row in sound}
        # The columns further right in which no sound row has a number, and in which none has a decimal point.
        later = range(place + 1, last_heading.column + 1) if sound else range(0)
        without_numbers = {at for at in later if not any(is_number(_at(row, at)) for row in sound)}
        without_points = {at for at in later if not any("." in _at(row, at) for row in sound)}
        may_end_empty = any(not _at(row, last_heading.column) for row in sound)
        if place in measured and _REMARK.match(last_heading.text):
            may_end_empty = True

        for row in suspects:
            following, after = _at(row, place + 1), _at(row, place + 2)
            is_longer = len(row) > min(usual_length, width) or any(cell.text for cell in row[last_heading.column :])
            has_leading_zero = place in measured and place + 1 in measured and re.match("0[0-9]", following)
            # In rows of equal length the size tells: an uncertainty of 75 among others of 0.3.
            is_outsized = place + 1 in measured and usual_next and float(following.rstrip(" %")) > 10 * usual_next
            if _unit(block, row) and _unit(block, row) not in usual_units:
                is_outsized = False  # 1300 mg with u = 100 mg is no larger than 1.3 g with u = 0.1 g
            is_pushed = after == "0" or "." in after or len(filled_cells(row)) > usual_filled
            # So does a number in a column that otherwise holds words or nothing.
            numbers = {cell.column for cell in row[place:] if is_number(cell.text)}
            has_stray_number = bool(numbers & (without_numbers - numeric))
            # The row may also just have filled a last column that it meant to leave empty.
            fills_last = may_end_empty and last_heading.column in numbers
            has_stray_point = any("." in _at(row, at) for at in numbers & without_points)

            if is_longer or has_leading_zero or (is_outsized and is_pushed) or has_stray_number:
                likely.add(row[0].row)
            elif fills_last or has_stray_point:
                possible.setdefault(row[0].row, f"{_at(row, place)},{following}")
    return likely, possible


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
