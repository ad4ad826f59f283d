from datetime import timedelta

import pytest
from django.db import IntegrityError, transaction
from django.utils import timezone

from kcportal.jobs import actions, leases, runner
from kcportal.jobs.actions import enqueue, retry, run_here
from kcportal.jobs.models import Job, LeaseLostError, Mail
from kcportal.jobs.registry import JobError
from kcportal.jobs.tasks import run_job
from tests.jobs import handlers

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def _no_redis(settings):
    settings.REDIS_URL = ""


def fresh(job):
    return Job.objects.get(pk=job.pk)


def expire(job):
    Job.objects.filter(pk=job.pk).update(due_at=timezone.now() - timedelta(minutes=1))


def test_what_a_handler_returns_is_the_result():
    job = enqueue(handlers.add, a=2, b=3)
    assert not job.finished
    assert run_here(job) == {"sum": 5}
    assert (job.finished, job.percent, job.status, job.attempts) == (True, 100, "Done.", 1)


def test_only_a_registered_handler_is_accepted():
    with pytest.raises(TypeError, match="job_handler"):
        enqueue(fresh)


def test_a_job_of_an_unknown_kind_fails_clearly():
    with pytest.raises(JobError, match="Ask for the work again"):
        run_here(Job.objects.create(kind="kcportal.jobs.tasks.removed_since"))


def test_progress_shows_while_it_runs():
    job = leases.claim(enqueue(handlers.produce).pk)
    job.report(0.25, "Drawing the graphs")
    assert (fresh(job).percent, fresh(job).status) == (25, "Drawing the graphs")


def test_a_running_job_cannot_be_claimed_again():
    job = enqueue(handlers.produce)
    assert leases.claim(job.pk)
    leases.recover_abandoned()
    assert leases.claim(job.pk) is None


def test_the_database_refuses_a_running_job_without_a_lease():
    with pytest.raises(IntegrityError), transaction.atomic():
        Job.objects.create(kind="any", state="running")


def test_a_worker_taken_for_dead_keeps_nothing(monkeypatch):
    slow = leases.claim(enqueue(handlers.produce).pk)
    expire(slow)
    leases.recover_abandoned()
    successor = leases.claim(slow.pk)
    with pytest.raises(LeaseLostError):
        slow.report(0.1, "Still here")

    monkeypatch.setattr(slow, "report", lambda *_: None)  # it wakes after its last report
    runner.attempt(slow)
    assert (handlers.outcomes(), Mail.objects.count(), fresh(slow).lease) == (0, 0, successor.lease)

    runner.attempt(successor)
    assert (handlers.outcomes(), Mail.objects.count(), fresh(slow).state) == (1, 1, "done")


def test_a_job_that_kills_every_worker_stops():
    job = enqueue(handlers.produce)
    while leases.claim(job.pk):
        expire(job)
        leases.recover_abandoned()
    assert (fresh(job).state, fresh(job).attempts) == ("failed", 3)
    assert "short of memory" in fresh(job).status


def test_a_job_error_is_shown_and_not_tried_again():
    job = enqueue(handlers.refuse)
    with pytest.raises(JobError, match="Wait for two laboratories"):
        run_here(job)
    assert job.attempts == 1


def test_a_job_that_always_fails_stops_and_shows_no_data(run_jobs):
    job = enqueue(handlers.crash, value=1.677446)
    run_jobs(raising=False)
    job = fresh(job)
    assert (job.state, job.attempts) == ("failed", 3)
    assert "Try again" in job.status
    assert str(job.pk) in job.status
    assert "1.677446" not in job.status


def test_the_next_try_waits():
    job = enqueue(handlers.crash, value=0)
    run_job(job.pk)
    run_job(job.pk)
    assert fresh(job).attempts == 1
    assert "Another starts shortly" in fresh(job).status


def test_an_unwritable_file_is_named_as_the_cause_and_a_retry_mends_it(tmp_path):
    obstacle = tmp_path / "reports"
    obstacle.touch()
    job = enqueue(handlers.write, path=str(obstacle / "draft.pdf"))
    with pytest.raises(JobError, match="could not save a file"):
        run_here(job)

    obstacle.unlink()
    obstacle.mkdir()
    retry(job)
    assert (job.state, job.attempts, job.finished_at) == ("waiting", 0, None)
    run_here(job)
    retry(job)
    assert job.state == "done"


def test_a_command_waits_for_the_worker_that_was_quicker(monkeypatch):
    job = enqueue(handlers.add, a=1, b=1)
    taken = leases.claim(job.pk)
    monkeypatch.setattr(actions.time, "sleep", lambda _: runner.attempt(taken))
    assert run_here(job) == {"sum": 2}
    assert job.attempts == 1


def test_a_waiting_job_says_why():
    job = enqueue(handlers.produce)
    assert job.status == "Waiting to start."
    expire(job)
    assert "no worker has taken" in fresh(job).status
    leases.claim(enqueue(handlers.produce).pk)
    assert fresh(job).status == "Waiting for another job to finish."


@pytest.mark.django_db(transaction=True)
def test_a_late_renewal_does_not_cost_a_job_that_this_process_runs():
    job = leases.claim(Job.objects.create(kind="any").pk)
    with leases.renewing(job):
        job.held().update(due_at=job.created_at)
        leases.recover_abandoned()
        assert job.held().exists()
    leases.recover_abandoned()
    assert Job.objects.get().state == "waiting"
