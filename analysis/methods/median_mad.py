"""The plain median, with its uncertainty from the median absolute deviation."""

import numpy as np

from analysis.arrays import Flags, Floats
from analysis.methods.base import Fit, Method, Sample

MAD_TO_SD = 1.4826  # makes the median absolute deviation of normal values estimate their standard deviation
INEFFICIENCY = 1.25  # about √(π/2): by this much the median of normal values scatters more than their mean

NO_SPREAD = (
    "More than half of the included results are equal: their robust spread is zero, "
    "and so is the uncertainty of the reference value."
)


def fit(sample: Sample) -> Fit:
    """u_reference = 1.25·MADe/√n."""
    median, made = median_and_made(sample)
    return robust(sample, median, made)


def median_and_made(sample: Sample) -> tuple[Floats, Floats]:
    """The median of the included results, and MADe = 1.4826·median|x − median|."""
    median = _median(sample.x, sample.included)
    return median, MAD_TO_SD * _median(np.abs(sample.x - median[:, None]), sample.included)


def robust(sample: Sample, centre: Floats, spread: Floats) -> Fit:
    """u_reference = 1.25·spread/√n and u²(d) = u² + u_reference².

    One result hardly moves a robust centre, so by convention its covariance with the centre is left out.
    """
    u_reference = INEFFICIENCY * spread / np.sqrt(sample.n)
    return Fit(
        included=sample.included,
        reference=centre,
        u_reference=u_reference,
        d=sample.x - centre[:, None],
        u_d=np.hypot(sample.u, u_reference[:, None]),
        u_doe=sample.u,
        notes=dict.fromkeys(np.flatnonzero(spread == 0).tolist(), NO_SPREAD),
    )


def _median(values: Floats, included: Flags) -> Floats:
    """Of the included values in each row. The others are sorted to the end, as infinite."""
    ordered = np.sort(np.where(included, values, np.inf), axis=1)
    rows, n = np.arange(len(values)), included.sum(axis=1)
    median: Floats = (ordered[rows, (n - 1) // 2] + ordered[rows, n // 2]) / 2
    return median


METHOD = Method(
    name="median-mad",
    title="Median with MADe",
    explanation="Takes the middle result, and its uncertainty from the median absolute deviation. Common in chemistry.",
    options=(),
    _fit=fit,
)
