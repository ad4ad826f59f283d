"""Text with commas, semicolons or tabs between its cells."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from ..limits import Allowance
from ..numbers import is_number
from ..problems import Problem, SheetError
from ..tables import Cell, Row, Table
from ..text import GUARD, unguard
from .cells import ERRORS, error_cell

_SEPARATORS = "\t;|,"  # a tie goes to the first, since a comma may also be a decimal mark
_DECLARED = re.compile(r'\A"?sep=([^\r\n"])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
_SAMPLE = 200
_END = "\uffff"  # a last line of our own, which a quotation mark left open swallows


def read(text: str, code_page: str = "", separator: str = "") -> Table:
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    separator = separator or _separator(text)
    return Table("", tuple(_rows(text, separator)), separator=separator, code_page=code_page)


def _separator(text: str) -> str:
    """The one that frees the most numbers."""
    lines = [line.strip() for line in islice(io.StringIO(text, newline=None), _SAMPLE) if line.strip()]
    if all(map(is_number, lines)):
        return "\t"
    scores = {separator: _score(lines, separator) for separator in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    return " " if not scores[best][0] and _score(lines, " ")[0] >= len(lines) else best


def _score(lines: list[str], separator: str) -> tuple[int, int]:
    rows = [row for line in lines for row in _split(line[:10_000], separator) if len(row) > 1]
    return sum(is_number(text) for row in rows for text in row), sum(map(len, rows))


def _split(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _rows(text: str, separator: str) -> Iterator[Row]:
    for row, texts in enumerate(_records(text, separator), 1):
        yield tuple(_cell(text, row, column) for column, text in enumerate(texts, 1))


def _records(text: str, separator: str) -> list[list[str]]:
    allowance = Allowance()
    records: list[list[str]] = []
    try:
        for texts in _split(text.rstrip("\r\n") + "\n" + _END, separator):
            if texts == [_END]:
                return records
            if any(text.endswith(_END) or (text.startswith(separator) and "\n" in text) for text in texts):
                break
            allowance.take(len(texts), row=len(records) + 1, column=len(texts))
            records.append(texts)
    except csv.Error:
        pass
    cause = 'A quotation mark (") is not closed, or a cell is far too long. Close the mark or remove it.'
    raise SheetError([Problem(cause, row=len(records) + 1)])


def _cell(text: str, row: int, column: int) -> Cell:
    if text in ERRORS:
        return error_cell(text, row, column)
    kept = _KEPT_AS_TEXT.fullmatch(text)
    return Cell(unguard(kept[1] if kept else text), row, column, guarded=text.startswith(GUARD))
