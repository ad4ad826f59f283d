"""The χ² test, and the excess variance that brings χ² down to a target."""

from functools import cache

import numpy as np
from scipy.special import chdtri

from analysis.arrays import Flags, Floats, Indices, dot, read_only, total

SIGNIFICANCE = 0.05  # the customary level: one consistent comparison in twenty fails the test by chance


def residuals(x: Floats, precision: Floats) -> Floats:
    """x minus its weighted mean. A precision is 1/variance, or zero for a laboratory that takes no part."""
    return x - (dot(precision, x) / total(precision))[..., None]


def chi_squared(x: Floats, precision: Floats) -> Floats:
    """χ² = Σ (x − x̄)²/variance about the weighted mean x̄, as in procedure A of Cox, Metrologia 39 (2002) 589."""
    return dot(precision, residuals(x, precision) ** 2)


def critical_value(n: Indices) -> Floats:
    """χ²₀.₀₅(n − 1) for n laboratories."""
    return _critical_values(int(n.max()))[n]


@cache
def _critical_values(most: int) -> Floats:
    """The critical value for each number of laboratories from 0 to `most`, so that n can index it."""
    return read_only(np.asarray(chdtri(np.arange(-1, most), SIGNIFICANCE), dtype=np.float64))


def excess_variance(x: Floats, variance: Floats, included: Flags, target: Floats | Indices) -> Floats:
    """The s² that, added to every variance, makes χ² equal the target; zero where χ² is no greater already.

    χ² is a sum of terms a/(λ + s²) with a, λ > 0, so 1/χ² rises and is concave in s². Newton's steps on 1/χ² from
    zero therefore stay below the root and rise to it: they cannot overshoot, at any scale.
    """
    s2 = np.zeros(len(x))
    counted = included.astype(np.float64)
    while True:
        precision = variance + s2[:, None]
        np.divide(counted, precision, out=precision)
        residual = residuals(x, precision)
        pull = np.multiply(precision, residual, out=precision)
        chi2 = dot(pull, residual)
        above = chi2 > target * (1 + 1e-13)
        if not above.any():
            return s2
        # Newton's step. χ² falls with s² at the rate Σ pull².
        step = np.divide((chi2 / target - 1) * chi2, dot(pull, pull), out=np.zeros_like(s2), where=above)
        s2 += step
