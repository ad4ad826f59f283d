"""The arithmetic mean, with the laboratories' own uncertainties propagated."""

import numpy as np

from analysis.methods.base import Fit, Sample, weighted


def fit(sample: Sample) -> Fit:
    return weighted(sample, np.ones_like(sample.x), sample.u**2)
