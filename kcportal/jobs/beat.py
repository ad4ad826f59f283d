"""Celery's timer. It keeps no file of its schedule, because the database knows what is due."""

from typing import Any

from celery.beat import Scheduler
from django.conf import settings

from kcportal.jobs import broker


class PatientScheduler(Scheduler):
    def apply_entry(self, entry: Any, producer: Any = None) -> None:
        """Call for the chores, unless the last call is still unread: calls would pile up while no worker runs."""
        unread = broker.unread_messages("chores")
        if unread == 0:
            super().apply_entry(entry, producer)
        if unread is not None:
            (settings.HOME / "beat").touch()  # beat answers no ping, so its health check looks at this file's age
