"""The posterior distribution of a hierarchical model for one measurand, by quadrature.

    x = μ + λ + ε       λ has the standard deviation τ, and ε the standard deviation σ       ν·u²/σ² is χ² with ν

Given μ and τ the laboratories are independent. So each σ is summed out by itself, and what is left is a grid in μ and
τ. Every sum is the trapezoid rule, whose error falls exponentially with the number of nodes if the integrand is smooth
and dies away at both ends. The nodes are evenly spaced in ln σ, in asinh τ (which is ln τ, but for reaching zero), and,
in each row of one τ, in asinh μ about that row's own peak.

Arrays over the grid are flat, with an entry for each of its points.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import erfcx, sici

from analysis.arrays import Floats, Indices, normalised

MAD_TO_SD = 1.4826  # makes the median absolute deviation of a normal distribution its standard deviation
AS_IF_INFINITE = 1e8  # degrees of freedom
NEGLIGIBLE = 1e-8  # the share of the posterior below which a row, a point or a node of σ is dropped
MU_STEP = 0.16
ROW_TOLERANCE = 1e-3  # the share of the posterior by which a row may change when every other node is left out
REFINEMENTS = 7
CHUNK = 30_000  # densities at a time, so that they stay in the processor's cache


class Effects(NamedTuple):
    """A distribution of the laboratories' effects λ. Both functions take the residual r = x − μ, τ and σ."""

    log_density: Callable[[Floats, Floats, Floats], Floats]  # of r, but for a constant
    variance: Callable[[Floats, Floats, Floats], Floats]  # roughly that of a normal density which pulls as hard on μ


def _normal_variance(r: Floats, tau: Floats, sigma: Floats) -> Floats:
    return tau**2 + sigma**2


def _normal_log_density(r: Floats, tau: Floats, sigma: Floats) -> Floats:
    variance = tau**2 + sigma**2
    return -(r**2 / variance + np.log(variance)) / 2


def _laplace_variance(r: Floats, tau: Floats, sigma: Floats) -> Floats:
    return tau / math.sqrt(2) * (np.abs(r) + sigma) + sigma**2


def _laplace_log_density(r: Floats, tau: Floats, sigma: Floats) -> Floats:
    """A Laplace effect plus a normal error: exp(−z²)·[erfcx(k − z) + erfcx(k + z)]/τ, with k = σ/τ and z = |r|/(σ√2).

    In the tail, where z > k, the first erfcx overflows. There erfcx(−y) = 2·exp(y²) − erfcx(y) is used, and exp(y²) is
    moved into the exponent.
    """
    k, z = sigma / tau, np.abs(r) / (sigma * math.sqrt(2))
    near, far = erfcx(np.abs(k - z)), erfcx(k + z)
    in_tail = z > k
    damping = np.exp(-np.minimum((k - z) ** 2, 100))
    factor = np.where(in_tail, 2 + damping * (far - near), near + far)
    exponent = np.where(in_tail, k * (k - 2 * z), -(z**2))
    log_density: Floats = exponent + np.log(factor / tau)
    return log_density


NORMAL = Effects(_normal_log_density, _normal_variance)
LAPLACE = Effects(_laplace_log_density, _laplace_variance)


