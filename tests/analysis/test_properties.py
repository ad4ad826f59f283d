"""What must hold for every method, on seeded tables that are inconsistent and have gaps."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from analysis import METHODS, Options, evaluate
from tests.analysis.tables import ABSOLUTE, EVERY_METHOD, LOOPS, RELATIVE, RING, Simulation, columns

IN_THE_UNIT = ("u_reference", "s", "cutoff", "u", "d", "U", "d_low", "d_high", "U_claimed")
PURE = ("chi2", "chi2_after_s", "p_value", "weight", "link_weight", "En", "included", "consistent")
METHOD_OPTIONS = EVERY_METHOD | {
    f"{name}, outliers": {"method": name, "outliers": 1.5} for name in METHODS if "outliers" in METHODS[name].options
}
METHOD_OPTIONS["bootstrap"] = {"method": "dersimonian-laird", "bootstrap": True, "draws": 2000}
METHOD_OPTIONS["leave one out"] = {"method": "paule-mandel", "leave_one_out": True}
REDUCTIONS = {"direct": (RING, {}), "absolute": (LOOPS, ABSOLUTE), "relative": (LOOPS, RELATIVE)}


@pytest.fixture(
    params=[pytest.param(name, marks=pytest.mark.slow) if "hierarchical" in name else name for name in METHOD_OPTIONS]
)
def method(request):
    return METHOD_OPTIONS[request.param]


@pytest.fixture(params=REDUCTIONS)
def case(request, method):
    routes, reduction = REDUCTIONS[request.param]
    return untidy(Simulation(routes, 6, seed=3)), Options(**method, **reduction)


def untidy(simulation):
    results, random = simulation.results, simulation.random
    value = results.value + random.normal(0, 3, len(results)) * (np.array(results.lab) != "P")
    included = random.random(len(results)) > 0.05
    return columns(results, random.random(len(results)) > 0.1, value=value, included=included)


def rescaled(results, unit, offset=0):
    value, u, u_correlated = (results.value + offset) * unit, results.u * unit, results.u_correlated * unit
    return columns(results, value=value, u=u, u_correlated=u_correlated)


def assert_same(changed, original, unit=1, tolerance=1e-8):
    assert not np.isnan(original.reference).all()
    rows = [changed.measurands.index(measurand) for measurand in original.measurands]
    labs = [changed.labs.index(lab) for lab in original.labs]
    for name in IN_THE_UNIT + PURE:
        got = getattr(changed, name)[rows] / (unit if name in IN_THE_UNIT else 1)
        got = got[:, labs] if got.ndim == 2 else got
        assert_allclose(got, getattr(original, name), rtol=tolerance, atol=tolerance, err_msg=name)


def test_a_change_of_unit_changes_nothing(case):
    results, options = case
    original = evaluate(results, options)
    for unit in (1e-44, 3e7):
        changed = evaluate(rescaled(results, unit), options)
        factor = 1 if options.difference == "relative" else unit
        assert_same(changed, original, factor)
        assert_allclose(changed.reference / factor, original.reference, rtol=1e-8)


def test_the_order_of_rows_changes_nothing(case):
    results, options = case
    shuffled = columns(results, np.random.default_rng(0).permutation(len(results)))
    assert_same(evaluate(shuffled, options), evaluate(results, options))


@pytest.mark.parametrize("reduction", ["direct", "absolute"])
def test_an_offset_ten_digits_above_the_uncertainties_changes_nothing(method, reduction):
    routes, difference = REDUCTIONS[reduction]
    results, options = untidy(Simulation(routes, 6, seed=4)), Options(**method, **difference)
    results = columns(results, value=np.round(results.value * 1024) / 1024)  # so that adding the offset is exact
    unit = 2.0**-146  # values near 1e-34
    assert_same(evaluate(rescaled(results, unit, offset=1e10), options), evaluate(results, options), unit)


def test_weights_sum_to_one_and_the_excluded_have_none(case):
    evaluation = evaluate(*case)
    if not METHODS[evaluation.options.method].has_weights:
        assert np.isnan(evaluation.weight).all()
        return
    evaluated = ~np.isnan(evaluation.reference)
    assert_allclose(np.nansum(evaluation.weight[evaluated], axis=1), 1)
    assert_allclose(np.nansum(evaluation.weight * evaluation.x, axis=1)[evaluated], evaluation.reference[evaluated])
    assert not np.nan_to_num(evaluation.weight)[~evaluation.included].any()


@pytest.mark.parametrize("reduction", ["direct", "absolute"])
def test_an_excluded_value_does_not_move_the_reference_value(method, reduction):
    routes, difference = REDUCTIONS[reduction]
    results, options = Simulation(routes, 4).results, Options(**method, **difference)
    out = np.array(results.lab) == "B"
    near, far = (evaluate(columns(results, value=results.value + out * by, included=~out), options) for by in (0, 1e9))
    assert_array_equal(far.reference, near.reference)
    assert_array_equal(far.u_reference, near.u_reference)
    assert_allclose(far.d[:, far.labs.index("B")], 1e9, rtol=1e-7)


def test_a_measurand_does_not_depend_on_the_others(case):
    results, options = case
    assert_same(evaluate(results, options), evaluate(columns(results, np.array(results.point) == "2"), options))


@pytest.mark.parametrize("unit", [1e-44, 3e7])
def test_a_link_depends_on_neither_unit_nor_order(unit):
    simulation = Simulation(LOOPS, 5)
    results, links = untidy(simulation), simulation.links("ABD")
    scaled = {name: getattr(links, name) * unit for name in ("d", "u_random", "u_reference", "s", "u_stability")}
    backwards = slice(None, None, -1)
    changed = evaluate(
        columns(rescaled(results, unit), backwards), Options(**ABSOLUTE), columns(links, backwards, **scaled)
    )
    assert_same(changed, evaluate(results, Options(**ABSOLUTE), links), unit)
