"""Situations that must not stop a comparison, each met and left through the pages."""

import pytest
from django.core.exceptions import ValidationError
from msgspec.structs import replace
from pytest_django.asserts import assertContains, assertNotContains

from kcportal.comparisons.actions import ballots
from kcportal.comparisons.actions.laboratories import add_laboratory, withdraw_laboratory
from kcportal.comparisons.actions.members import add_member
from kcportal.comparisons.actions.protocol import edit_protocol, propose_protocol, record_protocol_agreed_elsewhere
from kcportal.comparisons.models import Role
from kcportal.evaluation.actions import decisions
from kcportal.reports import pages, reading
from kcportal.reports.actions import approval, comments, wording
from kcportal.reports.fingerprints import changed_since
from kcportal.submissions.actions.proposals import propose_withdrawal
from tests.support.cast import make_cast, person
from tests.support.forms import open_form
from tests.support.people import be, errors, mails_to
from tests.support.reports import ONE_MEASURAND, all_agree, draft_b, finish, generate, issue
from tests.support.results import sign


def send(client, url, **typed):
    return client.post(url, open_form(client, url) | typed)


def pass_over(client, ring, ballot, acronym, reason="Three letters came back."):
    url = f"{ballot.get_absolute_url()}pass-over/"
    return send(be(client, ring.coordinator), url, laboratory=ring.lab(acronym).pk, reason=reason)


def agree(ballot, *voters):
    for voter in voters:
        ballots.vote(voter, ballot=ballot, agrees=True)


def make_final(client, ring, version):
    approval.approve(ring.reviewer, version=version)
    assert send(be(client, ring.coordinator), f"{version.get_absolute_url()}final/").status_code == 302
    return finish(ring.comparison.runs.first())


def test_the_seal_releases_a_coordinator_whose_laboratory_withdraws(db, client, no_typesetting):
    cast = make_cast(replace(ONE_MEASURAND, sealed=True))
    add_member(cast.coordinator, user=cast.coordinator.user, role=Role.PARTICIPANT, laboratory=cast.lab("BETA"))
    cast.start()
    for step in (1, 2, 4):
        sign(cast, step, {("a", "p1"): (f"0.92{step}", "0.002")})
    assert be(client, cast.coordinator).get(cast.url("evaluation/")).status_code == 404

    send(client, f"{cast.lab('BETA').get_absolute_url()}withdraw/", reason="Our instrument is broken.")

    assert client.get(cast.url("evaluation/")).status_code == 200
    assert be(client, cast.rival).get(cast.url("evaluation/")).status_code == 404
    agree(issue(cast).issue.ballot, cast.pilot, cast.participant)
    make_final(client, cast, finish(cast.comparison.runs.first()))
    assert cast.comparison.stage == "final"


def test_a_silent_laboratory_is_passed_over_and_every_later_version_says_so(ring, client):
    ballot = issue(ring).issue.ballot
    agree(ballot, ring.pilot, ring.participant)
    assertContains(be(client, ring.coordinator).get(ballot.get_absolute_url()), "pass-over/?laboratory=")

    pass_over(client, ring, ballot, "BETA")

    assertContains(be(client, ring.rival).get(ballot.get_absolute_url()), "Three letters came back.")
    assertContains(client.get(ring.url("history/")), "Passed over BETA in the ballot on Draft A-1")
    assert any("BETA is passed over" in mail.subject for mail in mails_to("rival"))
    first = finish(ring.comparison.runs.first())
    assert changed_since(first) == []
    assert "all laboratories that were not passed over" in first.changes[0]
    for version in (first, make_final(client, ring, first)):
        printed = pages.page(version, "organisation")
        assert "BETA did not answer the ballot on Draft A-1" in printed
        assert "Three letters came back." in printed
        assert "BETA" in version.evaluation.outcome.labs


def test_a_laboratory_that_answers_after_all_is_counted_and_not_reported(ring, client):
    ballot = issue(ring).issue.ballot
    pass_over(client, ring, ballot, "BETA")

    ballots.vote(ring.rival, ballot=ballot, agrees=False, comment="Table 3 is wrong.")
    agree(ballot, ring.pilot, ring.participant)

    assert ring.comparison.stage == "draft-a"
    assert "has answered already" in errors(pass_over(client, ring, ballot, "BETA"))[0]
    agree(ballot, ring.rival)
    assert finish(ring.comparison.runs.first()).material.passed_over == ()


