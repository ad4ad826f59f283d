"""Reference values from the scatter or from one laboratory; leaving one out; variants, units and stated terms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.robust.scale import Huber

from analysis import AnalysisError, Assigned, Correlations, Links, Options, cmc_support, evaluate, evaluate_otherwise
from analysis.consensus import too_few
from analysis.methods import algorithm_a
from tests.analysis.tables import (
    ABSOLUTE,
    EVERY_METHOD,
    LOOPS,
    RELATIVE,
    RING,
    Simulation,
    at,
    columns,
    coverage,
    direct,
    route,
)

VALUES = [9.7, 10.0, 10.1, 10.3, 10.4, 10.9, 14.0]


def test_the_scatter_gives_the_uncertainty():
    mean, median = (
        direct([1, 2, 4, 9, 99], 0.5, [1, 1, 1, 1, 0], method=name) for name in ("mean-scatter", "median-mad")
    )
    assert (mean.reference[0], mean.u_reference[0] ** 2) == pytest.approx((4, 38 / 3 / 4))
    assert_allclose((mean.U[0, [0, 4]] / 2) ** 2, [0.125 + 38 / 12, 0.25 + 38 / 12])
    assert (median.reference[0], median.u_reference[0]) == pytest.approx((3, 1.25 * 1.4826 * 1.5 / 2))
    assert_allclose(median.U[0], 2 * np.hypot(0.5, median.u_reference[0]))


def test_algorithm_a_equals_hubers_estimate_in_statsmodels():
    centre, spread = Huber(tol=1e-12, maxiter=1000)(np.array(VALUES))
    evaluation = direct(VALUES, 0.1, method="algorithm-a")
    assert evaluation.reference[0] == pytest.approx(centre, abs=1e-5)  # its factor has more digits than 1.13339
    assert evaluation.u_reference[0] == pytest.approx(1.25 * spread / np.sqrt(7), rel=2e-5)


def test_algorithm_a_says_so_if_it_does_not_converge(monkeypatch):
    monkeypatch.setattr(algorithm_a, "MOST_ROUNDS", 2)
    assert "does not converge" in direct(VALUES, 0.1, method="algorithm-a").problems[0]


@pytest.mark.parametrize(
    ("method", "values"), [("mean-scatter", [0.1] * 3), ("median-mad", [0.1, 0.1, 5]), ("algorithm-a", [0.1, 0.1, 5])]
)
def test_a_spread_of_zero_is_said(method, values):
    evaluation = direct(values, 1, method=method)
    assert (evaluation.reference[0], evaluation.u_reference[0]) == (pytest.approx(0.1), 0)
    assert "spread is zero" in evaluation.notes[0][0]
    assert np.isfinite(evaluation.En).all()


def test_a_scatter_too_small_for_the_covariances_is_said():
    table = Correlations(lab="A", other="B", correlation=0.9)
    assert (
        "negative variance" in evaluate(route("AB", [1, 1.1]), Options("mean-scatter"), correlations=table).problems[0]
    )


def test_the_reference_laboratory_may_be_the_only_one_included():
    results = route("ABAB" + "B", [1, 3, 1, 3, 3], u=[3, 4, 3, 4, 4], point=list("ppqqr"), included=[1, 0, 0, 1, 1])
    evaluation = evaluate(results, Options("reference-lab", reference_lab="A"))
    assert_allclose([evaluation.d[0], evaluation.U[0]], [[np.nan, 2], [np.nan, 10]])
    assert np.isnan(evaluation.chi2[0])
    assert evaluation.problems[1:] == ("The reference laboratory A has no included result here.",) * 2
    with pytest.raises(AnalysisError, match="The reference laboratory Z has no results"):
        evaluate(results, Options("reference-lab", reference_lab="Z"))


@pytest.mark.parametrize("options", [{"leave_one_out": True}, {"method": "reference-lab", "reference_lab": "A"}])
def test_honest_laboratories_are_covered(options):
    assert_allclose(coverage(evaluate(Simulation(RING, 3000).results, Options(**options))), 0.9545, atol=0.008)


@pytest.mark.parametrize("method", [name for name in EVERY_METHOD if name != "reference-lab"])
def test_leaving_one_out_is_excluding_it(method):
    results = Simulation(LOOPS, 3).results
    results = columns(
        results, value=results.value + 6 * (np.array(results.lab) == "B"), included=np.array(results.lab) != "F"
    )
    plain = Options(**EVERY_METHOD[method], **RELATIVE)
    whole, each = (
        evaluate(results, plain),
        evaluate(results, Options(**EVERY_METHOD[method], **RELATIVE, leave_one_out=True)),
    )
    assert_allclose([each.reference, each.u_reference, each.chi2], [whole.reference, whole.u_reference, whole.chi2])
    for lab in "ABF":
        without = evaluate(columns(results, included=results.included & (np.array(results.lab) != lab)), plain)
        for name in ("d", "U", "En", "d_low", "U_claimed"):
            assert_allclose(at(each, name, lab, 1), at(without, name, lab, 1), err_msg=name)


def test_outliers_stay_out_and_one_of_two_gets_nothing():
    three = direct([0, 1, 2, 50], 1, outliers=3, leave_one_out=True)
    assert_allclose(three.d[0], [-1.5, 0, 1.5, 49], atol=1e-12)
    assert_allclose(cmc_support(three, 1).U, three.U)
    two = direct([0, 1, 5], 1, [1, 1, 0], leave_one_out=True)
    assert_allclose(two.d[0], [np.nan, np.nan, 4.5])
    assert two.notes[0][0].startswith("A has no degree of equivalence: without it")
    assert direct([0], 1, leave_one_out=True).problems[0]


def test_a_stated_transfer_term_does_not_average_down():
    results = route("PAPAP", [10, 12, 10, 12, 10.6], u_transfer=[0.1, 0.3, 0.1, 0.5, 0.1])
    assert_allclose(evaluate(results).u[0], np.hypot(1, [0.1, 0.4]))
    change = 0.6 / np.sqrt(12) / 2
    assert_allclose(evaluate(results, Options(**ABSOLUTE)).u_transfer[0], [0.1, np.hypot(0.4, change)])
    assert at(evaluate(results, Options(**RELATIVE)), "u_transfer", "A") == pytest.approx(
        np.hypot(0.4 / 12, change / 10.3)
    )
    with pytest.raises(AnalysisError, match="Row 1, column u_transfer"):
        route("A", 1, u_transfer=-1)


def test_each_variant_is_a_laboratory_of_its_own():
    results = route("AAB", [1, 2, 3], step=1, variant=["IDMS", "ICP", ""])
    evaluation = evaluate(results)
    assert evaluation.labs == ("A (IDMS)", "A (ICP)", "B")
    assert [(lab["lab"], lab["variant"]) for lab in evaluation.to_json()["measurands"][0]["labs"]] == [
        ("A", "IDMS"),
        ("A", "ICP"),
        ("B", None),
    ]
    assert "A has more than one included variant" in evaluation.warnings[0]
    assert not evaluate(columns(results, included=[1, 0, 1])).warnings
    assert "several included variants" in evaluate(results, Options("reference-lab", reference_lab="A")).problems[0]
    with pytest.raises(AnalysisError, match="another's variant"):
        route(["A", "A (x)"], 1, variant=["x", ""])


def test_the_included_variant_stands_for_a_pilot_a_link_or_the_reference_laboratory():
    results = route(
        "PPAPA", [1, 2, 5, 3, 9], point=list("pppqq"), variant=["a", "b", "", "a", ""], included=[0, 1, 1, 1, 1]
    )
    assert_allclose(evaluate(results, Options(**ABSOLUTE)).x[:, 2], [3, 6])
    assert_allclose(evaluate(results, Options("reference-lab", reference_lab="P")).reference, [2, 3])
    links = Links(lab=["P", "P"], point=["p", "q"], d=0, u_random=1, weight=0, u_reference=1)
    assert_allclose(evaluate(results, links=links).reference, [2, 3])
    with pytest.raises(AnalysisError, match="The pilot P has several variants for p"):
        evaluate(columns(results, included=[1] * 5), Options(**ABSOLUTE))


def test_each_measurand_has_one_unit():
    results = route("ABAB", 1, point=list("ppqq"), unit=["", "mg/kg", "ng/g", "ng/g"])
    assert [each["unit"] for each in evaluate(results).to_json()["measurands"]] == ["mg/kg", "ng/g"]
    with pytest.raises(AnalysisError, match="Row 2, column unit: The unit is g, but an earlier result"):
        route("AB", 1, unit=["kg", "g"])


def test_the_links_are_tested_against_each_other():
    """The offsets differ by 5, and A = 9 and 16, so χ² = 25/25."""
    results, links = route("ABC", [0, 0, 1]), Links(lab=["A", "B"], d=[0, 5], u_random=[3, 4], weight=0, u_reference=1)
    agreeing = evaluate(results, links=links)
    (printed,) = agreeing.to_json()["measurands"]
    assert (printed["link_chi2"], printed["link_chi2_critical"]) == pytest.approx((1, 3.841459))
    assert printed["links_consistent"]
    assert not agreeing.warnings
    for u_random, chi2 in (([0.3, 0.4], pytest.approx(100)), ([0, 0], None)):
        apart = evaluate(results, links=columns(links, u_random=u_random))
        (printed,) = apart.to_json()["measurands"]
        assert (printed["link_chi2"], printed["links_consistent"]) == (chi2, False)
        assert "link laboratories do not agree" in apart.warnings[0]
    assert evaluate(results, links=columns(links, [0])).to_json()["measurands"][0]["links_consistent"] is None


def test_honest_links_fail_their_test_once_in_twenty():
    simulation = Simulation(RING, 3000)
    evaluation = evaluate(simulation.results, links=simulation.links("ABD"))
    assert (evaluation.link_chi2 > evaluation.link_chi2_critical).mean() == pytest.approx(0.05, abs=0.012)


def test_another_method_takes_only_the_tables_that_apply():
    official = evaluate(route("AB", [1, 3]), Options("assigned"), assigned=Assigned(value=5, u=1))
    assert evaluate_otherwise(official, Options()).reference[0] == 2
    assert evaluate_otherwise(official, Options("assigned", en_k=1)).reference[0] == 5


def test_a_method_that_needs_three_says_how_many_there_are():
    two_of_three = too_few(np.array([[True] * 3]), np.array([[True, True, False]]), least=3)
    assert two_of_three == {
        0: "Only 2 laboratories are included; by this method a reference value needs at least three."
    }
