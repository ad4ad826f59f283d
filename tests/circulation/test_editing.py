"""Changing routes and dates once the sets travel."""

from datetime import date, timedelta

import pytest
from django.core.exceptions import ValidationError

from kcportal.circulation.actions import editing, schedule, splitting
from kcportal.circulation.models import Visit
from tests.support.circulation import carry, day, receive, route_of, send, take_mail
from tests.support.results import sign


def held(cast, step, set_name="1"):
    return sorted(cast.visit(step, set_name).artefacts.values_list("artefact_type", flat=True))


def test_neighbours_change_places_and_dates_but_the_plan_stays(cast):
    alpha, beta = cast.visit(2), cast.visit(3)
    for _ in range(2):
        editing.swap_visits(cast.pilot, first=alpha, second=beta)
    assert route_of(cast) == ["PILOT", "BETA", "ALPHA", "PILOT"]
    assert (cast.visit(2).start_due_on, cast.visit(2).planned_start_on) == (date(2026, 4, 5), date(2026, 7, 5))
    assert held(cast, 2) == held(cast, 3) == ["a", "b"]
    send(cast, 1, day(1))
    with pytest.raises(ValidationError, match="Only two coming visits"):
        editing.swap_visits(cast.pilot, first=beta, second=alpha)


def test_a_return_to_the_pilot_makes_room_for_itself(cast):
    carry(cast, 2)
    with pytest.raises(ValidationError, match="past step 1"):
        editing.insert_visit(cast.pilot, after=cast.visit(1), laboratory=cast.lab("PILOT"))
    take_mail()
    new = editing.insert_visit(cast.pilot, after=cast.visit(2), laboratory=cast.lab("PILOT"))
    assert route_of(cast) == ["PILOT", "ALPHA", "PILOT", "BETA", "PILOT"]
    assert (new.planned_start_on, new.start_due_on, held(cast, 3)) == (None, date(2026, 7, 5), ["a", "b"])
    assert cast.visit(4).start_due_on == date(2026, 10, 5)
    assert [letter[:2] for letter in take_mail()] == [("rival", "your schedule has changed")]


def test_a_set_in_transit_is_redirected_when_its_visit_is_removed(cast):
    send(cast, 1, day(1))
    alpha = cast.visit(2)
    for _ in range(2):
        editing.remove_visit(cast.pilot, visit=alpha)
    assert route_of(cast) == ["PILOT", "BETA", "PILOT"]
    assert cast.visit(2).status == "in-transit"
    with pytest.raises(ValidationError, match="stays on its route"):
        editing.remove_visit(cast.pilot, visit=cast.visit(1))


def test_artefacts_part_and_meet_again(cast):
    a, b = cast.comparison.artefacts.order_by("artefact_type")
    plan = {"after": cast.visit(1), "name": "2", "route": [cast.lab("BETA"), cast.lab("ALPHA"), cast.lab("BETA")]}
    for artefacts, message in [([], "Choose among"), ([a, b], "must stay")]:
        with pytest.raises(ValidationError, match=message):
            splitting.split_set(cast.pilot, artefacts=artefacts, **plan)
    apart = splitting.split_set(cast.pilot, artefacts=[b], **plan)
    with pytest.raises(ValidationError, match="Choose a coming visit"):
        splitting.rejoin_set(cast.pilot, set=apart, visit=cast.visit(1))
    splitting.rejoin_set(cast.pilot, set=apart, visit=cast.visit(4))
    assert [held(cast, 1), held(cast, 2), held(cast, 2, "2"), held(cast, 5)] == [["a", "b"], ["a"], ["b"], ["a", "b"]]

    carry(cast, 3)
    send(cast, 3, day(40))
    assert cast.visit(5).status == "planned"
    for step in (2, 3, 4):
        receive(cast, step, day(20 * step), "2")
        send(cast, step, day(20 * step + 5), "2")
    assert cast.visit(5).status == "in-transit"
    assert [visit.step for visit in b.visits.order_by("step")] == [1, 2, 3, 4, 5]


