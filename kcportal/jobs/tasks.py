"""The two Celery tasks. A worker gets them through Redis; without Redis, the supervisor applies them."""

from uuid import UUID

from kcportal.celery import app
from kcportal.jobs import chores, leases, runner
from kcportal.jobs.mail import deliver_mail


@app.task(name="kcportal.run_job")
def run_job(job_id: str, lease: UUID | None = None) -> None:
    if job := leases.claim(job_id, lease):
        runner.attempt(job)


@app.task(name="kcportal.do_chores")
def do_chores() -> None:
    chores.sweep()
    chores.run_periodic()
    deliver_mail()
