"""The Celery application: `celery --app kcportal worker` and `celery --app kcportal beat`."""

import os
from typing import Any

from celery import Celery, signals
from django.conf import settings
from django.db import connection

from kcportal.site import open_site

JOB_TIME_LIMIT = 3600  # s

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "kcportal.settings")
app = Celery("kcportal", include=["kcportal.jobs.tasks"])


def transport_options() -> dict[str, Any]:
    return {
        # Without a time limit, a frozen Redis holds a request for minutes.
        "socket_timeout": 2,
        "socket_connect_timeout": 2,
        # The sweep sends lost jobs again, so Redis need not. With this on, a worker that loses Redis in the middle of
        # a task crashes as it tries to hand the message back (kombu 5.7).
        "ack_emulation": False,
        # Jobs are rows of one database, so sites that share a Redis must not take each other's messages.
        "global_keyprefix": f"kcportal:{connection.settings_dict['NAME']}:",
    }


def _configuration() -> dict[str, Any]:
    beat_seconds = settings.JOB_LEASE_SECONDS / 10
    return {
        "broker_url": settings.REDIS_URL or "memory://",
        "broker_transport_options": transport_options(),
        "broker_connection_retry_on_startup": True,
        "broker_connection_max_retries": None,
        # Two queues, so that mail does not wait behind a report.
        "task_queues": {"jobs": {"routing_key": "jobs"}, "chores": {"routing_key": "chores"}},
        "task_default_queue": "jobs",
        "task_acks_late": True,
        "task_ignore_result": True,
        "task_time_limit": JOB_TIME_LIMIT,
        "worker_prefetch_multiplier": 1,
        "worker_max_memory_per_child": 300_000,  # KiB; a process keeps the memory that typesetting took
        "worker_cancel_long_running_tasks_on_connection_loss": False,
        "beat_scheduler": "kcportal.jobs.beat:PatientScheduler",
        "beat_schedule": {
            "chores": {
                "task": "kcportal.do_chores",
                "schedule": beat_seconds,
                "options": {"queue": "chores", "expires": 60},
            }
        },
    }


app.add_defaults(_configuration)


@signals.setup_logging.connect
def _keep_djangos_logging(**_: Any) -> None:
    """Celery leaves logging alone when this signal has a receiver."""


@signals.worker_init.connect
@signals.beat_init.connect
def _start(**_: Any) -> None:
    if not settings.REDIS_URL:
        raise SystemExit("kcportal: Celery needs REDIS_URL. Without it, `kcportal serve` runs the jobs itself.")
    open_site()
    connection.close()  # forked workers must not share it
