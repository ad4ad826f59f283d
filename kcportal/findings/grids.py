"""Many results side by side: a row for each measurand, and columns for each visit."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain
from statistics import fmean
from typing import cast

from analysis import Evaluation, Results
from kcportal.documents import Cell, Column, GroupRow, Row, Table, Text
from kcportal.findings.context import Key
from kcportal.findings.layout import Field, table
from kcportal.findings.words import name

Stay = tuple[str, int]  # a laboratory, and which of its visits this is
Filled = tuple[Column, Mapping[Key, Cell]]  # a column's cells by (artefact, point, set)


def routes(e: Evaluation) -> list[list[int]]:
    """The rows in groups: all together, or for differences from the pilot the sets that went to the same places."""
    r, labs, found = e.results, defaultdict(set), defaultdict(list)
    if e.options.difference:
        for travelling, lab in zip(r.set, r.lab, strict=True):
            labs[travelling].add(lab)
    for row, travelling in enumerate(r.set):
        found[frozenset(labs[travelling])].append(row)
    return list(found.values())


def lines(r: Results, rows: Sequence[int]) -> list[Key]:
    return list(dict.fromkeys((r.artefact[row], r.point[row], r.set[row]) for row in rows))


def visits(r: Results, rows: Sequence[int]) -> dict[str, dict[Key, int]]:
    """Under each visit's heading, its rows by (artefact, point, set), in the order of the route."""
    steps: list[int] = r.step[rows].tolist()
    stays = [(r.set[row], r.lab[row], step) for row, step in zip(rows, steps, strict=True)]
    nth = _ordinals(set(stays))
    found: dict[Stay, dict[Key, int]] = defaultdict(dict)
    for row, stay in zip(rows, stays, strict=True):
        found[r.lab[row], nth[stay]][r.artefact[row], r.point[row], r.set[row]] = row
    ordered = sorted(found.items(), key=lambda visit: fmean(r.step[list(visit[1].values())]))
    return {f"{lab}, visit {count}" if (lab, 2) in found else lab: own for (lab, count), own in ordered}


def _ordinals(stays: set[tuple[str, str, int]]) -> dict[tuple[str, str, int], int]:
    """Which of its laboratory's visits each (set, lab, step) is. One that missed some keeps the others' numbers."""
    series: dict[tuple[str, str], list[int]] = defaultdict(list)
    for travelling, lab, step in sorted(stays):
        series[travelling, lab].append(step)
    longest = {lab: steps for (_, lab), steps in sorted(series.items(), key=lambda each: len(each[1]))}
    return {
        (travelling, lab, step): (longest[lab] if set(steps) <= set(longest[lab]) else steps).index(step) + 1
        for (travelling, lab), steps in series.items()
        for step in steps
    }


def grid(key: str, caption: Text, order: Sequence[Key], columns: Sequence[Filled], notes: Sequence[Text] = ()) -> Table:
    fields: list[Field] = [(Column("Measurand"), [name(line[:2]) for line in order])]
    if len({line[:2] for line in order}) < len(order):
        fields.append((Column("Set"), [line[2] for line in order]))
    numbers = [(column, [cells.get(line, "") for line in order]) for column, cells in columns]
    flat = table(key, caption, [*fields, *numbers], notes, len(fields))
    return _by_artefact(flat, order) if all(artefact and point for artefact, point, _ in order) else flat


def _by_artefact(flat: Table, order: Sequence[Key]) -> Table:
    """Each artefact as a heading over its points, which leaves more of the page's width to the numbers."""
    groups: dict[str, list[Row]] = {artefact: [GroupRow(artefact)] for artefact, _, _ in order}
    for (artefact, point, _), row in zip(order, flat.rows, strict=True):
        groups[artefact].append([point, *cast("Sequence[Cell]", row)[1:]])
    return replace(flat, columns=[Column("Point"), *flat.columns[1:]], rows=list(chain(*groups.values())))
