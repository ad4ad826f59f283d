"""Bayesian model averaging over which m laboratories are unbiased, after Elster and Toman, Metrologia 47 (2010) 113.

Each subset I of m laboratories has a weighted mean μ, that mean's variance V, a χ², and so a probability P:

    reference = Σ P·μ       u_reference² = Σ P·(V + (μ − reference)²)
    d = Σ P·(x − μ)         u²(d) = Σ P·(u² + V + (x − μ)²) − d²

The sums for d run over the subsets without that laboratory. So d shrinks toward zero, and is not x − reference. These
formulas were derived from the paper's model, and are not quoted from it.
"""

from functools import lru_cache
from itertools import chain, combinations
from math import comb

import numpy as np

from analysis.arrays import Flags, Floats, dot, normalised, read_only, total
from analysis.consistency import chi_squared
from analysis.declaration import Option
from analysis.errors import AnalysisError
from analysis.methods.base import Fit, Method, Sample
from analysis.progress import steps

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
    """One measurand at a time, since each has its own subsets."""
    _check_size(int(sample.n.max()), unbiased)
    reference, u_reference = np.zeros((2, len(sample.x)))
    d, u_d, weight = np.zeros((3, *sample.x.shape))
    problems = {}
    for row in steps(len(sample.x)):
        n = int(sample.n[row])
        if n < unbiased:
            problems[row] = f"{unbiased} laboratories are taken as unbiased, but only {n} are included."
            continue
        subsets = np.zeros((comb(n, unbiased), len(sample.labs)), dtype=bool)
        subsets[:, sample.included[row]] = _subsets(n, unbiased)
        covariance = None if sample.covariance is None else sample.covariance[row]
        average = _average(sample.x[row], sample.u[row], covariance, subsets)
        reference[row], u_reference[row], d[row], u_d[row], weight[row] = average
    return Fit(
        included=sample.included,
        reference=reference,
        u_reference=u_reference,
        d=d,
        u_d=u_d,
        u_doe=sample.u,
        weight=weight,
        problems=problems,
    )


def _check_size(n: int, m: int) -> None:
    """Refuse what would take too much time and memory."""
    if comb(n, m) > MOST_SUBSETS:
        raise AnalysisError(
            f"There are {comb(n, m)} subsets of {m} among {n} laboratories, and model-average takes at most "
            f"{MOST_SUBSETS}. Choose a number of unbiased laboratories nearer to {n}, or another method.",
            field="unbiased",
        )


@lru_cache(maxsize=4)
def _subsets(n: int, m: int) -> Flags:
    """Every way to choose m of n, as a row of flags each."""
    members = np.fromiter(chain.from_iterable(combinations(range(n), m)), np.int64).reshape(-1, m)
    subsets = np.zeros((len(members), n), dtype=bool)
    np.put_along_axis(subsets, members, True, axis=1)
    return read_only(subsets)


def _average(x: Floats, u: Floats, covariance: Floats | None, subsets: Flags) -> tuple[Floats, ...]:
    """The reference value and its u, and each laboratory's d, u(d) and mean weight."""
    # These have a row for each subset.
    precision = subsets / u**2
    weight = normalised(precision)
    probability = _probabilities(x, u, subsets, precision)
    shared = np.zeros_like(weight) if covariance is None else weight @ covariance
    mean = weight @ x  # μ
    variance = 1 / total(precision) + dot(weight, shared)  # V

    reference = probability @ mean
    u_reference = np.sqrt(probability @ (variance + (mean - reference) ** 2))
    # Under a subset that holds it, a laboratory's bias is exactly zero.
    bias = ~subsets * (x - mean[:, None])
    bias_variance = ~subsets * (u**2 + variance[:, None] - 2 * shared)
    d = probability @ bias
    u_d = np.sqrt(probability @ (bias_variance + (bias - d) ** 2))
    return reference, u_reference, d, u_d, probability @ weight


def _probabilities(x: Floats, u: Floats, subsets: Flags, precision: Floats) -> Floats:
    """P ∝ √V·exp(−χ²/2)/Πu, through logarithms, because the factors themselves overflow or vanish."""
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
