import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import DatabaseError, transaction
from msgspec.structs import replace

from kcportal.comparisons.actions.protocol import edit_protocol
from kcportal.submissions.actions.drafts import StaleDraftError, attach_diagram, save_draft
from kcportal.submissions.actions.signing import attach_scan, sign_draft, sign_results
from kcportal.submissions.building import content_of
from kcportal.submissions.changes import StandardResult, disclosures
from kcportal.submissions.content import Facility
from kcportal.submissions.models import Revision
from kcportal.submissions.todo import tasks
from tests.submissions.protocols import measuring, small
from tests.submissions.typist import Typist, picture
from tests.support.cast import PROTOCOL
from tests.support.results import begin, ring_values, sign

A = ("a", "p1")


def test_the_same_submission_twice_makes_one_revision_and_a_change_needs_a_reason(cast):
    first = sign(cast, 2, {A: ("0.9210", "0.0010")})
    assert sign(cast, 2, {A: ("0,9210", " 0.0010")}, by=cast.colleague) == first
    with pytest.raises(ValidationError, match="Say why"):
        sign(cast, 2, {A: ("0.9220", "0.0010")})
    assert sign(cast, 2, {A: ("0.9220", "0.0010")}, reason="A slip.").number == 2
    assert Revision.objects.count() == 2


def test_the_database_refuses_to_change_or_delete_a_revision(cast):
    revisions = Revision.objects.filter(pk=sign(cast, 2).pk)
    for change in (lambda: revisions.update(signer="Nobody"), revisions.delete):
        with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
            change()


def test_only_the_laboratory_or_those_who_oversee_it_sign_and_only_once_the_set_is_sent(cast):
    with pytest.raises(ValidationError, match="has not been sent"):
        sign_results(cast.participant, visit=cast.visit(2), content=content_of(cast.visit(2), ring_values(2)))
    for actor in (cast.rival, cast.reviewer):
        with pytest.raises(PermissionDenied):
            sign(cast, 2, by=actor)
    assert sign(cast, 2, by=cast.pilot).on_behalf


def test_the_laboratory_and_the_pilot_are_told_without_a_number(cast, run_jobs, mailoutbox):
    sign(cast, 2)
    run_jobs()
    told = [mail for mail in mailoutbox if "signed" in mail.subject]
    assert {mail.to[0].partition("@")[0] for mail in told} == {"participant", "colleague", "pilot", "coordinator"}
    assert not any("0.92037" in mail.body for mail in mailoutbox)


def test_a_sealed_pilot_neither_sees_nor_enters_results_until_its_own_are_signed(db):
    cast = measuring(replace(PROTOCOL, sealed=True), route=("PILOT", "ALPHA", "BETA", "PILOT"))
    revision, pilot = sign(cast, 2), Typist(cast, who="pilot")
    sign(cast, 1)
    for tail in ("", "table/", "check/", revision.get_absolute_url(), revision.get_absolute_url() + "pdf/"):
        assert pilot.get(tail).status_code == 404
    assert "The results are sealed" in pilot.reads(cast.url("results/"))
    with pytest.raises(PermissionDenied):
        sign(cast, 3, by=cast.pilot)

    sign(cast, 4)
    assert "0.92037" in pilot.reads(revision.get_absolute_url())
    sign(cast, 2, ring_values(3), reason="Before it saw anything.")
    sign(cast, 4, ring_values(4) | {A: ("0.92020", "0.00021")}, reason="After it saw the others.")
    (disclosure,) = disclosures(cast.comparison)
    assert [(change.place, change.old, change.new) for change in disclosure.changes] == [
        ("A at 500 nm", StandardResult("0.92017", "0.00021"), StandardResult("0.92020", "0.00021"))
    ]


def test_only_what_was_shown_is_signed_and_a_draft_stays_stale_after_signing(cast):
    visit = begin(cast.visit(2))
    content = content_of(visit, ring_values(2), reporting=PROTOCOL.reporting)
    save_draft(cast.participant, visit=visit, content=content, version=0)
    with pytest.raises(ValidationError, match="changed after you checked"):
        sign_draft(cast.participant, visit=visit, sha256="0" * 64)
    sign_draft(cast.participant, visit=visit, sha256=content.sha256())
    for version in (0, 1):
        with pytest.raises(StaleDraftError):
            save_draft(cast.colleague, visit=visit, content=content, version=version)


def test_form_a1_needs_its_own_diagram_and_an_earlier_round_to_be_unchanged_from(cast):
    theirs = attach_diagram(cast.rival, visit=begin(cast.visit(3)), name="d.png", content=picture().read())
    with pytest.raises(ValidationError, match="not one of the laboratory's pictures"):
        sign(cast, 2, facility=Facility(diagram=theirs.pk))
    with pytest.raises(ValidationError, match="no earlier round"):
        sign(cast, 2, facility=Facility(unchanged=True))
    with pytest.raises(ValidationError, match="larger than 25 MB"):
        attach_scan(cast.participant, revision=sign(cast, 2), name="scan.pdf", content=bytes(26 * 2**20))


def test_an_amendment_cannot_change_what_signed_results_mean(cast):
    sign(cast, 2)
    fewer_points = tuple(replace(kind, points=kind.points[:1]) for kind in PROTOCOL.artefact_types)
    refused = {
        "unit cannot change": {"unit": "%"},
        "Withdraw it instead": {"artefact_types": fewer_points},
        "no correction named": {"corrections": ("luck",)},
    }
    for reason, change in refused.items():
        with pytest.raises(ValidationError, match=reason):
            edit_protocol(cast.coordinator, what="it", **change)
    assert edit_protocol(cast.coordinator, what="it", questions=("Source",)).protocol.questions == ("Source",)


def test_tasks(db, django_assert_num_queries):
    cast = measuring(small(), route=("PILOT", "ALPHA", "PILOT", "BETA", "PILOT", "BETA", "PILOT"))

    def titles(actor, queries=1):
        with django_assert_num_queries(queries):
            return [task.title for task in tasks({cast.key: actor})]

    assert titles(cast.pilot) == ["Enter and sign your results for 4 visits"]
    assert titles(cast.participant) == ["Enter and sign your results for set 1, step 2"]
    assert titles(cast.reviewer, queries=0) == []
    revision = sign(cast, 2, {A: ("0.92", "0.001")})
    assert titles(cast.participant) == []
    save_draft(cast.colleague, visit=revision.visit, content=revision.content, version=0)
    assert titles(cast.participant) == ["Sign or discard your correction for set 1, step 2"]
