"""The bootstrap of the DerSimonian-Laird mean, against its plain recipe and simulated comparisons."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from analysis import METHODS, AnalysisError, Correlations, Evaluation, Options, Results, evaluate
from tests.analysis.tables import ABSOLUTE, direct, route

BOOTSTRAP = {"method": "dersimonian-laird", "bootstrap": True}


def dersimonian_laird(x, u):
    p = u**-2.0
    S1, S2 = p.sum(-1, keepdims=True), (p**2).sum(-1, keepdims=True)
    chi2 = (p * (x - (p * x).sum(-1, keepdims=True) / S1) ** 2).sum(-1, keepdims=True)
    weight = 1 / (u**2 + np.maximum(0, (chi2 - x.shape[-1] + 1) / (S1 - S2 / S1)))
    return np.average(x, axis=-1, weights=weight), chi2


@pytest.mark.parametrize("dof", [[np.inf] * 5, [2, 4, np.inf, 9, 3]])
@pytest.mark.parametrize("spread", [0.4, 3])
def test_every_figure_agrees_with_the_recipe(dof, spread):
    """With the smaller spread, χ² is below n − 1 and t is negative."""
    x, u, n = spread * np.array([0, 1.1, 2.5, -0.4, 1]), np.array([0.5, 0.3, 0.8, 1, 0.6]), 5
    random, draws = np.random.default_rng(3), 150_000
    S1, S2, S3 = ((u**-2.0) ** k @ np.ones(n) for k in (1, 2, 3))
    chi2, c = dersimonian_laird(x, u)[1], S1 - S2 / S1
    t = (chi2 - n + 1) / c
    variance = 2 * (n - 1) + 4 * c * t + 2 * (S2 - 2 * S3 / S1 + S2**2 / S1**2) * t**2
    tau2 = np.maximum(0, (random.gamma(chi2**2 / variance, variance / chi2, (draws, 1)) - n + 1) / c)
    drawn, nu = random.normal(0, np.sqrt(tau2 + u**2)), np.minimum(dof, 1e12)
    mean, _ = dersimonian_laird(drawn, u * np.sqrt(nu / random.chisquare(nu, drawn.shape)))

    e = evaluate(Results(lab=list("ABCDE"), value=x, u=u, dof=dof), Options(**BOOTSTRAP))
    assert e.reference[0] == pytest.approx(dersimonian_laird(x, u)[0])
    assert e.u_reference[0] == pytest.approx(mean.std(), rel=0.015)
    assert_allclose(e.U[0], np.quantile(np.abs(drawn - mean[:, None]), 0.95, axis=0), rtol=0.015)
    assert_allclose(e.bilateral().U[0, 1:], np.quantile(np.abs(drawn[:, 1:] - drawn[:, :1]), 0.95, axis=0), rtol=0.015)
    assert_array_equal(Evaluation.from_dict(e.to_dict()).bilateral().U, e.bilateral().U)


@pytest.mark.slow
def test_about_95_per_cent_of_simulated_degrees_of_equivalence_hold_zero():
    random, repeats = np.random.default_rng(8), 100
    u = random.uniform(0.5, 1.5, repeats * 8)
    point, value = np.repeat(np.arange(repeats), 8), random.normal(0, np.hypot(u, 1))
    e = evaluate(
        Results(point=point, lab=list("ABCDEFGH") * repeats, value=value, u=u), Options(**BOOTSTRAP, draws=2000)
    )
    assert 0.93 < (np.abs(e.En) < 1).mean() < 0.99
    pairs = np.array([e.bilateral(m).En[np.triu_indices(8, 1)] for m in range(repeats)])
    assert 0.93 < (np.abs(pairs) < 1).mean() < 0.99


def test_an_excluded_laboratory_is_not_drawn():
    e = direct([0, 2, 5, 9], [1, 1, 1, 0.5], [1, 1, 1, 0], **BOOTSTRAP, draws=1000)
    assert e.U[0, 3] == pytest.approx(1.96 * np.sqrt(0.25 + e.s[0] ** 2 + e.u_reference[0] ** 2))


def test_the_covariance_of_a_loop_is_drawn_too():
    """Equal values give τ = 0. A and B alone make the mean, and all three share u_pilot² = 8."""
    results = route("PABCP", 0, u=[5, 1, 1, 1, 5], u_correlated=[3, 1, 1, 1, 3], included=[0, 1, 1, 0, 0])
    e = evaluate(results, Options(**BOOTSTRAP, **ABSOLUTE))
    assert e.u_reference[0] == pytest.approx(np.sqrt(8.5), rel=0.01)
    assert e.U[0, 1] == pytest.approx(1.96 * np.sqrt(0.5), rel=0.01)
    assert e.U[0, 3] == pytest.approx(1.96 * np.sqrt(1.5), rel=0.05)
    assert e.bilateral().U[1, 3] == pytest.approx(1.96 * np.sqrt(2), rel=1e-4)


def test_stated_correlations_are_drawn_too():
    results, shared = Results(lab=["A", "B"], value=0, u=1), Correlations(lab=["A"], other=["B"], correlation=0.8)
    e = evaluate(results, Options(**BOOTSTRAP), correlations=shared)
    assert e.u_reference[0] == pytest.approx(np.sqrt(0.9), rel=0.01)


def test_one_u_that_dwarfs_the_others_does_no_harm():
    fine, finest = (direct([0, 2, 5], [u, 1, 1], **BOOTSTRAP, draws=1000) for u in (1e-5, 1e-20))
    assert_allclose(finest.U, fine.U, rtol=1e-6)


def test_the_seed_fixes_the_draws():
    first, again, other = (direct([0, 2, 5], 1, **BOOTSTRAP, draws=1000, seed=seed).U for seed in (1, 1, 2))
    assert_array_equal(first, again)
    assert (first != other).all()


@pytest.mark.parametrize("name", ["draws", "seed"])
def test_the_plain_method_makes_no_draws(name):
    assert not METHODS["dersimonian-laird"].has_draws
    with pytest.raises(AnalysisError, match="only with the bootstrap") as refusal:
        Options("dersimonian-laird", **{name: 1000})
    assert refusal.value.field == name
