"""Uncertainties for the DerSimonian-Laird mean by a parametric bootstrap.

After Koepke, Lafarge, Possolo and Toman, Metrologia 54 (2017) S34. The plain formulas take s and every u as known. Here
each draw is a whole comparison with a τ and uncertainties of its own, and is evaluated like the real one. A star marks
what is drawn: x* is a drawn result, and μ* the DerSimonian-Laird mean of a draw.
"""

import math
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.special import gammaincinv

from analysis.arrays import Floats, others, times
from analysis.consistency import chi_squared
from analysis.declaration import Option
from analysis.methods.base import Fit, Sample
from analysis.mixtures import COVERAGE, NORMAL_FACTOR, half_width
from analysis.posterior import AS_IF_INFINITE
from analysis.progress import steps

QUANTILES = 1000  # of τ², for the bilateral U
CHUNK = 40_000  # drawn results at a time, so that they stay in the processor's cache

BOOTSTRAP = Option(
    name="bootstrap",
    kind=bool,
    label="Uncertainties by the bootstrap",
    help="Allows for the uncertainty of s and for few degrees of freedom, by drawing many comparisons like this one. "
    "U is then the half-width of a 95 % interval.",
    noun="The bootstrap",
    statement=("Uncertainties", "By a parametric bootstrap"),
    brief="with the bootstrap",
)


class Scatter(NamedTuple):
    """What the results say of τ² = max(0, (Q − n + 1)/c): Q has a gamma distribution with this shape and scale."""

    n: int
    c: float
    shape: float
    scale: float

    def tau_squared(self, standard_gamma: Floats) -> Floats:
        return np.maximum(self.scale * standard_gamma - (self.n - 1), 0) / self.c


def with_bootstrap(sample: Sample, plain: Fit, draws: int, seed: int) -> Fit:
    """The plain fit with other uncertainties: the standard deviation of μ*, and the 95th percentile of |x* − μ*|."""
    assert plain.weight is not None
    # One piece of memory serves every measurand: fresh memory for each would cost as much as its random numbers.
    normal, room = np.empty((2, len(sample.labs), draws))
    # Each laboratory has its own streams, so a measurand's result does not depend on what else is in the table.
    for lab, name in enumerate(sample.labs):
        np.random.default_rng([seed, 0, *name.encode()]).standard_normal(out=normal[lab])
    u_reference = np.empty(len(sample.x))
    U = np.empty(sample.x.shape)
    for row in steps(len(sample.x)):
        u_reference[row], U[row, sample.included[row]] = _one_measurand(sample, row, normal, room, seed)

    # An excluded laboratory has no share in the reference value, and is not drawn.
    variance = plain.u_doe**2 + u_reference[:, None] ** 2 - 2 * times(sample.covariance, plain.weight)
    U = np.where(sample.included, U, NORMAL_FACTOR * np.sqrt(np.maximum(variance, 0)))
    return replace(plain, u_reference=u_reference, u_d=U / 2, d_low=plain.d - U, d_high=plain.d + U)


def bootstrap_pairs(sample: Sample) -> Floats:
    """U between every two laboratories of the sample's one measurand: the 95th percentile of |x₁* − x₂*|.

    Given τ that difference is normal with the variance 2τ² + u₁² + u₂² − 2·C₁₂, so a sum over τ² replaces the draws.
    """
    scatter = _scatter(sample, 0)
    quantiles = gammaincinv(scatter.shape, (np.arange(QUANTILES) + 0.5) / QUANTILES)
    tau_squared = scatter.tau_squared(np.asarray(quantiles, np.float64))
    weight = np.full(QUANTILES, 1 / QUANTILES)
    variance = sample.u[0, :, None] ** 2 + sample.u[0] ** 2
    if sample.covariance is not None:
        variance -= 2 * sample.covariance[0]
    U = np.full(variance.shape, np.nan)
    for i, j in combinations(np.flatnonzero(sample.present[0]).tolist(), 2):
        U[i, j] = U[j, i] = half_width(weight, 2 * tau_squared + variance[i, j])
    return U


def _scatter(sample: Sample, row: int) -> Scatter:
    """Q has the mean χ², and the variance 2(n − 1) + 4ct + 2bt² with t = (χ² − n + 1)/c.

    c = S₁ − S₂/S₁ and b = S₂ − 2S₃/S₁ + S₂²/S₁², where S_k = Σpᵏ and p = 1/u². All three are rearranged as sums of
    positive terms, which do not cancel when one p dwarfs the rest.
    """
    p = sample.u[row, sample.included[row]] ** -2
    n, weight = len(p), p / p.sum()
    chi2 = float(chi_squared(sample.x[row, sample.included[row]], p))
    diagonal = weight * others(p)
    c = float(diagonal.sum())
    if chi2 < 1e-30:  # equal values: Q is zero in every draw
        return Scatter(n, c, shape=1.0, scale=0.0)
    b = float((diagonal**2 + weight**2 * others(p**2)).sum())
    unevenness = max(b / c**2 - 1 / (n - 1), 0)  # zero if all u are equal
    variance = 2 * chi2**2 / (n - 1) + 2 * (chi2 - n + 1) ** 2 * unevenness
    return Scatter(n, c, shape=chi2**2 / variance, scale=variance / chi2)