@dataclass(frozen=True)
class Model:
    """The n included results with their priors. The nodes of every laboratory's σ lie in one array, in turn."""

    effects: Effects
    x: Floats
    centred: bool  # the prior of μ is Student's t about the mean, and not flat
    lab: Indices  # whose each node is
    sigma: Floats
    log_weight: Floats  # of each node: the prior of σ times the likelihood of u, but for a constant

    def weigh(self, mu: Floats, tau: Floats) -> tuple[Floats, Floats]:
        """At each point, ln p(μ | τ) but for a constant, and each node's probability given that μ and τ."""
        first = np.searchsorted(self.lab, np.arange(len(self.x)))  # each laboratory's first node
        r = self.x[self.lab] - mu[:, None]
        terms = self.effects.log_density(r, tau[:, None], self.sigma) + self.log_weight
        # Each laboratory's nodes are summed as ln Σ exp, with the largest term taken out so that none overflows.
        largest = np.maximum.reduceat(terms, first, axis=1)
        # The floor changes no sum, and keeps exp away from its slow path for numbers that underflow.
        terms = np.exp(np.maximum(terms - largest[:, self.lab], -100))
        sums = np.add.reduceat(terms, first, axis=1)
        log_density = (largest + np.log(sums)).sum(axis=1)
        if self.centred:
            # Student's t with 3 degrees of freedom and the scale sd/√3 falls as (sd² + distance²)⁻².
            log_density -= 2 * np.log(self._prior_spread(mu))
        return log_density, terms / sums[:, self.lab]

    def climb(self, mu: Floats, tau: Floats, share: Floats) -> tuple[Floats, Floats]:
        """One step of reweighted least squares toward the peak in μ, and the width of that peak."""
        r = self.x[self.lab] - mu[:, None]
        precisions = share / self.effects.variance(r, tau[:, None], self.sigma)
        precision, pull = precisions.sum(axis=1), (precisions * r).sum(axis=1)
        if self.centred:
            of_prior = 4 / self._prior_spread(mu)
            precision += of_prior
            pull += of_prior * (self.x.mean() - mu)
        return mu + pull / precision, 1 / np.sqrt(precision)

    def _prior_spread(self, mu: Floats) -> Floats:
        spread: Floats = self.x.var(ddof=1) + (mu - self.x.mean()) ** 2
        return spread


class Rows(NamedTuple):
    """The values of τ, each with the peak of its distribution of μ."""

    place: Floats  # on the axis of τ, in steps from zero
    tau: Floats
    log_weight: Floats  # the prior of τ times the distance between rows
    centre: Floats
    width: Floats


@dataclass(frozen=True)
class Posterior:
    """The points of the grid that carry weight, and what is read from the whole of it."""

    mean: float  # of μ
    sd: float
    median_tau: float
    mu: Floats
    tau: Floats  # in rising order
    spacing: Floats  # to the next μ
    weight: Floats
    sigma: list[Floats]  # each laboratory's nodes
    share: list[Floats]  # their probabilities at each point, shaped (points, nodes)


def posterior(x: Floats, u: Floats, dof: Floats, effects: Effects, *, centred: bool, fineness: int = 1) -> Posterior:
    """The posterior of three or more results. `fineness` divides every step, to test the grid against a finer one."""
    median_u = float(np.median(u))
    tau_scale = MAD_TO_SD * float(np.median(np.abs(x - np.median(x))))  # of the prior of τ
    if tau_scale < 1e-9 * u.min():  # zero, but for rounding
        tau_scale = median_u
    extent = float(np.ptp(x) + u.max())
    lab, sigma, log_weight_of_sigma = _sigma_nodes(u, dof, extent, fineness)
    model = Model(effects, x, centred, lab, sigma, log_weight_of_sigma)

    # τ = knee·sinh(t). The posterior is even in τ, so nodes at the half steps make the trapezoid rule over all t.
    n = len(x)
    knee = min(float(u.min()), tau_scale) / 2
    step = 0.9 / math.sqrt(2 * n + 8) / fineness  # ln τ is known to 1/√(2n) at best
    # Beyond the extent of the data, what a row adds to the variance of μ falls as τ^(2 − n).
    largest = 2 * extent * (1e4 * fineness) ** (1 / (n - 2))
    place = np.arange(0.5, math.asinh(largest / knee) / step + 1)
    tau = knee * np.sinh(place * step)
    log_weight = np.log(np.cosh(place * step)) - np.log1p((tau / tau_scale) ** 2)  # dτ/dt, times the half-Cauchy prior
    centre, width = _peaks(model, tau, u)
    rows = Rows(place, tau, log_weight, centre, width)

    model, rows = _without_the_negligible(model, rows, NEGLIGIBLE / fineness**4)
    # Each row of the grid reaches past the furthest result, by ten times the standard deviation of a mean.
    furthest = np.abs(x - rows.centre[:, None]).max(axis=1)
    reach = furthest + 10 * fineness * np.hypot(rows.tau, median_u) / math.sqrt(n)
    row, mu, spacing, weight = _grid(model, rows, reach, MU_STEP / fineness)

    mean = float((weight * mu).sum())
    variance = (weight * (mu - mean) ** 2).sum()
    mass_of_rows = np.bincount(row, weight).astype(np.float64)
    median_tau = knee * math.sinh(step * _median_place(rows.place, mass_of_rows))

    matters = weight > NEGLIGIBLE / fineness**4
    mu, tau = mu[matters], rows.tau[row[matters]]
    shares = []
    for some in _chunks(model, len(mu)):
        _, share = model.weigh(mu[some], tau[some])
        shares.append(share)
    ends = np.flatnonzero(np.diff(model.lab)) + 1  # where one laboratory's nodes of σ end and the next one's begin
    return Posterior(
        mean=mean,
        sd=math.sqrt(variance),
        median_tau=median_tau,
        mu=mu,
        tau=tau,
        spacing=spacing[matters],
        weight=weight[matters],
        sigma=np.split(model.sigma, ends),
        share=np.split(np.concatenate(shares), ends, axis=1),
    )


