"""The results as the laboratories reported them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis import Results, decimal_places
from analysis.reduction import random_part
from analysis.rounding import to_digits
from kcportal.documents import Column, PrintedCell, Section, Table, Text
from kcportal.figures import Scale
from kcportal.findings.context import Findings
from kcportal.findings.grids import ColumnBySet, grid, has_several_sets, lines, routes, visits
from kcportal.findings.layout import FEW, FilledColumn, excluded_note, marked, table, with_units
from kcportal.findings.numbers import (
    PLAIN,
    as_given,
    computed_uncertainty,
    fixed,
    given_uncertainty,
    is_typed,
    rows_by_unit,
    typed_places,
    uncertainty,
    uncertainty_scales,
    value_scales,
)
from kcportal.findings.words import NO_BREAK, key, listed, name, number_column, phrase, say
from kcportal.record.fields import Field, fields_with_effect
from kcportal.record.snapshot import StatedUncertainty

SHORT_UNIT = 5  # characters
INTRODUCTION = (
    "Each value is given with its standard uncertainty `u`. Any that was reported in another unit, or with an expanded "
    "or a relative uncertainty, has been converted: an expanded uncertainty is divided by the coverage factor that the "
    "laboratory stated, and a relative one is multiplied by the value."
)
CORRECTED = "‡"
CORRECTED_NOTE = f"{CORRECTED} Corrected. The report's section on corrections gives the value that was reported."
PER_CENT = Scale(0, "%")


@dataclass(frozen=True)
class _Printed:
    """For each row of the results, its value and u as they are printed, and whether it is excluded or corrected."""

    values: list[PrintedCell]
    u: list[str]
    excluded: list[bool]
    corrected: list[bool]
    stated: list[StatedUncertainty | None]
    scales: list[Scale]
    u_scales: list[Scale]
    excluded_note: str

    def notes(self, rows: Sequence[int]) -> list[str]:
        notes = []
        if any(self.excluded[row] for row in rows):
            notes.append(self.excluded_note)
        if any(self.corrected[row] for row in rows):
            notes.append(CORRECTED_NOTE)
        return notes


def reported(findings: Findings) -> Section:
    """The section of every value and uncertainty: a list for a few measurands, and grids for many.

    Each unit has tables of its own.
    """
    e, printed = findings.evaluation, _as_printed(findings)
    tables = []
    for unit, rows in rows_by_unit(findings.row_units).items():
        which = f" in {unit or 'pure numbers'}" if findings.has_several_units else ""
        if len(e.measurands) < FEW:
            tables.append(_listing(findings, printed, rows, which))
            continue
        for route in routes(e):
            if on_route := sorted(set(route) & set(rows)):
                tables.append(_grid(findings, printed, on_route, which, is_all=on_route == rows))
    if len(e.measurands) >= FEW:
        tables += _stated_tables(findings, printed)
    for field in fields_with_effect(e.results):
        tables += _further_field(findings, field)
    introduction = say(INTRODUCTION)
    return Section("results", "Reported results", [introduction, *tables])


def _as_printed(findings: Findings) -> _Printed:
    e, r = findings.evaluation, findings.evaluation.results
    scales = value_scales(r.value, r.u, findings.row_units)
    u_scales = uncertainty_scales(r.u, findings.row_units)
    excluded_cells = {(*e.measurands[m], e.labs[i]) for m, i in np.argwhere(findings.excluded)}
    excluded = [cell in excluded_cells for cell in zip(r.artefact, r.point, r.labels, strict=True)]
    typed_values = findings.snapshot.typed_values or [None] * len(r)
    typed_u = findings.snapshot.typed_u or [None] * len(r)
    stated = _stated_by_row(findings)
    values, uncertainties, corrected = [], [], []
    for row, typed in enumerate(typed_values):
        value, u = float(r.value[row]), float(r.u[row])
        value_text = as_given(value, scales[row], typed)
        u_text = given_uncertainty(u, u_scales[row], typed_u[row])
        is_corrected = False
        if typed and not is_typed(value, typed):
            is_corrected = True
            places = max(typed_places(typed), decimal_places(u))  # as in the table of corrections
            value_text = fixed(value, places, scales[row]) + NO_BREAK + CORRECTED  # apart, or it reads as a digit
            u_text = computed_uncertainty(u, places, u_scales[row])
        elif typed and stated[row]:  # u may be rounded, since what it comes from is printed too
            u_text = computed_uncertainty(u, typed_places(typed), u_scales[row])
        values.append(marked(value_text, "*", excluded[row]))
        uncertainties.append(u_text)
        corrected.append(is_corrected)
    return _Printed(values, uncertainties, excluded, corrected, stated, scales, u_scales, excluded_note(findings))


def _stated_by_row(findings: Findings) -> list[StatedUncertainty | None]:
    """For each row of the results, the expanded or relative uncertainty that its u comes from, if any."""
    r = findings.evaluation.results
    stated = {(each.artefact, each.point, each.lab, each.set, each.step): each for each in findings.stated}
    return [stated.get(row) for row in zip(r.artefact, r.point, r.labels, r.set, r.step.tolist(), strict=True)]


def _stated_cells(printed: _Printed, rows: Sequence[int]) -> tuple[Scale, list[str], list[str]]:
    """The scale that these rows' stated uncertainties share, and for every row of the results that one and its k.

    The cells of other rows are empty. So are all of k, if no uncertainty of these rows is expanded.
    """
    stated = {row: each for row in rows if (each := printed.stated[row])}
    totals, factors = [""] * len(printed.stated), [""] * len(printed.stated)
    if not stated:
        return PLAIN, totals, factors
    texts, scales = [], []
    for row, each in stated.items():
        scales.append(PER_CENT if each.relative else printed.u_scales[row])
        texts.append(as_given(float(each.total), scales[-1], each.total))
    scale, cells = with_units(texts, scales)
    any_is_expanded = any(each.k for each in stated.values())
    for (row, each), cell in zip(stated.items(), cells, strict=True):
        totals[row] = cell
        if any_is_expanded:
            factors[row] = each.k or "1"
    return scale, totals, factors


def _stated_tables(findings: Findings, printed: _Printed) -> list[Table]:
    """The expanded or relative uncertainties, for which a grid has no room. k has a table only if it varies."""
    scale, totals, factors = _stated_cells(printed, range(len(printed.u)))
    if not any(totals):
        return []
    different = {float(k) for k in factors if k}
    if not different:
        caption = phrase("Relative standard uncertainties{}, as reported.", scale.bracket)
    elif len(different) == 1:
        caption = phrase("Expanded uncertainties `U`{}, as reported, with `k` = {}.", scale.bracket, max(factors))
    else:
        caption = phrase("Expanded uncertainties `U`{}, as reported.", scale.bracket)
    tables = _by_visit(findings, "stated", caption, totals)
    if len(different) > 1:
        tables += _by_visit(findings, "coverage", phrase("The coverage factor `k` of each `U`."), factors)
    return tables


def _listing(findings: Findings, printed: _Printed, rows: list[int], which: str) -> Table:
    """The table of these rows, which share a unit, in the order of measurand, set and step.

    A column is there only if it tells the rows apart or adds to them. `which` names the unit in the caption.
    """
    r = findings.evaluation.results
    measurands = {where: m for m, where in enumerate(findings.evaluation.measurands)}
    sets = {travelling: place for place, travelling in enumerate(dict.fromkeys(r.set))}
    names = [name(where) for where in zip(r.artefact, r.point, strict=True)]
    several_sets = len(set(zip(names, r.set, strict=True))) > len(measurands)
    repeated_visits = len(set(zip(names, r.labels, strict=True))) < len(r)

    fields: list[FilledColumn] = []
    if len(measurands) > 1:
        fields.append((Column("Measurand"), names))
    fields.append((Column("Laboratory"), r.labels))
    if several_sets:
        fields.append((Column(findings.set_word.capitalize()), r.set))
    if repeated_visits:
        fields.append((number_column("Step"), [str(step) for step in r.step]))
    fields.append((Column("Date"), r.date))
    u_scale = printed.u_scales[rows[0]]
    fields.append((number_column("Value", printed.scales[rows[0]]), printed.values))
    fields.append((number_column("`u`", u_scale), printed.u))
    if findings.relative:
        ratio = findings.scale  # that of the differences
        relative = [_relative(u, value, ratio) for u, value in zip(r.u, r.value, strict=True)]
        fields.append((number_column("`u`" if ratio.label == "%" else "Relative `u`", ratio), relative))
    if (r.u_correlated < r.u).any():  # unless a laboratory says otherwise, all of u is correlated
        correlated = [given_uncertainty(u, u_scale) for u in r.u_correlated]
        fields.append((number_column("Correlated part `c`", u_scale), correlated))
    if r.u_transfer.any():
        stated = [given_uncertainty(u, u_scale) for u in r.u_transfer]
        fields.append((number_column("Stated `u_transfer`", u_scale), stated))
    if np.isfinite(r.dof).any():
        fields.append((number_column("Degrees of freedom"), [_dof(dof) for dof in r.dof]))
    stated_scale, totals, factors = _stated_cells(printed, rows)
    if any(factors):
        fields.append((number_column("`U`", stated_scale, "As reported"), totals))
        fields.append((number_column("`k`", group="As reported"), factors))
    elif not findings.relative:  # there the relative u has its column already
        fields.append((number_column("`u`", stated_scale, "As reported"), totals))

    def place(row: int) -> tuple[int, int, int]:
        return measurands[r.artefact[row], r.point[row]], sets[r.set[row]], r.step[row]

    rows = sorted(rows, key=place)
    in_order: list[FilledColumn] = []
    for column, cells in fields:
        in_order.append((column, [cells[row] for row in rows]))
    own_key = key("reported", which) if which else "reported"
    return table(own_key, f"Reported results{_spelled(which)}.", in_order, printed.notes(rows))


def _spelled(which: str) -> str:
    """An angle's sign does not stand without a number."""
    return {" in °": " in degrees", " in ′": " in minutes of arc", " in ″": " in seconds of arc"}.get(which, which)


