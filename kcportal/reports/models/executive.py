from django.db import models

from kcportal.accounts.models import User
from kcportal.comparisons.models import Attachment, Part

from .version import Version


class ExecutiveReport(Part):
    """An issued Executive Report: claimed capabilities against a version's results. It is never public."""

    append_only = True

    number = models.PositiveIntegerField()
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    version = models.ForeignKey(Version, models.PROTECT, related_name="+")
    basis = models.CharField(max_length=64)  # the fingerprint of what it was made from, to tell when it is out of date
    pdf = models.ForeignKey(Attachment, models.PROTECT, related_name="+")
    docx = models.ForeignKey(Attachment, models.PROTECT, related_name="+")

    class Meta:
        default_related_name = "executive_reports"
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["comparison", "number"], name="executive_number_is_unique")]

    def __str__(self) -> str:
        return f"Executive Report, issue {self.number}"
