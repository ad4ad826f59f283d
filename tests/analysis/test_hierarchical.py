"""The hierarchical models: against a finer grid, a sampler that shares no code with them, and simulated comparisons."""

import json
from functools import partial
from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats

from analysis import AnalysisError, Evaluation, Options, Results, cmc_support, evaluate, posterior, reporting_progress
from analysis.methods import hierarchical
from analysis.mixtures import half_width
from tests.analysis.tables import ABSOLUTE, at, columns, route

GAUSS, LAPLACE = MODELS = "hierarchical-gauss", "hierarchical-laplace"
AWKWARD = {
    "two clusters": ([0, 0.1, -0.2, 50, 50.2, 49.9], 0.1, 10),
    "two clusters, one degree of freedom": ([0, 0.1, -0.2, 20, 20.2], 0.1, 1),
    "one far outlier": ([0, 0.1, -0.2, 0.05, 1e4], 0.1, np.inf),
    "one far outlier, one degree of freedom": ([0, 0.1, -0.2, 0.05, 1e4], 0.1, 1),
    "u that differ a thousandfold": ([0, 0.3, -1, 0.5, 2], [0.001, 1, 1, 1, 1], [8, 8, np.inf, 60, 4]),
    "a thousandfold, one degree of freedom": ([0, 0.01, -1, 0.5], [0.001, 0.001, 1, 1], 1),
    "three laboratories, one degree of freedom": ([0, 1, 3], [1, 1, 0.5], 1),
    "most values equal": ([2, 2, 2, 2, 3], 0.2, 5),
}
FEW = {"value": [0.0, 1.1, 2.5, -0.4, 5.0], "u": [0.5, 0.3, 0.8, 1.0, 0.05], "dof": [3, 10, 2, np.inf, 4]}


def table(value, u, dof, included=None):
    return Results(lab=list("ABCDEFGH"[: len(value)]), value=value, u=u, dof=dof, included=included)


def assert_holds_against_a_finer_grid(monkeypatch, results, options, fineness):
    usual = evaluate(results, options)
    monkeypatch.setattr(hierarchical, "posterior", partial(posterior.posterior, fineness=fineness))
    finer = evaluate(results, options)
    assert usual.u_reference[0] != finer.u_reference[0]
    assert abs(usual.reference[0] - finer.reference[0]) < 0.002 * finer.U.min()
    for name in ("u_reference", "s", "U", "U_claimed"):
        assert_allclose(getattr(usual, name), getattr(finer, name), rtol=0.002, equal_nan=False, err_msg=name)


@pytest.mark.slow
@pytest.mark.parametrize("method", MODELS)
@pytest.mark.parametrize("data", AWKWARD.values(), ids=list(AWKWARD))
def test_the_grid_holds_against_one_four_times_finer(monkeypatch, method, data):
    assert_holds_against_a_finer_grid(monkeypatch, table(*data), Options(method), fineness=4)


@pytest.mark.slow
@pytest.mark.parametrize("method", MODELS)
@pytest.mark.parametrize("data", AWKWARD.values(), ids=list(AWKWARD))
def test_the_grid_with_the_centred_prior_holds_too(monkeypatch, method, data):
    assert_holds_against_a_finer_grid(monkeypatch, table(*data), Options(method, prior="centred"), fineness=2)


@pytest.mark.parametrize(("r", "tau", "sigma"), [(0, 1, 1), (3, 0.2, 1), (40, 2, 0.1), (-0.5, 30, 0.2), (1, 0.01, 2)])
def test_the_laplace_normal_density_is_the_convolution(r, tau, sigma):
    def product(effect):
        return stats.laplace.pdf(effect, scale=tau / np.sqrt(2)) * stats.norm.pdf(r - effect, scale=sigma)

    ends = sorted([r - 9 * sigma, r, r + 9 * sigma, -20 * tau, 0, 20 * tau])
    expected = sum(integrate.quad(product, *pair, epsabs=0)[0] for pair in pairwise(ends))
    found = np.exp(posterior.LAPLACE.log_density(*np.array([[r], [tau], [sigma]], float))) / np.sqrt(8)
    assert found[0] == pytest.approx(expected, rel=1e-6, abs=0)


