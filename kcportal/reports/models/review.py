from django.db import models

from kcportal.accounts.models import User
from kcportal.comparisons.models import Part

from .version import Version


class Comment(Part):
    """On one section of an issued version. Whoever sees the version sees it, and its answer."""

    version = models.ForeignKey(Version, models.PROTECT)
    section = models.CharField(max_length=60)  # a key of the version's outline
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    who = models.CharField(max_length=500)  # as they were called at the time
    text = models.TextField()
    answer = models.TextField(blank=True)
    answered_by = models.CharField(max_length=500, blank=True)
    answered_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        default_related_name = "comments"
        ordering = ["created_at"]

    def __str__(self) -> str:
        return f"Comment by {self.who}"

    def get_absolute_url(self) -> str:
        return f"{self.comparison.get_absolute_url()}report/{self.version_id}/read/{self.section}/#comment-{self.pk}"


class Approval(Part):
    """A reviewer's approval of a version of Draft B, or a coordinator's record of one that was given elsewhere."""

    append_only = True

    version = models.ForeignKey(Version, models.PROTECT)
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    who = models.CharField(max_length=500)
    elsewhere = models.TextField(blank=True)  # who approved it outside the portal, and when

    class Meta:
        default_related_name = "approvals"
        ordering = ["created_at"]
        constraints = [models.UniqueConstraint(fields=["version", "user"], name="one_approval_a_person")]

    def __str__(self) -> str:
        return f"Approval by {self.who}"
