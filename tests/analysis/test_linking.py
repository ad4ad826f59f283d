import numpy as np
import pytest
from numpy.testing import assert_allclose

from analysis import AnalysisError, Links, Options, evaluate
from tests.analysis.tables import ABSOLUTE, route


def links(lab, **more):
    return Links(**{"lab": list(lab), "d": 0, "u_random": 1, "weight": 0, "u_reference": 2, **more})


def test_one_link_passes_its_degree_of_equivalence_on():
    table = links("L", d=0.5, weight=0.25, s=2, u_stability=3)
    evaluation = evaluate(route("LA", [10, 13], u=[5, 6], u_correlated=[3, 6]), links=table)
    assert len(table) == 1
    assert_allclose(evaluation.d[0], [np.nan, 3.5])
    assert_allclose(evaluation.U[0], [np.nan, 2 * np.sqrt(36 + 4 + (4 + 9 + 1 + 16) - 2 * 0.25 * (1 + 4))])
    assert_allclose(evaluation.link_weight[0], [1, np.nan])
    assert evaluation.reference[0] == 9.5
    assert evaluation.to_json()["measurands"][0]["consistent"] is None


def test_a_link_that_lacks_a_measurand_is_left_out_of_it():
    results = route("KLA" + "KA" + "KLA" + "AB", [0, 2, 5, 0, 5, 0, 2, 5, 0, 0], point=list("wwwxxyyyzz"))
    evaluation = evaluate(results, links=links("KLKLLK", point=list("wwxxyz")))
    assert_allclose(evaluation.d[:, 2], [4, 5, 3, np.nan])
    assert evaluation.d[2, 0] == -2
    assert [problem is None for problem in evaluation.problems] == [True, True, True, False]
    assert "No link laboratory" in evaluation.problems[3]
    assert [warning.split(" is in the link table")[0] for warning in evaluation.warnings] == ["L", "K"]


def test_an_excluded_link_does_not_move_the_others():
    evaluation = evaluate(route("KLA", [0, 99, 5], included=[1, 0, 1]), links=links("KL"))
    assert_allclose(evaluation.d[0], [np.nan, 99, 5])


def test_a_link_without_noise_takes_all_the_weight():
    results = route("PLAP", [0, 1, 5, 0], u_correlated=0.5)
    evaluation = evaluate(results, Options(**ABSOLUTE), links("PL", u_random=0))
    assert_allclose(evaluation.link_weight[0], [1, 0, np.nan])
    assert evaluation.u_reference[0] == 2


def test_an_impossible_link_table_is_reported():
    evaluation = evaluate(route("LA", 0), links=links("L", u_random=9, weight=1))
    assert "negative variance" in evaluation.problems[0]


def test_a_link_table_that_matches_nothing_is_refused():
    with pytest.raises(AnalysisError, match=r"No row of the link table matches.*L for 500nm"):
        evaluate(route("LA", 0, point="500 nm"), links=links("L", point="500nm"))


@pytest.mark.parametrize("options", [Options(method="median"), Options(outliers=3)])
def test_a_link_leaves_no_room_for_a_method_or_the_outlier_rule(options):
    with pytest.raises(AnalysisError, match="from the earlier comparison"):
        evaluate(route("LA", 0), options, links("L"))
