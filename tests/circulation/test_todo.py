from datetime import date, timedelta

import pytest
from django.utils import timezone

from kcportal.circulation import todo
from kcportal.circulation.actions import routes, schedule
from kcportal.comparisons.actions.laboratories import withdraw_laboratory
from kcportal.comparisons.actions.protocol import record_protocol_agreed_elsewhere
from kcportal.portal.tasklist import task_list
from tests.support.circulation import START, day, receive, send, start_star


def titles(actor):
    return sorted(task.title for task in todo.tasks({actor.comparison.pk: actor}))


def test_tasks_while_planning(planning):
    assert (titles(planning.pilot), titles(planning.rival)) == (["Plan the routes"], [])
    routes.plan_routes(planning.pilot, pattern="bilateral", start_on=START, laboratories=[planning.lab("ALPHA")])
    assert titles(planning.pilot) == ["Plan a visit for BETA"]
    routes.plan_routes(planning.pilot, pattern="ring", start_on=START)
    record_protocol_agreed_elsewhere(planning.coordinator, comment="At the meeting.")
    assert (titles(planning.coordinator), titles(planning.pilot)) == (["Start the measurements"], [])


def test_a_pilots_like_tasks_make_one(planning):
    cast = start_star(planning, start_on=timezone.localdate())
    assert titles(cast.pilot) == ["Send 2 sets on (form B.2)"]


def test_tasks_while_the_sets_travel(planning):
    cast = start_star(planning)
    send(cast, 1, day(1))
    send(cast, 1, day(1), "2")
    receive(cast, 2, day(3), packaging_damaged=True, packaging_damaged_details="Dented.")
    schedule.report_delay(cast.rival, visit=cast.visit(2, "2"), reason="Customs.", expected_on=date(2025, 9, 1))
    assert titles(cast.participant) == ["Send set 1 on (form B.2)"]
    assert titles(cast.rival) == ["Confirm receipt of set 2 (form B.1)"]
    assert titles(cast.pilot) == [
        "Decide about the damage to set 1 at ALPHA",
        "Follow up 2 sets, overdue to be sent on",
        "Give BETA a new date for set 2",
    ]


def test_a_laboratory_that_has_left_only_sends_its_set_on(cast):
    send(cast, 1, day(1))
    receive(cast, 2, day(3))
    withdraw_laboratory(cast.participant, laboratory=cast.lab("ALPHA"), reason="The facility has closed.")

    assert titles(cast.participant) == ["Send set 1 on (form B.2)"]


@pytest.mark.parametrize(
    ("days_left", "buttons"),
    [(8, ["Enter results", "Send on"]), (7, ["Send on", "Enter results"]), (-1, ["Send on", "Enter results"])],
)
def test_results_are_the_next_step_until_it_is_time_to_pack(cast, days_left, buttons):
    send(cast, 1, day(1))
    receive(cast, 2, day(3))
    leaves_on = timezone.localdate() + timedelta(days=days_left)
    visit = cast.visit(2)
    visit.departure_due_on, visit.results_due_on = leaves_on, leaves_on + timedelta(weeks=6)
    visit.save()

    tasks = {row.task.button: row.task for row in task_list({cast.comparison.pk: cast.participant})}
    assert list(tasks) == buttons
    assert tasks["Send on"].due_on == leaves_on
