"""The names under which the API knows a visit's artefacts and points."""

from collections import Counter
from collections.abc import Iterable

from django.core.exceptions import ValidationError

from kcportal.comparisons.protocol import Point

from ..layout import Layout, Sheet

MOST_CHOICES = 30  # in a message


def named_sheets(layout: Layout) -> dict[str, Sheet]:
    """The sheets by the name of their artefact's type, or by serial number where two artefacts share a type."""
    counts = Counter(sheet.kind.name for sheet in layout.sheets)
    named = {}
    for sheet in layout.sheets:
        name = sheet.kind.name if counts[sheet.kind.name] == 1 else sheet.artefact.serial
        named[name] = sheet
    return named


def find_sheet(named: dict[str, Sheet], name: str, field: str) -> Sheet:
    if name in named:
        return named[name]
    by_serial = [sheet for sheet in named.values() if sheet.artefact.serial == name]
    if len(by_serial) != 1:
        raise ValidationError({field: f"This visit has no artefact “{name}”. {_choose(named)}"})
    return by_serial[0]


def find_point(sheet: Sheet, label: str, field: str) -> Point:
    points = sheet.kind.points
    for point in points:
        if point.label == label or (not label and len(points) == 1):
            return point
    raise ValidationError({field: f"{sheet.kind.name} has no point “{label}”. {_choose(p.label for p in points)}"})


def _choose(names: Iterable[str]) -> str:
    quoted = [f"“{name}”" for name in names]
    listed = ", ".join(quoted[:MOST_CHOICES])
    if len(quoted) > MOST_CHOICES:
        listed += " and so on"
    return f"Choose from {listed}."
