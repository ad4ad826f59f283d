"""Each method against a peer, a brute-force search or a result in closed form."""

from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import chdtri, ndtr
from statsmodels.stats.meta_analysis import combine_effects

from analysis import AnalysisError, Options, evaluate
from tests.analysis.tables import ABSOLUTE, EVERY_METHOD, direct, route


def tables(count, labs=7, excess=2):
    random = np.random.default_rng(5)
    for _ in range(count):
        u = np.exp(random.normal(0, 0.8, labs))
        yield random.normal(0, np.hypot(u, excess)), u


def chi2(x, u):
    return np.sum((x - np.average(x, weights=u**-2)) ** 2 / u**2)


@pytest.mark.parametrize(("method", "theirs"), [("paule-mandel", "pm"), ("dersimonian-laird", "dl")])
def test_statsmodels_agrees(method, theirs):
    for x, u in tables(25, labs=12, excess=3):
        ours, peer = direct(x, u, method=method), combine_effects(x, u**2, method_re=theirs)
        got = [ours.s[0] ** 2, ours.reference[0], ours.u_reference[0], ours.chi2[0]]
        assert_allclose(got, [peer.tau2, peer.mean_effect_re, peer.sd_eff_w_re, peer.q], rtol=1e-5, atol=1e-5)


def test_the_consistency_test():
    evaluation = direct([-2, 0, 2], 1)
    assert evaluation.chi2[0] == evaluation.chi2_after_s[0] == 8
    assert evaluation.birge[0] == 2
    assert evaluation.p_value[0] == pytest.approx(np.exp(-4))
    assert evaluation.chi2_critical[0] == pytest.approx(-2 * np.log(0.05))
    assert not evaluation.consistent[0]


@pytest.mark.parametrize("method", ["paule-mandel", "dersimonian-laird", "reml"])
@pytest.mark.parametrize(("gap", "u"), [(10, [1, 2]), (1, [1, 2]), (1e12, [1, 2]), (3e8, [1, 1e8])])
def test_s_of_two_laboratories_has_a_closed_form(method, gap, u):
    s2 = max(gap**2 - u[0] ** 2 - u[1] ** 2, 0) / 2
    assert direct([0, gap], u, method=method).s[0] == pytest.approx(np.sqrt(s2), rel=1e-10)


def test_paule_mandel_reaches_its_target_over_many_powers_of_ten():
    x, u = np.array([0, 1e-3, 40, -9e4, 3e6]), np.array([1e-6, 1e-5, 1, 1e4, 1e7])
    assert chi2(x, np.hypot(u, direct(x, u, method="paule-mandel").s[0])) == pytest.approx(4, rel=1e-11)


def test_the_cutoff_mean_aims_at_the_critical_value():
    evaluation = direct([0, 9, 1, -7], [0.5, 1.5, 2, 3], method="cutoff-mean", include_s=True)
    assert evaluation.u_adj[0].tolist() == [1, 1.5, 2, 3]
    assert evaluation.chi2_after_s[0] == pytest.approx(7.814728)
    assert evaluation.bilateral().U[0, 1] == pytest.approx(2 * np.sqrt(0.5**2 + 1.5**2 + 2 * evaluation.s[0] ** 2))


def test_uncertainties_equal_but_for_rounding_fall_on_one_side_of_the_median():
    assert direct([0, 0, 0, 0], [0.1, 0.3, 0.1 + 0.2, 0.9], method="cutoff-mean").cutoff[0] == pytest.approx(0.7 / 3)


@pytest.mark.parametrize(
    ("x", "u"),
    [
        ([0, 0, 0, 30], [0.01, 0.01, 0.01, 5]),
        ([0, 0, 0, 30], [0.01, 0.01, 0.01, 3]),
        ([0, 0.1, -0.1, 35], [0.01, 0.01, 0.01, 6]),
        ([0, 0.1, -0.1, 40], [0.01, 0.01, 0.01, 6]),
    ],
)
def test_reml_takes_the_highest_of_several_maxima(x, u):
    s = np.geomspace(1e-5, 1e3, 20_000)
    p = 1 / (np.square(u) + s[:, None] ** 2)
    residual = x - (p @ x / p.sum(axis=1))[:, None]
    likelihood = np.log(p).sum(axis=1) - np.log(p.sum(axis=1)) - (p * residual**2).sum(axis=1)
    slopes = np.concatenate([[1], np.sign(np.diff(likelihood))])
    assert (np.diff(slopes) < 0).sum() == 2
    assert direct(x, u, method="reml").s[0] == pytest.approx(s[likelihood.argmax()], rel=1e-3, abs=1e-5)


def test_lcs_agrees_with_enumeration_and_reports_every_tie():
    ties = 0
    for x, u in tables(60, excess=3):
        for size in range(7, 1, -1):
            subsets = sorted((chi2(x[list(s)], u[list(s)]), s) for s in combinations(range(7), size))
            if passing := [subset for value, subset in subsets if value <= chdtri(size - 1, 0.05)]:
                break
        evaluation = direct(x, u, method="lcs")
        assert tuple(np.flatnonzero(evaluation.included[0])) == passing[0]
        assert bool(evaluation.notes[0]) == (len(passing) > 1)
        ties += len(passing) > 1
    assert 10 < ties < 50


def test_lcs_settles_an_exact_tie_by_name_and_says_so():
    evaluation = direct([2.2, 0, -2.2], 1, method="lcs")
    assert evaluation.included[0].tolist() == [True, True, False]
    assert "(2.42) is used and leaves out C; the next (2.42) leaves out A" in evaluation.notes[0][0]


def test_lcs_says_when_no_pair_is_consistent():
    evaluation = direct([0, 10, 20], 1, method="lcs")
    assert "No two laboratories" in evaluation.problems[0]
    assert np.isnan(evaluation.reference[0])