def sampled_posterior(method, prior, x, u, dof, draws=300_000):
    """Draws of μ, τ and every σ by importance sampling. A Laplace effect is normal with an exponential variance."""
    random = np.random.default_rng(5)
    sigma = np.tile(u, (draws, 1))
    weight = np.ones(draws)
    for i in np.flatnonzero(np.isfinite(dof)):
        # Drawn with a density in proportion to the likelihood of u over σ.
        sigma[:, i] *= np.sqrt(dof[i] / random.chisquare(dof[i], draws))
        weight *= sigma[:, i] * stats.halfcauchy.pdf(sigma[:, i], scale=np.median(u))
    tau = stats.median_abs_deviation(x, scale="normal") * np.abs(random.standard_cauchy(draws))
    mixing = random.exponential(size=sigma.shape) if method == LAPLACE else 1
    precision = 1 / (mixing * tau[:, None] ** 2 + sigma**2)
    total = precision.sum(axis=1)
    mean = precision @ x / total
    weight *= np.sqrt(precision.prod(axis=1) / total) * np.exp(-(precision * (x - mean[:, None]) ** 2).sum(axis=1) / 2)
    mu = random.normal(mean, total**-0.5)
    if prior == "centred":
        weight *= stats.t.pdf(mu, 3, x.mean(), x.std(ddof=1) / np.sqrt(3))
    kept = random.choice(draws, draws, p=weight / weight.sum())
    return mu[kept], tau[kept], sigma[kept]


@pytest.mark.parametrize("prior", ["flat", "centred"])
@pytest.mark.parametrize("method", MODELS)
def test_every_figure_agrees_with_draws_from_the_posterior(method, prior):
    """The last laboratory is excluded. Its u is far below the spacing of the grid."""
    e = evaluate(table(**FEW, included=[1, 1, 1, 1, 0]), Options(method, prior=prior))
    mu, tau, sigma = sampled_posterior(method, prior, *(np.array(column[:4]) for column in FEW.values()))
    sigma = np.column_stack([sigma, np.full(len(mu), 0.05)])
    normal = np.random.default_rng(6).standard_normal(sigma.shape)
    error, unsure = np.hypot(tau[:, None], sigma) * normal, (mu.mean() - mu)[:, None]

    assert e.reference[0] == pytest.approx(mu.mean(), abs=0.01 * mu.std())
    assert_allclose([e.u_reference[0], e.s[0]], [mu.std(), np.median(tau)], rtol=0.015)
    assert_allclose(e.U[0], np.quantile(np.abs(unsure + error), 0.95, axis=0), rtol=0.015)
    assert_allclose(e.U_claimed[0], np.quantile(np.abs(unsure + sigma * normal), 0.95, axis=0), rtol=0.015)
    assert_allclose(e.En, e.d / e.U)
    pairs = e.bilateral()
    for i, j in [(0, 1), (2, 0), (3, 4), (4, 2)]:
        assert pairs.d[i, j] == pytest.approx(FEW["value"][i] - FEW["value"][j])
        assert pairs.U[i, j] == pytest.approx(np.quantile(np.abs(error[:, i] - error[:, j]), 0.95), rel=0.015)


@pytest.mark.slow
@pytest.mark.parametrize(("method", "effects"), [(GAUSS, stats.norm()), (LAPLACE, stats.laplace(scale=0.5**0.5))])
def test_about_95_per_cent_of_simulated_degrees_of_equivalence_hold_zero(method, effects):
    """Six laboratories make the reference value, and two more are excluded. Those two test U, and the bilateral U."""
    random, repeats = np.random.default_rng(7), 200
    sigma = random.uniform(0.5, 1.5, (repeats, 8))
    u = sigma * np.sqrt(random.chisquare(8, sigma.shape) / 8)
    u[:, 6:] = sigma[:, 6:]
    value = random.normal(1.5 * effects.rvs(sigma.shape, random_state=random), sigma)
    results = Results(
        point=np.repeat(np.arange(repeats), 8),
        lab=list("ABCDEFGH") * repeats,
        value=value.ravel(),
        u=u.ravel(),
        dof=8,
        included=([1] * 6 + [0] * 2) * repeats,
    )
    e = evaluate(results, Options(method))
    assert 0.91 < (np.abs(e.En[:, 6:]) < 1).mean() < 0.98
    assert 0.91 < np.mean([abs(e.bilateral(m).En[6, 7]) < 1 for m in range(repeats)]) < 0.98


@pytest.mark.parametrize("method", MODELS)
def test_finite_degrees_of_freedom_depend_on_neither_unit_nor_offset_nor_order(method):
    results, options, unit = table([0, 1.125, 2.5, -0.5, 5], FEW["u"], FEW["dof"]), Options(method), 3e-40
    original = evaluate(results, options)
    moved = columns(results, value=results.value + 2**30)
    tiny = columns(results, value=results.value * unit, u=results.u * unit, u_correlated=results.u * unit)
    for changed, factor in [(moved, 1), (tiny, unit)]:
        e = evaluate(columns(changed, slice(None, None, -1)), options)
        assert_allclose(e.d[:, ::-1] / factor, original.d, rtol=1e-7)
        assert_allclose(e.U[:, ::-1] / factor, original.U, rtol=1e-7)
        assert_allclose(e.bilateral().U[::-1, ::-1] / factor, original.bilateral().U, rtol=1e-7)


