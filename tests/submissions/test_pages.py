"""Form A.1, the signature, the receipt and the Results tab."""

import hashlib

from kcportal.circulation.actions.editing import excuse_visit
from kcportal.circulation.actions.measurands import restore_measurand, withdraw_measurands
from kcportal.comparisons.models import Laboratory
from kcportal.submissions.models import Revision, Scan
from kcportal.submissions.receipts import receipt as receipt_of
from kcportal.submissions.results import signed_results
from tests.documents.reading import pdf_pages
from tests.submissions.protocols import measuring, small
from tests.submissions.typist import JSON, Typist, at, hidden, picture, text_of
from tests.support.results import begin, ring_values, sign

RESULT = at(value="0.9210", total="0.0010")


def test_form_a1_is_signed_with_its_diagram_and_can_be_declared_unchanged(db):
    cast = measuring(small())
    first, second, pilot = Typist(cast), Typist(cast, 4), Typist(cast, who="pilot")
    assert "unchanged since" not in first.reads("facility/")
    first.describe(answer_2="Silicon <trap>", diagram=picture(), **{"facility.conditions.humidity": "45,5"})
    first.type(RESULT)
    diagram = cast.url(f"files/{cast.comparison.attachments.get().pk}/")
    assert pilot.get(diagram).status_code == 404
    assert "Measured relative humidity (%) 45.5" in first.reads(first.sign().url)
    assert pilot.get(diagram).status_code == 200

    second.describe(unchanged="on", notes="A fingerprint.", remove_diagram="on")
    second.type(RESULT)
    assert "Unchanged since the last round Yes" in second.reads(second.sign().url)
    facility = second.visit.revisions.get().content.facility
    assert (facility.answers, facility.notes) == ({"Detector": "Silicon <trap>"}, "A fingerprint.")
    assert str(facility.diagram) in diagram

    first.describe(answer_2="Silicon <trap>", remove_diagram="on")
    assert "Form A.1 Diagram diagram.png" in first.reads("check/")


def test_a_refused_form_a1_keeps_what_was_typed(db):
    alpha = Typist(measuring(small()))
    opened = hidden(alpha.get("facility/"), "opened")
    refused = text_of(alpha.describe(technique="Double beam", **{"facility.conditions.humidity": "dry"}))
    assert "is not a number" in refused
    assert "Double beam" in refused

    alpha.describe(technique="Single beam")
    stale = alpha.post("facility/", {"opened": opened, "technique": "Double beam"})
    assert "Measuring technique Single beam Double beam" in text_of(stale)
    assert alpha.post("facility/", {"opened": hidden(stale, "opened"), "technique": "Double beam"}).status_code == 302


def test_form_a1_is_saved_as_it_is_typed(db):
    alpha = Typist(measuring(small()))
    first = hidden(alpha.get("facility/"), "opened")

    def send(opened, **typed):
        return alpha.post("facility/", {"opened": opened, "typist": alpha.user.pk, **typed}, headers=JSON)

    typed = {"technique": "Double", "facility.conditions.humidity": "4e"}
    second = send(first, **typed).json()["opened"]
    assert send(first, **typed).json() == {"opened": second}  # the first answer was lost on its way
    assert send(first, technique="Single").status_code == 409
    assert send(second, typist="another").status_code == 401
    assert send(second, technique="\0").status_code == 400
    assert hidden(alpha.get("facility/"), "opened") == second
    assert '"4e" is not a number' in alpha.reads("check/")


def test_the_receipt_of_a_correction_prints_what_changed(cast):
    sign(cast, 2)
    revision = sign(cast, 2, ring_values(2) | {("a", "p1"): ("0.92073", "0.00032")}, reason="Swapped digits.")
    changes = receipt_of(cast.comparison, revision).sections[0]
    assert changes.title == "Changes from revision 1"
    assert [row[2:] for row in changes.blocks[0].rows] == [["0.92037", "0.92073"]]


