"""Background work, done in the test's own process."""

import pytest
from django.conf import settings
from redis import Redis


@pytest.fixture
def run_jobs(db, caplog):
    """Run every waiting job to its end, then deliver the outbox to `mailoutbox`.

    A handler's unexpected exception is raised in the test, unless `raising=False`.
    """
    from kcportal.jobs.mail import deliver_mail
    from kcportal.jobs.models import Job
    from kcportal.jobs.tasks import run_job

    def run(*, raising=True):
        waiting = Job.objects.filter(state=Job.State.WAITING).order_by("created_at")
        while job := waiting.first():
            logged = len(caplog.records)
            waiting.update(due_at=job.created_at)
            run_job(str(job.pk))
            for record in caplog.records[logged:]:
                if raising and record.name == "kcportal.jobs.runner":
                    raise record.exc_info[1]
        deliver_mail()

    return run


def pytest_sessionfinish():
    """With REDIS_URL set, tests announce jobs that no worker takes. Leave the server as it was found."""
    database = settings.DATABASES["default"]["TEST"]["NAME"]
    if settings.REDIS_URL:
        with Redis.from_url(settings.REDIS_URL) as redis:
            for key in redis.scan_iter(f"kcportal:{database}*"):
                redis.delete(key)
