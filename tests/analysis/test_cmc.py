import numpy as np
import pytest
from numpy.testing import assert_allclose

from analysis import AnalysisError, Options, cmc_support, evaluate
from tests.analysis.tables import ABSOLUTE, LOOPS, Simulation, direct


@pytest.mark.parametrize("linked", [False, True])
def test_a_claim_equal_to_the_reported_uncertainty_gives_the_same_u(linked):
    simulation = Simulation(LOOPS, 3)
    evaluation = evaluate(simulation.results, Options(**ABSOLUTE), simulation.links("AB") if linked else None)
    support = cmc_support(evaluation, evaluation.u_own)
    assert_allclose(support.U, evaluation.U)
    assert (support.supported == (np.abs(evaluation.En) <= 1)).all()


def test_a_larger_claim_widens_u_even_for_the_heaviest_laboratory():
    support = cmc_support(direct([0, 0], [1, 3]), [5, np.nan])
    assert_allclose(support.U[0], [2 * 0.1 * np.hypot(5, 3), np.nan])
    assert support.supported[0].tolist() == [True, False]


def test_s_does_not_pass_laboratories_that_disagree():
    evaluation = direct([0, 100], 1, method="paule-mandel")
    assert (np.abs(evaluation.En) < 1).all()
    assert not cmc_support(evaluation, 2).supported.any()


@pytest.mark.parametrize(("claims", "cause"), [([1, 1, 1], "shaped"), ([1, 0], "greater than zero")])
def test_bad_claims_are_refused(claims, cause):
    with pytest.raises(AnalysisError, match=cause):
        cmc_support(direct([0, 0], 1), claims)
