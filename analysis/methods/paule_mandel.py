"""The weighted mean with an excess variance s² such that χ² = n − 1."""

from analysis.arrays import Floats
from analysis.consistency import excess_variance
from analysis.methods import weighted_mean
from analysis.methods.base import Fit, Method, Sample, with_excess


def fit(sample: Sample) -> Fit:
    return with_excess(sample, excess(sample))


def excess(sample: Sample) -> Floats:
    return excess_variance(sample.x, sample.u**2, sample.included, sample.n - 1)


METHOD = Method(
    name="paule-mandel",
    title="Paule-Mandel mean",
    explanation="Adds the same term s to every uncertainty, just enough to bring χ² down to n − 1.",
    options=("outliers",),
    _fit=fit,
    _fit_without_s=weighted_mean.fit,
    has_weights=True,
    has_s=True,
)
