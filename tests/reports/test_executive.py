"""The Executive Report: what it says, who reads it, and that it is no part of the public report."""

import io
import zipfile

import pytest
from django.core.exceptions import ValidationError

from kcportal.evaluation.actions.claims import claim
from kcportal.portal.archives.exporting import export_comparison
from kcportal.reports.actions import approval, publishing
from kcportal.reports.actions.executive import issue_executive_report
from kcportal.reports.executive import ExecutiveDraft
from kcportal.web.stale import STAMP, short_hash
from tests.documents.reading import pdf_pages, word, word_rows
from tests.support import reports
from tests.support.results import sign

ACTION = "We realigned the *sphere* #1.\n\n=1+1 <b>Then</b> we measured again."


@pytest.fixture
def draft_a(cast, no_typesetting):
    for step, value in {1: "10.0", 2: "10.0", 3: "10.6"}.items():
        sign(cast, step, {("a", "p1"): (value, "0.1"), ("a", "p2"): ("10.0", "0.1")})
    return reports.issue(cast)


@pytest.fixture
def ask(client, cast):
    def ask(actor, path, data=None):
        client.force_login(actor.user)
        address = cast.comparison.get_absolute_url() + path
        return client.get(address) if data is None else client.post(address, data, follow=True)

    return ask


def claims(cast, overall="0.3"):
    claim(cast.rival, laboratory=cast.lab("BETA"), relative=False, overall=overall, each={})


@pytest.mark.slow
def test_from_a_typed_action_to_the_members_and_the_archive(cast, draft_a, ask, client):
    assert "Executive" not in ask(cast.coordinator, "report/").text
    assert ask(cast.coordinator, "report/executive/preview/pdf/").status_code == 404
    typed = {"relative": "no", "overall": "0.3", "corrective_action": ACTION}
    assert "We realigned" in ask(cast.rival, f"equivalence/{cast.lab('BETA').pk}/", typed).text
    claim(cast.participant, laboratory=cast.lab("ALPHA"), relative=False, overall="0.7", each={})
    assert "once Draft B is" in ask(cast.coordinator, "report/").text
    assert "Executive" not in ask(cast.participant, "report/").text
    assert ask(cast.pilot, "report/executive/preview/docx/").status_code == 200
    assert ask(cast.participant, "report/executive/preview/docx/").status_code == 404
    assert ask(cast.coordinator, "report/executive/issue/", {}).status_code == 403

    draft_b = reports.draft_b(cast, draft_a)
    stamp = {STAMP: short_hash(ask(cast.coordinator, "report/").context["executive_draft"].basis)}
    assert ask(cast.pilot, "report/executive/issue/", stamp).status_code == 403
    assert "The Executive Report is issued" in ask(cast.coordinator, "report/executive/issue/", stamp).text
    issued = issue_executive_report(cast.coordinator)
    assert issued.number == 1
    files = f"report/executive/{issued.pk}/"
    assert files in ask(cast.reviewer, "report/").text

    # d = 0.4 and w = 1/3, so with a claim of 0.3, U = 2·√((4/9)·0.15² + (2/9)·0.1²) = 0.22.
    printed = " ".join(" ".join(pdf_pages(ask(cast.reviewer, files + "pdf/").getvalue())).split())
    assert "0.300 0.200 0.40 0.22" in printed
    assert " ".join(ACTION.split()) in printed
    assert word_rows(word(ask(cast.participant, files + "docx/").getvalue()).tables[0])[1:] == [
        ["PILOT", "1", "0", "", "No claim", "None stated"],
        ["ALPHA", "1", "2", "0", "Supported", "None stated"],
        ["BETA", "1", "2", "1", "Supported in part", "Stated"],
    ]
    assert ask(cast.participant, files + "version/").status_code == 404

    approval.approve(cast.reviewer, version=draft_b)
    reports.finish(approval.make_final(cast.coordinator, version=draft_b))
    publishing.publish(cast.coordinator)
    assert "has changed since issue 1" in ask(cast.coordinator, "report/").text
    assert "Nothing was done" in ask(cast.coordinator, "report/executive/issue/", stamp).text
    client.logout()
    assert "Executive" not in client.get(f"/published/{cast.comparison.slug}/").text
    assert client.get(cast.comparison.get_absolute_url() + files + "pdf/").status_code == 302

    export_comparison(cast.coordinator, archive := io.BytesIO())
    held = {"tables/reports.executivereport.json", f"files/{issued.pdf.sha256}", f"files/{issued.docx.sha256}"}
    assert held <= set(zipfile.ZipFile(archive).namelist())


def test_it_needs_a_claim_that_stays_as_it_is_while_it_is_written(cast, draft_a, monkeypatch):
    reports.draft_b(cast, draft_a)
    cast.comparison.refresh_from_db()
    with pytest.raises(ValidationError, match="No laboratory has claimed"):
        issue_executive_report(cast.coordinator)
    claims(cast)

    def slowly(draft, kind, is_preview):
        claims(cast, "0.4")
        return "name", b"content"

    monkeypatch.setattr(ExecutiveDraft, "file", slowly)
    with pytest.raises(ValidationError, match="Something changed"):
        issue_executive_report(cast.coordinator)
    assert not cast.comparison.executive_reports.exists()
