"""Real processes, ended or frozen at the worst moment."""

import time

from kcportal.jobs import broker
from kcportal.jobs.actions import enqueue, retry
from kcportal.jobs.mail import send_mail, unsent_mail
from kcportal.jobs.models import Job, Mail
from tests.jobs import handlers
from tests.support.processes import wait_for


def reach(job, **fields):
    return wait_for(lambda: Job.objects.filter(pk=job.pk, **fields).first())


def assert_done_once(*jobs):
    for job in jobs:
        reach(job, state="done")
    wait_for(lambda: not unsent_mail().exists())
    assert handlers.outcomes() == Mail.objects.filter(subject="Draft A is ready").count() == len(jobs)


def test_the_embedded_server_is_killed_and_then_stopped_in_the_middle_of_a_job(deployment, tmp_path):
    gate = tmp_path / "gate"
    job = enqueue(handlers.produce, gate=str(gate))
    server = deployment.serve()
    reach(job, message="Halfway")
    server.kill()

    server = deployment.serve()
    reach(job, message="Halfway", attempts=2)
    [child] = server.children()
    assert server.stop() == 0
    assert not child.is_running()
    assert "Traceback" not in server.output
    job.refresh_from_db()
    assert (job.state, job.attempts) == ("waiting", 1), "a clean stop costs the job no attempt"

    gate.touch()
    deployment.serve()
    assert_done_once(job)


def test_a_long_job_keeps_its_lease_and_holds_up_no_mail(deployment, mail_server, tmp_path):
    deployment.environment["EMAIL_URL"] = mail_server.url
    mail_server.stop()
    gate = tmp_path / "gate"
    job = enqueue(handlers.produce, gate=str(gate))
    server = deployment.serve()
    first_lease_end = reach(job, message="Halfway").due_at

    send_mail(to="pilot@example.org", subject="Invitation", body="Your link")
    wait_for(lambda: unsent_mail().filter(attempts__gte=2).exists())
    mail_server.start()
    wait_for(lambda: mail_server.received)
    wait_for(lambda: time.time() > first_lease_end.timestamp() + 1)

    gate.touch()
    assert_done_once(job)
    job.refresh_from_db()
    assert job.attempts == 1
    assert job.result["process"] != server.popen.pid
    assert [message["Subject"] for message in mail_server.received] == ["Invitation", "Draft A is ready"]


def test_a_worker_is_killed_in_the_middle_of_a_job_that_is_delivered_many_times(
    redis_deployment, mail_server, tmp_path
):
    redis_deployment.environment["EMAIL_URL"] = mail_server.url
    gate = tmp_path / "gate"
    job = enqueue(handlers.produce, gate=str(gate))
    worker = redis_deployment.worker()
    reach(job, message="Halfway")
    worker.kill()

    redis_deployment.worker()
    reach(job, message="Halfway", attempts=2)
    assert broker.announce(job.pk)  # while it runs
    gate.touch()
    reach(job, state="done")
    assert broker.announce(job.pk)  # and after it is done
    reach(enqueue(handlers.add, a=1, b=1), state="done")
    assert_done_once(job)
    assert len(mail_server.received) == 1


def test_jobs_wait_while_redis_is_down_or_frozen(redis_deployment, redis_server, tmp_path):
    worker = redis_deployment.worker()
    gate = tmp_path / "gate"
    under_way = enqueue(handlers.produce, gate=str(gate))
    reach(under_way, message="Halfway")

    redis_server.kill()
    while_down = enqueue(handlers.produce)
    assert "queue cannot be reached" in while_down.status
    worker.wait_for_output("Connection to broker lost")
    gate.touch()
    reach(under_way, state="done")
    redis_server.start()
    assert_done_once(under_way, while_down)

    redis_server.freeze()
    while_frozen = enqueue(handlers.produce)
    assert "queue cannot be reached" in while_frozen.status
    redis_server.thaw()
    assert_done_once(under_way, while_down, while_frozen)


def test_jobs_that_always_fail_stop_and_leave_no_data_in_the_log(redis_deployment):
    worker = redis_deployment.worker()
    crashing, dying = enqueue(handlers.crash, value=1.677446), enqueue(handlers.die)
    assert "Try again" in reach(crashing, state="failed", attempts=3).status
    retry(crashing)
    assert "short of memory" in reach(dying, state="failed", attempts=3).status
    reach(crashing, state="failed")
    assert worker.output.count(f"{crashing.pk} failed on attempt") == 6
    assert "1.677446" not in worker.output
