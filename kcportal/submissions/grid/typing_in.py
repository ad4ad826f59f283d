"""Puts what a browser sent into the content. A cell that was not sent stays as it is."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import msgspec

from kcportal.sheets import printable

from ..content import Content
from ..remarks import Path
from .model import Grid

CLEANING = {
    "": "Not cleaned",
    "after": "Cleaned: the result after cleaning counts",
    "before": "Cleaned: the result before cleaning counts",
}


def budget_rows_in(names: Iterable[str]) -> int:
    """The browser adds rows to the budget by itself."""
    rows = (re.search(r"\.budget\.([0-9]{1,3})\.", name) for name in names)
    return max((int(row[1]) + 1 for row in rows if row), default=0)


def typed_into(grid: Grid, sent: Mapping[str, str]) -> Content:
    data = grid.content.as_data()
    for cell in grid.cells():
        text = sent.get(cell.name, cell.text)
        if text != cell.text and (cell.paths[0][-1] != "counts" or text in CLEANING):
            for path in cell.paths:
                _put(data, path, printable(text))
    return msgspec.convert(data, Content)


def _put(node: Any, path: Path, text: str) -> None:
    """What is cleared leaves nothing behind."""
    key, *rest = (step if isinstance(step, int) else str(step) for step in path)
    if isinstance(key, int):
        _put(node[key], tuple(rest), text)
        return
    if rest:
        _put(node.setdefault(key, {}), tuple(rest), text)
    else:
        node[key] = text
    if not node[key]:
        del node[key]
