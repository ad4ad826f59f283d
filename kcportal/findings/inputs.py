"""The results as the laboratories reported them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain
from statistics import fmean
from typing import cast

import numpy as np

from kcportal.documents import Cell, Column, GroupRow, Row, Section, Table
from kcportal.figures import Scale
from kcportal.findings.context import Findings, Key
from kcportal.findings.layout import EXCLUDED_NOTE, FEW, Field, marked, table
from kcportal.findings.numbers import as_given, given_uncertainty, typical, value_scale
from kcportal.findings.words import key, listed, name, number_column, say

Visit = tuple[str, int]  # a laboratory, and which of its visits this is

PER_CENT = Scale(-2, "%")
CORRELATED_NOTE = "The correlated part of each uncertainty is in the table of inputs that goes with this evaluation."


@dataclass(frozen=True)
class _Printed:
    """Every row's cells."""

    values: list[Cell]
    u: list[str]
    excluded: list[bool]
    scale: Scale
    u_scale: Scale

    def notes(self, rows: Sequence[int]) -> list[str]:
        return [EXCLUDED_NOTE] if any(self.excluded[row] for row in rows) else []


def reported(findings: Findings) -> Section:
    e, printed = findings.evaluation, _print(findings)
    if len(e.measurands) < FEW:
        tables = [_listing(findings, printed)]
    else:
        tables = [_grid(findings, printed, rows) for rows in _routes(findings)]
    introduction = say("Values are given as they were reported, each with its standard uncertainty `u`.")
    return Section("results", "Results as reported", [introduction, *tables])


def _print(findings: Findings) -> _Printed:
    e, r = findings.evaluation, findings.evaluation.results
    scale, u_scale = value_scale(r.value, r.u, findings.unit), Scale.fitting(2 * typical(r.u), findings.unit)
    out = {(*e.measurands[m], e.labs[i]) for m, i in np.argwhere(findings.excluded)}
    excluded = [cell in out for cell in zip(r.artefact, r.point, r.lab, strict=True)]
    values = zip(r.value, findings.typed_values or [None] * len(r), excluded, strict=True)
    u = zip(r.u, findings.typed_u or [None] * len(r), strict=True)
    return _Printed(
        [marked(as_given(value, scale, typed), "*", flag) for value, typed, flag in values],
        [given_uncertainty(each, u_scale, typed) for each, typed in u],
        excluded,
        scale,
        u_scale,
    )


def _listing(findings: Findings, printed: _Printed) -> Table:
    """A row for each result."""
    r, order = findings.evaluation.results, {where: m for m, where in enumerate(findings.evaluation.measurands)}
    rows = sorted(range(len(r)), key=lambda row: order[r.artefact[row], r.point[row]])
    names = [name(where) for where in zip(r.artefact, r.point, strict=True)]
    correlated = [given_uncertainty(u, printed.u_scale) for u in r.u_correlated]
    dof = [f"{dof:.4g}" if np.isfinite(dof) else "∞" for dof in r.dof]
    optional: list[tuple[object, Column, Sequence[Cell]]] = [
        (len(order) > 1, Column("Measurand"), names),
        (True, Column("Laboratory"), r.lab),
        (len(set(zip(names, r.set, strict=True))) > len(order), Column("Set"), r.set),
        (len(set(zip(names, r.lab, strict=True))) < len(r), number_column("Step"), list(map(str, r.step))),
        (True, number_column("Value", printed.scale), printed.values),
        (True, number_column("`u`", printed.u_scale), printed.u),
        (
            findings.relative,
            number_column("`u`", PER_CENT),
            [_relative(*pair) for pair in zip(r.u, r.value, strict=True)],
        ),
        ((r.u_correlated < r.u).any(), number_column("Correlated part `c`", printed.u_scale), correlated),
        (np.isfinite(r.dof).any(), number_column("Degrees of freedom"), dof),
    ]
    fields = [(column, [cells[row] for row in rows]) for wanted, column, cells in optional if wanted]
    return table("reported", "Results as reported.", fields, printed.notes(rows))


def _relative(u: float, value: float) -> str:
    return given_uncertainty(u / abs(value), PER_CENT) if value else ""


def _routes(findings: Findings) -> list[list[int]]:
    """The rows in groups: all together, or for differences from the pilot the sets that went to the same places."""
    r, labs, routes = findings.evaluation.results, defaultdict(set), defaultdict(list)
    if findings.evaluation.options.difference:
        for travelling, lab in zip(r.set, r.lab, strict=True):
            labs[travelling].add(lab)
    for row, travelling in enumerate(r.set):
        routes[frozenset(labs[travelling])].append(row)
    return list(routes.values())


def _grid(findings: Findings, printed: _Printed, rows: list[int]) -> Table:
    """A row for each measurand and set, and a pair of columns for each visit."""
    r = findings.evaluation.results
    lines = list(dict.fromkeys((r.artefact[row], r.point[row], r.set[row]) for row in rows))
    fields: list[Field] = [(Column("Measurand"), [name(line[:2]) for line in lines])]
    if len({line[:2] for line in lines}) < len(lines):
        fields.append((Column("Set"), [line[2] for line in lines]))
    stub, visits = len(fields), _visits(findings, rows)
    for (lab, nth), found in visits.items():
        group = f"{lab}, visit {nth}" if (lab, 2) in visits else lab
        for heading, cells in (("Value", printed.values), ("`u`", printed.u)):
            column = [cells[found[line]] if line in found else "" for line in lines]
            fields.append(
                (number_column(heading, printed.scale if heading == "Value" else printed.u_scale, group), column)
            )
    labs = list(dict.fromkeys(lab for lab, _ in visits))
    caption = "Results as reported" + ("." if len(rows) == len(r) else f" by {listed(labs)}.")
    notes = printed.notes(rows) + [CORRELATED_NOTE] * bool((r.u_correlated[rows] < r.u[rows]).any())
    grid = table(key("reported", *labs), caption, fields, notes, stub)
    return _by_artefact(grid, lines) if all(artefact and point for artefact, point, _ in lines) else grid


def _by_artefact(grid: Table, lines: list[Key]) -> Table:
    """Each artefact as a heading over its points, which leaves more of the page's width to the numbers."""
    groups: dict[str, list[Row]] = {artefact: [GroupRow(artefact)] for artefact, _, _ in lines}
    for (artefact, point, _), row in zip(lines, grid.rows, strict=True):
        groups[artefact].append([point, *cast("Sequence[Cell]", row)[1:]])
    return replace(grid, columns=[Column("Point"), *grid.columns[1:]], rows=list(chain(*groups.values())))


def _visits(findings: Findings, rows: list[int]) -> dict[Visit, dict[Key, int]]:
    """Each visit's rows by (artefact, point, set), in the order of the route."""
    r = findings.evaluation.results
    nth = _ordinals({(r.set[row], r.lab[row], int(r.step[row])) for row in rows})
    visits: dict[Visit, dict[Key, int]] = defaultdict(dict)
    for row in rows:
        visits[r.lab[row], nth[r.set[row], r.lab[row], r.step[row]]][r.artefact[row], r.point[row], r.set[row]] = row
    return dict(sorted(visits.items(), key=lambda visit: fmean(r.step[list(visit[1].values())])))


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
