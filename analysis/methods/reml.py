"""The weighted mean with the s² at the global maximum of the restricted likelihood.

The likelihood can have several maxima, so every one is bracketed on a grid, refined, and compared with s² = 0.
"""

import numpy as np

from analysis.arrays import Flags, Floats, Indices, dot, others, total
from analysis.consistency import chi_squared, residuals
from analysis.methods import weighted_mean
from analysis.methods.base import Fit, Method, Sample, sum_of_squares, with_excess

GRID_RATIO = 1.05  # between neighbouring values of s² + min(u²): no weight changes by more from one to the next
BISECTIONS = 55


def fit(sample: Sample) -> Fit:
    rows, low, high = _bracket_maxima(sample)
    x, variance, included = sample.x[rows], sample.u[rows] ** 2, sample.included[rows]
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        rising = _rising(x, included / (variance + middle[:, None]))
        low, high = np.where(rising, middle, low), np.where(rising, high, middle)
    every = np.arange(len(sample.x))
    rows, s2 = np.concatenate([every, rows]), np.concatenate([np.zeros(len(every)), low])
    best_first = np.lexsort((_deviance(sample, rows, s2), rows))
    return with_excess(sample, s2[best_first[np.searchsorted(rows[best_first], every)]])


def _bracket_maxima(sample: Sample) -> tuple[Indices, Floats, Floats]:
    """The row, and the s² on either side, of each place where the likelihood turns from rising to falling."""
    variance = sample.u**2
    least = np.where(sample.included, variance, np.inf).min(axis=1)
    # Beyond both the largest variance and twice the sample variance, the likelihood only falls.
    limit = np.maximum((variance * sample.included).max(axis=1), 2 * sum_of_squares(sample) / (sample.n - 1))
    rows, low = np.arange(len(least)), np.zeros(len(least))
    rose = _rising(sample.x, sample.included / variance)
    found = []
    while len(rows):
        high = (low + least[rows]) * GRID_RATIO - least[rows]
        rises = _rising(sample.x[rows], sample.included[rows] / (variance[rows] + high[:, None]))
        turned, unfinished = rose & ~rises, high <= limit[rows]
        found.append((rows[turned], low[turned], high[turned]))
        rows, low, rose = rows[unfinished], high[unfinished], rises[unfinished]
    rows, low, high = map(np.concatenate, zip(*found, strict=True))
    return rows, low, high


def _rising(x: Floats, precision: Floats) -> Flags:
    """Whether the likelihood rises with s²: Σp²(x − μ)² > Σp − Σp²/Σp."""
    pull = precision * residuals(x, precision)
    return dot(pull, pull) > dot(precision, others(precision)) / total(precision)


def _deviance(sample: Sample, rows: Indices, s2: Floats) -> Floats:
    """−2 ln of the restricted likelihood, but for a constant."""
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
