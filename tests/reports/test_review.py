"""Comments, Draft B, approval and publication, with who is asked to do what."""

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import Http404

from kcportal.comparisons.actions.ballots import close_ballot, vote
from kcportal.comparisons.actions.members import remove_member
from kcportal.comparisons.stages import Stage
from kcportal.evaluation.actions.decisions import exclude
from kcportal.evaluation.actions.stages import skip_outstanding
from kcportal.jobs.actions import enqueue, run_here
from kcportal.jobs.models import Mail
from kcportal.jobs.registry import JobError
from kcportal.reports import pages, reading, tasks, todo
from kcportal.reports.actions import approval, comments, issuing, publishing, wording
from kcportal.reports.fingerprints import changed_since
from kcportal.submissions.actions.proposals import propose_withdrawal
from tests.support.people import be
from tests.support.reports import all_agree, draft_b, final, finish, generate, issue


def asked_of(actor):
    return [task.title for task in todo.tasks({actor.comparison.pk: actor})]


def told(subject):
    return sorted(mail.to.split("@")[0] for mail in Mail.objects.filter(subject__endswith=subject))


def test_a_comment_is_answered_and_stays_with_those_who_read_its_version(ring):
    version = generate(ring)
    with pytest.raises(Http404):
        comments.comment(ring.participant, version=version, section="results", text="Early.")
    issuing.issue(ring.coordinator, version=version, skip_reason="No time.")
    for section, text, field in [("nowhere", "Text.", "section"), ("results", " ", "text")]:
        with pytest.raises(ValidationError, match=field):
            comments.comment(ring.participant, version=version, section=section, text=text)
    with pytest.raises(Http404):
        comments.comment(ring.reviewer, version=version, section="results", text="Mine.")

    made = comments.comment(ring.participant, version=version, section="results", text="Is 0.92037 ours?")
    assert comments.comment(ring.participant, version=version, section="results", text="Is 0.92037 ours?") == made
    assert asked_of(ring.coordinator) == ["Answer 1 comment on the report"]
    with pytest.raises(PermissionDenied):
        comments.answer(ring.pilot, comment=made, text="Yes.")
    with pytest.raises(ValidationError, match="Write your answer"):
        comments.answer(ring.coordinator, comment=made, text="")
    for text in ("Yes.", "Yes.", "As signed.", "As signed."):
        comments.answer(ring.coordinator, comment=made, text=text)
    assert (made.answer, asked_of(ring.coordinator)) == ("Yes.\n\nAs signed.", [])
    assert (told("a comment on Draft A-1"), told("is answered")) == (["coordinator"], ["participant"] * 2)
    assert not Mail.objects.filter(body__contains="0.92037").exists()

    wording.write(ring.coordinator, key="discussion", text="More.")
    with pytest.raises(ValidationError, match="Comments open when"):
        comments.comment(ring.pilot, version=generate(ring), section="results", text="Early.")


def test_the_coordinator_is_led_from_step_to_step(ring):
    assert asked_of(ring.coordinator) == []
    skip_outstanding(ring.coordinator, reason="No time.")
    assert asked_of(ring.coordinator) == ["Generate and issue Draft A"]
    close_ballot(ring.coordinator, ballot=issue(ring).issue.ballot)
    assert asked_of(ring.coordinator) == ["Issue a new version, or put Draft A-1 to a new ballot"]
    wording.write(ring.coordinator, key="discussion", text="More.")
    generate(ring)
    assert asked_of(ring.coordinator) == ["Read and issue Draft A-2"]
    all_agree(ring, issue(ring).issue.ballot)
    assert asked_of(ring.coordinator) == ["See that Draft B-1 is made"]
    version = generate(ring)
    assert (asked_of(ring.coordinator), asked_of(ring.reviewer)) == ([], ["Review and approve Draft B-1"])
    approval.approve(ring.reviewer, version=version)
    assert (asked_of(ring.coordinator), asked_of(ring.reviewer)) == (["Make the final report"], [])
    assert (told("please review Draft B-1"), told("Draft B-1 is approved")) == (["reviewer"], ["coordinator"])
    assert asked_of(ring.participant) == []
    wording.write(ring.coordinator, key="discussion", text="Still more.")
    assert asked_of(ring.coordinator) == ["Generate and issue the next Draft B"]
    wording.write(ring.coordinator, key="conclusions", text="With *marks*.", has_marks=True)
    assert changed_since(version) == ["The text under “Conclusions”", "The text under “Discussion”"]


def test_the_agreed_draft_waits_for_draft_b_without_a_reload(ring, client):
    def polls():
        return "data-poll" in client.get(ring.url("report/")).text

    client.force_login(ring.participant.user)
    ballot = issue(ring).issue.ballot
    assert not polls()
    all_agree(ring, ballot)
    assert polls()
    job = reading.latest_run(ring.comparison).job
    run_here(job)
    assert not polls()


