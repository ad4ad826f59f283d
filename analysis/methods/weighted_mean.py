"""The mean weighted by 1/u²."""

from analysis.methods.base import Fit, Sample, weighted


def fit(sample: Sample) -> Fit:
    variance = sample.u**2
    return weighted(sample, 1 / variance, variance)
