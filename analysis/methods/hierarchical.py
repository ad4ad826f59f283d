"""Bayesian models in which each laboratory has an effect of its own, and its stated u is itself uncertain.

They are those of the NIST Consensus Builder (Koepke, Lafarge, Possolo and Toman, Metrologia 54 (2017) S34) and the NIST
Decision Tree. `analysis.posterior` has the model and its quadrature; here its results are read off.
"""

from functools import partial
from itertools import combinations

import numpy as np

from analysis.arrays import Floats
from analysis.declaration import Option, OptionChoice
from analysis.methods.base import Fit, Method, Sample
from analysis.mixtures import half_width
from analysis.posterior import LAPLACE, NORMAL, Effects, Posterior, posterior
from analysis.progress import steps

NO_SPREAD = "The included values are all equal, so the centred prior would have no width. Use the flat prior."
IGNORES_COVARIANCE = (
    "Some laboratories share a visit of the pilot, which correlates their results. A hierarchical model takes them as "
    "independent, so the uncertainty of the reference value may be too small."
)

PRIOR = Option(
    name="prior",
    kind=str,
    label="Prior of the reference value",
    help="What the model assumes about the reference value before it sees the results.",
    noun="The prior",
    statement=("Prior of the reference value", "{}"),
    brief="prior: {}",
    default="flat",
    choices={
        "flat": OptionChoice("Flat", "Every value is equally likely, as in the NIST Consensus Builder."),
        "centred": OptionChoice(
            "Centred on the mean",
            "As in the NIST Decision Tree. It uses the results twice, and gives a smaller uncertainty.",
        ),
    },
)


def fit(effects: Effects, sample: Sample, prior: str) -> Fit:
    """The reference value and its uncertainty are μ's posterior mean and standard deviation, and s is τ's median.

    U is the half-width about d that holds 95 % of x − μ + e, where e is normal with the variance τ² + σ² in both
    models. U_claimed leaves τ out.
    """
    reference, u_reference, s = np.zeros((3, len(sample.x)))
    U, U_claimed = np.ones((2, *sample.x.shape))
    problems, notes = {}, {}
    for row in steps(len(sample.x)):
        if prior == "centred" and np.ptp(sample.x[row, sample.included[row]]) < 1e-9:  # the smallest u is about one
            problems[row] = NO_SPREAD
            continue
        if sample.covariance is not None and sample.covariance[row].any():
            notes[row] = IGNORES_COVARIANCE
        found = _posterior(effects, sample, row, prior)
        reference[row], u_reference[row], s[row] = found.mean, found.sd, found.median_tau
        error, spacing = (found.mu - found.mean)[:, None], found.spacing[:, None]
        for lab, (sigma, share) in _sigmas(found, sample, row).items():
            weight = found.weight[:, None] * share
            U[row, lab] = half_width(weight, found.tau[:, None] ** 2 + sigma**2, error, spacing)
            U_claimed[row, lab] = half_width(weight, sigma**2, error, spacing)
    d = sample.x - reference[:, None]
    return Fit(
        included=sample.included,
        reference=reference,
        u_reference=u_reference,
        d=d,
        u_d=U / 2,
        u_doe=np.hypot(sample.u, s[:, None]),
        s=s,
        d_low=d - U,
        d_high=d + U,
        U_claimed=U_claimed,
        problems=problems,
        notes=notes,
    )


def pairs(effects: Effects, sample: Sample, prior: str) -> Floats:
    """U between every two laboratories of the sample's one measurand.

    μ drops out of a difference, which leaves e₁ − e₂: normal with the variance 2τ² + σ₁² + σ₂², over the posterior.
    """
    found = _posterior(effects, sample, 0, prior)
    tau, first = np.unique(found.tau, return_index=True)
    points_by_tau = np.split(np.arange(len(found.tau)), first[1:])
    weights = [found.weight[points] for points in points_by_tau]
    sigmas, shares = {}, {}
    for lab, (sigma, share) in _sigmas(found, sample, 0).items():
        sigmas[lab] = sigma
        shares[lab] = [share[points] for points in points_by_tau]

    U = np.full((len(sample.labs), len(sample.labs)), np.nan)
    for i, j in combinations(sigmas, 2):
        # Summed over μ, and shaped (τ, σ₁, σ₂). The two σ are independent only while μ is given.
        by_tau = []
        for weight, one, other in zip(weights, shares[i], shares[j], strict=True):
            by_tau.append((one.T * weight) @ other)
        joint = np.array(by_tau)
        variance = 2 * tau[:, None, None] ** 2 + sigmas[i][:, None] ** 2 + sigmas[j] ** 2
        U[i, j] = U[j, i] = half_width(joint, variance)
    return U


def _posterior(effects: Effects, sample: Sample, row: int, prior: str) -> Posterior:
    labs = sample.included[row]
    x, u, dof = sample.x[row, labs], sample.u[row, labs], sample.dof[row, labs]
    return posterior(x, u, dof, effects, centred=prior == "centred")


def _sigmas(found: Posterior, sample: Sample, row: int) -> dict[int, tuple[Floats, Floats]]:
    """By laboratory, the nodes of its σ and their probabilities at each point. An excluded laboratory has σ = u."""
    included = np.flatnonzero(sample.included[row]).tolist()
    sigmas = {}
    for lab, sigma, share in zip(included, found.sigma, found.share, strict=True):
        sigmas[lab] = sigma, share
    for lab in np.flatnonzero(sample.present[row] & ~sample.included[row]).tolist():
        sigmas[lab] = sample.u[row, [lab]], np.ones((len(found.weight), 1))
    return sigmas


GAUSS_METHOD = Method(
    name="hierarchical-gauss",
    title="Hierarchical Bayesian model, Gaussian",
    explanation="Gives each laboratory an effect of its own, and allows for few degrees of freedom and an unsure s.",
    options=("prior",),
    _fit=partial(fit, NORMAL),
    _pairs=partial(pairs, NORMAL),
    has_s=True,
    has_interval=True,
    least_included=3,
)
LAPLACE_METHOD = Method(
    name="hierarchical-laplace",
    title="Hierarchical Bayesian model, Laplace",
    explanation="A Bayesian model whose laboratory effects have long tails, so that a far result moves it less.",
    options=("prior",),
    _fit=partial(fit, LAPLACE),
    _pairs=partial(pairs, LAPLACE),
    has_s=True,
    has_interval=True,
    least_included=3,
)
