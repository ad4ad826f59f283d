"""Samples that go one way, from a pilot that may have no result of its own."""

import pytest
from django.core.exceptions import ValidationError
from msgspec.structs import replace

from kcportal.circulation.actions import editing, one_way, routes
from kcportal.circulation.actions.replacements import replace_artefact
from kcportal.circulation.models import Visit
from kcportal.comparisons.actions.laboratories import withdraw_laboratory
from kcportal.comparisons.actions.protocol import needs, record_protocol_agreed_elsewhere
from kcportal.comparisons.protocol import Method
from kcportal.evaluation.inputs import current_inputs
from kcportal.portal.reminders import remind
from tests.documents.reading import pdf_pages
from tests.support.cast import make_cast
from tests.support.circulation import START, day, route_of, send, take_mail
from tests.support.results import sign
from tests.support.samples import BOTTLES, DEADLINE, LEAD, confirm, send_all, start_one_way


@pytest.fixture
def unsent(db):
    return start_one_way(make_cast(BOTTLES))


@pytest.fixture
def sent(unsent):
    return send_all(unsent)


def read(client, actor, url):
    client.force_login(actor.user)
    response = client.get(url)
    assert response.status_code == 200
    return " ".join(response.getvalue().decode().split())


def test_each_laboratory_gets_one_set_and_the_same_deadline(unsent):
    assert [route_of(unsent, name) for name in "12"] == [["ALPHA"], ["BETA"]]
    assert set(unsent.comparison.visits.values_list("results_due_on", "status")) == {(DEADLINE, "planned")}


def test_the_deadline_must_follow_the_dispatch(planning):
    for deadline in (None, START):
        with pytest.raises(ValidationError, match="day by which all results are due"):
            routes.plan_routes(planning.coordinator, pattern="one-way", start_on=START, deadline=deadline)


def test_planning_a_ring_instead_leaves_no_trace(planning):
    routes.plan_routes(planning.coordinator, pattern="one-way", start_on=START, deadline=DEADLINE)
    routes.plan_routes(planning.coordinator, pattern="ring", start_on=START, deadline=DEADLINE)
    assert not planning.comparison.one_way
    assert not planning.comparison.visits.filter(one_way=True).exists()


def test_a_pilot_that_measures_has_its_sample_from_the_start(db):
    cast = start_one_way(make_cast(BOTTLES), pilot_measures=True)
    assert (cast.visit(1, "3").laboratory.acronym, cast.visit(1, "3").status) == ("PILOT", "arrived")


def test_the_pilot_is_asked_to_send_and_the_laboratory_is_told_its_number(client, unsent):
    assert "Send the samples to 2 laboratories" in read(client, unsent.pilot, "/")
    assert "Send 2 sets of samples" in read(client, unsent.pilot, unsent.url("board/"))
    take_mail()
    visit = unsent.visit(1)
    client.post(unsent.url("schedule/send/"), {str(visit.pk): "on", f"tracking-{visit.pk}": "X17", "sent_on": START})
    letter = {person: body for person, _, body in take_mail()}
    assert letter.keys() == {"participant", "colleague"}
    assert "Fish tissue (B-01)" in letter["participant"]
    assert "Send the samples to BETA" in read(client, unsent.pilot, "/")
    assert "X17" in read(client, unsent.participant, visit.get_absolute_url())
    assert "X17" not in read(client, unsent.rival, visit.get_absolute_url())


def test_samples_without_numbers_are_not_sent(planning):
    routes.plan_routes(planning.coordinator, pattern="one-way", start_on=START, deadline=DEADLINE)
    record_protocol_agreed_elsewhere(planning.coordinator, comment="Agreed.")
    routes.start_measuring(planning.coordinator)
    with pytest.raises(ValidationError, match="no serial numbers yet"):
        send_all(planning)


def test_receipt_needs_the_number_on_the_label(sent):
    with pytest.raises(ValidationError, match="No sample for ALPHA has the number B-02"):
        confirm(sent, "B-02")
    with pytest.raises(ValidationError, match="every sample"):
        confirm(sent, " ")
    confirm(sent, " b-01")
    assert sent.visit(1).status == Visit.Status.ARRIVED


def test_a_sample_can_be_received_though_its_dispatch_is_not_recorded(unsent):
    confirm(unsent)
    assert unsent.visit(1).is_to_be_signed


