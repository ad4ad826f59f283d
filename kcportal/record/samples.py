"""What an evaluation stores of the samples. Numbers are the typed text, and a field is never renamed."""

import math
from typing import TYPE_CHECKING

from msgspec import Struct

if TYPE_CHECKING:
    from analysis.homogeneity import Homogeneity


class Assignment(Struct, frozen=True, kw_only=True):
    """An assigned value with its standard uncertainty."""

    artefact: str
    point: str
    serial: str  # empty for all samples that have no value of their own
    value: str
    u: str


class Study(Struct, frozen=True, kw_only=True):
    """The homogeneity and the stability of one measurand's samples."""

    artefact: str
    point: str
    u_between: str = ""
    u_stability: str = ""
    measurements: tuple[tuple[str, ...], ...] = ()  # for each sample: its name, then its values

    def anova(self) -> "Homogeneity | None":
        from analysis.homogeneity import homogeneity  # numpy takes a while to load

        if not self.measurements:
            return None
        return homogeneity([list(map(float, values)) for _, *values in self.measurements])

    def between_samples(self) -> float:
        """The term that is stated, or else the one that the measurements give, or else 0."""
        if self.u_between:
            return float(self.u_between)
        anova = self.anova()
        return anova.u_between if anova else 0.0

    def u_transfer(self) -> float:
        """
        >>> Study(artefact="Lead", point="", u_between="3", u_stability="4").u_transfer()
        5.0
        """
        return math.hypot(self.between_samples(), float(self.u_stability or 0))
