"""An evaluation's arrays handed to the graphs. A `titled` graph names its subject, for use without a caption."""

import numpy as np

from analysis.arrays import Floats, Indices
from kcportal import figures
from kcportal.figures import Labels, Points, Scale
from kcportal.findings.context import Findings, has_intervals, method_title
from kcportal.findings.numbers import typical
from kcportal.findings.words import capitalised, name

DEGREE = "Degree of equivalence d"
UNLIKE = 30  # measurands whose uncertainties differ by more than this factor cannot share an axis


def _degrees(findings: Findings, where: tuple[int | Indices, int | Indices], divisor: Floats | float = 1.0) -> Points:
    e = findings.evaluation
    d, U, low, high = (array[where] / divisor for array in (e.d, e.U, e.d_low, e.d_high))
    return Points(d, U, findings.excluded[where], (low, high) if findings.uneven else None)


def equivalence(findings: Findings, m: int, *, titled: bool = False) -> str:
    e, shown = findings.evaluation, np.flatnonzero(np.isfinite(findings.evaluation.d[m]))
    labels = Labels(
        DEGREE, findings.unit, findings.relative, title=name(e.measurands[m]) * titled, scale=findings.scale_of(m)
    )
    labs, degrees = [e.labs[i] for i in shown], _degrees(findings, (m, shown))
    if findings.alternative is None:
        return figures.equivalence(labs, degrees, labels)
    d, U, low, high = (array[m, shown] for array in findings.other.values())
    other = Points(d, U, ends=(low, high) if has_intervals(findings.alternative) else None)
    methods = method_title(e), f"Alternative: {method_title(findings.alternative)}"
    return figures.equivalence(labs, degrees, labels, alternative=other, methods=methods)


def results(findings: Findings, m: int, *, titled: bool = False) -> str:
    e, shown = findings.evaluation, np.flatnonzero(findings.evaluation.reported[m])
    title = name(e.measurands[m]) * titled
    if e.options.difference:
        labels = Labels(
            "Difference from the pilot x", findings.unit, findings.relative, title=title, scale=findings.scale_of(m)
        )
    else:
        labels = Labels(capitalised(findings.quantity) or "Result x", findings.unit, title=title)
    values = Points(e.x[m, shown], 2 * e.u[m, shown], findings.excluded[m, shown])
    labs = [e.labs[i] for i in shown]
    return figures.results(labs, values, labels, reference=e.reference[m], U_reference=2 * e.u_reference[m])


def normalised(findings: Findings, i: int) -> bool:
    """Whether this laboratory's graph shows d/U, because its measurands are too unlike for one scale."""
    U = findings.evaluation.U[:, i]
    return bool(np.nanmax(U) > UNLIKE * np.nanmin(U) > 0)


def laboratory(findings: Findings, i: int, *, titled: bool = False) -> str:
    e, shown = findings.evaluation, np.flatnonzero(np.isfinite(findings.evaluation.d[:, i]))
    U, title = e.U[shown, i], e.labs[i] * titled
    if normalised(findings, i):
        labels, degrees = Labels("d / U", title=title, scale=Scale()), _degrees(findings, (shown, i), U)
    else:
        labels = Labels(DEGREE, findings.unit, findings.relative, title=title, scale=findings.scale_for(typical(U)))
        degrees = _degrees(findings, (shown, i))
    return figures.laboratory([name(e.measurands[m]) for m in shown], degrees, labels)


def overview(findings: Findings) -> str:
    e, shown = findings.evaluation, compared(findings)
    En = Points(e.En[:, shown], excluded=findings.excluded[:, shown])
    labels = Labels(f"En (k = {e.options.en_k:g})", scale=Scale())
    return figures.overview([e.labs[i] for i in shown], En, labels, limit=2 / e.options.en_k)


def compared(findings: Findings) -> list[int]:
    """The laboratories that have a degree of equivalence."""
    return [int(i) for i in np.flatnonzero(np.isfinite(findings.evaluation.d).any(axis=0))]
