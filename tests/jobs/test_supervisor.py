import threading

from kcportal.jobs import supervisor
from kcportal.jobs.actions import enqueue
from kcportal.jobs.models import Job
from tests.jobs import handlers
from tests.support.processes import wait_for


def test_background_work_goes_on_after_a_failure(redis_deployment, monkeypatch, caplog):
    rounds, recovered = [], threading.Event()

    def chores():
        rounds.append(1)
        if len(rounds) == 1:
            raise RuntimeError
        recovered.set()

    monkeypatch.setattr(supervisor, "do_chores", chores)
    monkeypatch.setattr(supervisor, "PAUSE_AFTER_FAILURE", 0)
    job = Job.objects.create(kind="for a worker")
    with supervisor.supervising():
        assert recovered.wait(60)
    assert "will be tried again" in caplog.text
    assert handlers.state_of(job) == "waiting"


def test_a_child_that_overruns_is_ended_and_its_job_fails(monkeypatch, deployment, tmp_path):
    for name, value in deployment.environment.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr(supervisor, "JOB_TIME_LIMIT", 0)
    monkeypatch.setattr(supervisor, "PAUSE", 0.05)
    job = enqueue(handlers.produce, gate=str(tmp_path / "never"))
    with supervisor.supervising():
        wait_for(lambda: handlers.state_of(job) == "failed")
    job.refresh_from_db()
    assert (job.attempts, handlers.outcomes()) == (3, 0)
    assert "cut short" in job.status
