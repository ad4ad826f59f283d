"""The weighted mean with s² = max(0, (χ² − n + 1) / (Σp − Σp²/Σp)), where p = 1/u²."""

import numpy as np

from analysis.arrays import dot, others, total
from analysis.consistency import chi_squared
from analysis.methods import weighted_mean
from analysis.methods.base import Fit, Method, Sample, with_excess


def fit(sample: Sample) -> Fit:
    precision = sample.included / sample.u**2
    surplus = np.maximum(chi_squared(sample.x, precision) - (sample.n - 1), 0)
    return with_excess(sample, surplus * total(precision) / dot(precision, others(precision)))


METHOD = Method(
    name="dersimonian-laird",
    title="DerSimonian-Laird mean",
    explanation="Adds the same term s to every uncertainty, estimated in one step from the excess of χ².",
    options=("outliers",),
    _fit=fit,
    _fit_without_s=weighted_mean.fit,
    has_weights=True,
    has_s=True,
)
