"""Forms B.1 and B.2, and where a set is."""

from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from kcportal.circulation.actions import batches, editing, forms, moves
from kcportal.circulation.actions.forms import Photograph
from kcportal.circulation.models import Departure, Receipt
from kcportal.comparisons.audit import history
from tests.support.circulation import carry, day, png, receive, send, start_star, take_mail


def places(cast):
    return [visit.status for visit in cast.comparison.visits.all()]


def test_a_dispatch_tells_the_laboratory_both_deadlines_once(cast):
    take_mail()
    assert send(cast, 1, day(10)) == send(cast, 1, day(10))
    assert places(cast) == ["departed", "in-transit", "planned", "planned"]
    letters = take_mail()
    assert [person for person, *_ in letters] == ["colleague", "participant"]
    assert "Send set 1 on by 5 July 2026.\nSign the results of set 1 by 16 August 2026." in letters[0][2]


def test_a_form_sent_again_with_more_in_it_is_not_taken_for_a_second_click(cast):
    assert send(cast, 1, day(10), carrier="Post") == send(cast, 1, day(10), carrier="Post")
    for more in ({"tracking": "12345"}, {"photographs": [Photograph("box.png", png())]}):
        with pytest.raises(ValidationError, match="recorded already"):
            send(cast, 1, day(10), carrier="Post", **more)


def test_impossible_steps_are_refused(cast):
    with pytest.raises(ValidationError, match="has not been sent to ALPHA"):
        receive(cast, 2, day(12))
    with pytest.raises(ValidationError, match="in the future"):
        send(cast, 1, timezone.localdate() + timedelta(days=2))
    send(cast, 1, day(10))
    with pytest.raises(ValidationError, match="has not confirmed receipt"):
        send(cast, 2, day(20))
    with pytest.raises(ValidationError, match="cannot be before the set left PILOT"):
        receive(cast, 2, day(9))
    with pytest.raises(PermissionDenied):
        receive(cast, 2, day(12), by=cast.rival)
    assert receive(cast, 2, day(12)) == receive(cast, 2, day(12))
    with pytest.raises(ValidationError, match="recorded already"):
        receive(cast, 2, day(13))
    with pytest.raises(PermissionDenied):
        send(cast, 2, day(20), by=cast.participant, shift_later=True)
    cancelled = cast.visit(3)
    editing.remove_visit(cast.pilot, visit=cancelled)
    with pytest.raises(ValidationError, match="cancelled"):
        forms.record_receipt(cast.rival, visit=cancelled, received_on=day(30), signature="R")
    assert Receipt.objects.count() == Departure.objects.count() == 1


def test_a_form_names_all_that_is_wrong_with_it(planning):
    cast = start_star(planning)
    wrong = {"affected": cast.visit(1, "2").artefacts.all(), "photographs": [Photograph("p.png", b"")] * 11}
    with pytest.raises(ValidationError) as refusal:
        forms.record_departure(
            cast.pilot, visit=cast.visit(1), departed_on=day(1), signature=" ", cleaned=True, **wrong
        )
    assert set(refusal.value.message_dict) == {"cleaned_details", "signature", "affected", "photographs"}
    with pytest.raises(ValidationError, match=r"notes\.txt is not a picture"):
        send(cast, 1, day(1), photographs=[Photograph("notes.txt", b"text")])
    assert cast.visit(1).status == "arrived"


def test_damage_reaches_the_pilot_at_once_and_no_other_laboratory(cast):
    send(cast, 1, day(10))
    take_mail()
    found = {"damaged": True, "damaged_details": "Reads 0.9187 now.", "photographs": [Photograph("a.png", png())]}
    form = receive(cast, 2, day(12), by=cast.participant, **found)
    letters = take_mail()
    assert [letter[:2] for letter in letters] == [
        (to, "damage to set 1 reported at ALPHA") for to in ("coordinator", "pilot")
    ]
    assert "0.9187" not in str(letters)
    assert not history(cast.rival).filter(text__icontains="damage")
    with pytest.raises(ValidationError, match="Say what is to be done"):
        forms.decide_on_damage(cast.pilot, form=form, decision=" ")
    for _ in range(2):
        forms.decide_on_damage(cast.pilot, form=form, decision="It is outside the beam.")
    assert not Receipt.objects.get().needs_decision
    assert [person for person, *_ in take_mail()] == ["colleague", "participant"]


def test_a_silent_laboratory_never_blocks_the_route(cast):
    send(cast, 1, day(10))
    take_mail()
    for _ in range(2):
        moves.report_unannounced_arrival(cast.rival, visit=cast.visit(3))
    assert [person for person, *_ in take_mail()] == ["colleague", "coordinator", "participant", "pilot"]
    with pytest.raises(ValidationError, match="not waiting to be sent"):
        moves.record_missing_dispatch(cast.pilot, visit=cast.visit(4), dispatched_on=day(30))
    assert receive(cast, 3, day(32), dispatched_on=day(30)).on_behalf
    moves.record_missing_dispatch(cast.pilot, visit=cast.visit(3), dispatched_on=day(30))
    assert places(cast) == ["departed", "departed", "arrived", "planned"]

    with pytest.raises(ValidationError, match="cannot be after the set arrived at BETA"):
        send(cast, 2, day(33), by=cast.participant)
    assert not receive(cast, 2, day(12), by=cast.participant).on_behalf
    send(cast, 2, day(29), by=cast.participant)
    assert places(cast) == ["departed", "departed", "arrived", "planned"]
    assert (cast.visit(2).received_on, cast.visit(2).departed_on) == (day(12), day(29))


def test_the_last_form_ends_the_route(cast):
    carry(cast, 4)
    send(cast, 4, day(50))
    assert places(cast) == ["departed"] * 4
    assert history(cast.rival).filter(text__startswith="Set 1 ended its route at PILOT")


def test_a_late_dispatch_can_give_the_next_laboratory_its_full_time(planning):
    cast = start_star(planning)
    due, planned = cast.visit(1).departure_due_on, cast.visit(2).planned_end_on
    take_mail()
    send(cast, 1, due + timedelta(days=10), shift_later=True)
    assert (cast.visit(2).planned_end_on, cast.visit(2).departure_due_on) == (planned, planned + timedelta(days=10))
    assert cast.visit(2, "2").departure_due_on == planned
    assert any("Send set 1 on by 16 July 2025" in body for *_, body in take_mail())


def test_one_refusal_undoes_a_whole_batch(planning):
    cast = start_star(planning)
    send(cast, 1, day(10))
    send(cast, 1, day(20), "2")
    both = [cast.visit(2), cast.visit(2, "2")]
    with pytest.raises(ValidationError, match="Set 2: This cannot be before"):
        batches.receive_sets(cast.pilot, visits=both, received_on=day(15), signature="P")
    with pytest.raises(ValidationError, match="at least one set"):
        batches.receive_sets(cast.pilot, visits=[], received_on=day(25), signature="P")
    with pytest.raises(PermissionDenied):
        batches.receive_sets(cast.participant, visits=both[:1], received_on=day(25), signature="P")
    assert not Receipt.objects.exists()
