"""Finding the records of a sheet among its titles, headings and footnotes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from ..numbers import is_number
from ..problems import Problem
from ..tables import Cell, Row, Table
from .header import Header, read_header, second_line
from .names import Vocabulary

_FOOTNOTE = re.compile(r"[#*†‡¹²³]|(notes?|source|remarks?|comments?)\b(?P<colon>: )?", re.IGNORECASE)
_SUMMARY = re.compile(r"((weighted )?(mean|average)|median|totals?|sum|kcrv|reference value):?", re.IGNORECASE)
_WHOLE = re.compile(r"[-+−±]?[0-9]+")
_DECIMALS = re.compile(r"[0-9]+([eE][-+]?[0-9]+)? ?%?")


@dataclass
class Block:
    """One row of headings and what stands under it."""

    header: Header
    titles: list[Row]
    rows: list[Row] = field(default_factory=list)
    notes: list[Row] = field(default_factory=list)

    def cell(self, row: Row, name: str) -> Cell:
        column = self.header.columns.get(name)
        return self.header.table.cell(row[0].row, column.cell.column if column else 0)

    def words(self, row: Row) -> str:
        joint = self.header.table.separator.strip() or " "
        return joint.join(cell.text for cell in _filled(row))


def find_blocks(table: Table, vocabulary: Vocabulary, mapping: Mapping[str, str]) -> list[Block]:
    """A block for each row of headings. Headings with no record under them are a title."""
    blocks: list[Block] = []
    titles: list[Row] = []
    for row in filter(_filled, table.rows):
        block = blocks[-1] if blocks else None
        if block and (joined := second_line(block.header, row)):
            block.titles = [*block.titles, block.header.cells] if any(cell.merged for cell in row) else block.titles
            block.header = read_header(table, joined, vocabulary, mapping)
        elif header := _as_header(table, row, vocabulary, mapping, first=not blocks):
            if block and not block.rows:
                titles = [*titles, blocks.pop().header.cells, *block.notes]
            blocks.append(Block(header, titles))
        elif block is None:
            titles.append(row)
        else:
            (block.notes if _is_note(block, row, vocabulary.key) else block.rows).append(row)
    return blocks


def nearest_header(tables: list[Table], vocabulary: Vocabulary, mapping: Mapping[str, str]) -> Header:
    """The row most like headings, to say what it lacks."""
    rows = [(table, row) for table in tables for row in list(filter(_filled, table.rows))[:50]]
    headers = [read_header(table, row, vocabulary, mapping) for table, row in rows]
    return max(headers, key=lambda header: (len(header.columns) - _numbers_in(header), len(header.headings)))


def _numbers_in(header: Header) -> int:
    return sum(map(is_number, header.headings))


def overflow(block: Block, row: Row) -> Problem | None:
    """A row of a text file with more cells than headings, whose numbers may stand in the wrong columns."""
    header, separator = block.header, block.header.table.separator
    beyond = row[max(cell.column for cell in header.cells if cell.text) :]
    extra = row[len(header.cells) :]
    if separator == "," and (extra or _filled(beyond)) and any(_split_number(row, column) for column in header.numeric):
        cause = "A decimal comma may have split a number. Use decimal points, or save the file with semicolons."
    elif separator and _filled(extra):
        cause = "Put quotation marks round text that holds the separator, or add the missing heading."
    else:
        return None
    return Problem(f"The row has more cells than there are headings. {cause}", row=row[0].row)


def _split_number(row: Row, column: int) -> bool:
    return column < len(row) and bool(_WHOLE.fullmatch(row[column - 1].text) and _DECIMALS.fullmatch(row[column].text))


def _filled(row: Row) -> list[Cell]:
    return [cell for cell in row if (cell.text.strip("-–—") or cell.fault) and not cell.merged]


def _as_header(
    table: Table, row: Row, vocabulary: Vocabulary, mapping: Mapping[str, str], *, first: bool
) -> Header | None:
    numbers = (cell for cell in row if cell.number or is_number(cell.text))
    if sum(1 for _ in numbers) > len(row) / 2 if first else any(numbers):
        return None
    header = read_header(table, row, vocabulary, mapping)
    return header if vocabulary.key in header.columns and len(header.columns) > 1 else None


def _is_note(block: Block, row: Row, key: str) -> bool:
    first, *others = _filled(row)
    if _SUMMARY.fullmatch(block.cell(row, "lab").text or first.text) and not block.cell(row, "step").text:
        return True
    if not others and first.column not in block.header.numeric:
        return True
    mark = _FOOTNOTE.match(first.text)
    return bool(mark and (mark["colon"] or not is_number(block.cell(row, key).text)))
