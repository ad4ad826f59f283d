"""The date of a measurement, which the forms offer and the laboratory confirms."""

from datetime import date

from django.utils import timezone
from msgspec.structs import replace

from kcportal.circulation.models import Visit

from .content import Content, Entry
from .layout import Layout


def span_of(visit: Visit) -> tuple[date, date] | None:
    """The first and the last day on which the artefacts can have been measured. None if the visit has no dates."""
    # A route's first laboratory signs no receipt, so the schedule says when it began.
    first = visit.received_on or visit.start_due_on
    last = visit.departed_on or timezone.localdate(visit.signed_at)
    return (min(first, last), last) if first else None


def middle_of(visit: Visit) -> str:
    """In ISO form, or empty if the visit has no dates."""
    span = span_of(visit)
    if span is None:
        return ""
    first, last = span
    return (first + (last - first) / 2).isoformat()


def with_dates_offered(layout: Layout, content: Content) -> Content:
    """The content with the middle of the visit wherever the protocol asks for a date and there is none."""
    middle = middle_of(layout.visit) if layout.protocol.is_dated else ""
    if not middle:
        return content
    tables = dict(content.artefacts)
    for sheet in layout.sheets:
        table = content.table(sheet.key)
        points = dict(table.points)
        for point in sheet.points:
            entry = points.get(point.key, Entry())
            points[point.key] = replace(entry, date=entry.date or middle)
        tables[sheet.key] = replace(table, points=points)
    return replace(content, artefacts=tables)
