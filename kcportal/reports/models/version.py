from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import msgspec
from django.db import models

from kcportal.accounts.models import User
from kcportal.comparisons.models import Attachment, Ballot, Part
from kcportal.evaluation.models import Evaluation

from ..material.structs import Material


class ReportSeries(models.TextChoices):
    """A report goes through these in turn: agreed by the laboratories, approved by the reviewers, and final."""

    A = "draft-a", "Draft A"
    B = "draft-b", "Draft B"
    FINAL = "final", "Final"


@dataclass(frozen=True)
class VersionName:
    """What a version is called: Draft A-1, A-2, ..., Draft B-1, ..., Final.

    >>> str(VersionName(ReportSeries.A, 2)), str(VersionName(ReportSeries.FINAL))
    ('Draft A-2', 'Final')
    """

    series: ReportSeries = ReportSeries.A
    number: int = 1

    def __str__(self) -> str:
        return f"{self.series.label}-{self.number}" if self.is_draft else str(self.series.label)

    @property
    def is_draft(self) -> bool:
        return self.series != ReportSeries.FINAL


class Version(Part):
    """A generated report with its files, which never change.

    Readers see it only once it has an `Issue`. Until then the coordinator may generate again, and the newer version
    takes the same name.
    """

    append_only = True
    TABLES = ("results", "links", "assigned", "correlations")  # the evaluation's inputs as CSV, as far as it has them
    DOWNLOADS = ("pdf", "docx", "xlsx", *TABLES)

    series = models.CharField(max_length=10, choices=ReportSeries)
    number = models.PositiveIntegerField()
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    evaluation = models.ForeignKey(Evaluation, models.PROTECT, related_name="+")
    material_data = models.JSONField()
    basis = models.JSONField()  # the fingerprints of what it was made from, to tell when it is out of date
    changes = models.JSONField(default=list)  # sentences on what differs from the last issued version
    command = models.TextField()
    outline = models.JSONField()  # the key, number and title of each section
    pdf = models.ForeignKey(Attachment, models.PROTECT, related_name="+")
    docx = models.ForeignKey(Attachment, models.PROTECT, related_name="+")
    xlsx = models.ForeignKey(Attachment, models.PROTECT, related_name="+")
    results = models.ForeignKey(Attachment, models.PROTECT, related_name="+")
    links = models.ForeignKey(Attachment, models.PROTECT, null=True, blank=True, related_name="+")
    assigned = models.ForeignKey(Attachment, models.PROTECT, null=True, blank=True, related_name="+")
    correlations = models.ForeignKey(Attachment, models.PROTECT, null=True, blank=True, related_name="+")
    pages = models.ForeignKey(Attachment, models.PROTECT, related_name="+")  # its sections, for the browser

    class Meta:
        default_related_name = "versions"
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return str(self.name)

    def get_absolute_url(self) -> str:
        return f"{self.comparison.get_absolute_url()}report/{self.pk}/"

    @property
    def name(self) -> VersionName:
        return VersionName(ReportSeries(self.series), self.number)

    @property
    def is_draft_a(self) -> bool:
        return self.series == ReportSeries.A

    @property
    def issued_at(self) -> datetime | None:
        return self.issue.created_at if hasattr(self, "issue") else None

    @cached_property
    def material(self) -> Material:
        return msgspec.convert(self.material_data, Material)

    @property
    def tables(self) -> list[str]:
        return [kind for kind in self.TABLES if getattr(self, f"{kind}_id")]

    def file(self, kind: str) -> Attachment | None:
        return getattr(self, kind) if kind in self.DOWNLOADS else None


class Issue(Part):
    """The record that a version was sent to its readers: when, by whom, and with which ballot.

    It repeats the version's name, so that the database can refuse to issue two versions under one name.
    """

    version = models.OneToOneField(Version, models.PROTECT, related_name="issue")
    name = models.CharField(max_length=30)
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    note = models.TextField(blank=True)
    checks = models.JSONField(default=list)  # with Draft A-1, how each check before it ended
    ballot = models.OneToOneField(Ballot, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        default_related_name = "issues"
        ordering = ["-created_at"]
        constraints = [models.UniqueConstraint(fields=["comparison", "name"], name="a_name_is_issued_once")]

    def __str__(self) -> str:
        return f"Issue of {self.name}"
