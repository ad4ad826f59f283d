"""A job runs under a lease that its worker keeps renewing. When the lease runs out, the worker is taken for dead."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from uuid import UUID, uuid4

from django.conf import settings
from django.db import DatabaseError, connection
from django.db.models import F, QuerySet
from django.utils import timezone

from kcportal.celery import JOB_TIME_LIMIT
from kcportal.jobs.models import Job, lease_end

MOST_ATTEMPTS = 3
INTERRUPTED = "The work was cut short each time it was tried: the server may be short of memory, or too slow."
ADVICE = "Try again. If it fails again, give the site's administrator this reference:"

# The leases that this process is renewing. On a busy machine a renewal can come late, but their work is known to live.
_renewed_here: set[UUID | None] = set()


def due_jobs() -> QuerySet[Job]:
    return Job.objects.filter(state=Job.State.WAITING, due_at__lte=timezone.now()).order_by("due_at")


def claim(job_id: UUID | str, lease: UUID | None = None) -> Job | None:
    """Take a job that is due. Of all who try at once, one gets it."""
    lease = lease or uuid4()
    due_jobs().filter(pk=job_id).update(
        state=Job.State.RUNNING, lease=lease, due_at=lease_end(), attempts=F("attempts") + 1
    )
    return Job.objects.filter(pk=job_id, lease=lease).first()


def fail(held: QuerySet[Job], message: str) -> None:
    """End a job for good. `held` is its row under one lease, so a job that has passed to another worker is spared."""
    held.update(state=Job.State.FAILED, lease=None, message=message, finished_at=timezone.now())


def put_back(held: QuerySet[Job], *, attempts: int, delay: float = 0) -> None:
    """Let a job wait again, for at least `delay` seconds. `held` is as for `fail`."""
    due_at = timezone.now() + timedelta(seconds=delay)
    held.update(
        state=Job.State.WAITING, lease=None, attempts=attempts, due_at=due_at, announced_at=None, progress=0, message=""
    )


def recover_abandoned() -> None:
    """Put back, or after too many attempts fail, each job whose lease has run out."""
    abandoned = Job.objects.filter(state=Job.State.RUNNING, due_at__lte=timezone.now())
    for job in abandoned:
        if job.lease in _renewed_here:
            continue
        unrenewed = abandoned.filter(pk=job.pk, lease=job.lease)
        if job.attempts < MOST_ATTEMPTS:
            put_back(unrenewed, attempts=job.attempts)
        else:
            fail(unrenewed, f"{INTERRUPTED} {ADVICE} {job.pk}.")


@contextmanager
def renewing(job: Job) -> Iterator[None]:
    """Keep the job's lease alive from a thread, for as long as the block runs."""
    if connection.in_atomic_block:
        # Nobody else can take the job before this transaction ends, and a second connection would wait on it.
        yield
        return
    stop = threading.Event()
    thread = threading.Thread(target=_renew, args=(job, stop), daemon=True)
    thread.start()
    _renewed_here.add(job.lease)
    try:
        yield
    finally:
        _renewed_here.discard(job.lease)
        stop.set()
        thread.join()


def _renew(job: Job, stop: threading.Event) -> None:
    deadline = time.monotonic() + JOB_TIME_LIMIT
    while not stop.wait(settings.JOB_LEASE_SECONDS / 4) and time.monotonic() < deadline:
        with suppress(DatabaseError):  # three more renewals are due before the lease ends
            job.held().update(due_at=lease_end())
        connection.close()
