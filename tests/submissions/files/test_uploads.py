"""What an upload changes, when, and who sees its file."""

import io
import os
import time

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext
from openpyxl import load_workbook

from kcportal.comparisons.models import Attachment, Comparison
from kcportal.submissions.actions.drafts import discard_draft
from kcportal.submissions.actions.signing import sign_draft
from kcportal.submissions.drafts import current_revision, previous_revision, work_on, work_on_each
from kcportal.submissions.files import forms
from kcportal.submissions.files.actions import sign_upload
from kcportal.submissions.files.held import HeldFile
from kcportal.submissions.models import Draft, Revision
from kcportal.submissions.tasks import sweep_previews
from tests.submissions.files.uploader import Uploader, edited
from tests.submissions.protocols import filters, measuring, weights
from tests.support.circulation import take_mail
from tests.support.results import begin

TABLE = "artefact,point,value,u\nA,500,0.9200,0.0002\nA,600,0.9210,0.0003"
STAR = [("PILOT", "ALPHA", "PILOT"), ("PILOT", "BETA", "PILOT")]
MANY = "lab,set,step,artefact,point,value,u\n"


def who_gets(cast, file):
    people = ("participant", "colleague", "rival", "pilot", "coordinator", "reviewer")
    address = cast.url(f"files/{file.pk}/")
    return {name for name in people if Uploader(getattr(cast, name)).client.get(address).status_code == 200}


def sign(uploader):
    sha256 = uploader.client.get(uploader.url("check")).context["sha256"]
    return sign_draft(uploader.actor, visit=uploader.visit, sha256=sha256)


@pytest.fixture
def alpha(cast):
    return Uploader(cast.participant, begin(cast.visit(2)))


@pytest.fixture
def star(planning):
    cast = planning.start(STAR)
    for name in "12":
        begin(cast.visit(2, name))
        begin(cast.visit(1, name))
    begin(cast.visit(3, "1"))
    return cast


def test_a_preview_changes_nothing_and_says_what_it_would_replace(alpha):
    assert "Nothing is replaced" in alpha.send(TABLE).text
    assert not Draft.objects.exists()
    assert not Attachment.objects.exists()
    alpha.accept().send("artefact,point,value,u\nA,500,92.0,0.0002")
    assert [(each.where, each.old, each.new) for each in alpha.page.context["preview"].replaced] == [
        ("A at 500 nm", "0.9200", "92.0")
    ]
    assert "Is it in per cent?" in alpha.text


def test_a_stale_preview_cannot_overwrite_newer_work(cast, alpha):
    alpha.send(TABLE)
    Uploader(cast.colleague, alpha.visit).send(TABLE.replace("0.9200", "0.9333")).accept()
    assert not alpha.accept().accepted
    assert "changed after you saw the preview" in alpha.text
    assert "<del>0.9333</del>" in alpha.text
    assert alpha.results()["p1"][0] == "0.9333"
    assert alpha.accept().results()["p1"][0] == "0.9200"


def test_a_preview_is_for_its_sender_alone(cast, alpha):
    address = alpha.send(TABLE).page.wsgi_request.get_full_path()
    assert "no longer there" in Uploader(cast.pilot).client.get(address).text
    rival = Uploader(cast.rival).client
    assert {rival.get(each).status_code for each in (address, alpha.url("workbook"), alpha.url("word-form"))} == {404}


def test_the_original_is_private_until_it_is_signed(cast, alpha):
    alpha.send(TABLE, "mistake.csv").accept()
    discard_draft(alpha.actor, visit=alpha.visit, version=1)
    alpha.send(TABLE, "right.csv").accept()
    mistake, right = Attachment.objects.order_by("name")
    pilot = Uploader(cast.pilot, alpha.visit)
    assert (right.read(), who_gets(cast, right)) == (TABLE.encode(), {"participant", "colleague"})
    assert "right.csv" in alpha.client.get(alpha.url("visit")).text
    assert "right.csv" not in pilot.client.get(pilot.url("visit")).text
    revision = sign(alpha)
    assert [str(upload) for upload in revision.uploads.all()] == ["right.csv"]
    assert who_gets(cast, right) == {"participant", "colleague", "pilot", "coordinator"}
    assert who_gets(cast, mistake) == {"participant", "colleague"}
    assert "right.csv" in pilot.client.get(pilot.url("visit")).text


