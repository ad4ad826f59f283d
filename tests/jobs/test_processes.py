"""Leases and child processes, with work that waits or dies on demand. The real report is in tests/faults."""

import time

import pytest

from kcportal.jobs.actions import enqueue
from kcportal.jobs.mail import send_mail
from kcportal.jobs.models import Job
from tests.jobs import handlers
from tests.support.processes import wait_for


def reach(job, **fields):
    return wait_for(lambda: Job.objects.filter(pk=job.pk, **fields).first())


@pytest.mark.slow
def test_a_long_job_keeps_its_lease_holds_up_no_mail_and_is_put_back_by_a_stop(deployment, mail_server, tmp_path):
    deployment.environment["EMAIL_URL"] = mail_server.url
    job = enqueue(handlers.produce, gate=str(tmp_path / "never opened"))
    server = deployment.serve()
    first_lease_end = reach(job, message="Halfway").due_at

    send_mail(to="pilot@example.org", subject="Invitation", body="Your link")
    wait_for(lambda: mail_server.received)
    wait_for(lambda: time.time() > first_lease_end.timestamp() + 1)
    job.refresh_from_db()
    assert (job.state, job.attempts) == ("running", 1)

    [child] = server.children()
    assert server.stop() == 0
    assert not child.is_running()
    assert "Traceback" not in server.output
    job.refresh_from_db()
    assert (job.state, job.attempts) == ("waiting", 0), "a clean stop costs the job no attempt"


@pytest.mark.slow
def test_a_job_that_kills_its_worker_each_time_stops_when_the_third_lease_ends(redis_deployment):
    redis_deployment.worker()
    assert "short of memory" in reach(enqueue(handlers.die), state="failed", attempts=3).status
