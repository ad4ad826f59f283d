"""The weighted mean with cut-off, and a Mandel-Paule step that aims at the critical value of χ² (CCPR-G2).

The cut-off keeps a laboratory that states a very small uncertainty from fixing the reference value alone.
"""

from dataclasses import replace

import numpy as np

from analysis.arrays import Floats, total
from analysis.consistency import critical_value, excess_variance
from analysis.declaration import Option
from analysis.methods.base import Fit, Method, Sample, weighted

INCLUDE_S = Option(
    name="include_s",
    kind=bool,
    label="Add s to the uncertainties too",
    help="Otherwise the term s changes only the weights.",
    noun="Including s in the uncertainties",
    statement=("The term s", "Added to the uncertainties as well as the weights"),
    brief="with s in the uncertainties",
)


def fit(sample: Sample, include_s: bool) -> Fit:
    """w ∝ 1/(u_adj² + s²). s is zero if the χ² test passes, and otherwise makes χ² equal its critical value."""
    cutoff, adjusted_variance = _cut_off(sample)
    s2 = excess_variance(sample.x, adjusted_variance, sample.included, critical_value(sample.n))
    # The cut-off limits a laboratory's weight, but its degree of equivalence keeps the uncertainty that it stated.
    variance = sample.u**2
    if include_s:
        variance = variance + s2[:, None]
    mean = weighted(sample, 1 / (adjusted_variance + s2[:, None]), variance, s2)
    return replace(mean, cutoff=cutoff, u_adj=np.sqrt(adjusted_variance))


def fit_without_s(sample: Sample) -> Fit:
    """For the outlier rule, since an s would grow until it hid the outlier."""
    _, adjusted_variance = _cut_off(sample)
    return weighted(sample, 1 / adjusted_variance, sample.u**2)


def _cut_off(sample: Sample) -> tuple[Floats, Floats]:
    """The cut-off, and each laboratory's u_adj² = max(u_own, cut-off)² + u_pilot² + u_transfer².

    The cut-off is the mean of those u_own that are at most their median. It stands for the state of the art, so it is
    taken over all who reported, excluded or not, as in COOMET.PR-S3.
    """
    ordered = np.sort(np.where(sample.present, sample.u_own, np.inf), axis=1)
    middle = (sample.present.sum(axis=1) - 1) // 2
    lower_median = ordered[np.arange(len(ordered)), middle]
    # Uncertainties that were typed alike may differ in the last bit by now, and must stay on one side.
    small = sample.present & (sample.u_own <= lower_median[:, None] * (1 + 1e-12))
    cutoff = total(sample.u_own * small) / small.sum(axis=1)
    raised_by = np.maximum(cutoff[:, None] ** 2 - sample.u_own**2, 0)
    return cutoff, sample.u**2 + raised_by


METHOD = Method(
    name="cutoff-mean",
    title="Weighted mean with cut-off",
    explanation="Limits the weight of the smallest uncertainties, and adds a term s if the χ² test fails.",
    options=("outliers", "include_s"),
    _fit=fit,
    _fit_without_s=fit_without_s,
    has_weights=True,
    has_s=True,
    has_cutoff=True,
    is_usual=True,
)