@pytest.mark.parametrize("options", [{"method": "lcs"}, {"outliers": 3}])
def test_a_lost_exponent_does_not_cost_the_others_their_digits(options):
    evaluation = direct([6.62607015, 6.62607013e-34, 6.62607017e-34], [1e-42, 2e-42, 2e-42], **options)
    assert_allclose(evaluation.d[0, 1:], [-2e-42, 2e-42], rtol=1e-6)


def test_the_mean():
    evaluation = direct([1, 2, 6], [1, 2, 2], method="mean")
    assert_allclose([evaluation.reference[0], evaluation.u_reference[0]], [3, 1])
    assert evaluation.U[0, 0] == pytest.approx(2 * np.sqrt(1 / 3 + 1))


def test_a_dominant_laboratory_keeps_an_accurate_u():
    evaluation = direct([5, 5 + 1e9], [1, 1e9])
    assert_allclose(evaluation.En[0], [-0.5, 0.5])


def test_the_power_moderated_mean_of_three_weights_by_one_over_u():
    x, u = np.array([0, 0.5, 1]), np.array([1, 2, 4])
    evaluation = direct(x, u, method="power-moderated-mean")
    variance = np.sqrt(3 / np.sum(u**-2.0)) / np.sum(1 / u)
    assert_allclose(evaluation.weight[0], np.array([4, 2, 1]) / 7)
    assert evaluation.u_reference[0] == pytest.approx(np.sqrt(variance))
    assert_allclose(evaluation.U[0], 2 * np.sqrt((1 - 2 * evaluation.weight[0]) * u**2 + variance))


def test_the_median_of_three_alike_has_the_known_variance():
    evaluation = direct([7, 7, 7], 1, method="median")
    assert evaluation.reference[0] == pytest.approx(7, abs=0.01)
    assert evaluation.u_reference[0] ** 2 == pytest.approx(1 - np.sqrt(3) / np.pi, rel=0.015)


@pytest.mark.parametrize("method", ["weighted-mean", "median"])
def test_a_result_is_discrepant_if_its_interval_does_not_hold_zero(method):
    # Against the mean of the first two, u(d) = √1.5 and U = 2.4. The k of En has no part in it.
    evaluation = direct([0, 0, 2, 3, -3], 1, [1, 1, 0, 0, 0], method=method, en_k=1)
    assert evaluation.discrepant.tolist() == [[False, False, False, True, True]]


def test_the_median_gives_the_shortest_interval_and_follows_its_seed():
    evaluation = direct([0, 0, 30], [3, 4, 1], [1, 1, 0], method="median", seed=4)
    u = np.hypot(2.5, 1)  # the median of two is their mean, so this d is normal
    below, above = ndtr((np.array([evaluation.d_low[0, 2], evaluation.d_high[0, 2]]) - 30) / u)
    assert above - below == pytest.approx(0.95, abs=0.002)
    assert evaluation.U[0, 2] == pytest.approx(1.96 * u, rel=0.01)
    again, other = (direct([0, 0, 30], [3, 4, 1], [1, 1, 0], method="median", seed=seed) for seed in (4, 5))
    assert again.reference == evaluation.reference != other.reference


def test_a_laboratory_that_is_always_the_median_has_no_en():
    evaluation = direct([-50, 0, 50], 1, method="median", draws=1000)
    assert evaluation.U[0, 1] == 0
    assert np.isnan(evaluation.En[0, 1])


def test_a_model_average_survives_gross_inconsistency():
    assert direct([0, 1000, 5000], 1, method="model-average", unbiased=2).reference[0] == pytest.approx(500)


def test_a_model_average_refuses_what_it_cannot_do():
    assert "only 3 are included" in direct([0, 1, 2], 1, method="model-average", unbiased=4).problems[0]
    with pytest.raises(AnalysisError, match=r"2704156 subsets .* at most 200000"):
        direct(np.zeros(24), 1, method="model-average", unbiased=12)


# These do not propagate the uncertainties of both results to their mean.
NO_PLAIN_MEAN = ("hierarchical", "mean-scatter", "median-mad", "algorithm-a", "reference-lab")


@pytest.mark.parametrize("method", [name for name in EVERY_METHOD if not name.startswith(NO_PLAIN_MEAN)])
def test_every_method_counts_the_covariance_of_a_loop(method):
    """A and B alone make the reference value, so every method is their plain mean. All three share u_pilot² = 8."""
    results = route("PABCP", 0, u=[5, 1, 1, 1, 5], u_correlated=[3, 1, 1, 1, 3], included=[0, 1, 1, 0, 0])
    options = EVERY_METHOD[method] | ({"draws": 50_000} if method == "median" else {})
    evaluation = evaluate(results, Options(**options, **ABSOLUTE))
    k, tolerance = (1.96, 0.015) if method == "median" else (2, 1e-12)
    if method == "cutoff-mean":
        assert evaluation.cutoff[0] == 1
    assert evaluation.u_reference[0] == pytest.approx(np.sqrt(8 + 1 / 2), rel=tolerance)
    assert evaluation.U[0, 3] == pytest.approx(k * np.sqrt(1 + 1 / 2), rel=tolerance)


def test_outliers_go_one_at_a_time_and_two_laboratories_always_stay():
    assert direct([0, 0.5, 60], 1, outliers=3).outlier[0].tolist() == [False, False, True]
    evaluation = direct([0, 30, 100, 900, 7], 1, [1, 1, 1, 1, 0], method="paule-mandel", outliers=3)
    assert evaluation.outlier[0].tolist() == [False, False, True, True, False]
    assert evaluation.included[0].tolist() == [True, True, False, False, False]