def test_an_objection_does_not_vanish_with_its_ballot(ring, client):
    version = issue(ring)
    ballots.vote(ring.rival, ballot=version.issue.ballot, agrees=False, comment="Table 3 is wrong.")
    ballots.close_ballot(ring.coordinator, ballot=version.issue.ballot)
    send(be(client, ring.coordinator), f"{version.get_absolute_url()}ballot/")
    ballot = ring.comparison.ballots.first()

    pass_over(client, ring, ballot, "BETA")
    agree(ballot, ring.pilot, ring.participant)

    [stated] = finish(ring.comparison.runs.first()).material.passed_over
    assert "It had objected in an earlier ballot, on Draft A-1." in stated


def test_passing_over_needs_a_reason_an_open_ballot_and_someone_left_to_agree(ring, client):
    ballot = issue(ring).issue.ballot
    assert errors(pass_over(client, ring, ballot, "BETA", reason=" ")) == ["Give the reason."]
    for acronym in ("BETA", "ALPHA"):
        pass_over(client, ring, ballot, acronym)
    ballots.pass_over(ring.coordinator, ballot=ballot, laboratory=ring.lab("BETA"), reason="A second click.")
    assert "at least one must agree" in errors(pass_over(client, ring, ballot, "PILOT"))[0]
    ballots.vote(ring.pilot, ballot=ballot, agrees=False, comment="Not without them.")
    with pytest.raises(ValidationError, match="has answered"):
        ballots.pass_over(ring.coordinator, ballot=ballot, laboratory=ring.lab("PILOT"), reason="In the way.")
    ballots.close_ballot(ring.coordinator, ballot=ballot)
    with pytest.raises(ValidationError, match="has ended"):
        ballots.pass_over(ring.coordinator, ballot=ballot, laboratory=ring.lab("PILOT"), reason="Late.")
    assert ballot.passed_over.count() == 2


@pytest.mark.slow
def test_a_laboratory_added_after_draft_a_blocks_neither_a_change_nor_the_report(ring, client):
    issue(ring)
    add_laboratory(ring.coordinator, acronym="LATE")
    all_agree(ring, propose_protocol(ring.coordinator, reason="It asked to join."))

    change = propose_withdrawal(ring.rival, laboratory=ring.lab("BETA"), reason="Our lamp had failed.")
    all_agree(ring, change)
    pass_over(client, ring, change, "LATE")
    ballot = issue(ring).issue.ballot
    all_agree(ring, ballot)
    offered = open_form(client, f"{ballot.get_absolute_url()}pass-over/?laboratory={ring.lab('LATE').pk}")
    client.post(f"{ballot.get_absolute_url()}pass-over/", offered)

    final = make_final(client, ring, finish(ring.comparison.runs.first()))
    assert [text.endswith("Three letters came back.") for text in final.material.passed_over] == [True, True]
    assert "the agreement of all laboratories that were not passed over" in pages.page(final, "results")


def test_a_pilot_left_alone_can_add_a_laboratory(cast, client):
    for acronym in ("ALPHA", "BETA"):
        withdraw_laboratory(cast.coordinator, laboratory=cast.lab(acronym), reason="No staff.")
    add_laboratory(cast.coordinator, acronym="GAMMA")

    send(be(client, cast.coordinator), cast.url("protocol/propose/"), reason="The others have left.")
    agree(cast.comparison.ballots.first(), cast.pilot)

    assert cast.lab("GAMMA").takes_part


def test_a_renamed_laboratory_has_changed_no_result_and_needs_no_ballot(ring, client):
    decisions.exclude(
        ring.coordinator, laboratory=ring.lab("BETA"), measurands=[("a", "p1")], reason="Its lamp drifted."
    )
    decisions.drop(ring.coordinator, visit=ring.visit(4), reason="The filter was scratched.")
    sign(ring, 1, {("a", "p1"): ("0.92015", "0.00021")}, reason="A typing error.")
    first = draft_b(ring)

    for old, new in (("BETA", "GAMMA"), ("PILOT", "BETA")):
        send(be(client, ring.coordinator), f"{ring.lab(old).get_absolute_url()}edit/", acronym=new)

    page = client.get(first.get_absolute_url())
    assertContains(page, "The name of BETA, which is now GAMMA")
    assertNotContains(page, "The results of")
    second = issue(ring)
    assert second.changes == [
        "PILOT is now called BETA.",
        "BETA is now called GAMMA.",
        "Of the 3 degrees of equivalence, none differs from Draft B-1.",
    ]
    assert second.issue.ballot is None
    assert "GAMMA" in make_final(client, ring, second).evaluation.outcome.labs


def test_a_new_name_hides_no_change_of_results(ring, client):
    draft_b(ring)
    all_agree(ring, propose_withdrawal(ring.rival, laboratory=ring.lab("BETA"), reason="Our lamp had failed."))
    send(be(client, ring.coordinator), f"{ring.lab('BETA').get_absolute_url()}edit/", acronym="GAMMA")

    second = issue(ring)

    assert second.changes[:2] == ["BETA is now called GAMMA.", "The results of BETA changed."]
    assert second.issue.ballot.is_open


