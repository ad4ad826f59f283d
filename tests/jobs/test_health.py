from datetime import timedelta

import pytest
from django.db import OperationalError, connection
from django.utils import timezone

from kcportal.jobs.models import Job, Mail

pytestmark = pytest.mark.django_db


def test_an_idle_site_is_healthy(client, settings):
    settings.REDIS_URL = ""
    assert client.get("/health/").json() == {
        "status": "ok",
        "database": "up",
        "broker": "not used",
        "oldest_waiting_job_seconds": None,
        "oldest_unsent_mail_seconds": None,
    }


def test_it_gives_the_age_of_what_waits(client):
    now = timezone.now()
    for hours, state in [(1, "waiting"), (2, "waiting"), (3, "done")]:
        Job.objects.create(state=state, due_at=now - timedelta(hours=hours))
    Mail.objects.create(created_at=now - timedelta(hours=1))
    health = client.get("/health/").json()
    assert health["oldest_waiting_job_seconds"] == pytest.approx(7200, abs=60)
    assert health["oldest_unsent_mail_seconds"] == pytest.approx(3600, abs=60)


def test_a_lost_broker_is_reported_but_the_site_stays_in_service(client, settings, redis_server):
    settings.REDIS_URL = redis_server.url
    assert client.get("/health/").json()["broker"] == "up"
    redis_server.kill()
    response = client.get("/health/")
    assert (response.status_code, response.json()["status"], response.json()["broker"]) == (200, "degraded", "down")


def test_a_lost_database_is_an_error(client):
    def refuse(*_):
        raise OperationalError

    with connection.execute_wrapper(refuse):
        response = client.get("/health/")
    assert (response.status_code, response.json()["database"]) == (503, "down")
