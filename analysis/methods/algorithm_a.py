"""Algorithm A: Huber's robust mean x* and standard deviation s*, as proficiency tests use them."""

import numpy as np

from analysis.arrays import total
from analysis.methods.base import Fit, Method, Sample
from analysis.methods.median_mad import median_and_made, robust

CLIP = 1.5  # in units of s*
RESTORE = 1.13339  # clipping shrinks the standard deviation of normal values; this factor undoes that
MOST_ROUNDS = 100_000  # tens are usual, and thousands when a third of the results lie far from the rest


def fit(sample: Sample) -> Fit:
    """From the median and MADe: clip every x to x* ± 1.5·s*, take their mean and standard deviation, and repeat."""
    centre, spread = median_and_made(sample)
    # The measurands that have yet to settle. With no spread, everything would be clipped to the median.
    moving = np.flatnonzero(spread > 0)
    rounds = 0
    while len(moving) and rounds < MOST_ROUNDS:
        included, n = sample.included[moving], sample.n[moving]
        reach = CLIP * spread[moving, None]
        clipped = np.clip(sample.x[moving] - centre[moving, None], -reach, reach)  # measured from x*
        shift = total(np.where(included, clipped, 0)) / n
        deviations = np.where(included, clipped - shift[:, None], 0)
        new_spread = RESTORE * np.sqrt(total(deviations**2) / (n - 1))
        # The centre cannot settle more finely than its own rounding.
        tolerance = 1e-13 * new_spread + 1e-15 * np.abs(centre[moving])
        settled = np.maximum(np.abs(shift), np.abs(new_spread - spread[moving])) <= tolerance
        centre[moving] += shift
        spread[moving] = new_spread
        moving = moving[~settled]
        rounds += 1
    found = robust(sample, centre, spread)
    found.problems.update(dict.fromkeys(moving.tolist(), "Algorithm A does not converge on these results."))
    return found


METHOD = Method(
    name="algorithm-a",
    title="Algorithm A",
    explanation="A robust mean: results far from the rest are pulled in, and its uncertainty comes from the scatter.",
    options=(),
    _fit=fit,
)