def test_a_file_uploaded_on_behalf_stays_with_those_who_see_all_results(cast, alpha):
    sign(Uploader(cast.pilot, alpha.visit).send(TABLE, "everyone.csv").accept())
    assert who_gets(cast, Attachment.objects.get()) == {"pilot", "coordinator"}
    assert "everyone.csv" not in alpha.client.get(alpha.url("visit")).text


def test_files_that_are_no_table_or_too_large_are_refused(alpha, monkeypatch):
    assert "not a table in a known format" in alpha.send(b"%PDF-1.7").problems[0]
    monkeypatch.setattr(forms, "MAX_FILE_BYTES", 10)
    assert "It is larger than" in alpha.send(TABLE).text


@pytest.mark.django_db
@pytest.mark.parametrize(
    "protocol",
    [filters(1, (500,), relative=True, expanded=True), filters(1, (500,)), weights("%"), weights(full=False)],
)
def test_the_blank_table_filled_in_signs_every_visit_with_its_digits(protocol):
    cast = measuring(protocol, ("PILOT", "ALPHA", "BETA", "PILOT"))
    pilot = Uploader(cast.pilot)

    def fill(book):
        headings, *rows = book.active.iter_rows()
        for row in (row for row in rows if row[0].value == "PILOT"):
            for heading, cell in zip(headings[6:], row[6:], strict=True):
                cell.value = {
                    "value": f"0,9{row[2].value}00",
                    "k": "2",
                    "relative u_a / %": "0",
                    "n": "5",
                    "dof": "9",
                }.get(heading.value, "0,0010")

    pilot.send(edited(pilot.download("long-table"), fill))
    assert "Sign 2 visits" in pilot.text
    assert pilot.accept().accepted
    for revision in Revision.objects.all():
        entries = {(e.value, e.total) for table in revision.content.artefacts.values() for e in table.points.values()}
        assert entries == {(f"0.9{revision.visit.step}00", "0.0010")}
    labs = {row[0] for row in load_workbook(io.BytesIO(pilot.download("long-table"))).active.values}
    assert labs == {"lab", "ALPHA", "BETA"}


def test_many_visits_are_signed_together_with_their_drafts_and_on_behalf(star):
    Uploader(star.pilot, star.visit(1, "1")).send("artefact,point,value,u\nB,500,0.50,0.01").accept()
    serial = star.visit(1, "2").artefacts.get(artefact_type="a").serial
    pilot = Uploader(star.pilot).send(
        f"{MANY},1,1,A,500,0.91,0.01\nPILOT,Set 2,1,{serial},500,0.92,0.01\nBETA,2,2,A,600,0.93,0.01"
    )
    assert "The results of BETA are marked as entered on their behalf" in pilot.text
    assert pilot.accept().accepted
    signed = {(r.visit.set.name, r.visit.step): (r.on_behalf, len(r.content.artefacts)) for r in Revision.objects.all()}
    assert signed == {("1", 1): (False, 2), ("2", 1): (False, 1), ("2", 2): (True, 1)}
    assert work_on(star.pilot, star.visit(1, "1")).saved_at is None
    assert who_gets(star, star.visit(2, "2").uploads.get().file) == {"pilot", "coordinator"}


def test_a_laboratory_gets_one_mail_for_all_its_visits(star):
    take_mail()
    rows = f"{MANY}PILOT,1,1,A,500,0.91,0.01\nPILOT,2,1,A,500,0.92,0.01"
    Uploader(star.pilot).send(rows).accept()
    [(person, subject, body)] = take_mail()
    assert (person, subject, body.count("revision 1")) == ("pilot", "your results are signed", 2)
    Uploader(star.pilot).send(rows.replace("0.92", "0.93")).accept(reason="Slip")
    [(_, subject, body)] = take_mail()
    assert (subject, body.count("revision 1"), body.count("revision 2")) == ("your results are corrected", 0, 1)


