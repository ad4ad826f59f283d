"""Many results side by side: a row for each measurand, and columns for each visit."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import fmean
from typing import cast

from analysis import Evaluation, Results
from kcportal.documents import Column, GroupRow, PrintedCell, Row, Table, Text
from kcportal.findings.context import Findings
from kcportal.findings.layout import FilledColumn, table
from kcportal.findings.words import name
from kcportal.record.words import Words

SetKey = tuple[str, str, str]  # artefact, point and set
NthVisit = tuple[str, int]  # a laboratory, and which of its visits this is
ColumnBySet = tuple[Column, Mapping[SetKey, PrintedCell]]  # a column's cells by (artefact, point, set)


def routes(e: Evaluation) -> list[list[int]]:
    """The rows of the results, in one group for each table.

    In a star each set visits its own laboratories, and one table of them all would be nearly empty. So for differences
    from the pilot, a group holds the sets that went to the same places. Otherwise all rows are one group.
    """
    r = e.results
    labs_of_set = defaultdict(set)
    if e.options.difference:
        for travelling, lab in zip(r.set, r.labels, strict=True):
            labs_of_set[travelling].add(lab)
    groups = defaultdict(list)
    for row, travelling in enumerate(r.set):
        groups[frozenset(labs_of_set[travelling])].append(row)
    return list(groups.values())


def lines(r: Results, rows: Sequence[int]) -> list[SetKey]:
    """The (artefact, point, set) of these rows, each once: the lines of their table."""
    return list(dict.fromkeys((r.artefact[row], r.point[row], r.set[row]) for row in rows))


def visits(r: Results, rows: Sequence[int]) -> dict[str, dict[SetKey, int]]:
    """Under each visit's heading, its rows by (artefact, point, set), in the order of the route."""
    steps: list[int] = r.step[rows].tolist()
    stays = [(r.set[row], r.labels[row], step) for row, step in zip(rows, steps, strict=True)]
    nth = _ordinals(set(stays))
    found: dict[NthVisit, dict[SetKey, int]] = defaultdict(dict)
    for row, stay in zip(rows, stays, strict=True):
        visit = r.labels[row], nth[stay]
        line = r.artefact[row], r.point[row], r.set[row]
        found[visit][line] = row

    def mean_step(visit: NthVisit) -> float:
        return fmean(r.step[list(found[visit].values())])

    by_heading = {}
    for lab, count in sorted(found, key=mean_step):
        came_again = (lab, 2) in found
        heading = f"{lab}, visit {count}" if came_again else lab
        by_heading[heading] = found[lab, count]
    return by_heading


def _ordinals(stays: set[tuple[str, str, int]]) -> dict[tuple[str, str, int], int]:
    """For each (set, lab, step), whether it is that laboratory's visit 1, 2, and so on."""
    steps_of: dict[tuple[str, str], list[int]] = defaultdict(list)
    for travelling, lab, step in sorted(stays):
        steps_of[travelling, lab].append(step)
    longest: dict[str, list[int]] = {}
    for (_, lab), steps in steps_of.items():
        if len(steps) >= len(longest.get(lab, [])):
            longest[lab] = steps
    ordinals = {}
    for (travelling, lab), steps in steps_of.items():
        # A set that missed a visit keeps the other sets' numbers, so that its results stand in their columns.
        all_steps = longest[lab] if set(steps) <= set(longest[lab]) else steps
        for step in steps:
            ordinals[travelling, lab, step] = all_steps.index(step) + 1
    return ordinals


def grid(
    findings: Findings,
    key: str,
    caption: Text,
    order: Sequence[SetKey],
    columns: Sequence[ColumnBySet],
    notes: Sequence[Text] = (),
) -> Table:
    """A table of these columns, with a row for each (artefact, point, set) in `order`."""
    fields: list[FilledColumn] = [(Column("Measurand"), [name(line[:2]) for line in order])]
    if has_several_sets(order):
        fields.append((Column(findings.set_word.capitalize()), [travelling for _, _, travelling in order]))
    stub = len(fields)
    for column, cells in columns:
        fields.append((column, [cells.get(line, "") for line in order]))
    flat = table(key, caption, fields, notes, stub)
    if all(artefact and point for artefact, point, _ in order):
        return _by_artefact(flat, order, findings.words)
    return flat


def has_several_sets(order: Sequence[SetKey]) -> bool:
    """Whether any measurand has more than one of these lines, so that only its set tells them apart."""
    measurands = {(artefact, point) for artefact, point, _ in order}
    return len(measurands) < len(order)


def _by_artefact(flat: Table, order: Sequence[SetKey], words: Words) -> Table:
    """Each artefact as a heading over its points, which leaves more of the page's width to the numbers."""
    rows_of: dict[str, list[Row]] = defaultdict(list)
    for (artefact, point, _), row in zip(order, flat.rows, strict=True):
        cells = cast("Sequence[PrintedCell]", row)
        rows_of[artefact].append([point, *cells[1:]])
    rows: list[Row] = []
    for artefact, own in rows_of.items():
        rows.append(GroupRow(artefact))
        rows += own
    columns = [Column(words.say("Point")), *flat.columns[1:]]
    return replace(flat, columns=columns, rows=rows)
