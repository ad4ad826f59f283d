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
        official_name, alternative_name = methods
        traces = _marked(x - shift, degrees, official_name)
        traces.append(Trace.of(alternative_name, SECOND, x + shift, alternative))
    return Chart(labs, traces, labels, Reference())


def results(labs: Sequence[str], values: Points, labels: Labels, *, reference: float, U_reference: float) -> str:
    """Each laboratory's result over the reference value and its band."""
    band = None
    if np.isfinite(reference):
        band = Reference(reference, U_reference, "Reference value ± expanded uncertainty")
    traces = _marked(np.arange(len(labs)), values)
    return to_svg(Chart(labs, traces, labels, band))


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
    mean = Reference(float(kept.y.mean())) if kept.y.size else None
    return to_svg(Chart(visits, traces, labels, mean))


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
        """Where these days fall on the horizontal axis, on which the middle of the first period is zero."""
        return np.asarray(np.interp(days, edges, np.arange(len(edges)) - 0.5), np.float64)

    pilots_days, pilots_points = pilot
    others_days, others_points = participants
    own = Trace.of("Pilot", RESULT, place(pilots_days), pilots_points)
    others = Trace.of("Participant", SECOND, place(others_days), others_points)
    others = replace(others, notes=names)
    return to_svg(Chart(slots, [own, others], labels, divided=True, curve=replace(curve, x=place(curve.x))))


@dataclass(frozen=True)
class RelativeSeries:
    """A series of relative data: its deviations from its own mean, by step of the route."""

    deviations: Mapping[int, float]
    pilot: bool


def relative_data(sets: Mapping[str, Sequence[RelativeSeries]], labels: Labels) -> str:
    """A slot for each set, in which the steps of its route run from left to right."""
    pilot: list[tuple[int, float, float]] = []
    others: list[tuple[int, float, float]] = []
    for slot, of_set in enumerate(sets.values()):
        all_steps: set[int] = set()
        for series in of_set:
            all_steps.update(series.deviations)
        steps = sorted(all_steps)
        places = dict(zip(steps, slot + _spread(len(steps), 0.45), strict=True))
        for series in of_set:
            rows = pilot if series.pilot else others
            line = len(rows)  # a number that no other line has
            for step, deviation in series.deviations.items():
                rows.append((line, places[step], deviation))
    traces = [_lines("Pilot", RESULT, pilot), _lines("Participant, against the pilot", SECOND, others)]
    return to_svg(Chart(list(sets), traces, labels, Reference(), divided=True))


def _lines(name: str, mark: Mark, rows: list[tuple[int, float, float]]) -> Trace:
    """A trace without bars, from rows of (line, x, y)."""
    line, x, y = np.reshape(rows, (-1, 3)).T
    return Trace(name, mark, x, y, y, y, line)
