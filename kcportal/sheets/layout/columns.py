"""One heading for each column, from as many rows of headings as a table has."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import chain

from ..quantities import is_entry
from ..tables import Cell, CellRow, CellTable
from ..units import is_unit
from .headings import ColumnHeading, is_addition, parse_addition, parse_heading
from .vocabulary import LABELS, UNCERTAINTIES, Vocabulary

_LONGEST_SYMBOL = 4
# In a row of units, what stands under a column that has none. The first kind can stand in no record.
_NO_UNIT = re.compile(r"\[ ?[-–—1]? ?\]|\( ?[-–—]? ?\)|[(\[]?(a\. ?u\.|dimensionless|unitless)[)\]]?", re.IGNORECASE)
_FILLER = re.compile(
    r"[(\[]?(1|/|none|n/a|name|text|string|code|id|acronym|number|(si )?units?:?)[)\]]?", re.IGNORECASE
)


@dataclass(frozen=True)
class TableColumn:
    """A column with all that its rows of headings say.

    Attributes:
        cell: its place, and its heading as messages show it.
        above: where results stand side by side, the names that tell its group from the others, by their row.
        is_chosen: the user said what it holds.
        is_paired: it is the second half of the value's cells, as in "1.01 ± 0.02".
    """

    cell: Cell
    heading: ColumnHeading
    above: dict[int, Cell] = field(default_factory=dict)
    is_chosen: bool = False
    is_paired: bool = False


def join_headings(table: CellTable, lines: list[CellRow], vocabulary: Vocabulary) -> list[TableColumn]:
    """The columns under these rows of headings, from the first to the last that has a heading."""
    width = max(cell.column for cell in chain.from_iterable(lines) if cell.text)
    grid = []
    for line_of_headings in lines:
        row = line_of_headings[0].row
        grid.append([table.cell(row, column) for column in range(1, width + 1)])
    for index in range(1, len(grid)):
        if gives_units(grid[:index], grid[index], vocabulary):
            grid[index] = [cell._replace(text="") if _is_placeholder(cell) else cell for cell in grid[index]]
    unit_rows = {line[0].row for line in grid if len(grid) > 1 and is_row_of_units(line, vocabulary)}
    for index, line in enumerate(grid[:-1]):
        if line[0].row not in unit_rows:
            _spread(line, grid[:index], grid[index + 1 :], vocabulary)
    stacks = [list(stack) for stack in zip(*grid, strict=True)]  # each column's headings, from the top
    name_rows = _rows_of_group_names(stacks, vocabulary)

    columns = []
    for index, stack in enumerate(stacks):
        if index and _only_widens(stack, stacks[index - 1]):
            continue
        parts = [cell for cell in stack if cell.text and cell.row not in name_rows]
        above = {cell.row: cell for cell in stack if cell.text and cell.row in name_rows}
        # A heading that all groups share may stand in the row of their names. In a table that was turned, what
        # stands there was the heading of those names.
        is_shared = {cell.text for cell in parts} <= {cell.text for cell in above.values()}
        if is_shared and not (table.sources and index == 0):
            parts, above = list(above.values()), {}
        if parts:
            cell, heading = _joined(parts, unit_rows, _spanning(stacks, index), vocabulary)
        else:
            cell, heading = stack[-1], parse_heading("")
        columns.append(TableColumn(cell, heading, above))
    return columns


def is_row_of_units(line: CellRow | list[Cell], vocabulary: Vocabulary) -> bool:
    texts = [cell.text for cell in line if cell.text.strip("-–—") and vocabulary.name_of(cell.text) != "unit"]
    return bool(texts) and all(is_addition(text) for text in texts)


def gives_units(lines: Sequence[Sequence[Cell]], row: Sequence[Cell], vocabulary: Vocabulary) -> bool:
    """Whether a row under these headings is one of units, with "[-]", "1" or "name" for the columns that have none.

    Any other name may be a laboratory's, and its "nm" may mean "not measured". Such a row stays a record.
    """
    names: dict[int, str | None] = {}
    for line in lines:
        for cell in line:
            names[cell.column] = vocabulary.name_of(cell.text) or names.get(cell.column)
    cells = [cell for cell in row if cell.text.strip("-–—")]
    for cell in cells:
        is_label = names.get(cell.column) in ("lab", "artefact", "set")
        if is_label and (cell.text == "1" or not _is_placeholder(cell)):
            return False  # the laboratory "A" is no ampere
    units = [cell for cell in cells if not _is_placeholder(cell)]
    if len(units) == len(cells):
        return False  # it has no placeholder
    if any(is_entry(cell.text) or not is_addition(cell.text) for cell in units):
        return False
    measured = [cell for cell in cells if names.get(cell.column) in (vocabulary.key, *UNCERTAINTIES)]
    return any(cell in units or _NO_UNIT.fullmatch(cell.text) for cell in measured)


def _is_placeholder(cell: Cell) -> bool:
    return bool(_NO_UNIT.fullmatch(cell.text) or _FILLER.fullmatch(cell.text))


def _spread(line: list[Cell], higher: list[list[Cell]], lower: list[list[Cell]], vocabulary: Vocabulary) -> None:
    """A text file cannot merge cells, so there a heading also covers the empty cells to its right."""
    if any(cell.merged for cell in line):
        return
    for index in range(1, len(line)):
        left = line[index - 1]
        if line[index].text or not left.text or vocabulary.name_of(left.text) in (*LABELS, "unit"):
            continue
        left_goes_on_below = any(row[index - 1].text for row in lower)
        goes_on_below = any(row[index].text for row in lower)
        has_new_parent = any(row[index].text and not row[index].merged for row in higher)
        if left_goes_on_below and goes_on_below and not has_new_parent:
            line[index] = left._replace(column=index + 1, merged=True)


def _only_widens(stack: list[Cell], left: list[Cell]) -> bool:
    """Whether a column is only the right half of merged headings."""
    is_same = [cell.text for cell in stack] == [cell.text for cell in left]
    return is_same and any(cell.merged for cell in stack) and all(cell.merged for cell in stack if cell.text)


def _spanning(stacks: list[list[Cell]], index: int) -> set[int]:
    """The rows in which this column's heading covers a neighbour too."""
    rows = set()
    for right in (index, index + 1):
        if 0 < right < len(stacks):
            for one, other in zip(stacks[right - 1], stacks[right], strict=True):
                if other.merged and one.text == other.text:
                    rows.add(other.row)
    return rows


