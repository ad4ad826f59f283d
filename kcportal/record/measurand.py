"""What is measured: one artefact at one point, in a unit. Every page and report takes its label from here."""

import re
from collections.abc import Iterable

from msgspec import Struct

from .fingerprint import always_hashed

# The units in which a protocol may have relative differences shown, each with its power of ten.
RELATIVE_UNITS = {"%": -2, "10⁻³": -3, "ppm": -6, "10⁻⁶": -6, "10⁻⁹": -9}

_TYPED_POWER = re.compile(r"\^([-−]?[0-9]+)(?![.,]?[0-9])")
_A_QUANTITY = re.compile(r"[-−+]?[0-9][0-9.,]*+(?![-'′])")
_RAISED = str.maketrans("-−0123456789", "⁻⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@always_hashed("artefact point artefact_type_key point_key")
class Measurand(Struct, frozen=True, kw_only=True):
    """Its names are those that the analysis knows and a report prints. Its keys are the protocol's.

    >>> filter_a = Measurand(artefact="Filter A", point="500 nm", unit="1")
    >>> filter_a.label, filter_a.in_words, filter_a.shown_unit
    ('Filter A, 500 nm', 'Filter A at 500 nm', '')
    """

    artefact: str
    point: str  # an artefact's only point may have no name
    artefact_type_key: str = ""
    point_key: str = ""
    unit: str = ""

    def __str__(self) -> str:
        return self.label

    @property
    def label(self) -> str:
        return measurand_label(self.artefact, self.point)

    @property
    def label_with_unit(self) -> str:
        """For a table whose measurands have different units, so that its headings can give none."""
        return labelled(self.label, self.unit)

    @property
    def in_words(self) -> str:
        """For the middle of a sentence, where the label's comma would be misread. Stored drafts hold it as it is."""
        return f"{self.artefact} at {self.point}" if self.point else self.artefact

    @property
    def shown_unit(self) -> str:
        return shown_unit(self.unit)

    @property
    def names(self) -> tuple[str, str]:
        """As in `analysis.Evaluation.measurands`."""
        return self.artefact, self.point

    @property
    def keys(self) -> tuple[str, str]:
        """They stay the same when an artefact type or a point is renamed."""
        return self.artefact_type_key, self.point_key

    @property
    def choice(self) -> str:
        """Its value in a form."""
        return f"{self.artefact_type_key}/{self.point_key}"


def measurand_label(artefact: str, point: str) -> str:
    """For tables and headings. It is empty for the one measurand of a table that names none."""
    return ", ".join(name for name in (artefact, point) if name)


def at_point(name: str, point: str) -> str:
    """For a message. Something is measured "at" a point that is a number, but an analyte is no place.

    >>> at_point("Filter A", "500 nm"), at_point("Fish tissue", "Lead"), at_point("Air", "1,3-butadiene")
    ('Filter A at 500 nm', 'Fish tissue (Lead)', 'Air (1,3-butadiene)')
    """
    if not point:
        return name
    return f"{name} at {point}" if _A_QUANTITY.match(point) else f"{name} ({point})"


def labelled(name: str, unit: str) -> str:
    """A heading with its unit, if that is one to be written."""
    return f"{name} ({unit})" if shown_unit(unit) else name


def shared_unit(units: Iterable[str]) -> str:
    """The unit for a heading over all of these. It is empty if they differ."""
    different = set(units)
    return shown_unit(different.pop()) if len(different) == 1 else ""


def shown_unit(unit: str) -> str:
    """The unit as it is printed beside a number. That of a pure number is 1, which is not written.

    >>> shown_unit("1"), shown_unit("10^-6"), shown_unit("kg m^-3")
    ('', '10⁻⁶', 'kg m⁻³')
    """
    if unit == "1":
        return ""
    return _TYPED_POWER.sub(lambda power: power[1].translate(_RAISED), unit)
