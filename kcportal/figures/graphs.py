"""The graphs of a comparison. Each takes plain arrays and labels and returns SVG."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from kcportal.figures.axis import Floats, Labels, periods
from kcportal.figures.canvas import GREY, INK, Mark
from kcportal.figures.chart import to_svg
from kcportal.figures.traces import Chart, Curve, Points, Reference, Trace

RESULT = Mark("o")
EXCLUDED = Mark("D", INK, filled=False)
SECOND = Mark("s", GREY, size=3.8)
EARLIER = Mark("^", GREY, filled=False)
DROPPED = Mark("X", INK, filled=False, size=6)
METHODS = ("Evaluation", "Alternative evaluation")


def _marked(x: ArrayLike, points: Points, name: str = "") -> list[Trace]:
    """Two traces: the included results, and the excluded ones in a shape that differs in greyscale too."""
    return [
        Trace.of(name, RESULT, x, points, excluded=False),
        Trace.of(f"Excluded from {points.excluded_from}", EXCLUDED, x, points, excluded=True),
    ]


def _spread(count: int, reach: float) -> np.ndarray:
    """Offsets that space `count` points evenly within a slot."""
    return reach * (2 * np.arange(count) + 1 - count) / max(count, 1)


def equivalence(
    labs: Sequence[str],
    degrees: Points,
    labels: Labels,
    *,
    alternative: Points | None = None,
    methods: tuple[str, str] = METHODS,
) -> str:
    """Each laboratory's degree of equivalence, optionally with another evaluation's beside it."""
    return to_svg(equivalence_chart(labs, degrees, labels, alternative, methods))


def equivalence_chart(
    labs: Sequence[str],
    degrees: Points,
    labels: Labels,
    alternative: Points | None = None,
    methods: tuple[str, str] = METHODS,
) -> Chart:
    """The same before it is drawn, to be one of several panels."""
    x = np.arange(len(labs))
    if alternative is None:
        traces = _marked(x, degrees)
    else:
        shift = min(0.2, 0.015 * len(labs))
        traces = [*_marked(x - shift, degrees, methods[0]), Trace.of(methods[1], SECOND, x + shift, alternative)]
    return Chart(labs, traces, labels, Reference())


def results(labs: Sequence[str], values: Points, labels: Labels, *, reference: float, U_reference: float) -> str:
    """Each laboratory's result over the reference value and its band."""
    band = Reference(reference, U_reference, "Reference value ± expanded uncertainty")
    return to_svg(Chart(labs, _marked(np.arange(len(labs)), values), labels, band if np.isfinite(reference) else None))


def laboratory(measurands: Sequence[str], degrees: Points, labels: Labels) -> str:
    """One laboratory's degrees of equivalence over all measurands."""
    return to_svg(Chart(measurands, _marked(np.arange(len(measurands)), degrees), labels, Reference()))


def overview(labs: Sequence[str], En: Points, labels: Labels, *, limit: float = 1.0, band_name: str = "") -> str:
    """Every En, given as a row for each measurand. Within a laboratory's slot the measurands run from left to right."""
    x = np.arange(len(labs)) + _spread(len(np.asarray(En.values)), 0.4)[:, None]
    sizes = np.abs(np.asarray(En.values, float))
    sizes = np.append(sizes[np.isfinite(sizes)], 0)  # never empty
    # A few large En must not squeeze the band, which is what the reader looks at. They become arrows.
    reach = max(4 * limit, 2 * np.quantile(sizes, 0.8))
    band = Reference(0, limit, band_name or f"|En| ≤ {limit:.3g}")
    return to_svg(Chart(labs, _marked(x, En), labels, band, divided=True, reach=reach))


def stability(visits: Sequence[str], values: Points, labels: Labels, *, earlier: int = 0) -> str:
    """An artefact's values in order of time: `earlier` calibrations, then the pilot's visits, of which the
    `excluded` ones were dropped. The line is the mean of the visits that were kept."""
    x = np.arange(len(visits))
    y = np.asarray(values.values, float)
    before = Points(np.where(x < earlier, y, np.nan), values.U, values.excluded)
    during = Points(np.where(x >= earlier, y, np.nan), values.U, values.excluded)
    kept = Trace.of("Pilot's visit", RESULT, x, during, excluded=False).joined()
    traces = [
        Trace.of("Earlier calibration", EARLIER, x, before),
        kept,
        Trace.of("Dropped", DROPPED, x, during, excluded=True),
    ]
    return to_svg(Chart(visits, traces, labels, Reference(float(kept.y.mean())) if kept.y.size else None))


def drift(
    *,
    pilot: tuple[Floats, Points],
    participants: tuple[Floats, Points],
    names: Sequence[str],
    curve: Curve,
    labels: Labels,
) -> str:
    """Values over their days since 1970, with the curve through the pilot's. `names` are those of the participants."""
    slots, edges = periods(curve.x[0], curve.x[-1])

    def place(days: Floats) -> Floats:
        return np.asarray(np.interp(days, edges, np.arange(len(edges)) - 0.5), np.float64)

    own = Trace.of("Pilot", RESULT, place(pilot[0]), pilot[1])
    others = replace(Trace.of("Participant", SECOND, place(participants[0]), participants[1]), notes=names)
    return to_svg(Chart(slots, [own, others], labels, divided=True, curve=replace(curve, x=place(curve.x))))


@dataclass(frozen=True)
class Drift:
    """A series of relative data: its deviations from its own mean, by step of the route."""

    deviations: Mapping[int, float]
    pilot: bool


def relative_data(sets: Mapping[str, Sequence[Drift]], labels: Labels) -> str:
    """A slot for each set, in which the steps of its route run from left to right."""
    pilot: list[tuple[int, float, float]] = []
    others: list[tuple[int, float, float]] = []
    for slot, drifts in enumerate(sets.values()):
        all_steps: set[int] = set()
        for of_measurand in drifts:
            all_steps.update(of_measurand.deviations)
        steps = sorted(all_steps)
        places = dict(zip(steps, slot + _spread(len(steps), 0.45), strict=True))
        for drift in drifts:
            rows = pilot if drift.pilot else others
            line = len(rows)  # a number that no other line has
            rows += [(line, places[step], deviation) for step, deviation in drift.deviations.items()]
    traces = [_lines("Pilot", RESULT, pilot), _lines("Participant, against the pilot", SECOND, others)]
    return to_svg(Chart(list(sets), traces, labels, Reference(), divided=True))


def _lines(name: str, mark: Mark, rows: list[tuple[int, float, float]]) -> Trace:
    """A trace without bars, from rows of (line, x, y)."""
    line, x, y = np.reshape(rows, (-1, 3)).T
    return Trace(name, mark, x, y, y, y, line)
