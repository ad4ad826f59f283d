"""The weighted mean with an excess variance, after Paule and Mandel, J. Res. Natl. Bur. Stand. 87 (1982) 377."""

from analysis.arrays import Floats
from analysis.consistency import excess_variance
from analysis.methods import weighted_mean
from analysis.methods.base import Fit, Method, Sample, with_excess


def fit(sample: Sample) -> Fit:
    """w ∝ 1/v and v = u² + s²."""
    return with_excess(sample, excess(sample))


def excess(sample: Sample) -> Floats:
    """The s² that brings χ² down to n − 1, its expected value for consistent results; zero if it is no greater."""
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
