"""The arithmetic mean, with its uncertainty from the scatter of the results and not from what they state."""

import numpy as np

from analysis.arrays import dot, normalised, times
from analysis.methods import mean
from analysis.methods.base import Fit, Method, Sample, sum_of_squares

NO_SCATTER = (
    "The included results are all equal: their spread is zero, and so is the uncertainty of the reference value."
)
NEGATIVE = "The results scatter too little for their covariances: a degree of equivalence has a negative variance."


def fit(sample: Sample) -> Fit:
    """w = 1/n, u_reference = the sample standard deviation / √n, and u²(d) = (1 − 2w)·u² + u_reference² − 2·Cw."""
    weight = normalised(sample.included.astype(np.float64))
    reference = dot(weight, sample.x)
    # Equal values may differ from their mean by rounding, so they are recognised by their range.
    highest = np.where(sample.included, sample.x, -np.inf).max(axis=1)
    lowest = np.where(sample.included, sample.x, np.inf).min(axis=1)
    all_equal = highest == lowest
    variance = np.where(all_equal, 0, sum_of_squares(sample) / (sample.n - 1) / sample.n)
    variance_of_d = (1 - 2 * weight) * sample.u**2 + variance[:, None] - 2 * times(sample.covariance, weight)
    negative = (sample.present & (variance_of_d < 0)).any(axis=1)
    return Fit(
        included=sample.included,
        reference=reference,
        u_reference=np.sqrt(variance),
        d=sample.x - reference[:, None],
        u_d=np.sqrt(np.maximum(variance_of_d, 0)),
        u_doe=sample.u,
        weight=weight,
        problems=dict.fromkeys(np.flatnonzero(negative).tolist(), NEGATIVE),
        notes=dict.fromkeys(np.flatnonzero(all_equal).tolist(), NO_SCATTER),
    )


METHOD = Method(
    name="mean-scatter",
    title="Mean with its uncertainty from the scatter",
    explanation="Gives every laboratory the same weight, and takes the mean's uncertainty from the results' scatter.",
    options=("outliers",),
    _fit=fit,
    _fit_without_s=mean.fit,  # like s, the scatter would grow until it hid the outlier
    has_weights=True,
)
