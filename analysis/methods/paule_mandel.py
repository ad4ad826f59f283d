"""The weighted mean with an excess variance s² such that χ² = n − 1."""

from analysis.arrays import Floats
from analysis.consistency import excess_variance
from analysis.methods.base import Fit, Sample, with_excess


def fit(sample: Sample) -> Fit:
    return with_excess(sample, excess(sample))


def excess(sample: Sample) -> Floats:
    return excess_variance(sample.x, sample.u**2, sample.included, sample.n - 1)