def test_a_renamed_artefact_or_point_has_changed_no_result(ring):
    sign(ring, 1, {("a", "p1"): ("0.92015", "0.00021")}, reason="A typing error.")
    draft_b(ring)
    [kind] = ring.comparison.protocol.artefact_types
    kind = replace(kind, name="Filter A", points=(replace(kind.points[0], label="500.0 nm"),))
    edit_protocol(ring.coordinator, what="the artefacts", artefact_types=(kind,))
    record_protocol_agreed_elsewhere(ring.coordinator, comment="Agreed at the meeting.")

    second = issue(ring)

    assert second.changes == [
        "A at 500 nm is now called Filter A at 500.0 nm.",
        "The artefacts changed.",
        "Of the 3 degrees of equivalence, none differs from Draft B-1.",
    ]
    assert second.issue.ballot is None


def test_a_corrected_name_reaches_the_final_report_without_a_new_draft(ring, client):
    version = draft_b(ring)

    send(be(client, ring.rival), "/account/", name="Rival, corrected")

    assertContains(be(client, ring.coordinator).get(f"{version.get_absolute_url()}final/"), "Rival, corrected (BETA)")
    assert "Rival, corrected (BETA)" in make_final(client, ring, version).material.texts["authors"]


def test_authors_that_the_coordinator_types_still_need_a_new_draft(ring):
    version = draft_b(ring)
    wording.write(ring.coordinator, key="authors", text="The working group")
    assert changed_since(version) == ["The text under “Authors”"]
    typed = issue(ring)
    wording.restore(ring.coordinator, key="authors")
    assert changed_since(typed) == ["The text under “Authors”"]


@pytest.fixture
def comment(ring):
    """On a Draft A that all have then agreed."""
    version = issue(ring)
    made = comments.comment(ring.rival, version=version, section="results", text="Is table 3 right?")
    all_agree(ring, version.issue.ballot)
    return made


def test_draft_b_waits_for_the_answer_to_a_comment(ring, client, comment):
    assert not ring.comparison.runs.filter(job__state="waiting").exists()
    assert any("Draft B waits for your answers" in mail.subject for mail in mails_to("coordinator"))
    assertContains(be(client, ring.coordinator).get(ring.url("report/")), "1 comment has no answer")

    send(client, ring.url(f"report/comments/{comment.pk}/answer/"), text="Yes.")

    assert str(finish(ring.comparison.runs.first())) == "Draft B-1"
    assertNotContains(client.get(ring.url("history/")), "had no answer")


def test_going_on_without_an_answer_is_recorded_and_warned_of_again(ring, client, comment):
    be(client, ring.coordinator).post(ring.url("report/generate/"))
    version = finish(ring.comparison.runs.first())

    assert version == reading.latest_issued(ring.comparison)
    assertContains(client.get(ring.url("history/")), "Comments on Draft A that had no answer: 1.")
    assertContains(client.get(f"{version.get_absolute_url()}final/"), "1 comment on the report has no answer")
    wording.write(ring.coordinator, key="discussion", text="The results agree.")
    assertContains(client.get(f"{generate(ring).get_absolute_url()}issue/"), "1 comment on the report has no answer")


def test_an_administrator_is_warned_and_appoints_a_successor_without_seeing_anything(ring, client, administrator):
    url = f"/people/{ring.coordinator.user.pk}/deactivate/"
    client.force_login(administrator)
    assertContains(client.get(url), "is the only coordinator of DEMO.T-K1")
    assert "Tick the box" in errors(send(client, url))[0]
    appoint = f"/people/coordinators/{ring.key}/"
    assert client.get(appoint).status_code == 404

    assertContains(client.get(send(client, url, leave_without_coordinator="on").url), appoint)

    for email, refusal in ((administrator.email, "cannot appoint yourself"), ("coordinator@example.org", "No active")):
        assert refusal in errors(send(client, appoint, email=email, reason="Asked for."))[0]
    send(client, appoint, email=person("successor").email, reason="The working group asked.")
    assert client.get(ring.url()).status_code == client.get(appoint).status_code == 404
    assertContains(client.get("/people/history/"), "Appointed them coordinator of DEMO.T-K1")
    for name in ("pilot", "participant", "colleague", "rival", "reviewer"):
        subjects = " ".join(mail.subject for mail in mails_to(name))
        assert "there is no coordinator" in subjects
        assert "a new coordinator" in subjects
    assertContains(be(client, ring.rival).get(ring.url("history/")), "The working group asked.")
    client.force_login(person("successor"))
    client.post(ring.url("report/generate/"))
    assert str(finish(ring.comparison.runs.first())) == "Draft A-1"
