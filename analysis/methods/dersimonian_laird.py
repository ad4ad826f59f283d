"""The weighted mean with an excess variance, after DerSimonian and Laird, Control. Clin. Trials 7 (1986) 177."""

import numpy as np

from analysis.arrays import dot, others, total
from analysis.consistency import chi_squared
from analysis.methods import weighted_mean
from analysis.methods.base import Fit, Method, Sample, with_excess


def fit(sample: Sample) -> Fit:
    """w ∝ 1/v and v = u² + s², with s² = max(0, (χ² − n + 1) / (Σp − Σp²/Σp)) and the precision p = 1/u²."""
    precision = sample.included / sample.u**2
    surplus = np.maximum(chi_squared(sample.x, precision) - (sample.n - 1), 0)
    # Σp − Σp²/Σp is written as Σ p·(the others' p) / Σp, which does not cancel when one p dwarfs the rest.
    s2 = surplus * total(precision) / dot(precision, others(precision))
    return with_excess(sample, s2)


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
