"""The results as the laboratories reported them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis import Evaluation, Results
from kcportal.documents import Cell, Column, Section, Table, Text
from kcportal.figures import Scale
from kcportal.findings.context import Findings
from kcportal.findings.grids import Filled, grid, lines, routes, visits
from kcportal.findings.layout import EXCLUDED_NOTE, FEW, marked, table
from kcportal.findings.numbers import as_given, given_uncertainty, typical, value_scale
from kcportal.findings.words import key, listed, name, number_column, phrase, say

PER_CENT = Scale(-2, "%")
DETAILS = "Details of the reported uncertainties"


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
        tables = [_grid(e.results, printed, rows) for rows in routes(e)]
    introduction = say("Values are given as they were reported, each with its standard uncertainty `u`.")
    return Section("results", "Results as reported", [introduction, *tables])


def _u_scale(findings: Findings) -> Scale:
    return Scale.fitting(2 * typical(findings.evaluation.results.u), findings.unit)


def _print(findings: Findings) -> _Printed:
    e, r = findings.evaluation, findings.evaluation.results
    scale, u_scale = value_scale(r.value, r.u, findings.unit), _u_scale(findings)
    out = {(*e.measurands[m], e.labs[i]) for m, i in np.argwhere(findings.excluded)}
    excluded = [cell in out for cell in zip(r.artefact, r.point, r.lab, strict=True)]
    values = zip(r.value.tolist(), findings.typed_values or [None] * len(r), excluded, strict=True)
    u = zip(r.u.tolist(), findings.typed_u or [None] * len(r), strict=True)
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
    sets = {travelling: place for place, travelling in enumerate(dict.fromkeys(r.set))}
    rows = sorted(range(len(r)), key=lambda row: (order[r.artefact[row], r.point[row]], sets[r.set[row]], r.step[row]))
    names = [name(where) for where in zip(r.artefact, r.point, strict=True)]
    correlated = [given_uncertainty(u, printed.u_scale) for u in r.u_correlated]
    dof = list(map(_dof, r.dof))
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


def _dof(dof: float) -> str:
    return "∞" if dof == np.inf else f"{dof:.4g}" if dof < 1000 else f"{dof:.0f}"


def _grid(r: Results, printed: _Printed, rows: list[int]) -> Table:
    parts = (("Value", printed.scale, printed.values), ("`u`", printed.u_scale, printed.u))
    columns = [
        (number_column(heading, scale, visit), {line: cells[row] for line, row in own.items()})
        for visit, own in visits(r, rows).items()
        for heading, scale, cells in parts
    ]
    labs = _labs(r, rows)
    caption = "Results as reported" + ("." if len(rows) == len(r) else f" by {listed(labs)}.")
    details = {"correlated parts": r.u_correlated[rows] < r.u[rows], "degrees of freedom": np.isfinite(r.dof[rows])}
    given = [what for what, applies in details.items() if applies.any()]
    notes = printed.notes(rows) + ([f"The {listed(given)} are under “{DETAILS}”."] if given else [])
    return grid(key("reported", *labs), caption, lines(r, rows), columns, notes)


def _labs(r: Results, rows: list[int]) -> list[str]:
    return list(dict.fromkeys(r.lab[row] for row in sorted(rows, key=r.step.__getitem__)))


def uncertainty_details(findings: Findings) -> Section | None:
    """What `reported` has no room for when the measurands are many."""
    e, r = findings.evaluation, findings.evaluation.results
    if len(e.measurands) < FEW:
        return None
    tables = []
    if (r.u_correlated < r.u).any():
        scale = _u_scale(findings)
        caption = phrase("The correlated part `c` of each standard uncertainty{}.", scale.bracket)
        tables += _by_visit(e, "correlated", caption, [given_uncertainty(c, scale) for c in r.u_correlated.tolist()])
    if np.isfinite(r.dof).any():
        tables += _by_visit(e, "dof", "The degrees of freedom of each standard uncertainty.", list(map(_dof, r.dof)))
    return Section("uncertainty-details", DETAILS, tables) if tables else None


def _by_visit(e: Evaluation, kind: str, caption: Text, cells: Sequence[str]) -> list[Table]:
    """Routes with one set for each measurand stand side by side in one table. Any other needs its own."""
    r, found, tables = e.results, routes(e), []
    shared: list[Filled] = []
    for rows in found:
        order, labs = lines(r, rows), _labs(r, rows)
        group, has_sets = listed(labs) * (len(found) > 1), len({line[:2] for line in order}) < len(order)
        columns = [
            (Column(visit, True, group), {(*line[:2], line[2] * has_sets): cells[row] for line, row in own.items()})
            for visit, own in visits(r, rows).items()
        ]
        if has_sets:
            tables.append(grid(key(kind, *labs), caption, order, columns))
        else:
            shared += columns
    return [grid(kind, caption, [(*where, "") for where in e.measurands], shared), *tables] if shared else tables
