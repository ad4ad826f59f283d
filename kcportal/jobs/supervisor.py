"""What `serve` runs beside the web server: the chores, and without Redis the jobs too."""

import logging
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.conf import settings
from django.db import close_old_connections, connection
from django.utils import timezone

from kcportal.celery import JOB_TIME_LIMIT
from kcportal.jobs import leases
from kcportal.jobs.models import Job
from kcportal.jobs.tasks import do_chores

logger = logging.getLogger(__name__)

PAUSE = 0.5  # s, between looks at the database
PAUSE_AFTER_FAILURE = 5  # s


@contextmanager
def supervising() -> Iterator[None]:
    """Do the background work in threads, for as long as the block runs."""
    stop = threading.Event()
    routines: list[Callable[[], object]] = [_do_chores]
    if not settings.REDIS_URL:
        routines.append(lambda: _run_due_jobs(stop))
    threads = [threading.Thread(target=_repeat, args=(routine, stop), daemon=True) for routine in routines]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        stop.set()
        for thread in threads:
            thread.join(timeout=5)


def _repeat(routine: Callable[[], object], stop: threading.Event) -> None:
    while not stop.is_set():
        try:
            routine()
        except Exception:
            logger.exception("Background work failed, and will be tried again.")
            close_old_connections()
            stop.wait(PAUSE_AFTER_FAILURE)
        stop.wait(PAUSE)
    connection.close()


def _do_chores() -> None:
    do_chores()
    (settings.HOME / "serving").touch()  # its age tells `kcportal doctor` that the portal runs


def _run_due_jobs(stop: threading.Event) -> None:
    for due in leases.due_jobs():
        if stop.is_set():
            return
        job = leases.claim(due.pk)
        if job is None:
            continue
        with leases.renewing(job):
            _run_in_child(job, stop)
        # Either update finds no row if the child has recorded how the job ended.
        if stop.is_set():
            # The server is stopping, which is not the job's fault, so the attempt does not count.
            leases.put_back(job.held(), attempts=job.attempts - 1)
        else:
            # The child died. Ending its lease now lets the next sweep recover the job.
            job.held().update(due_at=timezone.now())


def _run_in_child(job: Job, stop: threading.Event) -> None:
    """A new process for each job gives its memory back. It is never a fork, which hangs after typesetting."""
    deadline = time.monotonic() + JOB_TIME_LIMIT
    command = [sys.executable, "-P", "-m", "kcportal.jobs.child", str(job.pk), str(job.lease)]
    with subprocess.Popen(command) as child:
        while child.poll() is None:
            if stop.wait(0.1) or time.monotonic() > deadline:
                child.kill()
                child.wait()
