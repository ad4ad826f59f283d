from datetime import timedelta

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from kcportal.comparisons.actions.laboratories import add_laboratory
from kcportal.comparisons.actions.lifecycle import create_comparison
from kcportal.comparisons.actions.protocol import propose_protocol, record_protocol_agreed_elsewhere
from kcportal.comparisons.models import Comparison
from kcportal.comparisons.protocol import Protocol
from kcportal.comparisons.todo import Task
from kcportal.portal.tasklist import arrange
from tests.support.cast import make_cast
from tests.support.people import be


def titles(client):
    return [row.task.title for row in client.get("/").context["rows"]]


def test_an_empty_page_says_what_comes_next(client, user, administrator):
    client.force_login(user)
    text = client.get("/").text
    assert "open the link in your invitation" in text
    assert "New comparison" not in text
    client.force_login(administrator)
    text = client.get("/").text
    assert all(words in text for words in ("New comparison", "Load a finished comparison", "Invite a coordinator"))


def test_a_coordinator_is_led_through_the_planning(client, administrator):
    actor = create_comparison(administrator, identifier="NEW", protocol=Protocol())
    be(client, actor)
    assert titles(client) == ["Finish the protocol", "Add the laboratories"]
    for acronym in "ABCD":
        add_laboratory(actor, acronym=acronym, kind="pilot" if acronym == "A" else "participant")
    assert titles(client) == ["Finish the protocol", "Invite someone from 4 laboratories", "Plan the routes"]


def test_asking_for_agreement_is_a_task_until_the_ballot_is_open(planning, client):
    assert titles(be(client, planning.coordinator)) == ["Plan the routes", "Ask the laboratories to agree the protocol"]
    propose_protocol(planning.coordinator)
    assert titles(client) == ["Plan the routes"]
    assert "Nothing to do now" in be(client, planning.reviewer).get("/").text


def test_a_laboratory_that_agreed_by_e_mail_is_not_the_next_step(planning, client):
    add_laboratory(planning.coordinator, acronym="GAMMA")
    record_protocol_agreed_elsewhere(planning.coordinator, comment="By e-mail.")
    assert titles(be(client, planning.coordinator)) == ["Plan the routes", "Invite someone from GAMMA"]


def test_late_tasks_come_first_and_many_alike_fold_into_one_row():
    today, comparison = timezone.localdate(), Comparison()
    sets = [Task(comparison, f"Set {n}", "Decide", "", today + timedelta(n)) for n in range(17, 0, -1)]
    late = Task(comparison, "Late", "Vote", "", today - timedelta(1))
    rows = arrange([*sets, Task(comparison, "Undated", "Plan", ""), late])
    assert [(row.task.title, len(row.alike)) for row in rows] == [("Late", 0), ("Undated", 0), ("Set 1", 16)]


def test_queries_do_not_grow_with_the_comparisons(db, client):
    def queries_with_more(number):
        make_cast(identifier=f"RUNNING-{number}").start()
        cast = make_cast(identifier=f"PLANNED-{number}")
        propose_protocol(cast.coordinator)
        counts = []
        for actor in (cast.coordinator, cast.pilot, cast.participant):
            be(client, actor)
            with CaptureQueriesContext(connection) as queries:
                assert f"RUNNING-{number}" in client.get("/").text
            counts.append(len(queries))
        return counts

    assert queries_with_more(1) == queries_with_more(2)
