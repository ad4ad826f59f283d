"""The NIST Consensus Builder's `key=value` files, as a table with a row for each laboratory."""

import re

from ..limits import Allowance
from ..problems import Problem, SheetError
from ..tables import Cell, CellTable
from ..text import tidy

_HEADINGS = ("lab", "value", "u", "dof", "included", "unit")


def matches(text: str) -> bool:
    has_results = re.search(r"(?:^|\r)[ \t]*(lablabels|mean)[ \t]*=", text, re.MULTILINE)
    has_errors = re.search(r"(?:^|\r)[ \t]*(se[ \t]*=|NICOB)", text, re.MULTILINE)
    return bool(has_results and has_errors)


def read(text: str, code_page: str) -> CellTable:
    settings = {}
    for line in text.splitlines():
        key, _, value = line.partition("=")
        settings[tidy(key)] = tidy(value)
    rows: list[tuple[str, ...]] = [_HEADINGS]
    for label, mean, error, dof in zip(*_lists(settings), strict=True):
        included = not label.startswith("-")  # the tool's way to keep a laboratory out of the consensus
        rows.append((label.removeprefix("-").strip(), mean, error, dof, str(included), settings.get("units", "")))
    cells = []
    for row, texts in enumerate(rows, 1):
        cells.append(tuple(Cell(text, row, column) for column, text in enumerate(texts, 1)))
    return CellTable("", tuple(cells), code_page=code_page)


def _lists(settings: dict[str, str]) -> list[list[str]]:
    """The labels, values, standard uncertainties and degrees of freedom, as four lists of one length."""
    lists = {key: _entries(settings.get(key, "")) for key in ("lablabels", "mean", "se", "df")}
    count = len(lists["mean"])
    Allowance().take(count, row=count, column=1)
    lists["lablabels"] = lists["lablabels"] or [str(place) for place in range(1, count + 1)]
    lists["df"] = lists["df"] or [""] * count
    # A last comma ends any list, but here it may also stand before an empty entry, which is infinite.
    if len(lists["df"]) == count - 1 and settings["df"].endswith(","):
        lists["df"].append("")
    if uneven := [key for key, entries in lists.items() if len(entries) != count]:
        advice = "Give one for each laboratory, with decimal points and commas between them."
        raise SheetError(
            Problem(f"{key} has {len(lists[key])} entries and mean has {count}. {advice}") for key in uneven
        )
    return list(lists.values())


def _entries(text: str) -> list[str]:
    return [entry.strip() for entry in text.removesuffix(",").split(",")] if text else []
