"""The χ² test, and the excess variance that brings χ² down to a target."""

import numpy as np
from scipy.special import chdtri

from analysis.arrays import Flags, Floats, Indices, dot, total

SIGNIFICANCE = 0.05


def residuals(x: Floats, precision: Floats) -> Floats:
    """x minus its weighted mean. A precision is 1/variance, or zero for a laboratory that takes no part."""
    return x - (dot(precision, x) / total(precision))[..., None]


def chi_squared(x: Floats, precision: Floats) -> Floats:
    return dot(precision, residuals(x, precision) ** 2)


def critical_value(n: Indices) -> Floats:
    """χ²₀.₀₅(n − 1) for n laboratories."""
    sizes, place = np.unique(n, return_inverse=True)
    critical: Floats = chdtri(sizes - 1.0, SIGNIFICANCE)[place]
    return critical


def excess_variance(x: Floats, variance: Floats, included: Flags, target: Floats) -> Floats:
    """The s² that, added to every variance, makes χ² equal the target; zero where χ² is no greater already.

    χ² is a sum of terms a/(λ + s²) with a, λ > 0, so 1/χ² rises and is concave in s². Newton's steps on 1/χ² from
    zero therefore stay below the root and rise to it: they cannot overshoot, at any scale.
    """
    s2 = np.zeros(len(x))
    rows = np.arange(len(x))
    while len(rows):
        precision = included[rows] / (variance[rows] + s2[rows, None])
        residual = residuals(x[rows], precision)
        pull = precision * residual
        chi2, slope = dot(pull, residual), dot(pull, pull)
        above = chi2 > target[rows] * (1 + 1e-13)
        rows, chi2 = rows[above], chi2[above]
        s2[rows] += (chi2 / target[rows] - 1) * chi2 / slope[above]
    return s2
