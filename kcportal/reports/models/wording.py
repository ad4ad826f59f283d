import msgspec
from django.db import models

from kcportal.comparisons.models import Part

from ..material.structs import OptionalParts


class Wording(Part):
    """A passage in the coordinator's own words, which every later version prints in place of the default."""

    key = models.CharField(max_length=30)
    text = models.TextField(blank=True)
    default = models.TextField(blank=True)  # as it stood then, to notice when the findings move on

    class Meta:
        default_related_name = "wordings"
        constraints = [models.UniqueConstraint(fields=["comparison", "key"], name="one_wording_a_passage")]

    def __str__(self) -> str:
        return f"Wording of {self.key}"


class Choice(Part):
    """The optional parts of the report."""

    data = models.JSONField()

    class Meta:
        default_related_name = "report_choices"
        constraints = [models.UniqueConstraint(fields=["comparison"], name="one_choice_a_report")]

    def __str__(self) -> str:
        return "Options of the report"

    @property
    def options(self) -> OptionalParts:
        return msgspec.convert(self.data, OptionalParts)