def test_draft_b_is_what_was_agreed_whatever_was_edited_meanwhile(ring):
    agreed = issue(ring)
    wording.write(ring.coordinator, key="conclusions", text="Nobody agreed to this.")
    first = draft_b(ring, agreed)
    assert (str(first), first.evaluation, ring.comparison.stage) == ("Draft B-1", agreed.evaluation, Stage.DRAFT_B)
    assert pages.page(first, "conclusions") == pages.page(agreed, "conclusions")
    assert "Agreed at the meeting." in pages.page(first, "organisation")
    assert (changed_since(first), reading.versions_for(ring.reviewer)) == (["The text under “Conclusions”"], [first])
    repeat = enqueue(tasks.write_draft_b, comparison=str(ring.key), user=None, version=str(agreed.pk))
    assert run_here(repeat)["version"] == str(first.pk)

    assert approval.approve(ring.reviewer, version=first) == approval.approve(ring.reviewer, version=first)
    with pytest.raises(ValidationError, match="out of date"):
        approval.make_final(ring.coordinator, version=first)
    second = issue(ring)
    assert (str(second), second.issue.ballot) == ("Draft B-2", None)
    assert second.changes[-1] == "Of the 3 degrees of equivalence, none differs from Draft B-1."
    with pytest.raises(ValidationError, match="not the latest"):
        approval.approve(ring.reviewer, version=first)
    with pytest.raises(ValidationError, match="needs the approval of Reviewer"):
        approval.make_final(ring.coordinator, version=second)


def test_new_numbers_in_draft_b_need_the_laboratories_again(ring, client):
    with pytest.raises(ValidationError, match="needs no ballot"):
        issuing.reopen_ballot(ring.coordinator, version=draft_b(ring))
    exclude(ring.coordinator, laboratory=ring.lab("BETA"), measurands=[("a", "p1")], reason="The reviewer asked.")
    second = issue(ring)
    vote(ring.rival, ballot=second.issue.ballot, agrees=False, comment="Between ourselves.")
    client.force_login(ring.reviewer.user)
    assert "Between ourselves." not in client.post(f"{second.get_absolute_url()}approve/", follow=True).text
    assert asked_of(ring.coordinator) == []
    close_ballot(ring.coordinator, ballot=second.issue.ballot)
    with pytest.raises(ValidationError, match="have not agreed the numbers"):
        approval.make_final(ring.coordinator, version=second)
    all_agree(ring, issuing.reopen_ballot(ring.coordinator, version=second))
    assert finish(approval.make_final(ring.coordinator, version=second)).evaluation == second.evaluation


def test_without_a_reviewer_the_coordinator_records_who_approved(ring):
    version = draft_b(ring)
    remove_member(ring.coordinator, member=ring.comparison.members.get(is_reviewer=True))
    with pytest.raises(ValidationError, match="no reviewer"):
        approval.make_final(ring.coordinator, version=version)
    run = approval.make_final(ring.coordinator, version=version, approved_elsewhere="The working group, in May.")
    ballot = propose_withdrawal(ring.rival, laboratory=ring.lab("BETA"), reason="A fault.")
    with pytest.raises(JobError, match="still open"):
        finish(run)
    close_ballot(ring.coordinator, ballot=ballot)
    made = finish(approval.make_final(ring.coordinator, version=version))
    assert (str(made), ring.comparison.stage) == ("Final", Stage.FINAL)
    assert version.approvals.get().elsewhere == "The working group, in May."


def test_the_final_report_is_public_only_while_it_is_published(ring, client):
    version, home = final(ring), f"/published/{ring.comparison.slug}/"
    addresses = [home, f"{home}read/equivalence/", f"{home}files/results/"]
    assert "Confidential" not in pages.page(version, "front")
    assert [client.get(address).status_code for address in addresses] == [404] * 3
    with pytest.raises(PermissionDenied):
        publishing.publish(ring.pilot)

    publishing.publish(ring.coordinator)
    publishing.publish(ring.coordinator)
    assert [client.get(address).status_code for address in addresses[:2]] == [200] * 2
    assert client.get(f"{home}files/pdf/").getvalue() == b"PDF of Final"
    assert [client.get(home + tail).status_code for tail in ("files/pages/", "files/links/", "read/changes/")] == [
        404
    ] * 3
    assert len(told("is published")) == 6

    publishing.unpublish(ring.coordinator)
    publishing.unpublish(ring.coordinator)
    assert [client.get(address).status_code for address in addresses] == [404] * 3


def test_the_pages_say_what_holds_once_a_draft_is_issued(ring, client):
    version = issue(ring)
    page = be(client, ring.participant).get(version.issue.ballot.get_absolute_url()).text
    assert ("Every laboratory can read it." in page, "give no results" in page) == (True, False)

    draft_b(ring, version)
    wording.write(ring.coordinator, key="discussion", text="One more thought.")
    assert "only once a new version is generated" in be(client, ring.coordinator).get(ring.url("report/")).text
