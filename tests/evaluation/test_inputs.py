import numpy as np
import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from kcportal.comparisons.actions.laboratories import disqualify_laboratory
from kcportal.evaluation import tasks
from kcportal.evaluation.actions.decisions import drop, exclude, include_again, undo_drop
from kcportal.evaluation.actions.evaluations import start_run
from kcportal.evaluation.inputs import current_inputs
from tests.support.results import sign


def reference(cast):
    return current_inputs(cast.comparison).evaluate().reference[0]


def weighted_mean(*results):
    values, u = np.transpose(results)
    return pytest.approx(np.average(values, weights=u**-2), abs=1e-12)


PILOT, ALPHA, BETA = (0.92015, 0.00021), (0.92037, 0.00032), (0.91979, 0.00043)


def test_the_reference_value_is_the_weighted_mean_of_the_signed_results(signed):
    assert reference(signed) == weighted_mean(PILOT, ALPHA, BETA)


def test_an_excluded_result_leaves_the_reference_value_and_keeps_its_degree_of_equivalence(signed):
    exclude(signed.coordinator, laboratory=signed.lab("BETA"), measurands=[("a", "p1")], reason="Stray light.")
    outcome = current_inputs(signed.comparison).evaluate()
    assert outcome.reference[0] == weighted_mean(PILOT, ALPHA)
    assert outcome.d[0, 2] == pytest.approx(BETA[0] - outcome.reference[0])
    assert outcome.included[1].all()
    include_again(signed.coordinator, exclusion=signed.comparison.exclusions.get())
    assert reference(signed) == weighted_mean(PILOT, ALPHA, BETA)


def test_a_dropped_visit_is_not_evaluated(signed):
    dropped = drop(signed.coordinator, visit=signed.visit(4), reason="The lamp drifted.")
    assert reference(signed) == weighted_mean((0.92013, 0.00021), ALPHA, BETA)
    undo_drop(signed.coordinator, dropped=dropped)
    assert reference(signed) == weighted_mean(PILOT, ALPHA, BETA)


def test_a_disqualified_laboratory_is_not_evaluated(signed):
    disqualify_laboratory(signed.coordinator, laboratory=signed.lab("BETA"), reason="Too late.")
    assert current_inputs(signed.comparison).evaluate().labs == ("PILOT", "ALPHA")


def test_without_results_there_is_nothing_to_evaluate(cast):
    with pytest.raises(ValidationError, match="no laboratory has signed"):
        reference(cast)


def test_the_job_freezes_one_evaluation_for_each_state_of_the_inputs(signed, run_jobs):
    def evaluate():
        start_run(signed.coordinator, title="Evaluation", work=tasks.evaluate)
        run_jobs()
        return signed.comparison.evaluations.first()

    first = evaluate()
    assert evaluate() == first
    sign(signed, 3, {("a", "p1"): ("0.92", "0.00043")}, reason="A slip.")
    assert evaluate().outcome.reference[0] == weighted_mean(PILOT, ALPHA, (0.92, 0.00043))
    assert signed.comparison.evaluations.get(number=1).outcome.reference[0] == weighted_mean(PILOT, ALPHA, BETA)


def test_only_the_coordinator_evaluates(signed):
    with pytest.raises(PermissionDenied):
        start_run(signed.pilot, title="Evaluation", work=tasks.evaluate)
