"""Least squares and assigned values, where each set has its own reference value; and correlated laboratories."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.api import GLS

from analysis import AnalysisError, Assigned, Correlations, Evaluation, Links, Options, Results, evaluate
from tests.analysis.tables import ABSOLUTE, LOOPS, RING, Simulation, at, columns, coverage, route

LEAST_SQUARES, ASSIGNED = Options("least-squares"), Options("assigned")
JOINED = ("ABCDA", "DEFC", "FGH")
A_FROM_B = Correlations(lab="A", other="B", correlation=0.8)


def correlated(routes, repeats):
    """Honest laboratories, of which A takes most of its scale from B."""
    simulation = Simulation(routes, repeats)
    results, bias, c = simulation.results, simulation.bias, simulation.correlated
    change = 0.8 * bias["B"] * c["A"] / c["B"] + (0.6 - 1) * bias["A"]
    by_a = np.array(results.lab) == "A"
    return columns(results, value=results.value + np.where(by_a, np.resize(change, len(results)), 0))


def samples(repeats):
    """Honest laboratories with inhomogeneous samples. A and B share one, and C has two."""
    random = np.random.default_rng(2)
    labs, sets = np.array(list("ABCCD")), np.array([0, 0, 1, 2, 3])
    truth, points = random.normal(50, 5, (repeats, 4)), np.arange(repeats)
    errors = random.normal(0, np.hypot(0.5, 0.4), (repeats, 4))[:, [0, 1, 2, 2, 3]] + random.normal(
        0, 0.3, (repeats, 5)
    )
    results = Results(
        point=points.repeat(5),
        lab=np.tile(labs, repeats),
        set=np.tile(sets, repeats),
        value=(truth[:, sets] + errors).ravel(),
        u=np.hypot(0.5, 0.3),
        u_correlated=0.5,
        u_transfer=0.4,
    )
    known = truth + random.normal(0, 0.8, truth.shape)
    return results, Assigned(point=points.repeat(4), set=np.tile(range(4), repeats), value=known.ravel(), u=0.8)


def assert_honest(evaluation):
    assert_allclose(coverage(evaluation), 0.9545, atol=0.008)
    # Every single u(d) is right too, and not only their average.
    assert_allclose(np.std(evaluation.d / (evaluation.U / 2), axis=0), 1, atol=0.06)
    pairs = np.array([evaluation.bilateral(m).En for m in range(len(evaluation.measurands))])
    assert_allclose(np.std(2 * pairs, axis=0)[~np.eye(len(evaluation.labs), dtype=bool)], 1, atol=0.07)


@pytest.mark.slow
def test_least_squares_covers_honest_laboratories_whether_included_or_correlated():
    results = correlated(JOINED, 2000)
    results = columns(results, included=np.array(results.lab) != "C")
    evaluation = evaluate(results, LEAST_SQUARES, correlations=A_FROM_B)
    assert_honest(evaluation)
    assert evaluation.consistent.mean() == pytest.approx(0.95, abs=0.015)


@pytest.mark.slow
def test_assigned_values_cover_honest_laboratories():
    results, assigned = samples(2000)
    evaluation = evaluate(results, ASSIGNED, assigned=assigned)
    assert_honest(evaluation)
    assert evaluation.consistent.mean() == pytest.approx(0.95, abs=0.015)


@pytest.mark.parametrize(("routes", "options"), [(("ABCDE",), {}), (("PABP", "PCDP"), ABSOLUTE)])
def test_a_weighted_mean_covers_correlated_laboratories(routes, options):
    evaluation = evaluate(correlated(routes, 4000), Options(**options), correlations=A_FROM_B)
    a, b = evaluation.labs.index("A"), evaluation.labs.index("B")
    between = [evaluation.bilateral(m).En[a, b] for m in range(4000)]
    assert np.std(between) * 2 == pytest.approx(1, abs=0.06)
    assert np.std(evaluation.En[:, a]) * 2 == pytest.approx(1, abs=0.06)


def test_least_squares_equals_statsmodels():
    y, c, r = np.array([1, 1.4, 0.7, 5.2, 6.1, 5.5]), np.array([0.3, 0.2, 0.4, 0.5, 0.1, 0.3]), 0.2
    results = route("ABCCDA", y, u=np.hypot(c, r), u_correlated=c, set=list("111222"), u_transfer=0.1)
    rho = np.eye(6)
    for i, j, value in [(2, 3, 1), (0, 5, 1), (0, 1, 0.8), (1, 5, 0.8)]:
        rho[i, j] = rho[j, i] = value
    peer = GLS(y, np.repeat(np.eye(2), 3, axis=0), rho * np.outer(c, c) + (r**2 + 0.01) * np.eye(6)).fit()
    evaluation = evaluate(results, LEAST_SQUARES, correlations=A_FROM_B)
    expected = np.column_stack([peer.params, np.sqrt(np.diag(peer.normalized_cov_params))])
    assert_allclose([own[1:] for own in evaluation.references[0]], expected)
    assert evaluation.chi2[0] == pytest.approx(peer.ssr)
    assert at(evaluation, "d", "C") == pytest.approx(peer.resid[2:4].mean())
    (printed,) = evaluation.to_json()["measurands"]
    assert printed["reference"] is None
    assert list(printed["references"][1]) == ["set", "reference", "u_reference"]


@pytest.mark.parametrize("leave_one_out", [False, True])
def test_least_squares_with_one_set_is_the_weighted_mean(leave_one_out):
    results = Simulation(RING, 3).results
    results = columns(results, included=np.array(results.lab) != "C")
    ours, mean = (
        evaluate(results, Options(name, leave_one_out=leave_one_out)) for name in ("least-squares", "weighted-mean")
    )
    for name in ("reference", "u_reference", "chi2", "chi2_critical", "p_value", "birge", "weight", "d", "U"):
        assert_allclose(getattr(ours, name), getattr(mean, name), err_msg=name, atol=1e-12)
    assert_allclose([ours.bilateral().d, ours.bilateral().U], [mean.bilateral().d, mean.bilateral().U])


@pytest.mark.parametrize("method", ["least-squares", "assigned"])
def test_unit_offset_and_order_change_nothing(method):
    results, assigned = samples(3) if method == "assigned" else (correlated(JOINED, 3), None)

    def evaluated(unit, offset, rows):
        def moved(table, *uncertainties):
            value = (np.round(table.value * 1024) / 1024 + offset) * unit  # rounded, so that the offset adds exactly
            return columns(table, rows, value=value, **{name: getattr(table, name) * unit for name in uncertainties})

        tables = {"assigned": moved(assigned, "u")} if assigned else {"correlations": A_FROM_B}
        return evaluate(moved(results, "u", "u_correlated", "u_transfer"), Options(method), **tables)

    original, other = evaluated(1, 0, slice(None)), evaluated(2.0**-146, 1e10, slice(None, None, -1))
    labs = [other.labs.index(lab) for lab in original.labs]
    for name in ("d", "U"):
        assert_allclose(getattr(other, name)[::-1, labs] * 2.0**146, getattr(original, name), atol=1e-9)
    assert_allclose(other.chi2[::-1], original.chi2)


def loops(labs, sets, **more):
    return route(labs, np.arange(len(labs)) ** 2, **{"set": list(sets), "u_correlated": 0.8, **more})


@pytest.mark.parametrize(
    ("results", "cause"),
    [
        (
            loops("ABBC", "1122", u_correlated=1),
            "must state a random part of its uncertainty (u_correlated less than u, or u_a), and there is none for B.",
        ),
        (loops("AB", "12"), "No set has two included laboratories"),
        (loops("AB", "11", included=[1, 0]), "Only one laboratory is included"),
    ],
)
def test_least_squares_says_why_it_has_no_answer(results, cause):
    evaluation = evaluate(results, LEAST_SQUARES)
    assert cause in evaluation.problems[0]
    assert np.isnan([evaluation.d, evaluation.bilateral().U[:1]]).all()


def test_full_correlation_is_singular_if_each_has_one_value_with_no_random_part():
    results = loops("AABB", "1212", u_correlated=[1, 0.5, 1, 0.5])
    evaluation = evaluate(results, LEAST_SQUARES, correlations=columns(A_FROM_B, correlation=[1]))
    assert "Fully correlated results must state a random part" in evaluation.problems[0]


def test_sets_that_are_not_joined_or_have_nobody_included_earn_warnings():
    evaluation = evaluate(loops("ABCDEFGF", "11122341", included=[1, 1, 1, 1, 1, 0, 1, 0]), LEAST_SQUARES)
    left_out, apart = evaluation.warnings
    assert "set 3 has no included result" in left_out
    assert "no included laboratory joins set 2, 4 to the others" in apart
    assert at(evaluation, "d", "F") == pytest.approx(49 - 5 / 3)  # from its other set
    assert np.isnan(at(evaluation, "d", "G"))  # it is alone with its set
    assert not evaluate(loops("ABBCCD", "112233"), LEAST_SQUARES).warnings


def test_one_laboratory_is_enough_for_an_assigned_value():
    evaluation = evaluate(route("A", 10, u=0.3), ASSIGNED, assigned=Assigned(value=9, u=0.4))
    assert (evaluation.reference[0], evaluation.d[0, 0], evaluation.U[0, 0]) == pytest.approx((9, 1, 1))
    assert evaluation.to_json()["measurands"][0]["consistent"] is None


def test_a_samples_own_value_comes_before_the_common_one():
    assigned = Assigned(set=["", "2"], value=[10, 20], u=[3, 4])
    evaluation = evaluate(route("ABC", [11, 22, 13], set=list("123")), ASSIGNED, assigned=assigned)
    assert_allclose(evaluation.d[0], [1, 2, 3])
    assert_allclose(evaluation.bilateral().d[0, 1:], [-1, -2])
    assert_allclose(evaluation.bilateral().U[0, 1:], 2 * np.sqrt([2 + 9 + 16, 2]))
    assert not evaluation.warnings


def test_what_has_no_assigned_value_is_named_and_stops_nothing_else():
    results = route("ABCA", 1, set=list("1231"), point=list("pppq"))
    evaluation = evaluate(
        results, ASSIGNED, assigned=Assigned(point=list("ppz"), set=list("121"), value=[1, 2, 3], u=0)
    )
    assert_allclose(evaluation.d[0], [0, -1, np.nan])
    assert "no row for this measurand" in evaluation.problems[1]
    assert evaluation.warnings == (
        "There are assigned values but no results for z.",
        "For p, set 3 has no assigned value, so its results get no degree of equivalence.",
    )


def test_one_sets_assigned_value_is_not_given_as_that_of_a_set_which_has_none():
    results = route("ABC", [11, 12, 50], set=list("112"))
    (found,) = evaluate(results, ASSIGNED, assigned=Assigned(set="1", value=10, u=1)).to_json()["measurands"]
    assert (found["reference"], found["u_reference"]) == (None, None)
    assert found["references"] == [{"set": "1", "reference": 10, "u_reference": 1}]
    assert [lab["d"] for lab in found["labs"]] == [1, 2, None]


def test_a_particular_correlation_comes_before_a_general_one():
    results = route("ABAB", 1, artefact=list("xxyy"), point="p", u=2, u_correlated=1)
    table = Correlations(
        lab=list("BAA"), other=list("ABZ"), correlation=[-0.2, 0.5, 1], artefact=["y", "", ""], point=["p", "", ""]
    )
    evaluation = evaluate(results, correlations=table)
    assert_allclose(evaluation.covariance[:, 0, 1], [0.5, -0.2])
    assert evaluation.warnings == ("The correlation of A and Z matches no results, and is not used.",)


LINK = Links(lab="A", d=0, u_random=1, weight=0, u_reference=1)
ONE_VALUE = Assigned(value=1, u=1)


@pytest.mark.parametrize(
    ("options", "tables", "field", "cause"),
    [
        ({"method": "assigned"}, {}, "assigned", "needs a table"),
        ({}, {"assigned": ONE_VALUE}, "assigned", "only to the method assigned"),
        (
            {"method": "assigned"},
            {"assigned": columns(ONE_VALUE, point=["z"])},
            "assigned",
            "No assigned value matches",
        ),
        ({"method": "assigned", "leave_one_out": True}, {}, "leave_one_out", "none can be left out"),
        ({"leave_one_out": True}, {"links": LINK}, "leave_one_out", "linked comparison"),
        ({"method": "least-squares", **ABSOLUTE}, {}, "difference", "least-squares gives each set"),
        ({}, {"links": LINK, "correlations": A_FROM_B}, "correlations", "with a link"),
        ({"method": "median-mad"}, {"correlations": A_FROM_B}, "correlations", "not to median-mad"),
        ({}, {"correlations": columns(A_FROM_B, point=["z"])}, "correlations", "One is for A and B at z"),
        ({}, {"correlations": columns(A_FROM_B, correlation=[1])}, "correlations", "not positive definite.*random"),
        (
            {},
            {"correlations": Correlations(lab=["A", "A"], other=["B", "C"], correlation=0.9)},
            "correlations",
            "not positive definite.*contradict",
        ),
    ],
)
def test_what_cannot_go_together_is_refused_by_name(options, tables, field, cause):
    with pytest.raises(AnalysisError, match=cause) as refusal:
        evaluate(route("ABC", [1, 2, 3]), Options(**options), **tables)
    assert refusal.value.field == field


@pytest.mark.parametrize(
    ("table", "given", "cause"),
    [
        (Assigned, {"value": [], "u": []}, "no rows"),
        (
            Assigned,
            {"value": [1, 2], "u": 1, "set": "S"},
            "Rows 1 and 2: There are two assigned values for the measurand, set S",
        ),
        (Assigned, {"value": 1, "u": -1}, "zero or greater"),
        (Correlations, {"lab": "A", "other": "A", "correlation": 0}, "two different laboratories"),
        (Correlations, {"lab": "A", "other": "B", "correlation": 1.1}, "from −1 to 1"),
        (Correlations, {"lab": ["A", "B"], "other": ["B", "A"], "correlation": [0, 1]}, "two different correlations"),
    ],
)
def test_a_bad_table_is_refused(table, given, cause):
    with pytest.raises(AnalysisError, match=cause):
        table(**given)


def test_the_tables_and_each_sets_reference_value_are_stored():
    results, assigned = samples(2)
    for evaluation in (
        evaluate(results, ASSIGNED, assigned=assigned),
        evaluate(correlated(LOOPS, 2), LEAST_SQUARES, correlations=A_FROM_B),
    ):
        restored = Evaluation.from_dict(json.loads(json.dumps(evaluation.to_dict(), allow_nan=False)))
        assert restored.to_dict() == evaluation.to_dict()
        assert restored.to_json() == evaluation.to_json()
        assert_allclose(restored.bilateral(1).En, evaluation.bilateral(1).En)
