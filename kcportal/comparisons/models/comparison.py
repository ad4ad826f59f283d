import uuid
from typing import Any

import msgspec
from django.conf import settings
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone
from django.utils.functional import cached_property

from ..protocol import Protocol
from ..stages import Stage


class Comparison(models.Model):
    """One comparison, from its planning to its final report.

    The dates and the seal repeat what other tables hold. They are kept here because `access.py` needs them on every
    request and cannot read later apps; the action that makes one true writes it.
    """

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    identifier = models.CharField(max_length=100)
    slug = models.SlugField(max_length=110, unique=True)
    title = models.CharField(max_length=200, blank=True)
    stage = models.CharField(max_length=20, choices=Stage, default=Stage.PLANNING)
    sealed = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)
    agreed_at = models.DateTimeField(null=True, blank=True)
    first_signed_at = models.DateTimeField(null=True, blank=True)
    draft_a_issued_at = models.DateTimeField(null=True, blank=True)
    published_at = models.DateTimeField(null=True, blank=True)
    deadline = models.DateField(null=True, blank=True)  # for all results, if the samples go one way

    class Meta:
        ordering = ["identifier"]
        constraints = [
            models.UniqueConstraint(Lower("identifier"), name="comparison_identifier_is_unique"),
            models.CheckConstraint(
                condition=models.Q(published_at=None) | models.Q(stage=Stage.FINAL), name="only_final_is_published"
            ),
        ]

    def __str__(self) -> str:
        return self.identifier

    def get_absolute_url(self) -> str:
        return f"{settings.SITE_PATH}c/{self.slug}/"

    @cached_property  # Django's, as Python 3.11's own holds one lock for all comparisons while it reads
    def protocol(self) -> Protocol:
        """The protocol in force. An amendment changes it only once it is agreed."""
        return self.protocol_versions.get(state=ProtocolVersion.State.IN_FORCE).protocol

    @property
    def one_way(self) -> bool:
        """Each laboratory gets its own samples, and nothing comes back."""
        return self.deadline is not None

    @property
    def has_ballots(self) -> bool:
        return self.agreed_at is not None or self.ballots.exists()

    def refresh_from_db(self, *args: Any, **kwargs: Any) -> None:
        super().refresh_from_db(*args, **kwargs)
        vars(self).pop("protocol", None)


class Part(models.Model):
    """Something that belongs to one comparison. Its random key tells nothing and is the same on every site."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    comparison = models.ForeignKey(Comparison, models.PROTECT)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        abstract = True

    def read_again(self) -> None:
        """What `@action` does with a part once it holds the lock."""
        self.refresh_from_db()


class ProtocolVersion(Part):
    """Version 1 is edited in place until it is agreed. Each later one is an amendment."""

    class State(models.TextChoices):
        AMENDMENT = "amendment", "Proposed amendment"
        IN_FORCE = "in-force", "In force"
        SUPERSEDED = "superseded", "Superseded"

    number = models.PositiveIntegerField(default=1)
    state = models.CharField(max_length=20, choices=State, default=State.IN_FORCE)
    data = models.JSONField()
    reason = models.TextField(blank=True)
    ballot = models.OneToOneField("comparisons.Ballot", models.PROTECT, null=True, blank=True, related_name="+")
    agreed_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        default_related_name = "protocol_versions"
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["comparison", "number"], name="protocol_number_is_unique"),
            models.UniqueConstraint(
                fields=["comparison", "state"],
                condition=~models.Q(state="superseded"),
                name="one_protocol_in_force_and_one_amendment",
            ),
        ]

    def __str__(self) -> str:
        return f"Protocol, version {self.number}"

    def get_absolute_url(self) -> str:
        return f"{self.comparison.get_absolute_url()}protocol/versions/{self.number}/"

    @property
    def protocol(self) -> Protocol:
        return msgspec.convert(self.data, Protocol)


class WithdrawnMeasurand(Part):
    """A measurand that is no longer measured or evaluated. The report says why."""

    artefact_type = models.CharField(max_length=40)
    point = models.CharField(max_length=40)
    reason = models.TextField()

    class Meta:
        default_related_name = "withdrawn_measurands"
        ordering = ["created_at"]
        constraints = [
            models.UniqueConstraint(fields=["comparison", "artefact_type", "point"], name="measurand_withdrawn_once")
        ]

    def __str__(self) -> str:
        return f"{self.artefact_type} at {self.point}"
