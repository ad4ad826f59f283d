"""The names under which the API knows a visit's artefacts and points."""

from collections import Counter
from collections.abc import Iterable

from django.core.exceptions import ValidationError

from kcportal.comparisons.protocol import Point

from ..layout import Layout, Sheet

MOST_CHOICES = 30  # in a message


def named_sheets(layout: Layout) -> dict[str, Sheet]:
    """By the name of the type, unless two artefacts of the visit share it."""
    counts = Counter(sheet.kind.name for sheet in layout.sheets)
    return {
        sheet.kind.name if counts[sheet.kind.name] == 1 else sheet.artefact.serial: sheet for sheet in layout.sheets
    }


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
    return f"Choose from {', '.join(quoted[:MOST_CHOICES])}{' and so on' if quoted[MOST_CHOICES:] else ''}."
