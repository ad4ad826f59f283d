"""A curve through the pilot's dated values."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.api import OLS, WLS

from analysis import AnalysisError, Evaluation, Options, Results, evaluate, pilot_drift
from tests.analysis.tables import ABSOLUTE, RELATIVE, Simulation, at, columns, coverage, route

LINEAR = Options(**ABSOLUTE, drift="linear")
ROUTES = ("PPABPCPP", "PPDPEFAP")


def dates(days):
    return (np.datetime64("2020-01-01") + np.asarray(days)).astype(str)


def drifting(repeats, curvature=0.0, scatter=0.0):
    """Honest laboratories on unevenly spaced days, with artefacts that move by many times their uncertainties."""
    simulation = Simulation(ROUTES, repeats, pilot_noise=0.6)
    results = simulation.results
    days = results.step * 50 + results.step**2 * 3
    path = 0.05 * days + curvature * days**2 + simulation.random.normal(0, scatter, len(results))
    return columns(results, value=results.value + 1000 + path, date=dates(days))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "curvature", "scatter"),
    [
        (ABSOLUTE | {"drift": "linear"}, 0, 0),
        (RELATIVE | {"drift": "linear"}, 0, 0.5),
        (ABSOLUTE | {"drift": "quadratic"}, 1e-4, 0),
    ],
)
def test_honest_laboratories_are_covered(options, curvature, scatter):
    unilateral, bilateral = coverage(evaluate(drifting(1500, curvature, scatter), Options(**options)))
    assert 0.94 < unilateral < 0.975
    assert 0.94 < bilateral < 0.975


def test_exact_laboratories_get_zero_and_an_error_shows_wherever_their_dates_fall():
    days = np.array([0, 10, 90, 95, 100, 200])
    results = route("PABCPP", 5 + 0.05 * days + [0, 0, 0, 1, 0, 0], u=0.1, u_correlated=0.08, date=dates(days))
    evaluation = evaluate(results, LINEAR)
    assert_allclose(evaluation.x[0], [0, 0, 0, 1], atol=1e-12)
    assert evaluation.drift[0].slope == pytest.approx(0.05 * 365.25)
    assert not evaluation.warnings


def test_a_pilot_with_no_random_part_gets_ordinary_least_squares():
    days, values = np.array([0, 40, 100, 130, 250, 300]), np.array([1.0, 1.5, 9, 2.1, 3.9, 4.1])
    evaluation = evaluate(route("PPAPPP", values, date=dates(days)), LINEAR)
    own = [0, 1, 3, 4, 5]
    peer = OLS(values[own], np.column_stack([np.ones(5), days[own] / 365.25])).fit()
    predicted = peer.get_prediction([1, 100 / 365.25])
    (curve,) = evaluation.drift
    assert_allclose([curve.slope, curve.u_slope, curve.tau**2], [peer.params[1], peer.bse[1], peer.scale])
    assert_allclose(curve.at(evaluation.results.days[[2]]), [predicted.predicted_mean, predicted.se_mean])
    assert at(evaluation, "x", "A") == pytest.approx(9 - predicted.predicted_mean[0])
    assert at(evaluation, "u_pilot", "A") == pytest.approx(predicted.se_mean[0])
    assert at(evaluation, "u_transfer", "A") == pytest.approx(curve.tau)


@pytest.mark.parametrize("random", [[0.05, 0.2, 0.1, 0.03, 0.1], [0, 0.2, 0, 0, 0.1]])
def test_tau_brings_chi_squared_to_its_degrees_of_freedom(random):
    days, values = np.array([0, 40, 130, 250, 300]), [1.0, 1.9, 2.1, 3.9, 4.1]
    (curve,) = pilot_drift(route("PPPPP", values, u=np.hypot(1, random), u_correlated=1, date=dates(days)), "P")
    weights = 1 / (np.square(random) + curve.tau**2)
    peer = WLS(values, np.column_stack([np.ones(5), days / 365.25]), weights).fit()
    assert_allclose([peer.ssr, peer.params[1]], [3, curve.slope])


def test_unit_offset_order_and_the_calendars_start_change_nothing():
    results = drifting(4, scatter=1)
    results = columns(results, value=np.round(results.value * 1024) / 1024)  # so that adding the offset is exact
    options, unit = Options(**ABSOLUTE, drift="quadratic"), 2.0**-146
    changed = columns(
        results,
        slice(None, None, -1),
        value=(results.value + 1e10) * unit,
        u=results.u * unit,
        u_correlated=results.u_correlated * unit,
        date=dates(results.days.astype(int) - 9000),
    )
    original, other = evaluate(results, options), evaluate(changed, options)
    labs = [other.labs.index(lab) for lab in original.labs]
    assert any(curve.tau for curve in original.drift)
    for name in ("x", "d", "U"):
        assert_allclose(getattr(other, name)[::-1, labs] / unit, getattr(original, name), atol=1e-9)


def test_too_few_dates_and_a_missing_date_stop_only_their_own_measurand():
    results = Results(
        point=list("1112223333"),
        set=["S"] * 9 + ["spare"],  # a set that only the pilot measured needs no curve
        lab=list("PAP" * 3 + "P"),
        step=[1, 2, 3] * 3 + [1],
        value=1,
        u=1,
        date=[*dates([0, 5, 0, 0]), "", *dates([9, 0, 20, 9, 0])],
    )
    evaluation = evaluate(results, LINEAR)
    assert evaluation.problems == (
        "A linear drift needs the pilot's values on 2 different dates, and it has 1 with set S.",
        "A drift is fitted over dates, and there is no date for A at step 2 with set S.",
        None,
    )
    outside, unknown, no_random_part = evaluation.warnings
    assert outside.startswith("A at step 2 of set S (3): its date lies outside the pilot's")
    assert "scatter τ about the curve is unknown" in unknown
    assert "no random part" in no_random_part
    assert evaluation.to_json()["measurands"][2]["drift"][0]["tau"] is None


def test_what_a_drift_cannot_go_with_is_refused_by_name():
    with pytest.raises(AnalysisError, match="A drift applies only to differences"):
        Options(drift="linear")
    with pytest.raises(AnalysisError, match="no column date"):
        evaluate(route("PAP", 1), LINEAR)
    with pytest.raises(AnalysisError, match="Row 2, column date: '3/4/2020' is not a date"):
        route("PAP", 1, date=["2020-01-01", "3/4/2020", ""])
    with pytest.raises(AnalysisError, match="linear or quadratic"):
        pilot_drift(route("PAP", 1), "P", "cubic")


@pytest.mark.parametrize("options", [Options(), Options(**ABSOLUTE)])
@pytest.mark.parametrize(
    ("labs", "values", "correlated", "warned"),
    [
        ("PAPP", [1, 2, 3, 4], 0.08, True),
        ("PAPP", [1, 2, 1.05, 1], 0.08, False),
        ("PAPP", [1, 2, 3, 2], 0.08, False),  # it scatters, and three values cannot tell that from a slope
        ("PABP", [1, 2, 3, 4], 0.08, True),
        ("PABP", [1, 2, 3, 4], 0.1, False),  # two values with no random part
        ("PABC", [1, 2, 3, 4], 0.08, False),
    ],
)
def test_a_slope_that_is_ignored_earns_a_warning(options, labs, values, correlated, warned):
    results = route(labs, values, u=0.1, u_correlated=correlated, date=dates([0, 100, 200, 300]))
    assert any("significant slope" in warning for warning in evaluate(results, options).warnings) == warned


def test_no_slope_is_sought_among_variants_unless_a_pilot_is_named():
    results = route("PPPA", [1, 2, 3, 4], variant=["", "", "b", ""], included=[1, 1, 0, 1], date=dates([0, 1, 2, 3]))
    assert not evaluate(results).warnings


def test_curves_are_stored_to_the_last_bit():
    evaluation = evaluate(drifting(2, scatter=1), LINEAR)
    restored = Evaluation.from_dict(json.loads(json.dumps(evaluation.to_dict(), allow_nan=False)))
    assert restored.to_dict() == evaluation.to_dict()
    assert restored.to_json() == evaluation.to_json()
    assert [curve["set"] for curve in restored.to_json()["measurands"][1]["drift"]] == ["0", "1"]