def _rows_of_group_names(stacks: list[list[Cell]], vocabulary: Vocabulary) -> set[int]:
    """Where several columns hold values: the rows of headings in which they differ by more than their unit."""
    values = []
    for stack in stacks:
        # "N" and "K" are units or laboratories here, rather than the columns n and k.
        names = [vocabulary.name_of(cell.text) for cell in stack if not is_addition(cell.text)]
        known = [name for name in names if name]
        if known and known[-1] == vocabulary.key:
            values.append(stack)
    names_rows, doubtful_rows = set(), set()
    for cells in zip(*values, strict=True):
        texts = {cell.text for cell in cells}
        if len(texts) < 2 or all(vocabulary.name_of(text) == vocabulary.key for text in texts):
            continue
        if not all(is_addition(text) for text in texts if text):
            names_rows.add(cells[0].row)
        elif all(len(text) == 1 and text.isupper() for text in texts):  # laboratories A and C, or ampere and coulomb
            doubtful_rows.add(cells[0].row)
    return names_rows or doubtful_rows


def _joined(
    parts: list[Cell], unit_rows: set[int], spanning: set[int], vocabulary: Vocabulary
) -> tuple[Cell, ColumnHeading]:
    """The heading that names a column, with the unit and coverage that the cells above and below it add."""
    # Cells that were merged downward repeat their text, which counts once.
    parts = list({cell.text: cell for cell in reversed(parts)}.values())[::-1]
    if len(parts) == 1:
        return parts[0], parse_heading(parts[0].text)
    words = []
    for cell in parts:
        adds = cell.row in unit_rows or (is_addition(cell.text) and not vocabulary.name_of(cell.text))
        if not adds:
            words.append(cell)
    words = words or parts[:1]

    # "Standard" over "uncertainty" is one name. Failing that, the lowest name is the most exact.
    named = [cell for cell in words if vocabulary.name_of(cell.text)]
    main = (named or words)[-1]
    text, heading = main.text, parse_heading(main.text)
    together = replace(heading, stem=" ".join(parse_heading(cell.text).stem for cell in words))
    if not named:
        is_together = True
    elif main is words[-1]:  # alone, "uncertainty" is taken for U, and the words above it may say otherwise
        is_together = bool(vocabulary.name(together)) and vocabulary.name(heading) in ("U", "U_percent")
    else:
        is_together = main.row in spanning or vocabulary.name(together) is not None
    if is_together:
        text, heading = " ".join(cell.text for cell in words), together

    for cell in reversed(parts):
        if cell is main:
            continue
        # A short word over one column is its unit, even one that is not known, such as "oz".
        is_short = len(cell.text) <= _LONGEST_SYMBOL and cell.row not in spanning and not vocabulary.name_of(cell.text)
        if cell in words and (is_together or (cell.row < main.row and not is_short)):
            added = parse_heading(cell.text)
            has_unit = is_unit(added.unit) or (len(added.unit) <= _LONGEST_SYMBOL and vocabulary.name(added))
            heading = _with_additions(heading, added if has_unit else replace(added, unit=""))
            continue
        added = parse_addition(cell.text)
        if heading.unit and added.unit not in ("", heading.unit) and cell.row not in spanning:
            heading = replace(heading, unit=f"{heading.unit}, {added.unit}")  # two units fit no other, and are refused
        text = f"{text} ({cell.text.strip('()[]')})"
        heading = _with_additions(heading, added)
    return main._replace(text=text, merged=False), heading


def _with_additions(heading: ColumnHeading, added: ColumnHeading) -> ColumnHeading:
    """What a column says for itself goes before what it inherits."""
    keeps_power = heading.power != 0 or (heading.unit and added.unit)
    return replace(
        heading,
        unit=heading.unit or added.unit,
        power=heading.power if keeps_power else added.power,
        k=heading.k if heading.k is not None else added.k,
        probability=heading.probability or added.probability,
        relative=heading.relative or (added.relative and not heading.absolute),
        absolute=heading.absolute or added.absolute,
        paired=_with_additions(heading.paired, added) if heading.paired else None,
    )
