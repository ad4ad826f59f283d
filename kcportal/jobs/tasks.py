"""The two Celery tasks. A worker gets them through Redis; without Redis, the supervisor applies them."""

from datetime import timedelta
from uuid import UUID

from django.core.management import call_command

from kcportal.celery import app
from kcportal.jobs import chores, leases, runner
from kcportal.jobs.mail import deliver_mail
from kcportal.jobs.registry import periodic


@app.task(name="kcportal.run_job")
def run_job(job_id: str, lease: UUID | None = None) -> None:
    if job := leases.claim(job_id, lease):
        runner.attempt(job)


@app.task(name="kcportal.do_chores")
def do_chores() -> None:
    chores.sweep()
    chores.run_periodic()
    deliver_mail()


@periodic(every=timedelta(days=1))
def forget_expired_sessions() -> None:
    call_command("clearsessions")