def _one_measurand(sample: Sample, row: int, normal: Floats, room: Floats, seed: int) -> tuple[float, Floats]:
    """u_reference, and the U of the included. The drawn arrays have a row a laboratory and a column a draw.

    `room` has the shape of `normal`, and is overwritten.
    """
    labs = np.flatnonzero(sample.included[row])
    draws = normal.shape[1]
    scatter = _scatter(sample, row)
    gamma = np.random.default_rng([seed, 1]).standard_gamma(scatter.shape, (draws,))
    tau_squared = scatter.tau_squared(gamma)
    x = room[: len(labs)]
    _draw_values(sample, row, normal, tau_squared, seed, x)

    variance = sample.u[row, labs, None] ** 2
    if (sample.dof[row, labs] <= AS_IF_INFINITE).any():
        variance = np.repeat(variance, draws, axis=1)
        for place, lab in enumerate(labs.tolist()):
            variance[place] *= _variance_ratios(sample.labs[lab], sample.dof[row, lab], draws, seed)

    mean = np.empty(draws)
    length = max(CHUNK // len(labs), 1)
    for start in range(0, draws, length):
        some = slice(start, start + length)
        some_variance = variance if variance.shape[1] == 1 else variance[:, some]  # one column serves if no u is drawn
        mean[some] = _dersimonian_laird_means(x[:, some], some_variance)

    # The 95th percentile of |x* − μ*| for each laboratory, found in place and without a full sort.
    rank = math.ceil(COVERAGE * draws) - 1
    x -= mean
    distance = np.abs(x, out=x)
    distance.partition(rank, axis=1)
    return float(mean.std(ddof=1)), distance[:, rank].copy()


def _draw_values(sample: Sample, row: int, normal: Floats, tau_squared: Floats, seed: int, x: Floats) -> None:
    """Fill `x` with x* of the included, about zero, with the variances τ² + u² and the covariances C."""
    labs = np.flatnonzero(sample.included[row])
    u = sample.u[row, labs, None]
    if sample.covariance is None or not sample.covariance[row].any():
        for place, lab in enumerate(labs):
            np.multiply(np.sqrt(tau_squared + u[place] ** 2), normal[lab], out=x[place])
        return
    # The errors are correlated and the laboratories' effects are not, so the two are drawn apart.
    correlation = np.eye(len(labs)) + sample.covariance[row][np.ix_(labs, labs)] / (u * u.T)
    x[:] = u * (np.linalg.cholesky(correlation) @ normal[labs])
    for place, lab in enumerate(labs):
        stream = np.random.default_rng([seed, 2, *sample.labs[lab].encode()])
        x[place] += np.sqrt(tau_squared) * stream.standard_normal(len(tau_squared))


def _variance_ratios(name: str, dof: float, draws: int, seed: int) -> Floats | float:
    """(u*/u)² = ν/χ²_ν for one laboratory."""
    if dof > AS_IF_INFINITE:
        return 1.0
    chi2 = np.random.default_rng([seed, 3, *name.encode()]).chisquare(dof, draws)
    return dof / np.maximum(chi2, 1e-30 * dof)  # with ν far below one, χ² can underflow to zero


def _dersimonian_laird_means(x: Floats, variance: Floats) -> Floats:
    """μ* of each column. It is `dersimonian_laird.fit` without the degrees of equivalence, which cost far more."""
    precision = 1 / variance
    # Σp − Σp²/Σp is twice the sum of p·p′ over all pairs, over Σp. Nothing cancels in that.
    total, products = np.zeros((2, precision.shape[1]))
    for p in precision:
        products += p * total
        total += p
    residual = x - x[variance[:, 0].argmin()]  # or a rounding error, times the greatest p, could pass for scatter
    residual -= np.einsum("ld,ld->d", precision, residual) / total
    chi2 = np.einsum("ld,ld->d", precision, np.square(residual, out=residual))
    s2 = np.maximum(chi2 - (len(x) - 1), 0) * total / (2 * products)
    weight = np.reciprocal(np.add(variance, s2, out=residual), out=residual)
    means: Floats = np.einsum("ld,ld->d", weight, x) / weight.sum(axis=0)
    return means
