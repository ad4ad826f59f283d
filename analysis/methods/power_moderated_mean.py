"""The power-moderated mean, which lies between the Paule-Mandel mean and the arithmetic mean."""

from dataclasses import replace

import numpy as np

from analysis.arrays import Floats, dot, normalised, total
from analysis.methods import paule_mandel
from analysis.methods.base import Fit, Method, Sample, sum_of_squares, weighted


def fit(sample: Sample) -> Fit:
    return _moderated(sample, paule_mandel.excess(sample))


def fit_without_s(sample: Sample) -> Fit:
    return _moderated(sample, np.zeros(len(sample.x)))


def _moderated(sample: Sample, s2: Floats) -> Fit:
    """g = (u² + s²)^(−α/2)·S^(α−2), with α = 2 − 3/n; the reference value's variance is 1/Σg."""
    n, variance = sample.n, sample.u**2
    widened, alpha = variance + s2[:, None], (2 - 3 / n)[:, None]
    typical = np.maximum(sum_of_squares(sample) / (n - 1), n / total(sample.included / widened))[:, None]  # S²
    g = sample.included * (typical / widened) ** (alpha / 2) / typical
    propagated = weighted(sample, g, variance, s2)
    extra = 1 / total(g) - dot(normalised(g) ** 2, variance)
    u_reference, u_d = np.sqrt(propagated.u_reference**2 + extra), np.sqrt(propagated.u_d**2 + extra[:, None])
    return replace(propagated, u_reference=u_reference, u_d=u_d)


METHOD = Method(
    name="power-moderated-mean",
    title="Power-moderated mean",
    explanation="Evens out the Paule-Mandel weights, the more so the fewer the laboratories. Used in radioactivity.",
    options=("outliers",),
    _fit=fit,
    _fit_without_s=fit_without_s,
    has_weights=True,
    has_s=True,
)