def _relative(u: float, value: float, scale: Scale) -> str:
    return given_uncertainty(u / abs(value), scale) if value else ""


def _dof(dof: float) -> str:
    if dof == np.inf:
        return "∞"
    return f"{to_digits(dof, 4):g}" if dof < 1000 else fixed(dof, 0)


def _grid(findings: Findings, printed: _Printed, rows: list[int], which: str, *, is_all: bool) -> Table:
    """The table of one route's rows in one unit, with a value and its u under each visit."""
    r = findings.evaluation.results
    columns: list[ColumnBySet] = []
    by_visit = visits(r, rows)
    scale, u_scale = printed.scales[rows[0]], printed.u_scales[rows[0]]
    units = ""
    if len(by_visit) > FEW and len(u_scale.label) > SHORT_UNIT:  # in every heading, it would turn the page
        units = f": values in {scale.label or 'pure numbers'}, standard uncertainties in {u_scale.label}"
        scale = u_scale = PLAIN
    for visit, own in by_visit.items():
        values = {line: printed.values[row] for line, row in own.items()}
        u = {line: printed.u[row] for line, row in own.items()}
        columns.append((number_column("Value", scale, visit), values))
        columns.append((number_column("`u`", u_scale, visit), u))
    labs = _labs(r, rows)
    whose = "" if is_all else f" of {listed(labs)}"
    sets = {r.set[row] for row in rows}
    if len(sets) == 1 and all(sets) and len(set(r.set)) > 1:  # the section on stability names the sets
        whose += f", with {findings.set_word} {sets.pop()}"
    caption = f"Reported results{'' if units else _spelled(which)}{whose}{units}."

    details = []
    if (r.u_correlated[rows] < r.u[rows]).any():
        details.append("correlated parts")
    if np.isfinite(r.dof[rows]).any():
        details.append("degrees of freedom")
    if r.u_transfer[rows].any():
        details.append("stated transfer uncertainties")
    if np.isfinite(r.days[rows]).any():
        details.append("dates")
    notes = printed.notes(rows)
    if details:
        notes.append(f"This table leaves out the {listed(details)}. The input table, a separate file, has them.")
    names = [*labs, which] if which else labs
    return grid(findings, key("reported", *names), caption, lines(r, rows), columns, notes)


