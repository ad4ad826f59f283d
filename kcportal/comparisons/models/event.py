from django.db import models
from django.utils import timezone

from kcportal.accounts.models import User

from .comparison import Comparison
from .people import Laboratory


class Audience(models.TextChoices):
    """What kind of thing an event, a file or a message tells of. `Actor.sees` decides who that is for."""

    MEMBERS = "members", "The protocol and the schedule"
    PARTICIPANTS = "participants", "The laboratories' common business"
    DRAFTS = "drafts", "A laboratory's unsigned work"
    FORMS = "forms", "A laboratory's receipts, departures and delays"
    RESULTS = "results", "A laboratory's revisions, uploads and notices"
    EVALUATIONS = "evaluations", "Evaluations and unissued reports"
    EXCLUSIONS = "exclusions", "Decisions that open with Draft A"


class Event(models.Model):
    """One line of the audit trail. The database refuses to change or delete it."""

    append_only = True

    id = models.BigAutoField(primary_key=True)
    comparison = models.ForeignKey(Comparison, models.PROTECT, related_name="events")
    at = models.DateTimeField(default=timezone.now)
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    who = models.CharField(max_length=500)  # as they were called at the time
    kind = models.CharField(max_length=60)
    text = models.TextField()
    audience = models.CharField(max_length=20, choices=Audience)
    laboratory = models.ForeignKey(Laboratory, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.text
