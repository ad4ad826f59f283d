"""Loops that share some laboratories and have no common pilot."""

import pytest
from django.core.exceptions import ValidationError

from kcportal.circulation.actions.routes import start_measuring
from kcportal.circulation.patterns import joined_loops
from kcportal.comparisons.actions.laboratories import add_laboratory
from kcportal.comparisons.actions.protocol import record_protocol_agreed_elsewhere
from tests.support.circulation import START, carry, route_of


def test_a_loop_without_the_pilot_runs_from_its_first_laboratory_back_to_it(planning, client):
    for acronym in ("C", "LINK"):
        add_laboratory(planning.coordinator, acronym=acronym)
    client.force_login(planning.coordinator.user)
    plan = {"pattern": "joined-loops", "loops": 2, "rounds": 1, "start_on": START, "links": "LINK"}
    response = client.post(planning.url("schedule/plan/"), plan | {"laboratories": "ALPHA\nBETA\nC\nLINK"})
    assert response.status_code == 302
    assert route_of(planning) == ["PILOT", "ALPHA", "LINK", "PILOT"]
    assert route_of(planning, "2") == ["BETA", "C", "LINK", "BETA"]

    record_protocol_agreed_elsewhere(planning.coordinator, comment="Agreed at the meeting.")
    start_measuring(planning.coordinator)
    assert planning.visit(1, "2").expects_results
    carry(planning, 4, "2")
    assert planning.visit(4, "2").expects_results
    client.force_login(planning.rival.user)
    assert client.get("/").text.count("Send on") == 0, "the set has come home"


@pytest.mark.parametrize(
    ("links", "loops", "words"),
    [([], 2, "at least one laboratory"), (["P"], 2, "not the pilot"), (["L"], 3, "two loops or more")],
)
def test_loops_that_cannot_be_joined_are_refused(links, loops, words):
    with pytest.raises(ValidationError, match=words):
        joined_loops("P", ["A", "L"], links, loops=loops)
