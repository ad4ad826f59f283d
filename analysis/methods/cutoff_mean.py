"""The weighted mean with cut-off, and a Mandel-Paule step that aims at the critical value of χ²."""

from dataclasses import replace

import numpy as np

from analysis.arrays import Floats, total
from analysis.consistency import critical_value, excess_variance
from analysis.methods.base import Fit, Sample, weighted


def fit(sample: Sample, include_s: bool = False) -> Fit:
    cutoff, adjusted = _cut_off(sample)
    s2 = excess_variance(sample.x, adjusted, sample.included, critical_value(sample.n))
    variance = sample.u**2 + include_s * s2[:, None]
    return replace(weighted(sample, 1 / (adjusted + s2[:, None]), variance, s2), cutoff=cutoff, u_adj=np.sqrt(adjusted))


def fit_without_s(sample: Sample) -> Fit:
    return weighted(sample, 1 / _cut_off(sample)[1], sample.u**2)


def _cut_off(sample: Sample) -> tuple[Floats, Floats]:
    """The mean of those u_own that are at most their median, over all who reported, and each u_adj²."""
    ordered = np.sort(np.where(sample.present, sample.u_own, np.inf), axis=1)
    lower_median = ordered[np.arange(len(ordered)), (sample.present.sum(axis=1) - 1) // 2]
    # Uncertainties that were typed alike may differ in the last bit by now, and must stay on one side.
    small = sample.present & (sample.u_own <= lower_median[:, None] * (1 + 1e-12))
    cutoff = total(sample.u_own * small) / small.sum(axis=1)
    return cutoff, sample.u**2 + np.maximum(cutoff[:, None] ** 2 - sample.u_own**2, 0)
