"""The weighted mean with s² = max(0, (χ² − n + 1) / (Σp − Σp²/Σp)), where p = 1/u²."""

import numpy as np

from analysis.arrays import dot, others, total
from analysis.consistency import chi_squared
from analysis.methods.base import Fit, Sample, with_excess


def fit(sample: Sample) -> Fit:
    precision = sample.included / sample.u**2
    surplus = np.maximum(chi_squared(sample.x, precision) - (sample.n - 1), 0)
    return with_excess(sample, surplus * total(precision) / dot(precision, others(precision)))
