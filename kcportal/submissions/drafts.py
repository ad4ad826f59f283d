"""What someone has before them when they open a visit's forms. The pages, the API and uploads all ask here."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

import msgspec
from django.db.models import Q
from msgspec.structs import replace

from kcportal.circulation.models import Artefact, Visit
from kcportal.comparisons.access import Actor

from .content import Content, Entry, Facility, Table
from .layout import Layout, layouts_of
from .models import Draft, Revision, Upload
from .structure import fitted


@dataclass(frozen=True)
class Work:
    """A visit's forms as one person finds them."""

    layout: Layout
    content: Content
    version: int  # to hand back when saving
    saved_at: datetime | None  # None while nothing is unsigned


def work_on(actor: Actor, visit: Visit) -> Work:
    return work_on_each(actor, [visit])[0]


def work_on_each(actor: Actor, visits: Collection[Visit]) -> list[Work]:
    """For each visit: the actor's draft; without one, the signed results; without those, a start from the visit before.

    The number of queries does not grow with the visits. The caller has checked that the actor sees these
    laboratories' records.
    """
    drafts = _drafts_of(actor, visits)
    undrafted = [visit for visit in visits if drafts[visit.pk].data is None]
    signed = current_revisions_of(undrafted)
    previous = previous_revisions_of([visit for visit in undrafted if visit.pk not in signed])
    artefact_types = _artefact_types_in(previous.values())

    works = []
    for layout in layouts_of(actor.comparison, visits):
        key = layout.visit.pk
        draft = drafts[key]
        if draft.data is not None:
            content = msgspec.convert(draft.data, Content)
        elif key in signed:
            content = signed[key].content
        else:
            content = Content(reporting=layout.protocol.reporting)
            if key in previous:
                content = _carried_over(previous[key].content, layout, content, artefact_types)
        works.append(Work(layout, fitted(layout, content), draft.version, draft.saved_at))
    return works


def drafts_on_behalf(actor: Actor, visit: Visit) -> bool:
    """A laboratory's draft is private even from the pilot, so whoever types for it has a second draft."""
    return not actor.sees_drafts_of(visit.laboratory)


def draft_of(actor: Actor, visit: Visit) -> Draft:
    """The laboratory's own draft for its people, and the one on its behalf for others. It may not be saved yet."""
    return _drafts_of(actor, [visit])[visit.pk]


def _drafts_of(actor: Actor, visits: Collection[Visit]) -> dict[UUID, Draft]:
    own = [visit for visit in visits if not drafts_on_behalf(actor, visit)]
    others = [visit for visit in visits if drafts_on_behalf(actor, visit)]
    stored = Draft.objects.filter(Q(visit__in=own, on_behalf=False) | Q(visit__in=others, on_behalf=True))
    drafts = {draft.visit_id: draft for draft in stored}
    for visit in visits:
        if visit.pk not in drafts:
            drafts[visit.pk] = Draft(comparison=actor.comparison, visit=visit, on_behalf=drafts_on_behalf(actor, visit))
    return drafts


def uploads_seen(actor: Actor, visit: Visit) -> list[Upload]:
    """The files that the visit's signed results were read from, and those behind the actor's own draft."""
    seen = []
    for upload in visit.uploads.select_related("file__laboratory", "revision").defer("revision__data"):
        is_of_other_draft = upload.revision is None and upload.on_behalf != drafts_on_behalf(actor, visit)
        if not is_of_other_draft and actor.sees(upload.file.audience, upload.file.laboratory):
            seen.append(upload)
    return seen


def current_revision(visit: Visit) -> Revision | None:
    return visit.revisions.last()


def current_revisions_of(visits: Collection[Visit]) -> dict[UUID, Revision]:
    """By the key of each visit that has signed results."""
    return {revision.visit_id: revision for revision in Revision.objects.current().filter(visit__in=visits)}


def previous_revision(visit: Visit) -> Revision | None:
    return previous_revisions_of([visit]).get(visit.pk)


def previous_revisions_of(visits: Collection[Visit]) -> dict[UUID, Revision]:
    """By a visit's key: what its laboratory signed for the visit before it, if anything.

    A visit of another set at the same step counts too, because the pilot of a star measures all sets at step 1.
    """
    signed = Revision.objects.current().filter(visit__laboratory__in={visit.laboratory_id for visit in visits})
    latest_first = signed.order_by("-visit__step", "-visit__signed_at", "-number")
    by_laboratory = defaultdict(list)
    for row in latest_first.values("pk", "visit", "visit__laboratory", "visit__step"):
        by_laboratory[row["visit__laboratory"]].append(row)

    chosen = {}
    for visit in visits:
        for row in by_laboratory[visit.laboratory_id]:
            if row["visit__step"] <= visit.step and row["visit"] != visit.pk:
                chosen[visit.pk] = row["pk"]
                break
    revisions = Revision.objects.in_bulk(set(chosen.values()))
    return {key: revisions[pk] for key, pk in chosen.items()}


def with_previous(layout: Layout, content: Content) -> Content:
    """The content with form A.1 and the budgets, where they are still empty, as they were at the previous visit."""
    previous = previous_revision(layout.visit)
    if previous is None:
        return content
    return _carried_over(previous.content, layout, content, _artefact_types_in([previous]))


def as_before(facility: Facility, earlier: Facility) -> Facility:
    """Form A.1 with the earlier description. The measured conditions and the notes belong to each visit, and stay."""
    return replace(facility, answers=earlier.answers, technique=earlier.technique, diagram=earlier.diagram)


def _artefact_types_in(revisions: Iterable[Revision]) -> dict[UUID, str]:
    keys: set[UUID] = set()
    for revision in revisions:
        keys.update(revision.content.artefacts)
    return dict(Artefact.objects.filter(pk__in=keys).values_list("pk", "artefact_type"))


def _carried_over(earlier: Content, layout: Layout, content: Content, artefact_types: Mapping[UUID, str]) -> Content:
    """`content` with its empty parts taken from `earlier`. Budgets go by type, since the artefacts may be others."""
    tables = dict(content.artefacts)
    # A budget in per cent would be misread in a form that takes absolute uncertainties, and the reverse.
    if earlier.form.relative == content.form.relative:
        by_type = {kind: earlier.table(key) for key, kind in artefact_types.items() if key in earlier.artefacts}
        for sheet in layout.sheets:
            source, table = by_type.get(sheet.kind.key, Table()), content.table(sheet.key)
            if source.budget and not any(row.u for row in table.budget):
                tables[sheet.key] = _with_budget(table, source)
    facility = content.facility
    if not facility.is_described:
        facility = as_before(facility, earlier.facility)
    return replace(content, artefacts=tables, facility=facility)


def _with_budget(table: Table, source: Table) -> Table:
    """The degrees of freedom of Type B describe the budget, so they come with it."""
    points = dict(table.points)
    for key, entry in source.points.items():
        if entry.dof_b:
            points[key] = replace(points.get(key, Entry()), dof_b=entry.dof_b)
    return replace(table, points=points, budget=source.budget)
