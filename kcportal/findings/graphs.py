"""An evaluation's arrays handed to the graphs. A `titled` graph names its subject, for use without a caption."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analysis.arrays import Floats, Indices
from kcportal import figures
from kcportal.figures import Chart, Labels, Points, Scale
from kcportal.findings.context import Findings, has_intervals, method_title
from kcportal.findings.numbers import typical
from kcportal.findings.words import capitalised, name

DEGREE = "Degree of equivalence d"
UNLIKE = 30  # measurands whose uncertainties differ by more than this factor cannot share an axis


def _degrees_as_points(
    findings: Findings, where: tuple[int | Indices, int | Indices], divisor: Floats | float = 1.0
) -> Points:
    """The degrees of equivalence at these (measurand, laboratory) indices. Bars are ±U, or the method's intervals."""
    e = findings.evaluation
    ends = None
    if findings.has_intervals:
        ends = e.d_low[where] / divisor, e.d_high[where] / divisor
    return Points(e.d[where] / divisor, e.U[where] / divisor, findings.excluded[where], ends, findings.excluded_from)


def about_bars(findings: Findings) -> str:
    return f"Bars are {'95 % intervals' if findings.has_intervals else 'expanded uncertainties'}."


def equivalence(findings: Findings, m: int, *, titled: bool = False) -> str:
    """The SVG of every degree of equivalence at measurand `m`, with the alternative evaluation's beside them."""
    e = findings.evaluation
    shown = np.flatnonzero(np.isfinite(e.d[m]))  # a link laboratory has a result, but no degree of equivalence
    title = name(e.measurands[m]) if titled else ""
    return figures.to_svg(_equivalence_chart(findings, m, shown, DEGREE, title, findings.scale_of(m)))


def equivalence_panels(findings: Findings, measurands: Sequence[int], titles: Sequence[str]) -> str:
    """The same for several measurands, in which a laboratory has the same place in every panel."""
    shown = np.array(compared(findings))
    scales = findings.scales_side_by_side(measurands)
    charts = []
    for m, title, scale in zip(measurands, titles, scales, strict=True):
        charts.append(_equivalence_chart(findings, m, shown, "d", title, scale))
    return figures.panels(charts)


def _equivalence_chart(findings: Findings, m: int, shown: Indices, quantity: str, title: str, scale: Scale) -> Chart:
    e = findings.evaluation
    labs = [e.labs[i] for i in shown]
    labels = Labels(quantity, findings.measurands[m].unit, findings.relative, title=title, scale=scale)
    degrees = _degrees_as_points(findings, (m, shown))
    if findings.alternative is None:
        return figures.equivalence_chart(labs, degrees, labels)

    other = findings.alternative_degrees
    ends = None
    if has_intervals(findings.alternative):
        ends = other["d_low"][m, shown], other["d_high"][m, shown]
    alternative = Points(other["d"][m, shown], other["U"][m, shown], ends=ends)
    methods = method_title(e), f"Alternative: {method_title(findings.alternative)}"
    return figures.equivalence_chart(labs, degrees, labels, alternative, methods)


def results(findings: Findings, m: int, *, titled: bool = False) -> str:
    """The SVG of every result x ± 2u at measurand `m`, over the reference value and its band of ± 2u."""
    e = findings.evaluation
    shown = np.flatnonzero(e.reported[m])
    title = name(e.measurands[m]) if titled else ""
    unit = findings.measurands[m].unit
    labs = [e.labs[i] for i in shown]
    values = Points(e.x[m, shown], 2 * e.u[m, shown], findings.excluded[m, shown], excluded_from=findings.excluded_from)

    if e.lab_reference is not None and findings.by_set(m):
        # Values of different sets cannot be compared, so each is shown from its own reference value.
        values = replace(values, values=(e.x - e.lab_reference)[m, shown])
        labels = Labels("Result less its set's reference value", unit, title=title, scale=findings.scale_of(m))
        return figures.equivalence(labs, values, labels)

    if e.options.difference:
        labels = Labels("Difference from the pilot x", unit, findings.relative, title=title, scale=findings.scale_of(m))
    else:
        labels = Labels(capitalised(findings.quantity) or "Result x", unit, title=title)
    return figures.results(labs, values, labels, reference=e.reference[m], U_reference=2 * e.u_reference[m])


def normalised(findings: Findings, i: int) -> bool:
    """Whether this laboratory's graph shows d/U, because its measurands are too unlike for one scale."""
    U = findings.evaluation.U[:, i]
    return not findings.shares_scale or bool(np.nanmax(U) > UNLIKE * np.nanmin(U) > 0)


def laboratory(findings: Findings, i: int, *, titled: bool = False) -> str:
    """The SVG of laboratory `i`'s degrees of equivalence over all its measurands."""
    e = findings.evaluation
    shown = np.flatnonzero(np.isfinite(e.d[:, i]))
    U = e.U[shown, i]
    title = e.labs[i] if titled else ""
    if normalised(findings, i):
        labels = Labels("d / U", title=title, scale=Scale())
        degrees = _degrees_as_points(findings, (shown, i), divisor=U)
    else:
        labels = Labels(DEGREE, findings.unit, findings.relative, title=title, scale=findings.scale_for(typical(U)))
        degrees = _degrees_as_points(findings, (shown, i))
    return figures.laboratory([name(e.measurands[m]) for m in shown], degrees, labels)


def overview(findings: Findings) -> str:
    """The SVG of every En, by laboratory."""
    e = findings.evaluation
    shown = compared(findings)
    En = Points(e.En[:, shown], excluded=findings.excluded[:, shown], excluded_from=findings.excluded_from)
    labels = Labels(f"En (k = {e.options.en_k:g})", scale=Scale())
    # En = d / (k u) and U = 2u, so |d| ≤ U is the band |En| ≤ 2 / k.
    return figures.overview([e.labs[i] for i in shown], En, labels, limit=2 / e.options.en_k)


def compared(findings: Findings) -> list[int]:
    """The laboratories that have a degree of equivalence."""
    has_any = np.isfinite(findings.evaluation.d).any(axis=0)
    return [int(i) for i in np.flatnonzero(has_any)]
