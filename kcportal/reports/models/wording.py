import msgspec
from django.db import models

from kcportal.comparisons.models import Part

from ..material.structs import OptionalParts


class Wording(Part):
    """The coordinator's own words, which every later version prints.

    The key says what they are: one of `texts.PASSAGES`, a section of their own, or a generated paragraph reworded.
    """

    SECTION, PARAGRAPH = "own-", "reworded-"  # how the keys of the last two begin

    key = models.CharField(max_length=30)
    text = models.TextField(blank=True)
    default = models.TextField(blank=True)  # as it stood then, to notice when the findings move on
    has_marks = models.BooleanField(default=False)  # otherwise it prints just as it was typed
    title = models.CharField(max_length=200, blank=True, default="")
    # An own section stands "before", "after" or "within" the section with this key, or is an "appendix".
    # A paragraph was in that section, at a place such as "2 of 3".
    section = models.CharField(max_length=200, blank=True, default="")
    place = models.CharField(max_length=20, blank=True, default="")
    position = models.PositiveIntegerField(default=0)  # own sections are put in their places in this order

    class Meta:
        default_related_name = "wordings"
        constraints = [models.UniqueConstraint(fields=["comparison", "key"], name="one_wording_a_passage")]

    def __str__(self) -> str:
        return f"Wording of {self.key}"

    @property
    def is_section(self) -> bool:
        return self.key.startswith(self.SECTION)

    @property
    def is_paragraph(self) -> bool:
        return self.key.startswith(self.PARAGRAPH)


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
