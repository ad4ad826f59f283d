"""Text with commas, semicolons or tabs between its cells."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from ..limits import MAX_CELLS, Allowance, check_count
from ..numbers import is_number
from ..problems import Problem, SheetError
from ..quantities import is_entry
from ..tables import Cell, CellRow, CellTable
from ..text import GUARD, unguard
from .cells import ERRORS, error_cell

_SEPARATORS = "\t;|,"  # a tie goes to the first, since a comma may also be a decimal mark
_DECLARED = re.compile(r'\A"?sep=([^\r\n"])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
_SAMPLE = 200
_END = "\uffff"  # a last line of our own, which a quotation mark left open swallows


def read(text: str, code_page: str = "", separator: str = "") -> CellTable:
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    separator = separator or _separator(text)
    # A lone quotation mark is a ditto. Where the file quotes nothing else, it cannot be one that opens a cell.
    edge = re.escape(separator)
    ditto = re.compile(rf'(?<![^{edge}\r\n]) ?" ?(?![^{edge}\r\n])')
    if '"' in text and '"' not in ditto.sub("", text) and _has_even_rows(text, separator):
        text = ditto.sub("〃", text)
    return CellTable("", _rows(text, separator), separator=separator, code_page=code_page)


def _has_even_rows(text: str, separator: str) -> bool:
    """Whether the lines with a quotation mark have as many cells as some line without."""
    lines = text.splitlines()
    usual = {line.count(separator) for line in lines if '"' not in line}
    return all(line.count(separator) in usual for line in lines if '"' in line)


def _separator(text: str) -> str:
    """The one that frees the most numbers."""
    lines = [line.strip() for line in islice(io.StringIO(text, newline=None), _SAMPLE) if line.strip()]
    if all(map(is_number, lines)):
        return "\t"
    scores = {separator: _score(lines, separator) for separator in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    # Spaces also stand within names and numbers, so they part cells only where nothing else frees a number.
    if scores[best][0] == 0 and _score(lines, " ")[0] >= len(lines):
        return " "
    return best


def _score(lines: list[str], separator: str) -> tuple[int, int]:
    """How many numbers, and how many cells, the lines that have this separator fall into."""
    numbers = cells = 0
    for line in lines:
        count, entries = _cut(line, separator)
        # Cutting "A;1,5 ± 0,2" at its commas frees numbers too, so there commas count only if nothing else serves.
        if separator == "," and '"' not in line and any(_cut(line, other)[1] for other in "\t;"):
            entries = 0
        numbers += entries
        cells += count
    return numbers, cells


def _cut(line: str, separator: str) -> tuple[int, int]:
    """How many cells a line falls into, and how many of them hold numbers. A line in one piece counts for nothing."""
    texts = next(_split(line[:10_000], separator), [])
    if len(texts) < 2:
        return 0, 0
    return len(texts), sum(is_entry(text.strip()) for text in texts)


def _split(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _rows(text: str, separator: str) -> tuple[CellRow, ...]:
    allowance = Allowance()
    # One endless line would be cut into millions of cells before they could be counted.
    check_count(text.count(separator), 10 * MAX_CELLS, "separators")
    rows: list[CellRow] = []
    try:
        for texts in _split(text.rstrip("\r\n") + "\n" + _END, separator):
            if texts == [_END]:
                return tuple(rows)
            has_swallowed_rows = any(cell.startswith(separator) and "\n" in cell for cell in texts)
            if has_swallowed_rows or (texts and texts[-1].endswith(_END)):
                break
            row = len(rows) + 1
            allowance.take(len(texts), row=row, column=len(texts))
            rows.append(tuple(_cell(cell, row, column) for column, cell in enumerate(texts, 1)))
    except csv.Error:
        pass
    cause = 'A quotation mark (") is not closed, or a cell is far too long. Close the mark or remove it.'
    raise SheetError([Problem(cause, row=len(rows) + 1)])


def _cell(text: str, row: int, column: int) -> Cell:
    if text in ERRORS:
        return error_cell(text, row, column)
    kept = _KEPT_AS_TEXT.fullmatch(text)
    is_guarded = text.startswith(GUARD) and text != "''"  # two apostrophes are a ditto mark
    return Cell(unguard(kept[1] if kept else text), row, column, guarded=is_guarded)
