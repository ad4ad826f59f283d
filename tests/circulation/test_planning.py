from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from kcportal.circulation import patterns
from kcportal.circulation.actions import editing, routes
from kcportal.circulation.actions.finished import FinishedVisit, record_finished_routes
from kcportal.circulation.actions.splitting import split_set
from kcportal.comparisons.actions.protocol import record_protocol_agreed_elsewhere
from tests.support.circulation import START, route_of, take_mail


@pytest.mark.parametrize(
    ("pattern", "others", "options", "expected"),
    [
        ("ring", "abc", {}, ["PabcP"]),
        ("bilateral", "a", {}, ["PaP"]),
        ("star", "ab", {"rounds": 2}, ["PaPaP", "PbPbP"]),
        ("one-set-star", "abc", {}, ["PaPbPcP"]),
        ("one-set-star", "ab", {"rounds": 2}, ["PaPbPaPbP"]),
        ("loops", "abcde", {"loops": 2}, ["PabcP", "PdeP"]),
    ],
)
def test_patterns(pattern, others, options, expected):
    assert ["".join(route) for route in patterns.routes(pattern, "P", others, **options)] == expected


@pytest.mark.parametrize(
    ("pattern", "options", "message"),
    [
        ("spiral", {}, "Choose one of"),
        ("bilateral", {}, "one laboratory besides the pilot, not 2"),
        ("loops", {"loops": 3}, "from 1 to 2 loops"),
        ("star", {"rounds": 0}, "from 1 to 10 rounds"),
    ],
)
def test_impossible_patterns(pattern, options, message):
    with pytest.raises(ValidationError, match=message):
        patterns.routes(pattern, "P", "ab", **options)


def test_a_visit_gets_three_months_and_its_results_six_weeks(planning):
    routes.plan_routes(planning.pilot, pattern="ring", start_on=date(2025, 1, 31))
    second = planning.visit(2)
    assert (second.planned_start_on, second.planned_end_on) == (date(2025, 4, 30), date(2025, 7, 31))
    assert (second.departure_due_on, second.results_due_on) == (date(2025, 7, 31), date(2025, 9, 11))
    assert [planning.visit(step).goes_on for step in (1, 2, 3, 4)] == [True, True, True, False]


def test_planning_anew_keeps_the_artefacts_of_the_sets_that_stay(planning):
    routes.plan_routes(planning.pilot, pattern="star", start_on=START)
    first = set(planning.visit(1).artefacts.all())
    order = [planning.lab("BETA"), planning.lab("ALPHA")]
    routes.plan_routes(planning.pilot, pattern="ring", start_on=START, laboratories=order)
    assert route_of(planning) == ["PILOT", "BETA", "ALPHA", "PILOT"]
    assert set(planning.comparison.artefacts.all()) == first


def test_what_cannot_be_planned(planning):
    pilot, home = planning.pilot, [planning.lab("PILOT")]
    with pytest.raises(PermissionDenied):
        routes.plan_routes(planning.participant, pattern="ring", start_on=START)
    with pytest.raises(ValidationError, match="at least one other"):
        routes.plan_routes(pilot, pattern="ring", start_on=START, laboratories=home)
    with pytest.raises(ValidationError, match="25 cannot be right"):
        routes.plan_routes(pilot, pattern="ring", start_on=date(25, 1, 1))
    routes.add_set(pilot, name="1", route=home, start_on=START, serials={"a": "A-1"})
    for change, message in [
        ({"name": "1"}, "named 1 already"),
        ({"route": []}, "at least one laboratory"),
        ({"serials": {"z": "9"}}, "no artefact type z"),
        ({"serials": {"a": "A-1"}}, "has the serial number A-1"),
        ({"serials": {"a": " "}}, "Give a serial number"),
    ]:
        with pytest.raises(ValidationError, match=message):
            routes.add_set(pilot, **{"name": "2", "route": home, "start_on": START, **change})
    with pytest.raises(ValidationError, match="only visit"):
        editing.remove_visit(pilot, visit=planning.visit(1))


def test_while_planning_a_removed_visit_leaves_no_gap(planning):
    routes.plan_routes(planning.pilot, pattern="ring", start_on=START)
    editing.remove_visit(planning.pilot, visit=planning.visit(2))
    assert route_of(planning) == ["PILOT", "BETA", "PILOT"]
    assert planning.visit(2).planned_start_on == date(2025, 4, 6)


def test_the_start_needs_an_agreed_protocol_and_a_visit_for_everyone(planning):
    with pytest.raises(ValidationError, match=r"must agree the protocol.*none for PILOT, ALPHA, BETA"):
        routes.start_measuring(planning.coordinator)
    (ring,) = routes.plan_routes(planning.pilot, pattern="ring", start_on=START)
    record_protocol_agreed_elsewhere(planning.coordinator, comment="At the meeting.")
    take_mail()
    routes.start_measuring(planning.coordinator)
    assert [planning.visit(step).status for step in (1, 2)] == ["arrived", "planned"]
    assert ("rival", "started") in [letter[:2] for letter in take_mail()]
    with pytest.raises(ValidationError, match="started already"):
        routes.start_measuring(planning.coordinator)
    with pytest.raises(ValidationError, match="edit each route"):
        routes.plan_routes(planning.pilot, pattern="ring", start_on=START)
    with pytest.raises(ValidationError, match="coming visits instead"):
        routes.remove_set(planning.pilot, set=ring)


def test_routes_of_a_comparison_that_ran_elsewhere(planning, client):
    visits = [FinishedVisit("X", step, planning.lab(lab), [("a", "7")]) for step, lab in enumerate(["PILOT", "BETA"])]
    with pytest.raises(ValidationError, match="used once"):
        record_finished_routes(planning.operator, visits=visits * 2)
    done = record_finished_routes(planning.operator, visits=visits)
    assert [(visit.status, str(visit.artefacts.get())) for visit in done] == [("departed", "7")] * 2
    with pytest.raises(ValidationError, match="has routes already"):
        record_finished_routes(planning.operator, visits=visits)
    client.force_login(planning.pilot.user)
    for page in ("schedule/", "board/", f"visits/{done[1].pk}/"):
        text = client.get(planning.url(page)).text
        assert "BETA" in text
        assert "None" not in text


def test_removing_a_set_that_was_split_off_gives_its_artefact_back(planning):
    routes.plan_routes(planning.pilot, pattern="ring", start_on=START)
    b = planning.comparison.artefacts.get(artefact_type="b")
    apart = split_set(planning.pilot, after=planning.visit(2), artefacts=[b], name="2", route=[planning.lab("BETA")])
    routes.remove_set(planning.pilot, set=apart)
    assert planning.comparison.artefacts.get(pk=b.pk).set.name == "1"
