"""Columns of units that are not simply headed "unit": those with no heading, and those such as "Unit of u"."""

import re

from ..problems import Problem
from ..tables import Cell
from ..units import RATIOS, is_unit
from .blocks import RecordBlock
from .columns import TableColumn
from .headings import parse_heading
from .vocabulary import UNCERTAINTIES, Vocabulary

_UNIT_WORD = re.compile(
    r"\b(units?|\w*einheit|unités?|unidade?|unità|eenheid|enhe[dt]|jednost?ka|birim|единиц\w*|ед\. ?изм)\b|单位|単位",
    re.IGNORECASE,
)
_LINKING_WORD = re.compile(r"\b(of|the|for|de[rsl]?|la|measure(ment)?)\b|[().]", re.IGNORECASE)


def take_unit_columns(block: RecordBlock, vocabulary: Vocabulary) -> list[Problem]:
    """Add such columns to the block, and return a warning for each. Left unread, they would let g meet mg."""
    if vocabulary.chosen.get("unit") == "":
        return []
    names = {column.cell.column: name for name, column in block.columns.items() if not column.is_paired}
    taken = {*names, *(column.cell.column for column in block.uncertainty_units.values())}
    headed = {column.cell.column: column for column in block.all_headings if column.cell.text}
    unused = {column.cell.column for column in block.unused if column.cell.text}
    after_numbers = {place + 1 for place, name in names.items() if name in ("value", *UNCERTAINTIES)}

    warnings = []
    for place in sorted((unused | after_numbers) - taken):
        column = headed.get(place)
        if column is None:
            empty_heading = Cell("", block.lines[-1][0].row, place)
            column = TableColumn(empty_heading, parse_heading(""))
        heading = column.cell.text.replace("_", " ")
        if heading and not _UNIT_WORD.search(heading):
            continue
        units = {cell.text for cell in block.cells_of(column) if cell.text.strip("-–—")}
        if not units or not all(map(is_unit, units)):
            continue

        # The heading may say whose unit it is. If not, a unit follows its number.
        rest = _LINKING_WORD.sub(" ", _UNIT_WORD.sub(" ", heading)).strip()
        owner = vocabulary.name_of(rest) if rest else names.get(place - 1, "value")
        uncertainties = [name for name in UNCERTAINTIES if name in block.columns]
        if owner in UNCERTAINTIES and len(uncertainties) == 1:
            owner = uncertainties[0]
        # "1.01, 0.02, g" has one unit for both, unless it is per cent or something else gives the value's.
        title_may_give_it = not heading and (block.titles or block.table.caption)
        value_has_unit = "unit" in block.columns or block.columns["value"].heading.unit
        if owner in uncertainties and not (rest or value_has_unit or title_may_give_it or units & set(RATIOS)):
            owner = "value"

        if owner == "value" and "unit" not in block.columns:
            block.columns["unit"] = column
        elif owner and owner in uncertainties and owner not in block.uncertainty_units:
            block.uncertainty_units[owner] = column
        else:
            continue
        cause = f"It is taken as the unit of the {'values' if owner == 'value' else 'uncertainties'}."
        warnings.append(block.table.problem(column.cell, cause, column.cell.text))
    return warnings
