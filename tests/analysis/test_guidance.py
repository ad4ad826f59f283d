"""The guide to a method."""

import numpy as np
import pytest
from scipy.stats import norm

from analysis import AnalysisError, Assigned, Options, Results, evaluate, guide
from tests.analysis.tables import ABSOLUTE, LOOPS, Simulation, direct

BELL = norm.ppf((np.arange(20) + 0.5) / 20)
LONG_TAILS = BELL**3
SKEWED = np.exp(1.5 * BELL)


@pytest.mark.parametrize(("unit", "offset"), [(1, 0), (1e-40, 1e6), (-3e7, 0)])
def test_the_published_p_values_of_ccqm_k88(unit, offset):
    """The results and the p-values are those that the NIST Decision Tree gives for lead in solder."""
    value = np.array([195.8, 196.7, 197.2, 197.9, 198.29, 179])
    u = np.array([1.3, 0.76, 1, 0.95, 0.25, 2])
    (advice,) = guide(direct((value + offset) * unit, u * abs(unit), [1, 1, 1, 1, 1, 0]))
    assert (advice.p_consistent, advice.p_normal, advice.p_symmetric) == pytest.approx((0.10, 0.13, 0.94), abs=0.005)


@pytest.mark.parametrize(
    ("value", "u", "suggested"),
    [
        (BELL, 1, "dersimonian-laird"),
        (LONG_TAILS, 10, "median"),
        (BELL, 0.1, "hierarchical-gauss"),
        (LONG_TAILS, 0.1, "hierarchical-laplace"),
        (SKEWED, 0.1, "median-mad"),
    ],
)
def test_each_shape_gets_its_method(value, u, suggested):
    assert guide(direct(value, u))[0].suggested == suggested


def test_the_advice_does_not_depend_on_the_method():
    assert (
        guide(direct(SKEWED, 0.1, method="lcs")) == guide(direct(SKEWED, 0.1, outliers=1)) == guide(direct(SKEWED, 0.1))
    )


@pytest.mark.parametrize(
    ("value", "why"), [([1], "three"), ([1, 2], "three"), ([4, 4, 4], "all equal"), ([0, 1, 1e80], "powers of ten")]
)
def test_without_advice_it_says_why(value, why):
    (advice,) = guide(direct(value, 1))
    assert (advice.suggested, advice.p_normal) == (None, None)
    assert why in advice.reason


def test_sets_with_their_own_reference_values_are_not_pooled():
    results = Results(lab=list("ABCADE"), set=list("111222"), value=[0, 1, 2, 50, 51, 52], u=1, u_correlated=0.5)
    assert "cannot be pooled" in guide(evaluate(results, Options("least-squares")))[0].reason


def test_sets_are_pooled_only_where_one_value_serves_them_all():
    results = Results(lab=list("ABCADE"), set=list("111222"), value=[0, 1, 2, 0.5, 1.2, 3], u=1)
    common = evaluate(results, Options("assigned"), assigned=Assigned(value=1, u=0.1))
    assert guide(common) == guide(evaluate(results))
    for_one_set = evaluate(results, Options("assigned"), assigned=Assigned(set="1", value=1, u=0.1))
    singular = evaluate(results, Options("least-squares"))
    for evaluation in (for_one_set, singular):
        assert "cannot be pooled" in guide(evaluation)[0].reason


def test_a_link_has_no_method_to_choose():
    simulation = Simulation(LOOPS, 1)
    with pytest.raises(AnalysisError, match="no method to suggest"):
        guide(evaluate(simulation.results, Options(**ABSOLUTE), simulation.links("AB")))
