"""The mean weighted by 1/u²: procedure A of Cox, Metrologia 39 (2002) 589."""

from analysis.methods.base import Fit, Method, Sample, weighted


def fit(sample: Sample) -> Fit:
    """w ∝ 1/u² and v = u². Of all weighted means of independent results, this one has the least variance."""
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
    is_usual=True,
)
