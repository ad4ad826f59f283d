from functools import cached_property

import msgspec
from django.db import models

from kcportal.accounts.models import User
from kcportal.circulation.models import Visit
from kcportal.comparisons.models import Attachment, Ballot, Part

from .content import Content


class Draft(Part):
    """Unsigned work. The row outlives signing, so that its version goes on counting and an old tab stays stale."""

    visit = models.ForeignKey(Visit, models.PROTECT)
    on_behalf = models.BooleanField()  # typed by a pilot or coordinator; the laboratory has a draft of its own
    version = models.PositiveIntegerField(default=0)
    data = models.JSONField(null=True, blank=True)
    saved_at = models.DateTimeField(null=True, blank=True)  # empty, like the data, while nothing is unsigned

    class Meta:
        default_related_name = "drafts"
        constraints = [models.UniqueConstraint(fields=["visit", "on_behalf"], name="one_draft_a_side")]

    def __str__(self) -> str:
        return f"Draft for {self.visit}"


class RevisionQuerySet(models.QuerySet["Revision"]):
    def current(self) -> "RevisionQuerySet":
        later = Revision.objects.filter(visit=models.OuterRef("visit"), number__gt=models.OuterRef("number"))
        return self.filter(~models.Exists(later))


class Revision(Part):
    """Signed results. The database refuses to change or delete them: a correction is the next revision."""

    append_only = True

    visit = models.ForeignKey(Visit, models.PROTECT)
    number = models.PositiveIntegerField()
    data = models.JSONField()
    sha256 = models.CharField(max_length=64)
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    signer = models.CharField(max_length=500)  # as they were called at the time
    reason = models.TextField(blank=True)
    on_behalf = models.BooleanField(default=False)
    could_see_others = models.BooleanField(default=False)
    ballot = models.ForeignKey(Ballot, models.PROTECT, null=True, blank=True, related_name="+")  # after Draft A

    objects = RevisionQuerySet.as_manager()

    class Meta:
        default_related_name = "revisions"
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["visit", "number"], name="revision_number_is_unique"),
            models.CheckConstraint(condition=models.Q(number=1) | ~models.Q(reason=""), name="a_revision_has_a_reason"),
        ]

    def __str__(self) -> str:
        return f"Revision {self.number}"

    def get_absolute_url(self) -> str:
        return f"{self.comparison.get_absolute_url()}results/revisions/{self.pk}/"

    @cached_property
    def content(self) -> Content:
        return msgspec.convert(self.data, Content)


class Scan(Part):
    """A revision on paper with its signature, scanned."""

    revision = models.ForeignKey(Revision, models.PROTECT)
    file = models.OneToOneField(Attachment, models.PROTECT, related_name="+")

    class Meta:
        default_related_name = "scans"
        ordering = ["created_at"]

    def __str__(self) -> str:
        return str(self.file)


class Upload(Part):
    """A file that results were read from. Until it has a revision, it belongs to the draft of its side."""

    visit = models.ForeignKey(Visit, models.PROTECT)
    on_behalf = models.BooleanField()
    file = models.ForeignKey(Attachment, models.PROTECT, related_name="+")
    revision = models.ForeignKey(Revision, models.PROTECT, null=True, blank=True)

    class Meta:
        default_related_name = "uploads"
        ordering = ["created_at"]

    def __str__(self) -> str:
        return str(self.file)


class Proposal(Part):
    """A change of a visit's results after Draft A, or their withdrawal. It becomes a revision if its ballot agrees."""

    ballot = models.ForeignKey(Ballot, models.PROTECT)
    visit = models.ForeignKey(Visit, models.PROTECT)
    replaces = models.ForeignKey(Revision, models.PROTECT, null=True, blank=True, related_name="+")
    data = models.JSONField()
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    signer = models.CharField(max_length=500)
    reason = models.TextField()
    on_behalf = models.BooleanField(default=False)

    class Meta:
        default_related_name = "proposals"
        ordering = ["created_at"]
        constraints = [models.UniqueConstraint(fields=["ballot", "visit"], name="one_proposal_a_visit_and_ballot")]

    def __str__(self) -> str:
        return f"Proposed change for {self.visit}"

    @cached_property
    def content(self) -> Content:
        return msgspec.convert(self.data, Content)
