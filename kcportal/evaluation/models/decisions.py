from django.db import models

from kcportal.circulation.models import Artefact, Visit
from kcportal.comparisons.models import Laboratory, Part
from kcportal.comparisons.protocol import Protocol


class Exclusion(Part):
    """A result that is kept out of the reference value. It still gets its degree of equivalence."""

    laboratory = models.ForeignKey(Laboratory, models.PROTECT)
    artefact_type = models.CharField(max_length=40)
    point = models.CharField(max_length=40)
    reason = models.TextField()

    class Meta:
        default_related_name = "exclusions"
        ordering = ["created_at"]
        constraints = [
            models.UniqueConstraint(fields=["laboratory", "artefact_type", "point"], name="result_is_excluded_once"),
            models.CheckConstraint(condition=~models.Q(reason=""), name="an_exclusion_has_a_reason"),
        ]

    def __str__(self) -> str:
        return f"Exclusion of {self.laboratory}"


class Drop(Part):
    """Results that are not evaluated at all: those of an unstable artefact, of a visit, or of one at the other."""

    artefact = models.ForeignKey(Artefact, models.PROTECT, null=True, blank=True)
    visit = models.ForeignKey(Visit, models.PROTECT, null=True, blank=True)
    reason = models.TextField()

    class Meta:
        default_related_name = "drops"
        ordering = ["created_at"]
        constraints = [
            models.CheckConstraint(condition=~models.Q(artefact=None, visit=None), name="a_drop_names_something"),
            models.CheckConstraint(condition=~models.Q(reason=""), name="a_drop_has_a_reason"),
        ]

    def __str__(self) -> str:
        return f"Drop of {self.artefact or self.visit}"

    def label_in(self, protocol: Protocol) -> str:
        """What is dropped, as pages and the report say it."""
        parts = []
        if self.artefact:
            parts.append(f"{protocol.words.say('Artefact')} {self.artefact.label_in(protocol)}")
        if self.visit:
            parts.append(str(self.visit))
        return "; ".join(parts)

    def covers(self, artefact: Artefact, visit: Visit) -> bool:
        return self.artefact_id in (None, artefact.pk) and self.visit_id in (None, visit.pk)
