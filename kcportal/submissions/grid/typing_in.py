"""Puts what a browser sent into the content. A cell that was not sent stays as it is."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import msgspec

from kcportal.sheets import printable

from ..content import Content
from ..remarks import Path
from .model import PageOfGrids

CLEANING = {
    "": "Not cleaned",
    "after": "Cleaned: the result after cleaning counts",
    "before": "Cleaned: the result before cleaning counts",
}


def budget_rows_in(names: Iterable[str]) -> int:
    """How many rows of the budget these names of cells reach to. The browser adds rows by itself."""
    count = 0
    for name in names:
        if match := re.search(r"\.budget\.([0-9]{1,3})\.", name):
            count = max(count, int(match[1]) + 1)
    return count


def typed_into(page: PageOfGrids, sent: Mapping[str, str]) -> Content:
    """The page's content with the texts that were `sent`, which are by the name of their cell."""
    data = page.content.as_data()
    for cell in page.cells():
        text = sent.get(cell.name, cell.text)
        is_unknown_choice = cell.paths[0][-1] == "counts" and text not in CLEANING
        if text == cell.text or is_unknown_choice:
            continue
        for path in cell.paths:
            _put(data, path, printable(text))
    return msgspec.convert(data, Content)


def _put(node: Any, path: Path, text: str) -> None:
    """Set the text at `path` in the content's JSON. A key that is left empty is removed."""
    step, rest = path[0], path[1:]
    if isinstance(step, int):  # a row of the budget, which keeps its place
        _put(node[step], rest, text)
        return
    key = str(step)
    if rest:
        _put(node.setdefault(key, {}), rest, text)
    else:
        node[key] = text
    if not node[key]:
        del node[key]
