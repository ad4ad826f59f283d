"""The power-moderated mean of Pommé and Keightley, Metrologia 52 (2015) S200.

It lies between the Paule-Mandel mean and the arithmetic mean: the fewer the laboratories, the less it trusts the
uncertainties that they state.
"""

from dataclasses import replace

import numpy as np

from analysis.arrays import Floats, dot, normalised, total
from analysis.methods import paule_mandel
from analysis.methods.base import Fit, Method, Sample, sum_of_squares, weighted


def fit(sample: Sample) -> Fit:
    """With the s of Paule and Mandel."""
    return _moderated(sample, paule_mandel.excess(sample))


def fit_without_s(sample: Sample) -> Fit:
    """For the outlier rule."""
    return _moderated(sample, np.zeros(len(sample.x)))


def _moderated(sample: Sample, s2: Floats) -> Fit:
    """w ∝ g = (u² + s²)^(−α/2)·S^(α−2), v = u² and u_reference² = 1/Σg.

    The exponent α = 2 − 3/n would be 2 for the Paule-Mandel mean, and 0 for the arithmetic one. S is the uncertainty of
    a typical result: S² = n·max(var(x)/n, 1/Σ(u² + s²)⁻¹).
    """
    n = sample.n
    variance = sample.u**2
    widened = variance + s2[:, None]
    alpha = (2 - 3 / n)[:, None]
    from_scatter = sum_of_squares(sample) / (n - 1)
    from_uncertainties = n / total(sample.included / widened)
    S2 = np.maximum(from_scatter, from_uncertainties)[:, None]
    g = sample.included * (S2 / widened) ** (alpha / 2) / S2

    # `weighted` gives u_reference² = Σw²·v. What 1/Σg has beyond that goes into u_reference and every u(d).
    propagated = weighted(sample, g, variance, s2)
    extra = 1 / total(g) - dot(normalised(g) ** 2, variance)
    u_reference = np.sqrt(propagated.u_reference**2 + extra)
    u_d = np.sqrt(propagated.u_d**2 + extra[:, None])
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
