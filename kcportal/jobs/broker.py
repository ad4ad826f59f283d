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
MESSAGE_LIFE = 600  # s


def announce(job_id: UUID) -> bool:
    """Tell the workers of a job, giving up within seconds. Returns whether Redis took the message.

    The message expires, since the sweep repeats it for as long as the job waits.
    """
    try:
        with _connection() as connection:
            app.send_task("kcportal.run_job", [str(job_id)], connection=connection, retry=False, expires=MESSAGE_LIFE)
    except UNREACHABLE:
        logger.warning("Redis cannot be reached. Job %s waits.", job_id)
        announced_at = None
    else:
        announced_at = timezone.now()
    Job.objects.filter(pk=job_id, state=Job.State.WAITING).update(announced_at=announced_at)
    return announced_at is not None


def answers() -> bool:
    return unread_messages("jobs") is not None


def unread_messages(queue: str) -> int | None:
    """How many messages no worker has taken from a queue, or None if Redis does not answer."""
    with suppress(*UNREACHABLE), _connection() as connection:
        connection.ensure_connection(max_retries=0)
        with connection.channel() as channel:
            return int(channel.queue_declare(queue).message_count)  # type: ignore[attr-defined]
    return None


def served_queues() -> set[str]:
    """The queues that a worker listens to just now. It waits a few seconds for their answers."""
    with _connection() as connection:
        answers = app.control.inspect(connection=connection, timeout=3).active_queues() or {}
    return {queue["name"] for queues in answers.values() for queue in queues}


def _connection() -> Connection:
    return Connection(settings.REDIS_URL, transport_options=transport_options() | {"max_retries": 0})
