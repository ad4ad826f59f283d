"""The arithmetic mean, with the laboratories' own uncertainties propagated."""

import numpy as np

from analysis.methods.base import Fit, Method, Sample, weighted


def fit(sample: Sample) -> Fit:
    """w = 1/n and v = u²."""
    return weighted(sample, np.ones_like(sample.x), sample.u**2)


METHOD = Method(
    name="mean",
    title="Arithmetic mean",
    explanation="Gives every laboratory the same weight, whatever uncertainty it states.",
    options=("outliers",),
    _fit=fit,
    _fit_without_s=fit,
    has_weights=True,
)