def _labs(r: Results, rows: list[int]) -> list[str]:
    """The laboratories of these rows, in the order of the route."""
    by_step = sorted(rows, key=lambda row: r.step[row])
    return list(dict.fromkeys(r.labels[row] for row in by_step))


def uncertainty_details(findings: Findings) -> Section | None:
    """What `reported` has no room for when the measurands are many."""
    r = findings.evaluation.results
    if len(findings.evaluation.measurands) < FEW:
        return None
    scales = uncertainty_scales(r.u, findings.row_units)
    tables = []
    if (r.u_correlated < r.u).any():
        scale, cells = with_units(map(given_uncertainty, r.u_correlated.tolist(), scales), scales)
        caption = phrase("The correlated part `c` of each standard uncertainty{}.", scale.bracket)
        tables += _by_visit(findings, "correlated", caption, cells)
        # It follows from u and c, but not from their printed digits where c is most of u.
        scale, cells = with_units(map(uncertainty, random_part(r).tolist(), scales), scales)
        caption = phrase("The random part `r` of each standard uncertainty{}.", scale.bracket)
        tables += _by_visit(findings, "random", caption, cells)
    if np.isfinite(r.dof).any():
        cells = [_dof(dof) for dof in r.dof]
        tables += _by_visit(findings, "dof", "The degrees of freedom of each standard uncertainty.", cells)
    if r.u_transfer.any():
        scale, cells = with_units(map(given_uncertainty, r.u_transfer.tolist(), scales), scales)
        caption = phrase("The stated uncertainty `u_transfer` of each item{}.", scale.bracket)
        tables += _by_visit(findings, "stated-transfer", caption, cells)
    if any(r.date):
        tables += _by_visit(findings, "dates", "The date of each measurement.", r.date)
    if not tables:
        return None
    return Section("uncertainty-details", "Details of the reported uncertainties", tables)


