from functools import cached_property

import msgspec
from django.db import models

import analysis
from kcportal.accounts.models import User
from kcportal.comparisons.models import Laboratory, Part
from kcportal.jobs.models import Job
from kcportal.record.snapshot import Snapshot


class Evaluation(Part):
    """Inputs, options and results, frozen together. It is shown as it was stored, and never computed again."""

    append_only = True

    number = models.PositiveIntegerField()
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    software = models.CharField(max_length=200)
    inputs_sha256 = models.CharField(max_length=64)
    context_data = models.JSONField()  # the snapshot; archives know the column by this name
    # JSON as text, because PostgreSQL's own type rewrites numbers.
    outcome_json = models.TextField()

    class Meta:
        default_related_name = "evaluations"
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["comparison", "number"], name="evaluation_number_is_unique")]

    def __str__(self) -> str:
        return f"Evaluation {self.number}"

    def get_absolute_url(self) -> str:
        return f"{self.comparison.get_absolute_url()}evaluation/{self.pk}/"

    @cached_property
    def outcome(self) -> analysis.Evaluation:
        return analysis.Evaluation.from_dict(msgspec.json.decode(self.outcome_json))

    @cached_property
    def snapshot(self) -> Snapshot:
        return msgspec.convert(self.context_data, Snapshot)

    def name_of(self, laboratory: Laboratory) -> str:
        """The acronym that it had when this was made."""
        return self.snapshot.acronyms.get(laboratory.pk, laboratory.acronym)


class IssuedEvaluation(Part):
    """A version of the report was issued from this evaluation. Participants see the latest such, and no other."""

    append_only = True

    evaluation = models.ForeignKey(Evaluation, models.PROTECT)

    class Meta:
        db_table = "evaluation_release"  # the name that databases, archives and backups know it by
        default_related_name = "issued_evaluations"
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return f"{self.evaluation}, issued"


class Run(Part):
    """Ties a job to its comparison, so that the access rules cover its progress and its errors."""

    job = models.OneToOneField(Job, models.SET_NULL, null=True, blank=True, related_name="+")
    title = models.CharField(max_length=100)

    class Meta:
        default_related_name = "runs"
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return f"{self.comparison.get_absolute_url()}evaluation/jobs/{self.pk}/"


class Claim(Part):
    """A laboratory's claimed capability (CMC): expanded uncertainties with k = 2, with the digits that were typed.

    A single measurand's claim that is not in the form of the others ends with `RELATIVE`, or else with its unit.
    """

    RELATIVE = "% of the value"

    laboratory = models.OneToOneField(Laboratory, models.PROTECT, related_name="+")
    relative = models.BooleanField(default=False)  # in per cent of the value; otherwise in the protocol's unit
    overall = models.TextField(blank=True)  # for every measurand that has no claim of its own
    each = models.JSONField(default=dict, blank=True)  # by the keys of artefact type, then point
    corrective_action = models.TextField(blank=True)  # what it does about a result that disagrees, in its own words

    class Meta:
        default_related_name = "claims"

    def __str__(self) -> str:
        return f"Claim of {self.laboratory}"

    def at(self, artefact_type: str, point: str) -> tuple[str, bool]:
        """The number that is claimed for one measurand, or nothing, and whether it is in per cent of the value."""
        number, _, unit = self.each.get(artefact_type, {}).get(point, self.overall).partition(" ")
        return number, unit == self.RELATIVE if unit else self.relative
