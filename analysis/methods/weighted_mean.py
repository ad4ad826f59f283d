"""The mean weighted by 1/u²."""

from analysis.methods.base import Fit, Method, Sample, weighted


def fit(sample: Sample) -> Fit:
    variance = sample.u**2
    return weighted(sample, 1 / variance, variance)


METHOD = Method(
    name="weighted-mean",
    title="Weighted mean",
    explanation="Weights each laboratory by 1/u². The usual choice when the results are consistent.",
    options=("outliers",),
    _fit=fit,
    _fit_without_s=fit,
    has_weights=True,
)
