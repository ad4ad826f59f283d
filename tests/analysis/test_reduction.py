import numpy as np
import pytest
from numpy.testing import assert_allclose

from analysis import AnalysisError, Options, evaluate
from tests.analysis.tables import ABSOLUTE, LOOPS, RELATIVE, Simulation, at, columns, route


def differences(labs, value, options=ABSOLUTE, **more):
    return evaluate(route(labs, value, **{"u": 5, "u_correlated": 3, **more}), Options(**options))


def test_repeated_visits_average_only_the_random_part():
    evaluation = evaluate(route("ABA", [1, 5, 2], u=[5, 1, 13], u_correlated=[3, 1, 5], dof=[9, np.inf, 4]))
    assert evaluation.x[0, 0] == 1.5
    assert evaluation.u[0, 0] == pytest.approx(np.sqrt(4**2 + (4**2 + 12**2) / 4))
    assert evaluation.dof[0].tolist() == [4, np.inf]
    assert not evaluation.warnings


def test_one_excluded_visit_excludes_the_laboratory():
    assert evaluate(route("ABCA", 1, included=[1, 1, 1, 0])).included[0].tolist() == [False, True, True]


def test_several_sets_compared_directly_earn_a_warning():
    assert "several sets" in evaluate(route("PAPB", 1, set=list("1122"))).warnings[0]
    assert not evaluate(route("PAPB", 1, set=list("1122"), artefact=list("xxyy"))).warnings


def test_a_two_round_star():
    evaluation = differences("PAPAP", [10, 14, 12, 19, 18])
    assert evaluation.x[0].tolist() == [0, 3.5]
    assert_allclose(evaluation.u_own[0], [5, np.sqrt(9 + 16 / 2)])
    assert_allclose(evaluation.u_pilot[0], [0, 4 * np.sqrt(1 / 16 + 1 / 4 + 1 / 16)])
    assert_allclose(evaluation.u_transfer[0], [0, np.sqrt((4 + 36) / 12) / 2])
    assert evaluation.covariance is None
    assert not evaluation.warnings


def test_a_missed_middle_visit_of_the_pilot_brackets_both_rounds_with_the_outer_two():
    evaluation = differences("PAAP", [10, 14, 19, 18], step=[1, 2, 4, 5])
    assert at(evaluation, "x", "A") == 2.5
    assert at(evaluation, "u_pilot", "A") == pytest.approx(4 / np.sqrt(2))


@pytest.mark.parametrize("labs", ["PA", "AP"])
def test_a_pilot_visit_on_one_side_is_used_alone(labs):
    evaluation = differences(labs, [{"P": 10, "A": 13}[lab] for lab in labs], set="7")
    assert [at(evaluation, name, "A") for name in ("x", "u_pilot", "u_transfer")] == [3, 4, 0]
    (warning,) = evaluation.warnings
    assert f"A at step {labs.index('A') + 1} of set 7" in warning
    assert "one side" in warning


def test_a_pilot_visit_with_the_same_step_counts_as_before():
    evaluation = differences("APP", [5, 1, 3], step=[1, 1, 2])
    assert at(evaluation, "x", "A") == 3
    assert "same step" in evaluation.warnings[0]


def test_a_set_that_the_pilot_never_measured_is_left_out():
    evaluation = differences("PAPAB", [1, 2, 1, 50, 60], set=list("11122"))
    assert_allclose(evaluation.x[0], [0, 1, np.nan])
    assert evaluation.reported[0].all()
    assert evaluation.included[0].tolist() == [True, True, False]
    assert sum("left out" in warning for warning in evaluation.warnings) == 2


def test_a_visit_earns_one_warning_for_all_its_measurands():
    results = Simulation(("PAPA",), 40).results
    (warning,) = evaluate(results, Options(**ABSOLUTE)).warnings
    assert warning.startswith("A at step 4 of set 0 (40 measurands)")


def test_a_measurand_without_the_pilot_does_not_stop_the_others():
    evaluation = differences("ABPAP", 1, point=list("xxyyy"))
    assert evaluation.problems == ("The pilot P has no result here, so no difference can be taken.", None)
    assert not evaluation.warnings


def test_an_unknown_pilot_is_refused():
    with pytest.raises(AnalysisError, match=r"The pilot P has no results\. The laboratories are A, B"):
        differences("AB", 1)


def test_a_pilot_without_a_random_part_earns_a_warning():
    assert "no random part" in differences("PAP", 1, u_correlated=5).warnings[0]


def test_the_pilot_may_carry_the_root_mean_square_transfer():
    evaluation = differences("PAPBP", [0, 0, 1, 0, 8], ABSOLUTE | {"pilot_transfer": True})
    assert_allclose(evaluation.u_transfer[0] * np.sqrt(12), [5, 1, 7])


def test_relative_differences_are_the_same_for_negative_values():
    positive, negative = (differences("PAPBP", sign * np.array([99, 103, 101, 95, 99]), RELATIVE) for sign in (1, -1))
    assert_allclose(positive.x[0], [0, 0.03, -0.05])
    assert at(positive, "u_own", "A") == pytest.approx(5 / 103)
    assert at(positive, "u_transfer", "A") == pytest.approx(0.02 / np.sqrt(12))
    assert negative.to_json() == positive.to_json()


@pytest.mark.parametrize(
    ("value", "cause"), [([1, 0, 1], "A's value"), ([0, 1, 1], "P's value"), ([1, 1, -1], "mean of the pilot's values")]
)
def test_relative_differences_cannot_pass_through_zero(value, cause):
    evaluation = differences("PAPPAP", [*value, 1, 2, 1], RELATIVE, point=list("xxxyyy"))
    assert f"{cause} is zero" in evaluation.problems[0]
    assert_allclose(evaluation.x, [[np.nan, np.nan], [0, 1]])


def test_opposite_signs_earn_a_warning_when_relative():
    assert "opposite signs" in differences("PAP", [9, -9, 9], RELATIVE).warnings[0]


def test_loops_with_missed_visits_agree_with_numerical_propagation():
    """Moving each pilot value by its random part, one at a time, gives the whole covariance that the pilot causes."""
    whole = Simulation(LOOPS, 1).results
    results = columns(whole, ~np.isin(np.arange(len(whole)), [2, 9, 12]))
    evaluation = evaluate(results, Options(**ABSOLUTE))
    moves = np.diag(np.sqrt(results.u**2 - results.u_correlated**2))[np.array(results.lab) == "P"]
    moved = np.array(
        [evaluate(columns(results, value=results.value + move), evaluation.options).x[0] for move in moves]
    )
    effect = moved - evaluation.x
    assert_allclose(evaluation.covariance[0] + np.diag(evaluation.u_pilot[0] ** 2), effect.T @ effect, atol=1e-12)
