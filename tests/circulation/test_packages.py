"""What a package should hold, what is missing from it, and where it goes."""

import pytest

from kcportal.circulation.actions.artefacts import edit_serials
from kcportal.circulation.actions.forms import record_departure
from kcportal.circulation.actions.replacements import replace_artefact
from kcportal.circulation.actions.routes import plan_routes
from kcportal.circulation.models import Departure, Receipt
from kcportal.comparisons.actions.protocol import record_protocol_agreed_elsewhere
from kcportal.reports.material.circulation import inspection_notes
from tests.support.circulation import START, carry, day, receive, send, start_star, take_mail

NO = dict.fromkeys(["opened", "packaging_damaged", "damaged", "cleaned", "incomplete"], "no")
SIGNED = {"signature": "Head of Optics", "received_on": day(12), "departed_on": day(20)}


@pytest.fixture
def b(cast):
    """The second artefact, with a serial number of its own."""
    artefact = cast.comparison.artefacts.get(artefact_type="b")
    edit_serials(cast.pilot, serials={artefact: "SN-4711"})
    artefact.refresh_from_db()
    return artefact


def test_both_forms_list_the_serial_numbers(cast, visitor, b):
    carry(cast, 2)
    assert "SN-4711" in visitor.read("departure", cast.visit(2))
    assert "SN-4711" in visitor.read("dispatch")
    send(cast, 2, day(20))
    page = visitor.be(cast.rival).read("receipt", cast.visit(3))
    assert "SN-4711" in page
    assert "The pilot has given none" in page
    assert "Is anything missing?" in page


def test_one_yes_answers_form_b1_unless_another_answer_denies_it(cast, visitor):
    send(cast, 1, day(10))
    visit = cast.visit(2)
    assert "undamaged? Choose yes or no" in visitor.post("receipt", visit, **SIGNED)
    assert "missing? Choose yes or no" in visitor.post("receipt", visit, in_order="no", **SIGNED)
    assert "Change one of the two" in visitor.post("receipt", visit, in_order="yes", damaged="yes", **SIGNED)
    visitor.post("receipt", visit, in_order="yes", **SIGNED)
    assert [answer.yes for answer in Receipt.objects.get().answers] == [False] * 4


def test_a_missing_artefact_reaches_the_pilot_and_the_report(cast, visitor, b):
    send(cast, 1, day(10))
    take_mail()
    answers = NO | {"in_order": "no", "incomplete": "yes", "incomplete_details": "An empty case.", "missing": [b.pk]}
    visitor.be(cast.participant).post("receipt", cast.visit(2), **answers, **SIGNED)
    assert {subject for _, subject, _ in take_mail()} == {"missing items in set 1 reported at ALPHA"}

    visitor.be(cast.pilot)
    assert "ALPHA reports missing items in set 1." in visitor.client.get(cast.url("board/")).text
    assert "Decide about the missing items in set 1 at ALPHA" in visitor.client.get(cast.url("")).text
    assert visitor.read("artefacts").count("Missing") == 1
    assert f"Replace {b.label}" in visitor.read("receipt", cast.visit(2))
    assert [(note.text, note.serials) for note in inspection_notes(cast.comparison)] == [("Missing", (b.label,))]

    replace_artefact(cast.pilot, artefact=b, serial="SN-4712", reason="Lost.")
    assert not Receipt.objects.get().needs_decision


def test_a_form_shows_no_answer_that_nobody_gave(cast, visitor):
    send(cast, 1, day(10))
    receive(cast, 2, day(12))
    assert "Is anything missing?" not in visitor.read("receipt", cast.visit(2))


def test_form_b2_asks_for_an_address_that_is_lacking(cast, visitor):
    carry(cast, 2)
    beta, visit = cast.lab("BETA"), cast.visit(2)
    assert "1 Beta Street" in visitor.be(cast.participant).read("departure", visit)
    cast.comparison.laboratories.update(address="")
    assert "Address of BETA: Give the address" in visitor.post("departure", visit, **NO, **SIGNED)
    assert not Departure.objects.filter(visit=visit).exists()
    take_mail()
    visitor.post("departure", visit, **NO, **SIGNED, **{f"address-{beta.pk}": "2 New Road"})
    assert cast.lab("BETA").address == "2 New Road"
    assert any("Check it.\n\n2 New Road" in body for _, _, body in take_mail())


def test_a_sender_changes_no_address_and_gives_none_but_the_next(cast):
    cast.comparison.laboratories.filter(acronym="BETA").update(address="")
    addresses = {cast.lab("ALPHA"): "Elsewhere", cast.lab("BETA"): "Elsewhere"}
    record_departure(cast.pilot, visit=cast.visit(1), departed_on=day(1), signature="P", addresses=addresses)
    assert (cast.lab("ALPHA").address, cast.lab("BETA").address) == ("1 Alpha Street", "")


def test_a_batch_needs_the_addresses_of_the_chosen_sets_alone(planning, visitor):
    cast = start_star(planning)
    cast.comparison.laboratories.update(address="")
    form = {str(cast.visit(1).pk): "on", "confirmed": "on", **SIGNED}
    refused = visitor.post("dispatch", **form)
    assert "Address of ALPHA: Give" in refused
    assert "Address of BETA: Give" not in refused
    visitor.post("dispatch", **form, **{f"address-{cast.lab('ALPHA').pk}": "2 New Road"})
    assert (Departure.objects.count(), cast.lab("ALPHA").address) == (1, "2 New Road")


@pytest.mark.parametrize("path", ["schedule/", "board/"])
def test_the_start_is_offered_only_once_it_would_work(planning, visitor, path):
    plan_routes(planning.coordinator, pattern="ring", start_on=START)
    visitor.be(planning.coordinator)
    page = visitor.client.get(planning.url(path)).text
    assert visitor.url("start") not in page
    assert "the protocol" in page
    record_protocol_agreed_elsewhere(planning.coordinator, comment="At the meeting.")
    assert visitor.url("start") in visitor.client.get(planning.url(path)).text
