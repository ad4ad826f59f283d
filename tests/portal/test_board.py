import re
from datetime import date, timedelta

import pytest
from django.db import connection
from django.template.loader import render_to_string
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from kcportal.circulation.actions import editing, routes, schedule
from kcportal.circulation.models import Visit
from kcportal.portal.board.timeline import timeline
from kcportal.portal.views import board
from tests.support.circulation import START, carry, day, receive, send, start_star
from tests.support.results import sign


@pytest.fixture
def read(client, planning):
    client.force_login(planning.pilot.user)
    return lambda query="": client.get(planning.url(f"board/{query}"))


def cells(response):
    """The words of each cell, by the heading of its row."""
    rows = re.findall(r'<th scope="row">(.*?)</th>(.*?)</tr>', response.text, re.DOTALL)
    return {
        name: [" ".join(re.sub("<.*?>", " ", cell).split()) for cell in re.findall("<td.*?</td>", row, re.DOTALL)]
        for name, row in rows
    }


def troubled_star(planning):
    """Five sets in their second step, which was due to end ten days ago."""
    cast, today = start_star(planning, 5), timezone.localdate()
    for name in "12345":
        send(cast, 1, day(10), name)
    Visit.objects.filter(step=1).update(signed_at=timezone.now())
    Visit.objects.filter(step__gt=1).update(
        departure_due_on=today + timedelta(30), results_due_on=today + timedelta(60)
    )
    Visit.objects.filter(step=2, set__name__in="23").update(departure_due_on=today - timedelta(10))
    Visit.objects.filter(step=2, set__name="1").update(results_due_on=today - timedelta(1))
    carry(cast, 3)
    receive(cast, 2, day(12), "4", damaged=True, damaged_details="Cracked.")
    schedule.report_delay(cast.pilot, visit=cast.visit(2, "3"), reason="Customs.", expected_on=today)
    return cast


def test_the_board_says_where_each_set_is_and_what_comes_first(planning, read, monkeypatch):
    troubled_star(planning)
    response = read()
    assert [(matter.label, matter.text.split()[0]) for matter in response.context["matters"]] == [
        ("Damage", "LAB04"),
        ("Delay asked", "LAB03"),
        ("10 days late", "BETA"),
        ("Results missing", "ALPHA"),
        ("Long in transit", "LAB05"),
    ]
    assert [work.text for work in response.context["pilot_tasks"]] == ["Sign the results of 1 visit", "Dispatch 1 set"]
    grid = cells(response)
    assert grid["Set 1"] == [
        "PILOT Signed",
        "ALPHA Results late",
        "The set is here: PILOT Measuring",
        "ALPHA Held up",
        "PILOT Held up",
    ]
    assert [grid[f"Set {name}"][1] for name in "2345"] == [
        "The set is coming: BETA 10 days late",
        "The set is coming: LAB03 Delay asked",
        "The set is here: LAB04 Damage",
        "The set is coming: LAB05 In transit",
    ]
    assert "5 sets · 3 in transit · results signed for 5 of 25 visits" in response.text

    monkeypatch.setattr(board, "MOST_MATTERS", 1)
    monkeypatch.setattr(board, "SETS_A_PAGE", 3)
    assert "Show 4 more" in read().text
    rest = read("?all=1&page=2")
    assert (len(rest.context["matters"]), list(cells(rest))) == (5, ["Set 4", "Set 5"])


@pytest.mark.parametrize(("days", "matters"), [(21, 0), (22, 1)])
def test_a_set_needs_attention_after_three_weeks_in_transit(planning, read, days, matters):
    today = timezone.localdate()
    send(start_star(planning, start_on=today - timedelta(30)), 1, today - timedelta(days))
    assert read().text.count("ALPHA has not confirmed receipt of set 1, sent on") == matters


def test_a_ring_reads_down_the_page_with_its_dates(cast, read):
    carry(cast, 3)
    sign(cast, 2)
    editing.excuse_visit(cast.pilot, visit=cast.visit(1))
    routes.add_set(cast.pilot, name="<i>", route=[cast.lab("PILOT")], start_on=START)
    response = read()
    assert cells(response)["Step 1"][0] == "PILOT until 16 Jan 2025 No results"
    assert cells(response)["Step 2"] == ["ALPHA 18 Jan 2025 – 26 Jan 2025 Signed", ""]
    assert response.text.count("Set &lt;i&gt;") == 2
    assert "Set <i>" not in response.text


def test_bars_are_drawn_to_one_scale(planning):
    cast = start_star(planning, pattern="ring", rounds=1, start_on=date(2025, 1, 1))
    send(cast, 1, date(2025, 5, 1))
    receive(cast, 2, date(2025, 5, 11))
    drawn = timeline(list(cast.comparison.visits.all()), date(2025, 6, 1))
    drawing = render_to_string("portal/board_timeline.html", {"timeline": drawn})
    bars = [
        (kind, int(x), int(x) + int(width))
        for kind, x, width in re.findall(r'"(\w+)" x="(\d+)" y="\d+" width="(\d+)"', drawing)
    ]
    origin, year = bars[0][1], bars[-1][2] - bars[0][1]
    in_days = [(kind, *(pytest.approx((x - origin) * 365 / year, abs=1) for x in ends)) for kind, *ends in bars]
    assert in_days[:6] == [
        ("plan", 0, 90),
        ("actual", 0, 90),
        ("late", 90, 120),
        ("plan", 90, 181),
        ("actual", 130, 151),
        ("due", 151, 181),
    ]


def test_the_board_is_for_those_who_oversee(planning, read, client):
    assert "No routes yet" in read().text
    routes.plan_routes(planning.pilot, pattern="ring", start_on=START)
    client.force_login(planning.coordinator.user)
    assert "must agree the protocol before the measurements start" in read().text
    for actor in (planning.participant, planning.reviewer):
        client.force_login(actor.user)
        assert read().status_code == 404


def test_more_sets_take_no_more_queries(cast, read):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            read()
        return len(captured)

    read()
    before = queries()
    for name in "23456":
        routes.add_set(cast.pilot, name=name, route=[cast.lab("PILOT"), cast.lab("BETA")], start_on=START)
        send(cast, 1, day(1), name, damaged=True, damaged_details="Chipped.")
    assert queries() == before


def test_a_set_on_another_page_still_needs_attention(planning, read, monkeypatch):
    monkeypatch.setattr("kcportal.portal.views.board.SETS_A_PAGE", 1)
    cast = start_star(planning, sets=4)
    for name in "234":
        send(cast, 1, day(1), name)
    receive(cast, 2, day(2), "3", damaged=True, damaged_details="Chipped.")
    cast.comparison.visits.exclude(set__name="2").update(departure_due_on=None, results_due_on=None)
    page = read().text
    assert "BETA has not confirmed receipt of set 2" in page
    assert "LAB03 reports damage to set 3" in page
    assert "4 sets · 2 in transit · results signed for 0 of 20 visits" in page
    assert "Set 2<" not in page
