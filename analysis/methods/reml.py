"""The weighted mean with the s² at the global maximum of the restricted likelihood.

The likelihood can have several maxima, so every one is bracketed on a grid, refined, and compared with s² = 0.
Viechtbauer, J. Educ. Behav. Stat. 30 (2005) 261, gives the model and its likelihood.
"""

import numpy as np

from analysis.arrays import Flags, Floats, Indices, dot, others, total
from analysis.consistency import chi_squared, residuals
from analysis.methods import weighted_mean
from analysis.methods.base import Fit, Method, Sample, sum_of_squares, with_excess

GRID_RATIO = 1.05  # between neighbouring values of s² + min(u²): no weight changes by more from one to the next
BISECTIONS = 55  # enough to halve a step of the grid down to the last bit


def fit(sample: Sample) -> Fit:
    """w ∝ 1/v and v = u² + s², with the most likely s²."""
    rows, s2 = _local_maxima(sample)
    # The likelihood may be greatest at the boundary, so s² = 0 is a candidate for every measurand.
    every_row = np.arange(len(sample.x))
    rows = np.concatenate([every_row, rows])
    s2 = np.concatenate([np.zeros(len(every_row)), s2])
    # Sort the candidates by row, the most likely first, and take the first of each row.
    order = np.lexsort((_deviance(sample, rows, s2), rows))
    best = order[np.searchsorted(rows[order], every_row)]
    return with_excess(sample, s2[best])


def _local_maxima(sample: Sample) -> tuple[Indices, Floats]:
    """The row and the s² of each maximum, found by bisection. A row may have none, or several."""
    rows, low, high = _bracket_maxima(sample)
    x, variance, included = sample.x[rows], sample.u[rows] ** 2, sample.included[rows]
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        rising = _rising(x, included / (variance + middle[:, None]))
        low = np.where(rising, middle, low)
        high = np.where(rising, high, middle)
    return rows, low


def _bracket_maxima(sample: Sample) -> tuple[Indices, Floats, Floats]:
    """The row, and the s² on either side, of each place where the likelihood turns from rising to falling."""
    variance = sample.u**2
    least = np.where(sample.included, variance, np.inf).min(axis=1)
    # Beyond both the largest variance and twice the sample variance, the likelihood only falls.
    largest = (variance * sample.included).max(axis=1)
    limit = np.maximum(largest, 2 * sum_of_squares(sample) / (sample.n - 1))

    # All rows walk up their grids together, and each drops out at its limit.
    rows = np.arange(len(least))
    low = np.zeros(len(least))
    rose = _rising(sample.x, sample.included / variance)
    found_rows, found_low, found_high = [], [], []
    while len(rows):
        high = (low + least[rows]) * GRID_RATIO - least[rows]
        rises = _rising(sample.x[rows], sample.included[rows] / (variance[rows] + high[:, None]))
        turned = rose & ~rises
        found_rows.append(rows[turned])
        found_low.append(low[turned])
        found_high.append(high[turned])
        unfinished = high <= limit[rows]
        rows, low, rose = rows[unfinished], high[unfinished], rises[unfinished]
    return np.concatenate(found_rows), np.concatenate(found_low), np.concatenate(found_high)


def _rising(x: Floats, precision: Floats) -> Flags:
    """Whether the likelihood rises with s²: Σp²(x − μ)² > Σp − Σp²/Σp, for p = 1/(u² + s²) and their mean μ."""
    pull = precision * residuals(x, precision)
    return dot(pull, pull) > dot(precision, others(precision)) / total(precision)


def _deviance(sample: Sample, rows: Indices, s2: Floats) -> Floats:
    """−2 ln of the restricted likelihood, but for a constant: Σ ln(u² + s²) + ln Σ 1/(u² + s²) + χ²."""
    variance = sample.u[rows] ** 2 + s2[:, None]
    precision = sample.included[rows] / variance
    spread = total(np.log(variance) * sample.included[rows]) + np.log(total(precision))
    return spread + chi_squared(sample.x[rows], precision)


METHOD = Method(
    name="reml",
    title="Restricted maximum likelihood",
    explanation="Adds the same term s to every uncertainty, at the value that makes the results most likely.",
    options=("outliers",),
    _fit=fit,
    _fit_without_s=weighted_mean.fit,
    has_weights=True,
    has_s=True,
)
