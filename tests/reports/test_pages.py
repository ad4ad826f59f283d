"""The pages, with Django's client."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from kcportal.comparisons.actions.ballots import close_ballot
from kcportal.comparisons.actions.members import remove_member
from kcportal.comparisons.audit import history
from kcportal.evaluation.actions.decisions import exclude
from kcportal.reports import pages
from kcportal.reports.actions import comments, wording
from kcportal.reports.material.gathering import options_of
from kcportal.reports.material.structs import OptionalParts
from tests.support.forms import open_form
from tests.support.people import be
from tests.support.reports import draft_b, generate, issue

PEOPLE = ("coordinator", "pilot", "participant", "reviewer")


def readers(client, cast, version):
    """Who gets its page, a section and a file. Anyone else gets 404 for all three."""
    found = set()
    for name in PEOPLE:
        client.force_login(getattr(cast, name).user)
        responses = [client.get(version.get_absolute_url() + tail) for tail in ("", "read/results/", "files/xlsx/")]
        responses[-1].getvalue()
        assert {response.status_code for response in responses} in ({200}, {404})
        listed = str(version.pk) in client.get(cast.url("report/")).text
        assert listed == (responses[0].status_code == 200)
        found |= {name} if listed else set()
    return found


@pytest.mark.slow
def test_each_version_reaches_only_its_readers(ring, client):
    assert readers(client, ring, generate(ring)) == {"coordinator", "pilot"}
    first = issue(ring)
    said = comments.comment(ring.rival, version=first, section="results", text="Between ourselves.")
    assert readers(client, ring, draft_b(ring, first)) == set(PEOPLE)
    assert readers(client, ring, first) == {"coordinator", "pilot", "participant"}
    assert client.get(ring.url(f"report/comments/{said.pk}/answer/")).status_code == 404
    assert client.get(ring.url(f"files/{first.pdf_id}/")).status_code == 404
    assert client.get(ring.url("report/text/")).status_code == 404


def test_with_no_results_the_button_says_so(cast, client):
    be(client, cast.coordinator)
    assert "no laboratory has signed" in client.post(cast.url("report/generate/"), follow=True).text
    assert "By default it is computed" in client.get(cast.url("report/text/")).text


def test_a_version_is_not_offered_while_it_is_being_generated(ring, client):
    be(client, ring.coordinator)
    address = ring.url("report/generate/")
    assert address in client.get(ring.url("report/")).text
    client.post(address)
    page = client.get(ring.url("report/")).text
    assert "is under way" in page
    assert address not in page


@pytest.mark.slow
def test_participants_learn_that_a_draft_is_stale_but_not_what_is_being_written(ring, client):
    version = issue(ring)
    wording.write(ring.coordinator, key="discussion", text="Unissued words.")
    be(client, ring.participant)
    page = client.get(version.get_absolute_url()).text
    assert "out of date" in page
    assert "Discussion" not in page
    be(client, ring.coordinator)
    assert "The text under “Discussion”" in client.get(ring.url("report/")).text
    assert client.get(f"{version.get_absolute_url()}issue/").url == version.get_absolute_url()


@pytest.mark.slow
def test_no_page_asks_more_as_comments_and_versions_grow(ring, client):
    def count(version, number):
        for each in range(number):
            comments.comment(ring.rival, version=version, section="results", text=f"Remark {each}")
        with CaptureQueriesContext(connection) as queries:
            for address in (
                ring.url("report/"),
                version.get_absolute_url(),
                f"{version.get_absolute_url()}read/results/",
            ):
                assert "Remark 0" in client.get(address).text
        return len(queries)

    be(client, ring.coordinator)
    few = count(issue(ring), 1)
    wording.write(ring.coordinator, key="discussion", text="More.")
    assert count(issue(ring), 4) == few


@pytest.mark.slow
def test_prose_survives_and_is_flagged_when_its_findings_change(ring, client):
    generate(ring)
    be(client, ring.coordinator)
    address = ring.url("report/text/conclusions/")
    computed = client.get(address).context["form"]["text"].value()
    assert "All 3 degrees of equivalence are consistent" in computed
    client.post(address, {"text": computed.replace("\n", "\r\n")})
    assert not ring.comparison.wordings.exists()

    old_tab = open_form(client, address)
    client.post(address, {"text": "All <agree>."})
    clash = client.post(address, old_tab | {"text": "Written in an old tab."}).text
    assert all(words in clash for words in ("Both versions", "Written in an old tab.", "All &lt;agree&gt;."))
    exclude(ring.coordinator, laboratory=ring.lab("BETA"), measurands=[("a", "p1")], reason="Drift.")
    version = generate(ring)
    assert "All &lt;agree&gt;." in pages.page(version, "conclusions")
    assert "1 is excluded" in pages.page(version, "front")
    assert "The findings have changed" in client.get(f"{version.get_absolute_url()}issue/").text

    client.post(f"{address}restore/")
    assert (wording.texts_to_check(ring.comparison), ring.comparison.wordings.count()) == ([], 0)
    assert "All <agree>." in ring.comparison.events.first().text


def test_options_are_checked_before_they_are_kept(ring, client):
    be(client, ring.coordinator)
    address = ring.url("report/options/")
    assert list(client.post(address, {"alternative": "model-average"}).context["form"].errors) == ["unbiased"]
    for _ in range(2):
        client.post(address, {"alternative": "mean", "unbiased": "2", "include_s": "on", "bilateral": "on"})
    assert options_of(ring.comparison) == OptionalParts(alternative="mean", bilateral=True)
    assert history(ring.coordinator).filter(text="Changed the optional parts of the report.").exists()
    assert ring.comparison.events.filter(kind="report.options").count() == 1
    assert "Arithmetic mean" in client.get(ring.url("report/text/")).text


def test_a_new_ballot_and_an_approval_from_elsewhere(ring, client):
    first = issue(ring)
    close_ballot(ring.coordinator, ballot=first.issue.ballot)
    be(client, ring.coordinator)
    assert "Put it to a new ballot" in client.get(ring.url("report/")).text
    assert "when every laboratory agrees" in client.post(f"{first.get_absolute_url()}ballot/", follow=True).text
    first.issue.refresh_from_db()
    address = draft_b(ring, first).get_absolute_url()
    remove_member(ring.coordinator, member=ring.comparison.members.get(is_reviewer=True))
    assert "There is no reviewer" in client.get(address).text
    client.post(f"{address}final/", {"approved_elsewhere": "The working group."})
    assert "The working group." in client.get(address).text