def test_many_visits_are_found_as_one_is_in_no_more_queries(star):
    pilot, row = Uploader(star.pilot), "PILOT,1,1,A,500,0.91,0.01\n"
    pilot.send(f"{MANY}{row}PILOT,2,1,A,500,0.92,0.01").accept()
    Uploader(star.pilot, star.visit(2, "2")).send(TABLE).accept()
    Uploader(star.participant, star.visit(2, "1")).send(TABLE).accept()
    visits = list(star.comparison.visits.all())
    for work, visit in zip(work_on_each(star.pilot, visits), visits, strict=True):
        alone = work_on(star.pilot, visit)
        assert (work, work.signed, work.previous) == (alone, current_revision(visit), previous_revision(visit))
    assert previous_revision(star.visit(1, "1")) == current_revision(star.visit(1, "2"))
    assert previous_revision(star.visit(3, "2")) == current_revision(star.visit(1, "2"))
    assert previous_revision(star.visit(2, "1")) is None
    counts = []
    for rows in (row, f"{row}PILOT,1,3,A,500,0.9,0.1\nALPHA,1,2,A,500,0.9,0.1\nBETA,2,2,A,500,0.9,0.1"):
        with CaptureQueriesContext(connection) as queries:
            assert not pilot.send(MANY + rows).problems
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_old_previews_are_swept_and_accepted_files_stay(alpha, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    alpha.send(TABLE).accept()
    abandoned = alpha.send(f"{TABLE}1").page.wsgi_request.get_full_path()
    for file in tmp_path.glob("*/*"):
        os.utime(file, (0, time.time() - 8 * 24 * 3600))
    alpha.send(f"{TABLE}2")
    sweep_previews()
    assert sorted(file.read_text() for file in tmp_path.glob("*/*")) == [TABLE, f"{TABLE}2"]
    assert "That preview is no longer there" in alpha.client.get(abandoned).text


def test_changing_signed_results_takes_a_reason_and_a_fresh_preview(star):
    first, second = f"{MANY}PILOT,1,1,A,500,0.91,0.01", f"{MANY}PILOT,1,1,A,500,0.95,0.01\nPILOT,1,3,A,500,0.9,0.01"
    pilot = Uploader(star.pilot).send(second)
    Uploader(star.coordinator).send(first).accept()
    assert not pilot.accept(reason="Slip").accepted
    assert not pilot.accept().accepted
    assert "Say why the signed results change" in pilot.text
    assert Revision.objects.count() == 1
    assert pilot.accept(reason="Slip").accepted
    assert sorted((r.visit.step, r.number, r.reason) for r in Revision.objects.all()) == [
        (1, 1, ""),
        (1, 2, "Slip"),
        (3, 1, ""),
    ]


def test_a_visit_is_never_guessed(star):
    pilot = Uploader(star.pilot)
    assert "More than one visit fits" in pilot.send(TABLE).problems[0]
    assert pilot.send(f"{MANY}PILOT,2,3,A,500,1,1").problems == [
        'Row 2: PILOT has no visit with set "2", step 3 that has begun.'
    ]
    serial = star.visit(1, "2").artefacts.get(artefact_type="a").serial
    assert "did not come to this visit" in pilot.send(f"{MANY}PILOT,1,1,{serial},500,1,1").problems[0]
    assert "form of one visit" in pilot.send(Uploader(star.pilot, star.visit(1, "1")).download("workbook")).problems[0]
    assert "no column for the laboratory" in Uploader(star.coordinator).send(TABLE).problems[0]


def test_an_incomplete_draft_stops_all_signatures(star):
    own = Uploader(star.pilot, star.visit(1, "2"))
    own.send(edited(own.download("workbook"), lambda book: book["Results"].cell(5, 3, "0.9"))).accept()
    pilot = Uploader(star.pilot).send(f"{MANY}PILOT,1,1,A,500,0.91,0.01\nPILOT,2,1,A,500,0.91,0.01")
    assert "Nothing can be signed until" in pilot.text
    assert not pilot.accept().accepted
    assert not Revision.objects.exists()


def test_only_those_who_oversee_upload_many_and_a_seal_binds_them(star):
    participant = Uploader(star.participant)
    assert {participant.client.get(participant.url(name)).status_code for name in ("upload-many", "long-table")} == {
        404
    }
    with pytest.raises(PermissionDenied):
        sign_upload(star.participant, file=HeldFile("a.csv", b""), answers={}, fingerprint="")
    Comparison.objects.update(sealed=True)
    pilot = Uploader(star.pilot)
    assert 'The laboratory "BETA" is not one' in pilot.send(f"{MANY}BETA,2,2,A,600,0.93,0.01").problems[0]
    pilot.send(f"{MANY}PILOT,1,1,A,500,0.91,0.01").accept()
    assert who_gets(star, Attachment.objects.get()) == {"pilot", "coordinator"}
