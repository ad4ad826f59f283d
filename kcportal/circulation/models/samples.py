"""What the pilot knows of the samples from outside the comparison. It gives their values away, so it is as secret as
a result. Numbers are text, in the measurand's unit, and uncertainties are standard."""

from django.db import models

from kcportal.comparisons.models import Part


class AssignedValue(Part):
    """The value of one sample, or of all that have none of their own.

    It names the sample by its serial number. So it stays with the bottle if two laboratories' numbers are exchanged,
    and a spare can have its value before it is needed.
    """

    artefact_type = models.CharField(max_length=40)  # this and the next are keys of the protocol
    point = models.CharField(max_length=40)
    serial = models.CharField(max_length=80, blank=True)
    value = models.CharField(max_length=60)
    u = models.CharField(max_length=60)

    class Meta:
        default_related_name = "assigned_values"
        ordering = ["serial"]
        constraints = [
            models.UniqueConstraint(fields=["comparison", "artefact_type", "point", "serial"], name="assigned_once")
        ]

    def __str__(self) -> str:
        return f"Assigned value of {self.serial or 'all samples'}"


class SampleStudy(Part):
    """How much the samples of one measurand differ from each other, and change with time."""

    artefact_type = models.CharField(max_length=40)
    point = models.CharField(max_length=40)
    u_between = models.CharField(max_length=60, blank=True)  # if stated, it is used in place of the measurements'
    u_stability = models.CharField(max_length=60, blank=True)
    measurements = models.JSONField(default=list, blank=True)  # a list for each sample: its name, then its values

    class Meta:
        default_related_name = "sample_studies"
        verbose_name_plural = "sample studies"
        constraints = [models.UniqueConstraint(fields=["comparison", "artefact_type", "point"], name="studied_once")]

    def __str__(self) -> str:
        return f"Study of {self.artefact_type} at {self.point}"
