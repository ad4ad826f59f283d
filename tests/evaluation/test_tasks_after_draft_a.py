"""What a result that disagrees asks of its laboratory."""

from kcportal.comparisons.actions.lifecycle import move_to
from kcportal.comparisons.guards import actors_of
from kcportal.comparisons.stages import Stage
from kcportal.evaluation import todo
from kcportal.evaluation.actions.claims import claim
from kcportal.evaluation.actions.stages import start_checks
from tests.evaluation.scenes import issue
from tests.support.results import sign


def details(actor):
    return [task.detail for task in todo.tasks(actors_of(actor.user))]


def test_a_laboratory_that_disagrees_is_asked_for_its_corrective_action(cast):
    # U(d) = 2 · 0.1 · √(2/3) = 0.163. At the first point BETA has d = 0.2, and the others −0.1.
    for step, value in {1: "10.0", 2: "10.0", 3: "10.3"}.items():
        sign(cast, step, {("a", "p1"): (value, "0.1"), ("a", "p2"): ("10.0", "0.1")})
    start_checks(cast.coordinator)
    issue(cast)
    assert details(cast.rival) == []

    move_to(cast.coordinator, Stage.DRAFT_B)
    (detail,) = details(cast.rival)
    assert "at 1 measurand." in detail
    assert details(cast.participant) == details(cast.reviewer) == []

    claim(cast.rival, laboratory=cast.lab("BETA"), relative=False, overall="", each={}, corrective_action="New lamp.")
    assert details(cast.rival) == []
