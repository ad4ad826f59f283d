"""The median, with its uncertainties by Monte Carlo: procedure B of Cox, Metrologia 39 (2002) 589."""

import math

import numpy as np

from analysis.arrays import Floats
from analysis.declaration import Option
from analysis.methods.base import Fit, Method, Sample
from analysis.progress import steps

COVERAGE = 0.95

DRAWS = Option(
    name="draws",
    kind=int,
    label="Monte Carlo draws",
    help="More are slower and steadier.",
    noun="The number of draws",
    statement=("Draws", "{}"),
    brief="{} draws",
    metavar="N",
    default=100_000,
    least=100,
    most=2_000_000,
    for_alternatives=False,
)
SEED = Option(
    name="seed",
    kind=int,
    label="Seed",
    help="The same seed gives the same draws.",
    noun="The seed",
    statement=("Seed", "{}"),
    brief="seed {}",
    metavar="N",
    default=0,
    for_alternatives=False,
)


def fit(sample: Sample, draws: int, seed: int) -> Fit:
    """Draw every x from its normal distribution, and take the median of each draw.

    The medians' mean and standard deviation are the reference value and its uncertainty. A laboratory's draws less the
    medians give the shortest 95 % interval of its d, and U is half the width of that.
    """
    # Each laboratory has its own stream, so a measurand's result does not depend on what else is in the table.
    streams = [np.random.default_rng([seed, *lab.encode()]) for lab in sample.labs]
    normal = np.array([stream.standard_normal(draws) for stream in streams])
    reference, u_reference = np.empty((2, len(sample.x)))
    low, high = np.zeros((2, *sample.x.shape))
    for row in steps(len(sample.x)):
        drawn = _draw(sample, row, normal)
        medians = _medians(drawn[sample.included[row]])
        reference[row], u_reference[row] = medians.mean(), medians.std(ddof=1)
        for lab in np.flatnonzero(sample.present[row]):
            low[row, lab], high[row, lab] = _shortest_interval(drawn[lab] - medians)
    d = sample.x - reference[:, None]
    return Fit(
        included=sample.included,
        reference=reference,
        u_reference=u_reference,
        d=d,
        u_d=(high - low) / 4,  # U is half the interval's width, and u(d) half of U
        u_doe=sample.u,
        d_low=low,
        d_high=high,
    )


def _draw(sample: Sample, row: int, normal: Floats) -> Floats:
    """One measurand's values, shaped (L, draws), from independent standard `normal` numbers."""
    x, u = sample.x[row, :, None], sample.u[row, :, None]
    if sample.covariance is not None:
        correlation = np.eye(len(u)) + sample.covariance[row] / (u * u.T)
        normal = np.linalg.cholesky(correlation) @ normal
    return x + u * normal


def _medians(drawn: Floats) -> Floats:
    """Down each column. Sorting short contiguous rows is several times faster than `np.median`."""
    ordered = np.sort(np.ascontiguousarray(drawn.T), axis=1)
    return (ordered[:, (len(drawn) - 1) // 2] + ordered[:, len(drawn) // 2]) / 2


def _shortest_interval(values: Floats) -> tuple[float, float]:
    """The ends of the shortest interval that holds 95 % of the values. It need not be symmetric about their mean."""
    ordered = np.sort(values)
    span = math.ceil(COVERAGE * len(values)) - 1
    widths = ordered[span:] - ordered[:-span]
    start = np.argmin(widths)
    return ordered[start], ordered[start + span]


METHOD = Method(
    name="median",
    title="Median",
    explanation="Takes the middle result, which outliers hardly move, with uncertainties by Monte Carlo.",
    options=("draws", "seed"),
    _fit=fit,
    has_interval=True,
    is_usual=True,
)
