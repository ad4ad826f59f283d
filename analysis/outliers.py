"""The outlier rule."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from analysis.methods.base import Fit, Sample


def drop_outliers(sample: Sample, fit_without_s: Callable[[Sample], Fit], limit: float) -> Sample:
    """Exclude the laboratory with the largest |d|/U above the limit, and repeat while more than two remain.

    One at a time, because a bad result pulls the mean and makes good ones look bad too.
    """
    while True:
        trial = fit_without_s(sample)
        ratio = sample.included * np.abs(trial.d) / (2 * trial.u_d)
        worst = ratio.max(axis=1)
        rows = np.flatnonzero((worst > limit) & (sample.n > 2))
        if not len(rows):
            return sample
        included = sample.included.copy()
        # Of ratios that differ only by rounding, the first by name goes, in any unit.
        included[rows, (ratio[rows] >= worst[rows, None] * (1 - 1e-9)).argmax(axis=1)] = False
        sample = replace(sample, included=included)
