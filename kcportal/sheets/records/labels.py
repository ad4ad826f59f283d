"""The names in a table: those left blank as a ditto, and those that are nearly the same."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from ..numbers import is_number
from ..problems import Problem
from ..tables import Row
from ..text import plain, quoted
from .fields import Fields

Labels = dict[str, str]


def labelled_rows(fields: Fields, names: tuple[str, ...]) -> Iterator[tuple[Row, Labels]]:
    """Each row with its labels. An artefact, point or set may be written once for the rows below it."""
    rows = [(row, {name: fields.label(row, name) for name in names}) for row in fields.rows()]
    _fill_down(fields, rows, "artefact")
    artefacts = defaultdict(list)
    for entry in rows:
        artefacts[entry[1]["artefact"]].append(entry)
    for group in artefacts.values():
        for name in sorted({"point", "set"}.intersection(names)):
            _fill_down(fields, group, name)
    _check_code_page(fields, (text for _, labels in rows for text in labels.values()))
    return iter(rows)


def _check_code_page(fields: Fields, labels: Iterable[str]) -> None:
    if fields.table.code_page and (label := next((text for text in labels if not text.isascii()), "")):
        cause = f"The file is not Unicode and was read as {fields.table.code_page}."
        fields.reading.warnings.append(Problem(f"{cause} If {quoted(label)} is wrong, save it as UTF-8."))


def _fill_down(fields: Fields, rows: list[tuple[Row, Labels]], name: str) -> None:
    blank = [not fields.cell(row, name).text for row, _ in rows]
    if not any(blank) or not any(labels[name] for _, labels in rows):
        return
    if blank[0] or any(above[name] and above[name] == labels[name] for (_, above), (_, labels) in pairwise(rows)):
        for (row, _), empty in zip(rows, blank, strict=True):
            if empty:
                fields.refuse(row, name, f"The {name} is missing here, but other rows have one.")
        return
    fields.warn(None, name, f"An empty cell is taken as the {name} above it.")
    for ((_, above), (_, labels)), empty in zip(pairwise(rows), blank[1:], strict=True):
        if empty:
            labels[name] = above[name]


def lookalikes(name: str, labels: Iterable[str]) -> Iterator[Problem]:
    """Labels that differ only in case, spaces, a final stop or how a number is written."""
    seen: dict[str, str] = {}
    for label in dict.fromkeys(labels):
        key = plain(label).casefold().replace(" ", "").replace(",", ".").rstrip(".")
        key = re.sub(r"^0+(?=[0-9])|\.0*$", "", key) if is_number(key) else key
        if (other := seen.setdefault(key, label)) != label:
            yield Problem(
                f"{quoted(other)} and {quoted(label)} are kept apart. If they are one {name}, spell them alike."
            )
