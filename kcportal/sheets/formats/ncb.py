"""The NIST Consensus Builder's `key=value` files, as a table with a row for each laboratory."""

import re

from ..limits import Allowance
from ..problems import Problem, SheetError
from ..tables import Cell, Table
from ..text import tidy

_HEADINGS = ("lab", "value", "u", "dof", "included", "unit")


def matches(text: str) -> bool:
    return bool(re.search(r"(?:^|\r)[ \t]*(lablabels|mean)[ \t]*=", text, re.MULTILINE)) and bool(
        re.search(r"(?:^|\r)[ \t]*(se[ \t]*=|NICOB)", text, re.MULTILINE)
    )


def read(text: str, code_page: str) -> Table:
    settings = {tidy(key): tidy(value) for key, _, value in (line.partition("=") for line in text.splitlines())}
    labels, means, errors, dofs = _lists(settings)
    rows = [
        (label.removeprefix("-").strip(), mean, error, dof, str(not label.startswith("-")), settings.get("units", ""))
        for label, mean, error, dof in zip(labels, means, errors, dofs, strict=True)
    ]
    cells = tuple(
        tuple(Cell(text, row, column) for column, text in enumerate(texts, 1))
        for row, texts in enumerate([_HEADINGS, *rows], 1)
    )
    return Table("", cells, code_page=code_page)


def _lists(settings: dict[str, str]) -> list[list[str]]:
    lists = {key: _entries(settings.get(key, "")) for key in ("lablabels", "mean", "se", "df")}
    count = len(lists["mean"])
    Allowance().take(count, row=count, column=1)
    lists["lablabels"] = lists["lablabels"] or [str(place) for place in range(1, count + 1)]
    lists["df"] = lists["df"] or [""] * count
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
