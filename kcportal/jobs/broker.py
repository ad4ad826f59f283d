"""Word to the workers, through Redis. It may get lost: the sweep announces a waiting job again."""

import logging
from contextlib import suppress
from uuid import UUID

from django.conf import settings
from django.utils import timezone
from kombu import Connection
from kombu.exceptions import KombuError
from redis import RedisError

from kcportal.celery import app, transport_options
from kcportal.jobs.models import Job

logger = logging.getLogger(__name__)

UNREACHABLE = (KombuError, RedisError, OSError)


def announce(job_id: UUID) -> bool:
    """Tell the workers of a job, giving up within seconds. Returns whether Redis took the message."""
    try:
        with _connection() as connection:
            app.send_task("kcportal.run_job", [str(job_id)], connection=connection, retry=False)
    except UNREACHABLE:
        logger.warning("Redis cannot be reached. Job %s waits.", job_id)
        announced_at = None
    else:
        announced_at = timezone.now()
    Job.objects.filter(pk=job_id, state=Job.State.WAITING).update(announced_at=announced_at)
    return announced_at is not None


def answers() -> bool:
    with suppress(*UNREACHABLE), _connection() as connection:
        connection.ensure_connection(max_retries=0)
        return True
    return False


def _connection() -> Connection:
    return Connection(settings.REDIS_URL, transport_options=transport_options() | {"max_retries": 0})