def test_a_visit_added_before_a_meeting_holds_only_what_is_there(cast):
    b = cast.comparison.artefacts.get(artefact_type="b")
    apart = splitting.split_set(cast.pilot, after=cast.visit(1), artefacts=[b], name="2", route=[cast.lab("BETA")])
    editing.insert_visit(cast.pilot, after=cast.visit(2, "2"), laboratory=cast.lab("ALPHA"))
    splitting.rejoin_set(cast.pilot, set=apart, visit=cast.visit(4))
    editing.insert_visit(cast.pilot, after=cast.visit(3), laboratory=cast.lab("ALPHA"), shift_later=False)
    assert [held(cast, 3, "2"), held(cast, 4), held(cast, 5)] == [["b"], ["a"], ["a", "b"]]


def test_shifting_moves_every_later_date_and_no_earlier_one(cast):
    before = list(cast.comparison.visits.all())
    for _ in range(2):
        schedule.shift_dates(cast.pilot, visit=cast.visit(3), start_on=date(2026, 7, 15))
    pairs = list(zip(before, cast.comparison.visits.all(), strict=True))
    assert [(new.results_due_on - old.results_due_on).days for old, new in pairs] == [0, 0, 10, 10]
    assert all(new.planned_end_on == old.planned_end_on for old, new in pairs)
    Visit.objects.update(start_due_on=None)
    with pytest.raises(ValidationError, match="no dates to move"):
        schedule.shift_dates(cast.pilot, visit=cast.visit(3), start_on=day(1))


def test_dates_must_be_in_order(cast):
    dates = {"start_due_on": date(2026, 4, 5), "departure_due_on": date(2026, 7, 1), "results_due_on": date(2026, 9, 1)}
    for field in ("departure_due_on", "results_due_on"):
        with pytest.raises(ValidationError, match=field):
            schedule.edit_dates(cast.pilot, visit=cast.visit(2), **{**dates, field: day(0)})
    take_mail()
    for _ in range(2):
        schedule.edit_dates(cast.pilot, visit=cast.visit(2), shift_later=True, **dates)
    assert cast.visit(3).start_due_on == date(2026, 7, 1)
    assert [person for person, *_ in take_mail()] == ["colleague", "participant", "rival"]


def test_a_delay_is_told_to_the_pilot_who_gives_a_new_date(cast):
    carry(cast, 2)
    visit, asked = cast.visit(2), {"reason": "The lamp failed.", "expected_on": date(2026, 9, 1)}
    for wrong, message in [({"reason": " "}, "Say what"), ({"expected_on": day(0)}, "after the visit's start")]:
        with pytest.raises(ValidationError, match=message):
            schedule.report_delay(cast.participant, visit=visit, **asked | wrong)
    take_mail()
    for _ in range(2):
        delay = schedule.report_delay(cast.participant, visit=visit, **asked)
    assert [person for person, *_ in take_mail()] == ["coordinator", "pilot"]
    for _ in range(2):
        schedule.agree_delay(cast.pilot, delay=delay, agreed_on=date(2026, 8, 5))
    assert cast.visit(2).departure_due_on == cast.visit(3).start_due_on == date(2026, 8, 5)
    assert cast.visit(2).results_due_on == date(2026, 8, 5) + timedelta(weeks=6)
    with pytest.raises(ValidationError, match="new date already"):
        schedule.agree_delay(cast.pilot, delay=delay, agreed_on=date(2026, 8, 6))


def test_after_the_departure_a_delay_moves_only_the_results(cast):
    carry(cast, 3)
    asked = {"visit": cast.visit(2), "reason": "Illness.", "expected_on": date(2026, 10, 1)}
    schedule.agree_delay(
        cast.pilot, delay=schedule.report_delay(cast.participant, **asked), agreed_on=date(2026, 10, 1)
    )
    assert (cast.visit(2).results_due_on, cast.visit(3).start_due_on) == (date(2026, 10, 1), date(2026, 7, 5))
    sign(cast, 2)
    with pytest.raises(ValidationError, match="Nothing is awaited"):
        schedule.report_delay(cast.participant, **asked)
    with pytest.raises(ValidationError, match="are signed"):
        editing.excuse_visit(cast.pilot, visit=cast.visit(2))