def _sigma_nodes(u: Floats, dof: Floats, extent: float, fineness: int) -> tuple[Indices, Floats, Floats]:
    """`Model.lab`, `sigma` and `log_weight`. The nodes are evenly spaced in t = ln(σ/u)."""
    prior_scale = np.median(u)
    # A large σ can explain a far result, and so can a large τ. No σ is needed that is less likely than that τ.
    dearest = 25 + len(u) * math.log(extent / u.min())
    sigmas, log_weights = [], []
    for stated, nu in zip(u.tolist(), dof.tolist(), strict=True):
        if nu > AS_IF_INFINITE:
            sigmas.append(np.array([stated]))
            log_weights.append(np.zeros(1))
            continue
        step = 1.2 / math.sqrt(2 * nu + 6) / fineness  # t is known to about 1/√(2ν)
        lowest = max(-math.log1p(32 / nu + math.sqrt(64 / nu)) / 2, -20)  # where the likelihood of u is down by e⁻¹⁶
        past_the_data = math.log(extent / stated) + 16 / (nu + 1) + 6 * step
        too_unlikely = dearest / nu + math.sqrt(dearest / nu)
        highest = min(past_the_data, too_unlikely)
        t = step * np.arange(math.floor(lowest / step), math.ceil(highest / step) + 1)
        sigma = stated * np.exp(t)
        log_likelihood = -nu * (t + np.expm1(-2 * t) / 2)
        log_prior = t - np.log1p((sigma / prior_scale) ** 2)  # half-Cauchy, times dσ/dt
        sigmas.append(sigma)
        log_weights.append(log_likelihood + log_prior)
    lab = np.repeat(np.arange(len(u)), [len(each) for each in sigmas])
    return lab, np.concatenate(sigmas), np.concatenate(log_weights)


def _peaks(model: Model, tau: Floats, u: Floats) -> tuple[Floats, Floats]:
    """For each τ, about where μ is most probable, and the width of that peak.

    There can be several, so the climb starts from the best of the median, the mean and the most precise result.
    """
    starts = np.array([np.median(model.x), model.x.mean(), model.x[u.argmin()]])
    centres, widths = [], []
    for some in _chunks(model, len(tau)):
        some_tau = tau[some]
        heights = [model.weigh(np.full(len(some_tau), start), some_tau)[0] for start in starts]
        centre = starts[np.argmax(heights, axis=0)]
        for _ in range(3):
            _, share = model.weigh(centre, some_tau)
            centre, width = model.climb(centre, some_tau, share)
        centres.append(centre)
        widths.append(width)
    return np.concatenate(centres), np.concatenate(widths)