def _further_field(findings: Findings, field: Field) -> list[Table]:
    """What each result gives for a field that is evaluated, and has no column among the reported results."""
    r = findings.evaluation.results
    given, unit = list(getattr(r, field.name)), ""
    if field.kind == "uncertainty":
        scales = uncertainty_scales(r.u, findings.row_units)
        scale, cells = with_units(map(given_uncertainty, given, scales), scales)
        unit = scale.bracket
    else:
        cells = [cell if isinstance(cell, str) else as_given(float(cell), PLAIN) for cell in given]
    return _by_visit(findings, key("reported", field.name), f"{field.title}{unit}.", cells)


def _by_visit(findings: Findings, kind: str, caption: Text, cells: Sequence[str]) -> list[Table]:
    """Tables of `cells`, of which each row of the results has one, with a column for each visit.

    Routes with one set for each measurand stand side by side in one table. Any other route needs its own.
    """
    e = findings.evaluation
    r, all_routes = e.results, routes(e)
    tables = []
    shared: list[ColumnBySet] = []
    for rows in all_routes:
        order, labs = lines(r, rows), _labs(r, rows)
        group = listed(labs) if len(all_routes) > 1 else ""
        has_sets = has_several_sets(order)
        columns: list[ColumnBySet] = []
        for visit, own in visits(r, rows).items():
            by_line = {}
            for (artefact, point, travelling), row in own.items():
                by_line[artefact, point, travelling if has_sets else ""] = cells[row]
            columns.append((Column(visit, number=True, group=group), by_line))
        if has_sets:
            tables.append(grid(findings, key(kind, *labs), caption, order, columns))
        else:
            shared += columns
    if shared:
        order = [(artefact, point, "") for artefact, point in e.measurands]
        tables.insert(0, grid(findings, kind, caption, order, shared))
    return tables
