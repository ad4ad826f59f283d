"""Generating and issuing drafts."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError, connection, transaction
from django.utils import timezone
from msgspec.structs import replace

from kcportal.comparisons.actions.ballots import close_ballot
from kcportal.comparisons.protocol import Method
from kcportal.comparisons.stages import Stage
from kcportal.evaluation.actions.decisions import exclude
from kcportal.evaluation.actions.stages import skip_outstanding
from kcportal.jobs import leases, runner
from kcportal.jobs.models import Job, Mail
from kcportal.jobs.registry import JobError
from kcportal.jobs.tasks import run_job
from kcportal.reports import pages, reading, tasks
from kcportal.reports.actions import issuing, versions, wording
from kcportal.reports.drafting import current_draft
from kcportal.reports.fingerprints import changed_since
from kcportal.reports.models import Version
from kcportal.submissions.actions.proposals import propose_change
from kcportal.submissions.building import content_of
from tests.support.cast import make_cast
from tests.support.reports import ONE_MEASURAND, all_agree, finish, generate, issue
from tests.support.results import sign


def test_two_clicks_and_two_deliveries_make_one_version(ring):
    first, second = versions.generate(ring.coordinator), versions.generate(ring.coordinator)
    assert first == second
    run_job(str(first.job_id))
    run_job(str(first.job_id))
    version = Version.objects.get()
    assert (str(version), version.issued_at, version.changes) == ("Draft A-1", None, [])
    assert generate(ring) == version
    with pytest.raises(IntegrityError), transaction.atomic():
        Version.objects.update(command="")


def test_a_worker_that_lost_its_job_keeps_nothing(ring, monkeypatch):
    run, keep = versions.generate(ring.coordinator), tasks.keep_draft

    def keep_too_late(*arguments, **keywords):
        Job.objects.update(due_at=timezone.now() - timedelta(hours=1))
        leases.recover_abandoned()
        return keep(*arguments, **keywords)

    with monkeypatch.context() as patch:
        patch.setattr(tasks, "keep_draft", keep_too_late)
        runner.attempt(leases.claim(run.job_id))
    assert not Version.objects.exists()
    assert not ring.comparison.evaluations.exists()
    Job.objects.update(due_at=timezone.now() - timedelta(hours=1))
    assert finish(run) == Version.objects.get()


def test_a_job_that_was_overtaken_makes_no_second_version(ring, monkeypatch):
    render = tasks.render

    def overtaken_by(rival):
        def slowly(report, progress):
            monkeypatch.setattr(tasks, "render", render)
            ring.comparison.runs.update(title="Overtaken")
            rival()
            return render(report, progress)

        monkeypatch.setattr(tasks, "render", slowly)

    overtaken_by(lambda: generate(ring))
    first = generate(ring)
    assert Version.objects.get() == first

    def restore_and_issue():
        wording.restore(ring.coordinator, key="discussion")
        issuing.issue(ring.coordinator, version=first, skip_reason="No time.")

    wording.write(ring.coordinator, key="discussion", text="Later.")
    overtaken_by(restore_and_issue)
    with pytest.raises(JobError, match="moved on"):
        generate(ring)


def test_only_a_coordinator_with_results_generates(cast):
    with pytest.raises(PermissionDenied):
        versions.generate(cast.pilot)
    with pytest.raises(ValidationError, match="no laboratory has signed"):
        versions.generate(cast.coordinator)


def test_a_stale_draft_says_why_and_is_made_again_under_the_same_name(ring):
    old = generate(ring)
    sign(ring, 2, {("a", "p1"): ("0.92040", "0.00032")}, reason="A slip.")
    exclude(ring.coordinator, laboratory=ring.lab("BETA"), measurands=[("a", "p1")], reason="Drift.")
    wording.write(ring.coordinator, key="discussion", text="Ours.")
    wording.choose(ring.coordinator, bilateral=True)
    assert changed_since(old) == [
        "The exclusions from the reference value",
        "The optional parts",
        "The results of ALPHA",
        "The text under “Discussion”",
    ]
    with pytest.raises(ValidationError, match="out of date"):
        issuing.issue(ring.coordinator, version=old, skip_reason="No time.")

    new = generate(ring)
    assert (str(new), changed_since(new), reading.versions_for(ring.pilot)) == ("Draft A-1", [], [new])
    assert "Ours." in pages.page(new, "discussion")
    with pytest.raises(ValidationError, match="taken this one's place"):
        issuing.issue(ring.coordinator, version=old, skip_reason="No time.")


def test_issuing_draft_a_opens_the_results_and_locks_them_once(ring):
    version = generate(ring)
    with pytest.raises(ValidationError) as refusal:
        issuing.issue(ring.coordinator, version=version)
    assert list(refusal.value.message_dict) == ["skip_reason"]
    with pytest.raises(ValidationError, match="has not passed"):
        issuing.issue(ring.coordinator, version=version, skip_reason="No time.", due_on=date(2020, 1, 1))
    assert (ring.comparison.stage, reading.versions_for(ring.participant)) == (Stage.MEASURING, [])

    one, another = ring.coordinator, ring.operator
    first = issuing.issue(one, version=version, skip_reason="No time.", note="ALPHA has 0.92037.")
    assert issuing.issue(another, version=version, skip_reason="Another reason.") == first
    assert (ring.comparison.stage, first.ballot.subject) == (Stage.DRAFT_A, "Draft A-1")
    assert ring.participant.sees_results_of(ring.lab("BETA"))
    assert (reading.versions_for(ring.rival), reading.versions_for(ring.reviewer)) == ([version], [])
    told = Mail.objects.filter(subject__contains="Draft A-1 is issued").values_list("to", flat=True)
    assert sorted(to.split("@")[0] for to in told) == ["colleague", "coordinator", "participant", "pilot", "rival"]
    assert not Mail.objects.filter(body__contains="0.92").exists()
    with pytest.raises(PermissionDenied):
        sign(ring, 2, {("a", "p1"): ("0.92", "0.00032")}, reason="Closer.")
    assert generate(ring) == version


@pytest.mark.django_db(transaction=True)
def test_two_people_who_issue_at_once_get_the_same_issue(ring):
    version, together = generate(ring), threading.Barrier(2)

    def press(actor):
        with closing(connection):
            mine = reading.get_version(actor, version.pk)
            together.wait(60)
            return issuing.issue(actor, version=mine, skip_reason="No time.")

    with ThreadPoolExecutor() as people:
        first, second = people.map(press, [ring.coordinator, ring.operator])
    assert first == second
    assert ring.comparison.ballots.filter(kind="draft-a").count() == 1
    assert Mail.objects.filter(subject__contains="is issued", to="rival@example.org").count() == 1


def test_the_checks_are_printed_once_they_have_ended(ring):
    assert "Checks before Draft A" not in pages.page(generate(ring), "organisation")
    skip_outstanding(ring.coordinator, reason="Done by e-mail.")
    assert "The reason: Done by e-mail." in pages.page(issue(ring, skip_reason=""), "organisation")


def test_a_change_by_ballot_ends_the_vote_and_the_next_version_prints_both_values(ring):
    first, visit = issue(ring), ring.visit(2)
    changed = content_of(visit, {("a", "p1"): ("0.92011", "0.00032")})
    all_agree(ring, propose_change(ring.participant, visit=visit, content=changed, reason="Two digits swapped."))
    assert not ring.comparison.ballots.filter(state="open").exists()
    with pytest.raises(ValidationError, match="out of date"):
        issuing.reopen_ballot(ring.coordinator, version=first)

    second = issue(ring)
    assert (str(second), second.changes) == (
        "Draft A-2",
        ["The results of ALPHA changed.", "Of the 3 degrees of equivalence, 3 differ from Draft A-1."],
    )
    for words in ("0.92037", "0.92011", "Two digits swapped.", "with the agreement of all laboratories"):
        assert words in pages.page(second, "results")
    assert "0.92011" not in pages.page(first, "results")

    with pytest.raises(ValidationError, match="Only the latest"):
        issuing.reopen_ballot(ring.coordinator, version=first)
    close_ballot(ring.coordinator, ballot=second.issue.ballot)
    again = issuing.reopen_ballot(ring.coordinator, version=second)
    assert again.is_open
    assert issuing.reopen_ballot(ring.coordinator, version=second) == again


def test_a_degree_of_equivalence_differs_though_only_its_uncertainty_does(db, no_typesetting):
    """The plain mean takes no notice of uncertainties, so a new one moves every U and no d."""
    cast = make_cast(replace(ONE_MEASURAND, method=Method(method="mean"))).start()
    for step, value in {1: "10.0", 2: "10.1", 3: "10.3"}.items():
        sign(cast, step, {("a", "p1"): (value, "0.1")})
    first, visit = issue(cast), cast.visit(2)
    changed = content_of(visit, {("a", "p1"): ("10.1", "0.2")})
    all_agree(cast, propose_change(cast.participant, visit=visit, content=changed, reason="A term was left out."))
    report = current_draft(cast.comparison)
    assert report.outcome.d == pytest.approx(first.evaluation.outcome.d, rel=1e-13, abs=0)
    assert report.changes[-1] == "Of the 3 degrees of equivalence, 3 differ from Draft A-1."
