"""The weighted mean with an excess variance, after DerSimonian and Laird, Control. Clin. Trials 7 (1986) 177."""

import numpy as np

from analysis.arrays import Floats, dot, others, total
from analysis.consistency import chi_squared
from analysis.methods import weighted_mean
from analysis.methods.base import Fit, Method, Sample, with_excess
from analysis.methods.bootstrap import bootstrap_pairs, with_bootstrap


def fit(sample: Sample, bootstrap: bool, draws: int, seed: int) -> Fit:
    """w ∝ 1/v and v = u² + s², with s² = max(0, (χ² − n + 1) / (Σp − Σp²/Σp)) and the precision p = 1/u²."""
    precision = sample.included / sample.u**2
    surplus = np.maximum(chi_squared(sample.x, precision) - (sample.n - 1), 0)
    # Σp − Σp²/Σp is written as Σ p·(the others' p) / Σp, which does not cancel when one p dwarfs the rest.
    s2 = surplus * total(precision) / dot(precision, others(precision))
    plain = with_excess(sample, s2)
    return with_bootstrap(sample, plain, draws, seed) if bootstrap else plain


def pairs(sample: Sample, bootstrap: bool, draws: int, seed: int) -> Floats | None:
    """Only the bootstrap has a bilateral U of its own."""
    return bootstrap_pairs(sample) if bootstrap else None


METHOD = Method(
    name="dersimonian-laird",
    title="DerSimonian-Laird mean",
    explanation="Adds the same term s to every uncertainty, estimated in one step from the excess of χ².",
    options=("outliers", "bootstrap", "draws", "seed"),
    _fit=fit,
    _fit_without_s=weighted_mean.fit,
    has_weights=True,
    has_s=True,
    draws_with="bootstrap",
    _pairs=pairs,
    is_usual=True,
)
