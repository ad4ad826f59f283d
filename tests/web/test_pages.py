from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from pytest_django.asserts import assertContains, assertInHTML, assertNotContains, assertRedirects

from tests.web.site import ReceiptForm

ANSWERS = {"carrier": "Courier", "damaged": "yes", "details": "A dent\r\nat one corner", "arrived": "2026-12-21"}


def test_a_valid_form_calls_the_action_and_redirects_with_the_message(signed_in, received):
    response = signed_in.post("/receipt/", ANSWERS, follow=True)

    assertRedirects(response, "/gallery/?receipt=1")
    assertContains(response, "Receipt saved.")
    [answers] = received
    assert (answers["damaged"], answers["arrived"]) == (True, date(2026, 12, 21))
    assert answers["details"] == "A dent\nat one corner"


def test_the_actions_refusal_shows_at_its_field_or_in_the_summary_and_keeps_the_text(signed_in, received):
    photograph = SimpleUploadedFile("box.png", b"...")
    response = signed_in.post("/receipt/", ANSWERS | {"carrier": "Pigeon", "photograph": photograph})

    assertContains(response, '<a href="#id_carrier">Carrier: Pigeons are not insured.</a>', html=True)
    assertContains(response, "<li>The route has changed.</li>", html=True)
    assertContains(response, "at one corner")
    assertContains(response, "Choose the file again.")
    assertContains(response, "<title>Error: Confirm receipt")
    assert received == []


@pytest.mark.parametrize(("carrier", "message"), [("Courier", "Dispatched."), ("Pigeon", "Pigeons are not insured.")])
def test_a_lone_button_reports_its_outcome(signed_in, carrier, message):
    assertContains(signed_in.post("/dispatch/", {"carrier": carrier}, follow=True), message)


def test_inputs_never_alter_what_is_typed(signed_in):
    response = signed_in.get("/receipt/")

    assertNotContains(response, 'type="number"')
    assertNotContains(response, "maxlength")
    assertContains(response, "As on the &lt;waybill&gt;.")


def test_missing_answers_say_what_to_do():
    form = ReceiptForm({})

    assertInHTML('<a href="#id_carrier">Carrier: Fill in this field.</a>', str(form))
    assertInHTML('<a href="#id_damaged_0">Is the packaging damaged? Choose yes or no.</a>', str(form))


def test_initial_answers_are_shown():
    form = ReceiptForm(initial={"damaged": False, "arrived": date(2026, 4, 3)})

    assert [radio.data["value"] for radio in form["damaged"] if radio.data["selected"]] == ["no"]
    assert 'type="date" name="arrived" value="2026-04-03"' in str(form["arrived"])


@pytest.mark.parametrize(("name", "text"), [("details", "a\0b"), ("carrier", "\0"), ("arrived", "03/04/2026")])
def test_nul_characters_and_ambiguous_dates_are_refused(name, text):
    assert list(ReceiptForm(ANSWERS | {name: text}).errors) == [name]
