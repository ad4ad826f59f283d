"""How the artefacts behaved between visits: relative data for everyone, and stability for the pilot."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from analysis.arrays import Flags, Floats, Indices, ReadOnlyArrays, quotient
from analysis.brackets import bracket, pilot_rows, routes
from analysis.reduction import random_part
from analysis.results import Results

UNSTABLE_BEYOND = 3  # standard uncertainties; at 2, one change in twenty of a stable artefact would be flagged


@dataclass(frozen=True, eq=False)
class Series(ReadOnlyArrays):
    """One laboratory's visits to one measurand and set, as deviations from their own mean."""

    artefact: str
    point: str
    set: str
    lab: str
    steps: Indices
    deviations: Floats


@dataclass(frozen=True, eq=False)
class Stability(ReadOnlyArrays):
    """The pilot's values for one measurand and set. The last three arrays compare each visit with the next."""

    artefact: str
    point: str
    set: str
    steps: Indices
    values: Floats
    changes: Floats
    u_changes: Floats
    unstable: Flags


def relative_data(results: Results, pilot: str, relative: bool = False) -> tuple[Series, ...]:
    """Series that show an unstable artefact and hide every laboratory's offset, so that all may see them.

    For each measurand and set, the pilot's series is its values, and a participant's is y − P over its rounds; each has
    its own mean subtracted. When relative, a participant's is y/P, and each is divided by its mean, less 1. A single
    visit says nothing and gives no series.

    >>> results = Results(lab=["P", "A", "P", "A", "P"], step=[1, 2, 3, 4, 5], value=[5, 9, 5, 11, 8], u=1)
    >>> [(series.lab, series.deviations.tolist()) for series in relative_data(results, "P")]
    [('P', [-1.0, -1.0, 2.0]), ('A', [-0.25, 0.25])]
    """
    brackets = bracket(results, pilot)
    quantity = results.value.copy()
    quantity[brackets.visit] = brackets.difference(results.value, relative)
    by_pilot = pilot_rows(results, pilot)
    found = []
    for (artefact, point, travelling, lab), rows in _series(results, brackets.pilot, brackets.visit).items():
        if len(rows) == 1:
            continue
        mean = quantity[rows].mean(keepdims=True)
        deviations = quantity[rows] - mean
        # Relative series must all be divided by their mean. If one were only shifted by it, a participant could solve
        # for the pilot's value. A participant's quantity here is y/P − 1, so the mean of its y/P is one more.
        if relative and by_pilot[rows[0]]:
            deviations = quotient(deviations, mean)
        elif relative:
            deviations = quotient(deviations, mean + 1)
        found.append(Series(artefact, point, travelling, lab, results.step[rows], deviations))
    return tuple(found)


def pilot_stability(results: Results, pilot: str, relative: bool = False) -> tuple[Stability, ...]:
    """The pilot's values, and their change from each visit to the next. It holds values, so it is not for all to see.

    A change has the uncertainty √(r₁² + r₂²) of the two random parts; where the pilot states none, its whole u stands
    in. It is `unstable` beyond three times that. When relative, both are fractions of the mean of the two values.

    >>> (stability,) = pilot_stability(Results(lab=["P"] * 3, step=[1, 3, 5], value=[5, 5.1, 7], u=0.1), "P")
    >>> stability.unstable
    array([False,  True])
    """
    # The pilot's correlated part is the same at both visits, and cancels in their difference.
    random = random_part(results)
    noise = np.where(random > 0, random, results.u)
    found = []
    for (artefact, point, travelling, _), rows in _series(results, bracket(results, pilot).pilot).items():
        values = results.value[rows]
        changes = np.diff(values)
        u = np.hypot(noise[rows[:-1]], noise[rows[1:]])
        unstable = np.abs(changes) > UNSTABLE_BEYOND * u
        if relative:
            size = (values[:-1] + values[1:]) / 2
            changes = quotient(changes, size)
            u = quotient(u, np.abs(size))
        found.append(Stability(artefact, point, travelling, results.step[rows], values, changes, u, unstable))
    return tuple(found)


def _series(results: Results, *visits: Indices) -> dict[tuple[str, str, str, str], list[int]]:
    """Rows in order of step, under their artefact, point, set and laboratory, by measurand and set."""
    rows = np.concatenate(visits)
    series = defaultdict(list)
    for row in rows[np.argsort(routes(results)[rows], kind="stable")].tolist():
        series[results.artefact[row], results.point[row], results.set[row], results.labels[row]].append(row)
    return series