@pytest.mark.parametrize("method", MODELS)
@pytest.mark.parametrize(
    "data", [([0, 1, 2, 1e40], 1, 30), ([0, 1, 2], [1e-20, 1, 1e20], np.inf), ([0, 1, 2], 1, 1e-3), ([1, 1, 1], 1, 4)]
)
def test_extreme_input_gives_finite_figures(method, data):
    e = evaluate(table(*data), Options(method))
    assert np.isfinite([*e.reference, *e.u_reference, *e.U[0], *e.U_claimed[0], e.bilateral().U[0, 1]]).all()


def test_very_many_degrees_of_freedom_are_as_good_as_infinite():
    infinite, *many = (evaluate(table(FEW["value"], FEW["u"], dof), Options(GAUSS)).U for dof in (np.inf, 1e6, 1e30))
    assert_allclose(many, [infinite] * 2, rtol=1e-4)


def test_a_measurand_says_why_it_cannot_be_evaluated():
    results = Results(point=list("11222333"), lab=list("ABABCABC"), value=[1, 2, 5, 5, 5, 1, 2, 4], u=1)
    e = evaluate(results, Options(GAUSS, prior="centred"))
    assert "at least three" in e.problems[0]
    assert "all equal" in e.problems[1]
    assert_array_equal(np.isfinite(e.reference), [False, False, True])
    assert e.bilateral(0).U[0, 1] == pytest.approx(2 * np.sqrt(2))


def test_the_prior_belongs_to_these_models():
    with pytest.raises(AnalysisError, match="only to hierarchical-gauss, hierarchical-laplace, not to reml"):
        Options("reml", prior="flat")


def test_a_loop_is_told_that_its_covariance_is_left_out():
    results = route("PABCP", [0, 1, 2, -1, 0], u_correlated=0.5)
    assert "takes them as independent" in evaluate(results, Options(GAUSS, **ABSOLUTE)).notes[0][0]
    assert evaluate(results, Options(GAUSS)).notes == ((),)


def test_leaving_one_out_is_excluding_it():
    e = evaluate(table(**FEW), Options(LAPLACE, leave_one_out=True))
    without = evaluate(table(**FEW, included=[1, 0, 1, 1, 1]), Options(LAPLACE))
    for name in ("d", "U", "U_claimed", "d_low"):
        assert at(e, name, "B") == pytest.approx(at(without, name, "B"))


def test_a_stored_evaluation_is_whole():
    e = evaluate(table(**FEW), Options(LAPLACE, prior="centred"))
    stored = json.loads(json.dumps(e.to_dict()))
    assert Evaluation.from_dict(stored).to_json() == e.to_json()
    assert_array_equal(Evaluation.from_dict(stored).bilateral().U, e.bilateral().U)
    del stored["U_claimed"]  # as in the first release
    assert np.isnan(Evaluation.from_dict(stored).U_claimed).all()


def test_tau_does_not_support_a_claim():
    e = evaluate(table([0, 0.1, -0.1, 0, 0.05, 3], 0.1, np.inf), Options(GAUSS))
    support = cmc_support(e, e.u)
    assert_allclose(support.U, e.U_claimed)
    assert not support.supported[0, 5]


@pytest.mark.parametrize("leave_one_out", [False, True])
def test_progress_rises_to_one(leave_one_out):
    results = Results(point=list("11112222"), lab=list("ABCD") * 2, value=range(8), u=1)
    told = []
    with reporting_progress(told.append):
        evaluate(results, Options(GAUSS, leave_one_out=leave_one_out))
    assert_allclose(told, np.linspace(0, 1, 9 if leave_one_out else 3)[1:])


@pytest.mark.parametrize(
    ("weight", "sd", "mean", "expected"),
    [
        ([1], [2], [0], 2 * stats.norm.ppf(0.975)),
        ([1], [1e-3], [100], 100 + 1e-3 * stats.norm.ppf(0.95)),
        ([0.9, 0.1], [1e-9, 1e9], [0, 0], 1e9 * stats.norm.ppf(0.75)),
        ([0.5, 0.5], [1e-12, 1e-12], [1, 7], 7),
    ],
)
def test_half_widths_that_are_known(weight, sd, mean, expected):
    found = half_width(np.array(weight, float), np.array(sd, float) ** 2, np.array(mean, float))
    assert found == pytest.approx(expected, rel=1e-5)