def _without_the_negligible(model: Model, rows: Rows, negligible: float) -> tuple[Model, Rows]:
    """Drop the rows and the nodes of σ that add next to nothing, as judged by the peak of each row."""
    log_height, share = model.weigh(rows.centre, rows.tau)
    importance = np.zeros(len(rows.tau))
    # A peak with a corner, as Laplace effects give, is wider than its tip suggests. What matters either way is kept.
    for width in (rows.width, np.hypot(rows.width, rows.tau / len(model.x))):
        mass = _probabilities(log_height + rows.log_weight + np.log(width))
        importance = np.maximum(importance, _importance(mass, rows.centre, width))
    nodes = importance @ share > negligible
    kept = importance > negligible
    model = replace(model, lab=model.lab[nodes], sigma=model.sigma[nodes], log_weight=model.log_weight[nodes])
    return model, Rows(*(column[kept] for column in rows))


def _grid(model: Model, rows: Rows, reach: Floats, first_step: float) -> tuple[Indices, Floats, Floats, Floats]:
    """Each point's row, μ, spacing and probability, with μ = centre + 2·width·sinh(t) out to the row's reach.

    A row with a second peak or a sharp corner gives another sum over its even nodes than over its odd ones. Its step is
    then halved.
    """
    scale = 2 * rows.width
    step = np.full(len(scale), first_step)
    refinements = 0
    while True:
        either_side = np.ceil(np.arcsinh(reach / scale) / step).astype(np.int64)
        row = np.repeat(np.arange(len(scale)), 2 * either_side + 1)
        node = np.concatenate([np.arange(-count, count + 1) for count in either_side])
        t = node * step[row]
        mu = rows.centre[row] + scale[row] * np.sinh(t)
        spacing = scale[row] * np.cosh(t) * step[row]
        tau = rows.tau[row]
        log_density = np.empty(len(mu))
        for some in _chunks(model, len(mu)):
            log_density[some], _ = model.weigh(mu[some], tau[some])
        weight = _probabilities(log_density + rows.log_weight[row] + np.log(spacing))

        importance = _importance(weight, mu, spacing)
        odd_less_even = np.bincount(row, np.where(node % 2, importance, -importance))
        rough = np.abs(odd_less_even) > ROW_TOLERANCE
        if refinements == REFINEMENTS or not rough.any():
            return row, mu, spacing, weight
        step[rough] /= 2
        refinements += 1


def _importance(mass: Floats, centre: Floats, width: Floats) -> Floats:
    """Each part's share of the probability plus its share of the variance of μ, which far parts can dominate."""
    mean = (mass * centre).sum()
    importance: Floats = mass + normalised(mass * ((centre - mean) ** 2 + width**2))
    return importance


def _probabilities(log_weight: Floats) -> Floats:
    return normalised(np.exp(log_weight - log_weight.max()))


def _chunks(model: Model, points: int) -> list[slice]:
    """So many points, in pieces that bound the memory of `Model.weigh`."""
    length = max(CHUNK // len(model.sigma), 1)
    return [slice(start, start + length) for start in range(0, points, length)]


def _median_place(place: Floats, mass: Floats) -> float:
    """Where half of the probability lies below, on the axis of τ.

    Between its nodes, a density that the trapezoid rule integrates well is their sum of sinc functions, whose integral
    is the sine integral Si. Each node has its mirror image at −τ.
    """

    def excess(at: float) -> float:
        below = sici(np.pi * (at - place))[0] + sici(np.pi * (at + place))[0]
        return float((mass * below).sum() / np.pi - 0.5)

    return float(brentq(excess, 0, place[-1] + 1))