def test_nothing_is_sent_on_or_called_home(client, sent):
    confirm(sent)
    with pytest.raises(ValidationError, match=r"no form B\.2"):
        send(sent, 1, day(9))
    with pytest.raises(ValidationError, match="one way"):
        editing.insert_visit(sent.pilot, after=sent.visit(1), laboratory=sent.lab("PILOT"))
    withdraw_laboratory(sent.rival, laboratory=sent.lab("BETA"), reason="No time.")
    assert route_of(sent, "2") == ["BETA"]


def test_no_page_mail_or_calendar_speaks_of_steps_or_sending_on(client, sent):
    confirm(sent)
    remind(sent.operator, today=day(110))
    visit = sent.visit(1)
    pages = [sent.url(tail) for tail in ("", "schedule/", "schedule/deadlines.ics", "results/")]
    pages += [
        "/",
        visit.get_absolute_url(),
        f"{visit.get_absolute_url()}receipt/",
        sent.url(f"schedule/sets/{visit.set_id}/"),
    ]
    texts = [read(client, sent.participant, page) for page in pages]
    texts += [read(client, sent.pilot, sent.url("board/")), *(body for _, _, body in take_mail())]
    for text in texts:
        for untrue in ("B.2", "send on", "sent on by", "step 1", "Step 1", "Finish measuring"):
            assert untrue not in text
    assert "Time for a visit" not in read(client, sent.participant, sent.url("protocol/"))


def test_the_technical_protocol_has_one_deadline_and_no_form_b2(client, unsent):
    client.force_login(unsent.pilot.user)
    text = " ".join(" ".join(pdf_pages(client.get(unsent.url("protocol/technical-protocol.pdf")).getvalue())).split())
    assert "By 6 May 2025, from all laboratories" in text
    assert "PILOT is the host" in text
    assert "departure" not in text
    assert "Time for a visit" not in text


def test_the_deadline_moves_for_all_but_one_with_a_later_day(client, sent):
    client.force_login(sent.pilot.user)
    client.post(f"{sent.visit(1, '2').get_absolute_url()}dates/", {"results_due_on": day(200)})
    one_way.move_deadline(sent.pilot, deadline=day(150))
    assert [sent.visit(1, name).results_due_on for name in "12"] == [day(150), day(200)]
    with pytest.raises(ValidationError, match="after the dispatch"):
        one_way.move_deadline(sent.pilot, deadline=day(-1))


def test_a_broken_bottle_is_replaced_sent_and_confirmed_again(client, sent):
    first = confirm(sent, damaged=True, damaged_details="Cracked.")
    visit = sent.visit(1)
    replace_artefact(sent.pilot, artefact=visit.artefacts.get(), serial="B-17", reason="It broke in transit.")
    first.refresh_from_db()
    assert (first.needs_decision, first.artefacts.get().serial) == (False, "B-01")
    assert "Read its form B.1" in read(client, sent.participant, first.visit.get_absolute_url())
    assert "Send the samples to ALPHA" in read(client, sent.pilot, "/")

    send_all(sent, day(5))
    with pytest.raises(ValidationError, match="has the number B-01"):
        confirm(sent, on=day(8))
    assert confirm(sent, "B-17", on=day(8)).visit == visit
    sign(sent, 1, {LEAD: ("1.02", "0.01")})
    sign(sent, 1, {LEAD: ("1.04", "0.01")}, set_name="2")
    # The new bottle is one more of the batch, and no measurand of its own.
    assert [(row.artefact, row.set) for row in current_inputs(sent.comparison).rows] == [
        ("Fish tissue", "B-17"),
        ("Fish tissue", "B-02"),
    ]


def test_a_seal_does_not_bind_a_host_which_then_cannot_measure(db):
    cast = send_all(start_one_way(make_cast(replace(BOTTLES, sealed=True))))
    sign(cast, 1, {LEAD: ("1.02", "0.01")})
    assert cast.pilot.sees_all_results
    with pytest.raises(ValidationError, match="has seen sealed results as the host"):
        routes.add_set(cast.pilot, name="9", route=[cast.lab("PILOT")], start_on=START)


@pytest.mark.parametrize(
    ("change", "need"),
    [
        ({"identical_sets": False}, "State that the sets are identical"),
        ({"method": Method(difference="absolute")}, "no difference"),
    ],
)
def test_the_analysis_must_fit_samples(db, change, need):
    cast = make_cast(replace(BOTTLES, **change))
    routes.plan_routes(cast.coordinator, pattern="one-way", start_on=START, deadline=DEADLINE)
    assert need in " ".join(needs(cast.comparison, cast.comparison.protocol))
