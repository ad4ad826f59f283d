"""What someone has before them when they open a visit's forms."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

import msgspec
from django.db.models import TextField
from django.db.models.functions import Cast
from msgspec.structs import replace

from kcportal.circulation.models import Artefact, Visit
from kcportal.comparisons.access import Actor

from .content import Content, Entry, Facility, Table
from .layout import Layout, layout_of
from .models import Draft, Revision
from .structure import fitted


@dataclass(frozen=True)
class Work:
    layout: Layout
    content: Content
    version: int  # to hand back when saving
    saved_at: datetime | None  # None while nothing is unsigned


def work_on(actor: Actor, visit: Visit) -> Work:
    """Their draft; without one, the signed results; without those, a start from the previous visit.

    The caller has checked that the actor sees the laboratory's records.
    """
    layout = layout_of(actor.comparison, visit)
    drafts = Draft.objects.filter(visit=visit, on_behalf=not actor.sees_drafts_of(visit.laboratory))
    # Decoded straight from its text, a large draft takes half the time.
    found = drafts.values_list(Cast("data", TextField()), "version", "saved_at").first()
    text, version, saved_at = found or (None, 0, None)
    if text is not None:
        content = msgspec.json.decode(text, type=Content)
    else:
        signed = current_revision(visit)
        content = signed.content if signed else with_previous(layout, Content(reporting=layout.protocol.reporting))
    return Work(layout, fitted(layout, content), version, saved_at)


def draft_of(actor: Actor, visit: Visit) -> Draft:
    """The laboratory's own draft for its people, and the one on its behalf for others. It may not be saved yet."""
    on_behalf = not actor.sees_drafts_of(visit.laboratory)
    found = Draft.objects.filter(visit=visit, on_behalf=on_behalf).first()
    return found or Draft(comparison=actor.comparison, visit=visit, on_behalf=on_behalf)


def current_revision(visit: Visit) -> Revision | None:
    return visit.revisions.last()


def previous_revision(visit: Visit) -> Revision | None:
    """What the laboratory signed for its visit before this one; at the same step, for another set."""
    others = Revision.objects.filter(visit__laboratory=visit.laboratory_id, visit__step__lte=visit.step)
    return others.exclude(visit=visit).order_by("visit__step", "visit__signed_at", "number").last()


def with_previous(layout: Layout, content: Content) -> Content:
    """Form A.1 and the budgets, where they are still empty, as they were at the previous visit."""
    previous = previous_revision(layout.visit)
    if previous is None:
        return content
    earlier = previous.content
    kinds = Artefact.objects.filter(pk__in=earlier.artefacts).values_list("pk", "artefact_type")
    return following(earlier, layout, content, dict(kinds))


def following(earlier: Content, layout: Layout, content: Content, kinds: Mapping[UUID, str]) -> Content:
    """`kinds` has the type of each earlier artefact."""
    tables = dict(content.artefacts)
    if earlier.form.relative == content.form.relative:
        by_kind = {kind: earlier.table(key) for key, kind in kinds.items() if key in earlier.artefacts}
        for sheet in layout.sheets:
            source, table = by_kind.get(sheet.kind.key, Table()), content.table(sheet.key)
            if source.budget and not any(row.u for row in table.budget):
                tables[sheet.key] = _with_budget(table, source)
    facility = content.facility if content.facility.is_described else as_before(content.facility, earlier.facility)
    return replace(content, artefacts=tables, facility=facility)


def as_before(facility: Facility, earlier: Facility) -> Facility:
    return replace(facility, answers=earlier.answers, technique=earlier.technique, diagram=earlier.diagram)


def _with_budget(table: Table, source: Table) -> Table:
    points = dict(table.points)
    for key, entry in source.points.items():
        if entry.dof_b:
            points[key] = replace(points.get(key, Entry()), dof_b=entry.dof_b)
    return replace(table, points=points, budget=source.budget)
