"""The curves that were fitted to the pilot's values: their slopes, and a graph of each with the participants."""

import numpy as np

from analysis import DriftCurve
from analysis.columns import date_of
from kcportal import figures
from kcportal.documents import Block, Column, Figure, Section, Table
from kcportal.figures import Curve, Labels, Points
from kcportal.findings.context import Findings
from kcportal.findings.layout import FilledColumn, figure, number_field, table, uncertainty_field, value_field
from kcportal.findings.numbers import uncertainty, uncertainty_scales, value_scales
from kcportal.findings.words import about, capitalised, key, name, number_column, phrase, say

STEPS = 60  # straight pieces in which a curve is drawn
MOST_GRAPHS = 6  # in the section itself


def drift(findings: Findings, *, with_all_graphs: bool = True) -> Section | None:
    """It shows the pilot's values, so participants must not see it before Draft A."""
    curves = findings.evaluation.drift
    if not curves:
        return None
    introduction = say(
        "The pilot's values are fitted by {} over their dates. The value and the slope are those at the mean date of "
        "its visits, and `τ` is the {}'s scatter about the curve.",
        "a straight line" if findings.evaluation.options.drift == "linear" else "a parabola",
        findings.words.artefact,
    )
    blocks: list[Block] = [introduction, _slopes(findings)]
    if with_all_graphs or len(curves) <= MOST_GRAPHS:
        blocks += [_figure(findings, curve) for curve in curves]
    return Section("drift", findings.words.say("Drift of the artefacts"), blocks)


def drift_details(findings: Findings) -> Section | None:
    """The graphs, if they are too many for the report's own section."""
    curves = findings.evaluation.drift
    if len(curves) <= MOST_GRAPHS:
        return None
    return Section("drift-graphs", "Drift in detail", [_figure(findings, curve) for curve in curves])


def _slopes(findings: Findings) -> Table:
    curves = findings.evaluation.drift
    units = findings.snapshot.units_of((curve.artefact, curve.point) for curve in curves)
    values = [curve.coefficients[0] for curve in curves]
    u_values = [np.sqrt(curve.covariance[0, 0]) for curve in curves]
    u_slopes = [curve.u_slope for curve in curves]
    scales = uncertainty_scales(u_slopes, units)
    scatter = []
    for curve, scale in zip(curves, scales, strict=True):
        # With no degree of freedom the curve meets every value, which says nothing of the scatter.
        scatter.append(uncertainty(curve.tau, scale) if curve.dof else "")
    slope = "Change in a year"
    measurand_names = [name((curve.artefact, curve.point)) for curve in curves]
    visit_counts = [str(len(curve.rows)) for curve in curves]
    mean_dates = [date_of(curve.origin) for curve in curves]
    fields: list[FilledColumn] = [
        (Column("Measurand"), measurand_names),
        (Column(findings.set_word.capitalize()), [curve.set for curve in curves]),
        (number_column("Visits"), visit_counts),
        (Column("Mean date"), mean_dates),
        value_field("Value", values, u_values, value_scales(values, u_values, units)),
        value_field("Slope", [curve.slope for curve in curves], u_slopes, scales, slope),
        uncertainty_field("`u`", u_slopes, scales, slope),
        number_field("`τ`", scatter, scales),
    ]
    notes = []
    if not all(curve.dof for curve in curves):
        notes.append(phrase("Where a curve has as many coefficients as visits, `τ` is unknown and is taken as zero."))
    return table("drift-table", findings.words.say("The drift of each artefact."), fields, notes)


def _figure(findings: Findings, curve: DriftCurve) -> Figure:
    where = curve.artefact, curve.point
    which = f"{about(where)} ({findings.set_word} {curve.set})" if curve.set else about(where)
    caption = phrase(
        "Drift{}. Bars are ±2`u` of each value. The band is ±2`u` of the pilot's value on each date, with `τ` but "
        "without the pilot's correlated uncertainty.",
        which,
    )
    return figure(key("drift-graph", *where, curve.set), caption, drift_graph(findings, curve))


def drift_title(findings: Findings, curve: DriftCurve) -> str:
    return name((curve.artefact, curve.point)) + (f", {findings.set_word} {curve.set}" if curve.set else "")


def drift_graph(findings: Findings, curve: DriftCurve, *, titled: bool = False) -> str:
    """The SVG of one set's values over their dates."""
    r = findings.evaluation.results
    route = curve.artefact, curve.point, curve.set
    route_of_row = zip(r.artefact, r.point, r.set, strict=True)
    rows = np.flatnonzero([own == route for own in route_of_row])
    others = np.setdiff1d(rows, curve.rows)  # the participants': the curve's own rows are the pilot's
    days = np.linspace(r.days[rows].min(), r.days[rows].max(), STEPS + 1)
    values, u = curve.at(days)
    (unit,) = findings.snapshot.units_of([route[:2]])
    pilots_points = Points(r.value[curve.rows], 2 * r.u[curve.rows])
    others_points = Points(r.value[others], 2 * r.u[others])
    fitted = Curve(days, values, 2 * np.hypot(u, curve.tau), "Fitted drift ± 2u")
    quantity = capitalised(findings.quantity) or "Value"
    title = drift_title(findings, curve) if titled else ""
    return figures.drift(
        pilot=(r.days[curve.rows], pilots_points),
        participants=(r.days[others], others_points),
        names=[r.labels[row] for row in others],
        curve=fitted,
        labels=Labels(quantity, unit, title=title),
    )