def test_the_receipt_holds_the_hash_of_the_content_and_takes_a_scan(cast):
    revision, alpha = sign(cast, 2), Typist(cast)
    withdraw_measurands(cast.coordinator, measurands=[("a", "p1")], reason="Unstable.")
    receipt = revision.get_absolute_url()
    digest = hashlib.sha256(alpha.get(receipt + "content/").getvalue()).hexdigest()
    printed = "".join(pdf_pages(alpha.get(receipt + "pdf/").getvalue()))
    for text in (alpha.reads(receipt), printed):
        assert digest in text.replace(" ", "")
        assert "0.92037" in text

    alpha.post(receipt + "scan/", {"scan": picture()})
    assert "Signed scan diagram.png" in alpha.reads(receipt)
    rival, scan = Typist(cast, who="rival"), cast.url(f"files/{Scan.objects.get().file_id}/")
    for address in (receipt, receipt + "pdf/", receipt + "content/", receipt + "scan/", scan):
        assert rival.get(address).status_code == 404


def test_a_correction_is_a_new_revision_with_its_reason_and_difference(cast):
    first, alpha = sign(cast, 2), Typist(cast)
    assert "signed already" in alpha.reads("check/")
    assert alpha.get("corrections/").status_code == 404
    alpha.type(at(value="0.92073"))
    assert "A draft of" in alpha.reads()
    assert alpha.sign().status_code == 200

    signature = {"sha256": hidden(alpha.get("check/"), "sha256"), "reason": "Two digits were swapped."}
    receipt = alpha.post("check/", signature).url
    assert alpha.post("check/", signature).url == receipt
    assert Revision.objects.count() == 2
    assert "A at 500 nm Transmittance 0.92037 0.92073" in alpha.reads(receipt)
    assert "has replaced this one" in alpha.reads(first.get_absolute_url())


def test_a_correction_keeps_the_result_at_a_withdrawn_measurand_in_case_it_is_restored(cast):
    sign(cast, 2)
    (withdrawn,) = withdraw_measurands(cast.coordinator, measurands=[("a", "p2")], reason="Unstable.")
    alpha = Typist(cast)
    assert "0.92137" not in alpha.get("table/").text
    alpha.type(at(value="0.92073"))
    assert "0.92137" in alpha.reads("check/")
    alpha.sign(reason="Two digits were swapped.")
    unsound = ring_values(3) | {("a", "p2"): ("soon", "")}
    sign(cast, 3, unsound)
    restore_measurand(cast.coordinator, withdrawn=withdrawn)
    at_600 = [each.value for each in signed_results(cast.comparison) if (each.artefact, each.point) == ("A", "600 nm")]
    assert at_600 == [0.92137]


def test_discarding_a_draft_leaves_what_is_signed(cast):
    sign(cast, 2)
    alpha = Typist(cast)
    version = hidden(alpha.get("discard/"), "version")
    alpha.type(at(value="0.1"))
    assert "changed in another tab" in text_of(alpha.post("discard/", {"version": version}))
    alpha.post("discard/", {"version": hidden(alpha.get("discard/"), "version")})
    assert alpha.state()["cells"][alpha.name("a.points.p1.value")] == "0.92037"


def test_the_results_tab_says_whose_results_are_in(cast):
    index, pilot, alpha = cast.url("results/"), Typist(cast, who="pilot"), Typist(cast)
    assert "The forms open once" in alpha.reads()
    assert alpha.get("table/").status_code == 403
    sign(cast, 2, ring_values(2), by=cast.pilot)
    begin(cast.visit(3))
    page = pilot.reads(index)
    for text in ("Signed for 1 of 4", "ALPHA Set 1, step 2 Signed Entered on its behalf", "days late", "Not yet"):
        assert text in page
    assert "BETA" not in alpha.reads(index)

    excuse_visit(cast.pilot, visit=cast.visit(1))
    cast.comparison.laboratories.filter(acronym="ALPHA").update(status=Laboratory.Status.WITHDRAWN)
    page = pilot.reads(index)
    assert "Not expected" in page
    assert "step 2 Withdrawn" in page
