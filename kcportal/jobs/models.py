"""The rows of background work: jobs, the outbox, and when each periodic function is next due."""

from datetime import datetime, timedelta
from typing import Any
from uuid import uuid4

from django.conf import settings
from django.db import models
from django.utils import timezone


class LeaseLostError(Exception):
    """The job has passed to another worker, so this one must stop and keep nothing."""


def lease_end() -> datetime:
    return timezone.now() + timedelta(seconds=settings.JOB_LEASE_SECONDS)


class Job(models.Model):
    """One piece of long work. It knows no permissions: the app that asks for it decides who may see it."""

    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    id = models.UUIDField(primary_key=True, default=uuid4, editable=False)
    kind = models.CharField(max_length=200)
    arguments = models.JSONField(default=dict)
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    progress = models.FloatField(default=0)  # 0 to 1
    message = models.TextField(blank=True)
    result = models.JSONField(default=dict)
    attempts = models.PositiveSmallIntegerField(default=0)
    lease = models.UUIDField(null=True)
    # For a waiting job, when it may start. For a running one, when its lease ends.
    due_at = models.DateTimeField(default=timezone.now)
    announced_at = models.DateTimeField(null=True)
    created_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [models.Index(fields=["state", "due_at"])]
        constraints = [
            models.CheckConstraint(
                name="job_is_leased_while_it_runs",
                condition=models.Q(state="running", lease__isnull=False)
                | (~models.Q(state="running") & models.Q(lease__isnull=True)),
            )
        ]

    def __str__(self) -> str:
        return f"{self.kind} {self.id}"

    @property
    def finished(self) -> bool:
        return self.state in {self.State.DONE, self.State.FAILED}

    @property
    def percent(self) -> int:
        return round(100 * self.progress)

    @property
    def status(self) -> str:
        """A sentence for whoever is watching: why the job waits, what it is doing, or why it failed."""
        if self.state == self.State.WAITING:
            return self._why_waiting()
        return self.message or f"{self.get_state_display()}."

    def _why_waiting(self) -> str:
        if self.attempts:
            return "The last try did not finish. Another starts shortly."
        if settings.REDIS_URL and not self.announced_at:
            return "Waiting: the job queue cannot be reached. Nothing is lost, and the job starts when it is back."
        if Job.objects.filter(state=self.State.RUNNING).exists():
            return "Waiting for another job to finish."
        if timezone.now() - self.due_at > timedelta(seconds=20):
            return "Waiting: no worker has taken the job. If this lasts, tell the site's administrator."
        return "Waiting to start."

    def report(self, progress: float, message: str) -> None:
        """Show how far the work is, from 0 to 1. Others do not see it before an enclosing transaction commits."""
        self._write(progress=min(max(progress, 0), 1), message=message, due_at=lease_end())

    def finish(self, result: dict[str, Any] | None = None) -> None:
        """Mark the job done. Call it in the transaction that saves the outcome, and that is saved exactly once."""
        self._write(
            state=self.State.DONE, lease=None, progress=1, message="", result=result or {}, finished_at=timezone.now()
        )

    def held(self) -> "models.QuerySet[Job]":
        """This job's row, for as long as the lease under which it was read is in force."""
        return Job.objects.filter(pk=self.pk, state=self.State.RUNNING, lease=self.lease)

    def _write(self, **fields: Any) -> None:
        if not self.held().update(**fields):
            raise LeaseLostError


class Mail(models.Model):
    """A message in the outbox. Its body may hold a private link, so it is wiped once it has left.

    A refused message keeps its body, so that it can be sent again.
    """

    class State(models.TextChoices):
        WAITING = "waiting"
        SENT = "sent"
        REFUSED = "refused"

    id = models.UUIDField(primary_key=True, default=uuid4, editable=False)
    once = models.TextField(null=True, unique=True)  # noqa: DJ001 (many rows have no key)
    to = models.EmailField()
    subject = models.TextField()
    body = models.TextField(blank=True)
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    attempts = models.PositiveIntegerField(default=0)
    due_at = models.DateTimeField(default=timezone.now)
    created_at = models.DateTimeField(default=timezone.now)
    about = models.UUIDField(null=True)  # the key of the comparison whose coordinators may follow it
    reply_to = models.JSONField(default=list)
    problem = models.TextField(blank=True)  # why the last try failed, in the mail server's words if it gave any
    site_at_fault = models.BooleanField(default=False)  # the problem lasts until the administrator mends it

    class Meta:
        indexes = [models.Index(fields=["state", "due_at"])]

    def __str__(self) -> str:
        return f"Mail {self.id}"


class Chore(models.Model):
    """When a periodic function is next due."""

    name = models.CharField(primary_key=True, max_length=200)
    due_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name
