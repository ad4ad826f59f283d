from django.db import models

from kcportal.accounts.models import User

from .comparison import Part
from .event import Audience
from .people import Laboratory, LaboratoryQuerySet


class Ballot(Part):
    """A question to every laboratory that takes part. It is agreed when all agree that were not passed over."""

    class Kind(models.TextChoices):
        PROTOCOL = "protocol", "Protocol"
        AMENDMENT = "amendment", "Amendment"
        DRAFT_A = "draft-a", "Draft A"
        CHANGE = "change", "Change of results"

    class State(models.TextChoices):
        OPEN = "open", "Open"
        AGREED = "agreed", "Agreed"
        CLOSED = "closed", "Closed without agreement"

    kind = models.CharField(max_length=20, choices=Kind)
    subject = models.CharField(max_length=300)  # completes "Agree or object to ..."
    description = models.TextField(blank=True)
    subject_path = models.CharField(max_length=300, blank=True)  # the page that shows what is voted on
    state = models.CharField(max_length=20, choices=State, default=State.OPEN)
    due_on = models.DateField(null=True, blank=True)
    ended_at = models.DateTimeField(null=True, blank=True)

    audience = Audience.PARTICIPANTS

    class Meta:
        default_related_name = "ballots"
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return f"Ballot on {self.subject}"

    def get_absolute_url(self) -> str:
        return f"{self.comparison.get_absolute_url()}ballots/{self.pk}/"

    @property
    def subject_url(self) -> str:
        """`subject_path` on this site, which may run under another path than when the ballot was opened."""
        _, found, page = self.subject_path.partition(f"/c/{self.comparison.slug}/")
        return self.comparison.get_absolute_url() + page if found else ""

    @property
    def is_open(self) -> bool:
        return self.state == self.State.OPEN

    def voters(self) -> LaboratoryQuerySet:
        """The laboratories whose agreement it needs."""
        return self.comparison.laboratories.taking_part().exclude(pk__in=self.passed_over.values("laboratory"))

    def silent(self) -> LaboratoryQuerySet:
        """Those of them that have not answered."""
        return self.voters().exclude(pk__in=self.votes.values("laboratory"))


class Vote(Part):
    """A laboratory's present answer. The history keeps its earlier ones."""

    ballot = models.ForeignKey(Ballot, models.PROTECT)
    laboratory = models.ForeignKey(Laboratory, models.PROTECT)
    agrees = models.BooleanField()
    comment = models.TextField(blank=True)
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    by_email = models.BooleanField(default=False)  # recorded by a coordinator

    class Meta:
        default_related_name = "votes"
        ordering = ["created_at"]
        constraints = [
            models.UniqueConstraint(fields=["ballot", "laboratory"], name="one_vote_a_laboratory"),
            models.CheckConstraint(
                condition=models.Q(agrees=True) | ~models.Q(comment=""), name="an_objection_has_a_comment"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.laboratory} {'agrees' if self.agrees else 'objects'}"


class PassedOver(Part):
    """A coordinator's decision that a ballot goes on without a laboratory that does not answer."""

    ballot = models.ForeignKey(Ballot, models.PROTECT)
    # A laboratory is deleted only before the protocol is agreed, and then its ballots decided nothing.
    laboratory = models.ForeignKey(Laboratory, models.CASCADE)
    reason = models.TextField()
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        default_related_name = "passed_over"
        verbose_name_plural = "passed over"
        ordering = ["created_at"]
        constraints = [models.UniqueConstraint(fields=["ballot", "laboratory"], name="passed_over_once")]

    def __str__(self) -> str:
        return f"{self.laboratory} is passed over"
