from io import BytesIO

from django.core.files.uploadedfile import SimpleUploadedFile
from pypdf import PdfReader

from kcportal.circulation.models import Delay, Departure, Receipt
from tests.support.circulation import carry, day, png, send, start_star

SOUND = {"opened": "no", "packaging_damaged": "no", "damaged": "no", "cleaned": "no", "incomplete": "no"}
SOUND |= {"signature": "Head of Optics"}


def printed(response):
    (page,) = PdfReader(BytesIO(b"".join(response.streaming_content))).pages
    return " ".join(page.extract_text().split()), len(page.images)


def test_form_b1_with_damage_from_typing_to_paper(cast, visitor):
    visit, a = cast.visit(2), cast.comparison.artefacts.get(artefact_type="a")
    assert "has not been sent to ALPHA yet" in visitor.be(cast.participant).read("receipt", visit)
    send(cast, 1, day(10), tracking="JD-0146", cleaned=True, cleaned_details="With ethanol.")
    page = visitor.read("visit", visit)
    assert "JD-0146" in page
    assert "ethanol" not in page
    assert "must be confirmed before" in visitor.read("departure", visit)
    form = SOUND | {"received_on": day(12), "damaged": "yes", "affected": [a.pk]}
    refused = visitor.post("receipt", visit, **form)
    assert "You answered yes, so give the details" in refused
    assert "Head of Optics" in refused
    form |= {"damaged_details": "A <b>scratch</b>", "photographs": [SimpleUploadedFile("scratch.png", png())]}
    assert "among the pilot’s tasks" in visitor.post("receipt", visit, **form)

    assert "A &lt;b&gt;scratch" in visitor.read("receipt", visit)
    text, pictures = printed(visitor.get("receipt-pdf", visit))
    assert "contamination? Yes A <b>scratch</b> Affected: 1 A" in text
    assert pictures == 1
    visitor.be(cast.rival)
    assert {visitor.get(name, visit).status_code for name in ("receipt", "receipt-pdf", "receipt-decision")} == {404}
    assert visitor.client.get(cast.url(f"files/{Receipt.objects.get().photographs.get().pk}/")).status_code == 404
    assert "scratch" not in visitor.read("artefact", a) + visitor.read("visit", visit)

    assert "Replace 1 A" in visitor.be(cast.pilot).read("receipt", visit)
    visitor.post("receipt-decision", visit, decision="It is outside the beam.")
    assert "It is outside the beam." in visitor.be(cast.participant).read("receipt", visit)


def test_form_b2_on_behalf_and_its_shipment_later(cast, visitor):
    carry(cast, 2)
    visit = cast.visit(2)
    assert "on behalf of ALPHA" in visitor.read("departure", visit)
    assert "The departure is recorded" in visitor.post("departure", visit, departed_on=day(20), **SOUND)
    assert "ATA 17" in visitor.be(cast.participant).post("shipment", visit, carrier="Courier", carnet="ATA 17")
    text, _ = printed(visitor.get("departure-pdf", visit))
    assert "To BETA Sent on 26 January 2025 Carrier Courier Customs carnet ATA 17" in text
    assert "Head of Optics, on behalf of ALPHA" in text


def test_the_route_goes_on_past_a_silent_sender(cast, visitor):
    carry(cast, 2)
    beta = cast.visit(3)
    assert "It has arrived all the same" in visitor.be(cast.rival).read("visit", beta)
    assert "once the sender or the pilot has recorded the departure" in visitor.post("unannounced", beta)
    assert "BETA can now confirm" in visitor.be(cast.pilot).post("missing-dispatch", beta, dispatched_on=day(20))
    assert "can still be recorded" in visitor.read("visit", cast.visit(2))
    visitor.post("receipt", cast.visit(4), dispatched_on=day(30), received_on=day(32), **SOUND)
    assert cast.visit(4).status == "arrived"
    assert "Carrier" not in visitor.read("departure", cast.visit(4))


def test_a_delay_and_a_visit_without_results(cast, visitor):
    carry(cast, 3)
    visit = cast.visit(2)
    page = visitor.be(cast.participant).post("delay", visit, reason="Illness.", expected_on="2026-10-01")
    assert "ALPHA asks for time until 1 Oct 2026" in page
    assert visitor.be(cast.rival).get("agree-delay", Delay.objects.get()).status_code == 404
    page = visitor.be(cast.pilot).post("agree-delay", Delay.objects.get(), agreed_on="2026-09-20")
    assert "Delay agreed until 20 Sep 2026" in page
    assert "Give BETA a new date" in visitor.post(
        "delay", cast.visit(3), reason="By telephone.", expected_on="2026-12-01"
    )
    assert "No results are expected" in visitor.post("excuse", visit)
    assert "Due on 20 Sep 2026" in visitor.post("excuse", visit, expected="yes")


def test_many_sets_go_and_come_in_one_action(planning, visitor):
    cast = start_star(planning)
    assert "No set is in transit" in visitor.read("receive")
    first = [cast.visit(1, name).pk for name in "12"]
    form = {str(pk): "on" for pk in first} | {f"tracking-{first[1]}": "T-2", "departed_on": day(5), "signature": "P"}
    refused = visitor.post("dispatch", **form)
    assert "Confirm this, or use" in refused
    assert "T-2" in refused
    visitor.post("dispatch", confirmed="on", **form)
    assert list(Departure.objects.order_by("tracking").values_list("visit", "tracking")) == [
        (first[0], ""),
        (first[1], "T-2"),
    ]
    visitor.post("dispatch", confirmed="on", **form)
    assert Departure.objects.count() == 2
    visitor.post("receive", **{str(cast.visit(2).pk): "on"}, received_on=day(7), signature="P", confirmed="on")
    assert [cast.visit(2, name).status for name in "12"] == ["arrived", "in-transit"]
