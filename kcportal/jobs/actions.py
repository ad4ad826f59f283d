"""Ask for long work. The caller has checked that the person may."""

import time
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from kcportal.jobs import broker, leases, runner
from kcportal.jobs.models import Job
from kcportal.jobs.registry import HANDLERS, Handler, JobError, name_of


def enqueue(work: Handler, /, **arguments: Any) -> Job:
    """Have `work(job, **arguments)` run once the current transaction commits. The arguments are plain JSON."""
    if name_of(work) not in HANDLERS:
        raise TypeError(f"{name_of(work)} is not marked with @job_handler.")
    job = Job.objects.create(kind=name_of(work), arguments=arguments)
    _announce_on_commit(job)
    return job


def retry(job: Job) -> None:
    """Give a failed job a fresh set of attempts. A second press of the button does nothing."""
    failed = Job.objects.filter(pk=job.pk, state=Job.State.FAILED)
    was_failed = failed.update(
        state=Job.State.WAITING,
        attempts=0,
        progress=0,
        message="",
        due_at=timezone.now(),
        announced_at=None,
        finished_at=None,
    )
    if was_failed:
        _announce_on_commit(job)
    job.refresh_from_db()


def run_here(job: Job) -> dict[str, Any]:
    """Run a job in this process, or wait for the worker that took it first. Returns its result or raises JobError."""
    while True:
        leases.recover_abandoned()
        # Someone is waiting at a terminal, so the pause between tries is skipped.
        Job.objects.filter(pk=job.pk, state=Job.State.WAITING).update(due_at=timezone.now())
        if claimed := leases.claim(job.pk):
            runner.attempt(claimed)
        job.refresh_from_db()
        if job.state == Job.State.FAILED:
            raise JobError(job.message)
        if job.state == Job.State.DONE:
            return dict(job.result)
        time.sleep(0.1)


def _announce_on_commit(job: Job) -> None:
    """Not sooner, or a worker could look for the row before it exists. Without Redis, the supervisor finds it."""

    def announce() -> None:
        broker.announce(job.pk)
        job.refresh_from_db(fields=["announced_at"])

    if settings.REDIS_URL:
        transaction.on_commit(announce, robust=True)
