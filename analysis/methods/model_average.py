"""Bayesian model averaging over which m laboratories are unbiased (after Elster and Toman)."""

from functools import lru_cache
from itertools import chain, combinations
from math import comb

import numpy as np

from analysis.arrays import Flags, Floats, dot, normalised, read_only, total
from analysis.consistency import chi_squared
from analysis.declaration import Option
from analysis.errors import AnalysisError
from analysis.methods.base import Fit, Method, Sample

MOST_SUBSETS = 200_000  # any m of 20 laboratories

UNBIASED = Option(
    name="unbiased",
    kind=int,
    label="Unbiased laboratories",
    help="At least this many are taken to have no bias.",
    noun="The number of laboratories that are taken as unbiased",
    statement=("Unbiased laboratories, at least", "{}"),
    brief="with at least {} unbiased",
    metavar="M",
    required=True,
    least=1,
    if_above_participants="Take no more laboratories as unbiased than take part.",
)


def fit(sample: Sample, unbiased: int) -> Fit:
    _check_size(int(sample.n.max()), unbiased)
    reference, u_reference = np.zeros((2, len(sample.x)))
    d, u_d, weight = np.zeros((3, *sample.x.shape))
    problems = {}
    for row, n in enumerate(sample.n.tolist()):
        if n < unbiased:
            problems[row] = f"{unbiased} laboratories are taken as unbiased, but only {n} are included."
            continue
        subsets = np.zeros((comb(n, unbiased), len(sample.labs)), dtype=bool)
        subsets[:, sample.included[row]] = _subsets(n, unbiased)
        covariance = None if sample.covariance is None else sample.covariance[row]
        average = _average(sample.x[row], sample.u[row], covariance, subsets)
        reference[row], u_reference[row], d[row], u_d[row], weight[row] = average
    return Fit(sample.included, reference, u_reference, d, u_d, sample.u, weight, problems=problems)


def _check_size(n: int, m: int) -> None:
    if comb(n, m) > MOST_SUBSETS:
        raise AnalysisError(
            f"There are {comb(n, m)} subsets of {m} among {n} laboratories, and model-average takes at most "
            f"{MOST_SUBSETS}. Choose a number of unbiased laboratories nearer to {n}, or another method.",
            field="unbiased",
        )


@lru_cache(maxsize=4)
def _subsets(n: int, m: int) -> Flags:
    members = np.fromiter(chain.from_iterable(combinations(range(n), m)), np.int64).reshape(-1, m)
    subsets = np.zeros((len(members), n), dtype=bool)
    np.put_along_axis(subsets, members, True, axis=1)
    return read_only(subsets)


def _average(x: Floats, u: Floats, covariance: Floats | None, subsets: Flags) -> tuple[Floats, ...]:
    """The reference value and its u, and each laboratory's d, u(d) and mean weight."""
    precision = subsets / u**2
    weight, probability = normalised(precision), _probabilities(x, u, subsets, precision)
    shared = np.zeros_like(weight) if covariance is None else weight @ covariance
    mean, variance = weight @ x, 1 / total(precision) + dot(weight, shared)
    reference = probability @ mean
    u_reference = np.sqrt(probability @ (variance + (mean - reference) ** 2))
    # Under a subset that holds it, a laboratory's bias is exactly zero.
    bias = ~subsets * (x - mean[:, None])
    bias_variance = ~subsets * (u**2 + variance[:, None] - 2 * shared)
    d = probability @ bias
    return reference, u_reference, d, np.sqrt(probability @ (bias_variance + (bias - d) ** 2)), probability @ weight


def _probabilities(x: Floats, u: Floats, subsets: Flags, precision: Floats) -> Floats:
    """P ∝ √V·exp(−χ²/2)/Πu, through logarithms."""
    chi2 = chi_squared(np.broadcast_to(x, subsets.shape), precision)
    logarithm = -(np.log(total(precision)) + chi2) / 2 - subsets @ np.log(u)
    return normalised(np.exp(logarithm - logarithm.max()))


METHOD = Method(
    name="model-average",
    title="Bayesian model average",
    explanation="Assumes that a stated number of laboratories are unbiased, and averages over which ones they may be.",
    options=("unbiased",),
    _fit=fit,
    has_weights=True,
)
