from django.db import models

from kcportal.comparisons.models import Attachment, Part
from kcportal.comparisons.protocol import Protocol

# What the pilot may say of how a value depends on a condition. The keys are those of the correction's inputs.
CONDITION_NUMBERS = {
    "coefficient": "Linear, α",
    "u_coefficient": "u(α)",
    "quadratic": "Quadratic, β",
    "u_quadratic": "u(β)",
    "reference": "Correct to",
}


class Set(Part):
    """Artefacts that travel together. Its route is its visits, in the order of their steps."""

    name = models.CharField(max_length=60)
    position = models.PositiveIntegerField(default=0)

    class Meta:
        default_related_name = "sets"
        ordering = ["position", "name"]
        constraints = [models.UniqueConstraint(fields=["comparison", "name"], name="set_name_is_unique")]

    def __str__(self) -> str:
        return f"Set {self.name}"


class Artefact(Part):
    """One physical object. The analysis differences results only within one, so a replacement is a new one."""

    artefact_type = models.CharField(max_length=40)  # a key of the protocol
    serial = models.CharField(max_length=80)
    set = models.ForeignKey(Set, models.PROTECT)  # where it travels now; each visit lists what came to it
    picture = models.ForeignKey(Attachment, models.PROTECT, null=True, blank=True, related_name="+")
    # By point key, {"value": ..., "u": ...} as typed: the change of the value per kelvin, in the measurand's unit.
    temperature_coefficients = models.JSONField(default=dict, blank=True)
    # By the keys of condition and point: those of `CONDITION_NUMBERS` that the pilot gave, as text.
    condition_coefficients = models.JSONField(default=dict, blank=True)
    replaces = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="replacement")
    replacement_reason = models.TextField(blank=True)  # why it took the place of the one that it replaces

    class Meta:
        default_related_name = "artefacts"
        ordering = ["created_at"]
        constraints = [
            models.UniqueConstraint(fields=["comparison", "artefact_type", "serial"], name="artefact_serial_is_unique")
        ]

    def __str__(self) -> str:
        return self.serial

    def get_absolute_url(self) -> str:
        return f"{self.comparison.get_absolute_url()}artefacts/{self.pk}/"

    @property
    def label(self) -> str:
        return self.label_in(self.comparison.protocol)

    def is_numbered_in(self, protocol: Protocol) -> bool:
        """Until the pilot gives its serial number, it is called after its set and its type."""
        return not self.serial.endswith(protocol.artefact_type(self.artefact_type).name)

    def label_in(self, protocol: Protocol) -> str:
        """Artefacts of different types may share a serial number, so a list of them names each one's type."""
        name = protocol.artefact_type(self.artefact_type).name
        return self.serial if name in self.serial else f"{name} ({self.serial})"


class Calibration(Part):
    """A calibration from before the comparison. It gives the artefact's value away, so it is guarded like a result."""

    artefact = models.ForeignKey(Artefact, models.PROTECT)
    point = models.CharField(max_length=40)
    measured_on = models.DateField()
    value = models.CharField(max_length=60)
    u = models.CharField(max_length=60)  # standard, in the measurand's unit

    class Meta:
        default_related_name = "calibrations"
        ordering = ["measured_on"]

    def __str__(self) -> str:
        return f"Calibration of {self.artefact} on {self.measured_on}"
