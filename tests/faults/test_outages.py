"""People go on working while Redis or the mail server is away."""

import pytest

from kcportal.jobs.actions import enqueue
from kcportal.jobs.mail import unsent_mail
from kcportal.jobs.models import Job
from tests.faults.watching import JobPage, ended, sign_correction
from tests.jobs import handlers
from tests.support.circulation import take_mail
from tests.support.processes import wait_for

WAITS = "Waiting: the job queue cannot be reached. Nothing is lost"


@pytest.mark.slow
def test_redis_is_down_and_later_frozen(redis_deployment, redis_server, small_ring, tmp_path):
    comparison, gate = small_ring.comparison, tmp_path / "gate"
    worker = redis_deployment.worker()
    under_way = enqueue(handlers.produce, gate=str(gate))
    wait_for(lambda: Job.objects.filter(message="Halfway").exists())

    redis_server.kill()
    worker.wait_for_output("Connection to broker lost")
    gate.touch()
    assert ended(under_way).state == "done"
    sign_correction(small_ring, "0.92041")
    page = JobPage(small_ring)
    assert WAITS in page.reads()
    redis_server.start()
    assert ended(page.job).state == "done"
    assert str(comparison.versions.get()) in page.reads()

    redis_server.freeze()
    sign_correction(small_ring, "0.92043")
    page = JobPage(small_ring, "evaluation/evaluate/")
    assert WAITS in page.reads()
    redis_server.thaw()
    assert ended(page.job).state == "done"
    assert comparison.evaluations.count() == 2


@pytest.mark.slow
def test_the_mail_server_is_down(deployment, small_ring, mail_server):
    deployment.environment["EMAIL_URL"] = mail_server.url
    take_mail()
    mail_server.stop()
    sign_correction(small_ring, "0.92041")
    kept = list(unsent_mail().values_list("to", "subject"))
    assert "participant@example.org" in dict(kept)
    deployment.serve()
    wait_for(lambda: unsent_mail().filter(attempts__gte=2).exists())

    mail_server.start()
    wait_for(lambda: not unsent_mail().exists())
    received = [(message["To"], message["Subject"]) for message in mail_server.received]
    assert [received.count(message) for message in kept] == [1] * len(kept)
