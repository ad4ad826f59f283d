from django.db import models

from kcportal.comparisons.models import Laboratory, Part


class Claim(Part):
    """A laboratory's claimed capability (CMC): expanded uncertainties with k = 2, with the digits that were typed."""

    laboratory = models.OneToOneField(Laboratory, models.PROTECT, related_name="+")
    relative = models.BooleanField(default=False)  # in per cent of the value; otherwise in the protocol's unit
    overall = models.TextField(blank=True)  # for every measurand that has no claim of its own
    each = models.JSONField(default=dict, blank=True)  # by the keys of artefact type, then point

    class Meta:
        default_related_name = "claims"

    def __str__(self) -> str:
        return f"Claim of {self.laboratory}"

    def at(self, artefact_type: str, point: str) -> str:
        return str(self.each.get(artefact_type, {}).get(point, self.overall))
