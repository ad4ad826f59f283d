from datetime import date

from django.db import connection
from django.test.utils import CaptureQueriesContext
from icalendar import Calendar

from kcportal.circulation.actions.routes import add_set
from kcportal.circulation.actions.schedule import shift_dates
from kcportal.comparisons.actions.protocol import record_protocol_agreed_elsewhere
from tests.support.circulation import START, carry, route_of
from tests.support.results import sign


def test_planning_and_starting(planning, visitor):
    assert "No routes yet" in visitor.read("routes")
    assert "No artefacts yet" in visitor.read("artefacts")
    plan = {"pattern": "loops", "loops": 2, "rounds": 1, "start_on": "2025-01-06"}
    refused = visitor.post("plan", laboratories="beta\nGAMMA", **plan)
    assert "No laboratory that takes part is called GAMMA" in refused
    assert "beta\nGAMMA" in refused
    assert "6 Apr 2025 – 6 Jul 2025" in visitor.post("plan", laboratories="beta; alpha", **plan)
    assert route_of(planning, "2") == ["PILOT", "ALPHA", "PILOT"]

    second = planning.visit(1, "2").set
    assert "Set &lt;West&gt;" in visitor.post("rename-set", second, name="<West>")
    assert "No visit is planned for ALPHA" in visitor.post("remove-set", second)
    assert "has no visit for ALPHA" in visitor.be(planning.coordinator).read("start")
    assert "The set is added" in visitor.post("add-set", name="2", start_on="2025-01-06", route="PILOT,ALPHA")
    record_protocol_agreed_elsewhere(planning.coordinator, comment="At the meeting.")
    assert "The measurements have started" in visitor.post("start")
    assert visitor.get("start").redirect_chain == [(visitor.url("routes"), 302)]


def test_editing_a_route(cast, visitor):
    alpha, beta = cast.visit(2), cast.visit(3)
    assert "Enter a valid UUID" in visitor.post("swap", alpha, second="x")
    assert "The order is changed" in visitor.post("swap", alpha, second=beta.pk)
    assert "Added later" in visitor.post("insert", beta, laboratory=cast.lab("PILOT").pk)
    assert "Cancelled visits" in visitor.post("remove-visit", alpha)
    assert route_of(cast) == ["PILOT", "BETA", "PILOT", "PILOT"]
    assert "Confirm receipt" not in visitor.read("visit", alpha)
    assert "1 May 2126 – 31 Jul 2126" in visitor.post("shift", beta, start_on="2126-05-01")
    dates = {"start_due_on": "2126-05-01", "departure_due_on": "2126-06-01", "results_due_on": "2126-06-15"}
    assert "15 Jun 2126" in visitor.post("dates", beta, **dates)
    b = cast.comparison.artefacts.get(artefact_type="b")
    assert "Rejoin another set" in visitor.post("split", beta, artefacts=[b.pk], name="2", route="ALPHA")
    assert "Goes on in" in visitor.post("rejoin", cast.visit(3, "2").set, visit=cast.visit(4).pk)


def test_a_participant_can_change_no_route(cast, visitor):
    visit = cast.visit(2)
    visitor.be(cast.participant)
    assert "Change" not in visitor.read("set", visit.set)
    pages = [(name, visit) for name in ("dates", "shift", "insert", "split", "remove-visit", "missing-dispatch")]
    pages += [(name, visit.set) for name in ("rename-set", "remove-set", "rejoin")]
    pages += [(name, None) for name in ("plan", "start", "add-set", "receive", "dispatch", "serials", "withdraw")]
    assert {visitor.get(*page).status_code for page in pages} == {403}


def test_whose_results_are_in_is_for_the_laboratory_and_the_pilot(cast, visitor):
    carry(cast, 3)
    sign(cast, 2)
    assert ">Signed<" in visitor.read("routes")
    assert ">Signed<" in visitor.be(cast.colleague).read("routes")
    assert ">Signed<" not in visitor.be(cast.rival).read("routes") + visitor.read("visit", cast.visit(2))


def test_the_calendar_holds_a_participants_own_deadlines(cast, visitor):
    def events():
        return Calendar.from_ical(b"".join(visitor.get("calendar").streaming_content)).walk("VEVENT")

    assert len({event["uid"] for event in events()}) == 8
    visitor.be(cast.participant)
    assert [(event["summary"], event["dtstart"].dt) for event in events()] == [
        ("DEMO.T-K1: Send set 1 on (ALPHA, step 2)", date(2026, 7, 5)),
        ("DEMO.T-K1: Sign the results of set 1 (ALPHA, step 2)", date(2026, 8, 16)),
    ]
    carry(cast, 3)
    assert [event["dtstart"].dt for event in events()] == [date(2026, 8, 16)]


def test_a_moved_deadline_keeps_its_identifier_and_has_a_higher_sequence(cast, visitor):
    def departure():
        return Calendar.from_ical(b"".join(visitor.get("calendar").streaming_content)).walk("VEVENT")[0]

    visitor.be(cast.participant)
    before = departure()
    shift_dates(cast.pilot, visit=cast.visit(2), start_on=date(2026, 5, 5))
    after = departure()
    assert (after["uid"], after["dtstart"].dt) == (before["uid"], date(2026, 8, 4))
    assert after["sequence"] > before["sequence"]


def test_a_calendar_with_no_deadline_still_holds_a_component(visitor):
    calendar = Calendar.from_ical(b"".join(visitor.get("calendar").streaming_content))
    assert [component.name for component in calendar.subcomponents] == ["VTIMEZONE"]


def test_more_sets_take_no_more_queries(cast, visitor):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            for name in ("routes", "artefacts", "serials", "dispatch", "receive"):
                visitor.read(name)
            visitor.get("calendar")
        return len(captured)

    queries()
    before = queries()
    for name in "23":
        add_set(cast.pilot, name=name, route=[cast.lab("PILOT"), cast.lab("BETA")], start_on=START)
    assert queries() == before
