"""The process in which the supervisor has one job run: `python -m kcportal.jobs.child JOB LEASE`."""

import os
import signal
import sys
from uuid import UUID


def main(job_id: str, lease: str) -> None:
    # Ctrl+C reaches every process of a terminal, but it is the supervisor that puts the job back and stops this one.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.nice(5)  # those who are typing go first
    import django

    django.setup()
    from kcportal.jobs.tasks import run_job

    run_job.apply((job_id, UUID(lease)))


if __name__ == "__main__":
    main(*sys.argv[1:])
