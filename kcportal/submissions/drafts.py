"""What someone has before them when they open a visit's forms. The pages, the API and uploads all ask here."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

import msgspec
from django.utils.functional import cached_property
from msgspec.structs import replace

from kcportal.circulation.models import Artefact, Visit
from kcportal.comparisons.access import Actor

from .content import ArtefactTable, Content, Entry, Facility
from .dates import with_dates_offered
from .layout import Layout, layout_of, layouts_of
from .models import Draft, Revision, Upload
from .structure import fitted


@dataclass
class WorkingCopy:
    """A visit's forms as one person finds them."""

    layout: Layout
    content: Content
    version: int  # to hand back when saving
    saved_at: datetime | None  # None while nothing is unsigned

    @cached_property
    def signed(self) -> Revision | None:
        """The visit's current revision."""
        return current_revision(self.layout.visit)

    @cached_property
    def previous(self) -> Revision | None:
        """That of the laboratory's visit before."""
        return previous_revision(self.layout.visit)


def work_on(actor: Actor, visit: Visit) -> WorkingCopy:
    """As `work_on_each`. Someone who is typing has a draft, and then a revision is read only if it is asked for."""
    draft = draft_of(actor, visit)
    if draft.data is None:
        return _work_from(actor, [visit], {visit.pk: draft})[0]
    layout = layout_of(actor.comparison, visit)
    return WorkingCopy(layout, fitted(layout, msgspec.convert(draft.data, Content)), draft.version, draft.saved_at)


def work_on_each(actor: Actor, visits: Collection[Visit]) -> list[WorkingCopy]:
    """For each visit: the actor's draft; without one, the signed results; without those, a start from the visit before.

    The number of queries does not grow with the visits. The caller has checked that the actor sees these
    laboratories' records.
    """
    return _work_from(actor, visits, _drafts_of(actor, visits))


def _work_from(actor: Actor, visits: Collection[Visit], drafts: Mapping[UUID, Draft]) -> list[WorkingCopy]:
    revisions = _revisions_of(visits)
    artefact_types = {}
    if any(previous for _, previous in revisions.values()):
        artefact_types = dict(actor.comparison.artefacts.values_list("pk", "artefact_type"))

    works = []
    for layout in layouts_of(actor.comparison, visits):
        draft = drafts[layout.visit.pk]
        signed, previous = revisions[layout.visit.pk]
        if draft.data is not None:
            content = msgspec.convert(draft.data, Content)
        elif signed:
            content = signed.content
        else:
            content = Content(reporting=layout.protocol.reporting)
            if previous:
                content = _carried_over(previous.content, layout, content, artefact_types)
        if draft.data is None:
            content = with_dates_offered(layout, content)
        work = WorkingCopy(layout, fitted(layout, content), draft.version, draft.saved_at)
        work.signed, work.previous = signed, previous  # or each would cost a query
        works.append(work)
    return works


def drafts_on_behalf(actor: Actor, visit: Visit) -> bool:
    """A laboratory's draft is private even from the pilot, so whoever types for it has a second draft."""
    return not actor.sees_drafts_of(visit.laboratory)


def draft_of(actor: Actor, visit: Visit) -> Draft:
    """The laboratory's own draft for its people, and the one on its behalf for others. It may not be saved yet."""
    return _drafts_of(actor, [visit])[visit.pk]


def _drafts_of(actor: Actor, visits: Collection[Visit]) -> dict[UUID, Draft]:
    stored = {(draft.visit_id, draft.on_behalf): draft for draft in Draft.objects.filter(visit__in=visits)}
    drafts = {}
    for visit in visits:
        on_behalf = drafts_on_behalf(actor, visit)
        draft = stored.get((visit.pk, on_behalf))
        drafts[visit.pk] = draft or Draft(comparison=actor.comparison, visit=visit, on_behalf=on_behalf)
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


def previous_revision(visit: Visit) -> Revision | None:
    _, previous = _revisions_of([visit])[visit.pk]
    return previous


def _revisions_of(visits: Collection[Visit]) -> dict[UUID, tuple[Revision | None, Revision | None]]:
    """By a visit's key: its current revision, and what its laboratory signed for the visit before it.

    Another set's visit at the same step counts as one before, because the pilot of a star measures all sets at step 1.
    """
    theirs = Revision.objects.filter(visit__laboratory__in={visit.laboratory_id for visit in visits})
    latest_first = theirs.order_by("-visit__step", "-visit__signed_at", "-number")
    current = {}  # by a visit's key, that of its latest revision
    signed_visits = defaultdict(list)
    for revision, key, laboratory, step in latest_first.values_list("pk", "visit", "visit__laboratory", "visit__step"):
        if key not in current:
            current[key] = revision
            signed_visits[laboratory].append((key, step))

    before = {}
    for visit in visits:
        for key, step in signed_visits[visit.laboratory_id]:
            if step <= visit.step and key != visit.pk:
                before[visit.pk] = key
                break

    # A revision is large, so only those that were chosen are loaded.
    wanted = {visit.pk for visit in visits} | set(before.values())
    chosen = Revision.objects.in_bulk([current[key] for key in wanted if key in current])
    loaded = {revision.visit_id: revision for revision in chosen.values()}
    found = {}
    for visit in visits:
        previous = loaded[before[visit.pk]] if visit.pk in before else None
        found[visit.pk] = (loaded.get(visit.pk), previous)
    return found


def with_previous(work: WorkingCopy) -> Content:
    """Its content with form A.1 and the budgets, where they are still empty, as they were at the previous visit."""
    if work.previous is None:
        return work.content
    earlier = work.previous.content
    artefact_types = Artefact.objects.filter(pk__in=earlier.artefacts).values_list("pk", "artefact_type")
    return _carried_over(earlier, work.layout, work.content, dict(artefact_types))


def as_before(facility: Facility, earlier: Facility) -> Facility:
    """Form A.1 with the earlier description. The measured conditions and the notes belong to each visit, and stay."""
    return replace(earlier, unchanged=facility.unchanged, conditions=facility.conditions, notes=facility.notes)


def _carried_over(earlier: Content, layout: Layout, content: Content, artefact_types: Mapping[UUID, str]) -> Content:
    """`content` with its empty parts taken from `earlier`. Budgets go by type, since the artefacts may be others."""
    tables = dict(content.artefacts)
    # A budget in per cent would be misread in a form that takes absolute uncertainties, and the reverse.
    if earlier.form.relative == content.form.relative:
        by_type = {kind: earlier.table(key) for key, kind in artefact_types.items() if key in earlier.artefacts}
        for sheet in layout.sheets:
            source, table = by_type.get(sheet.kind.key, ArtefactTable()), content.table(sheet.key)
            if source.budget and not any(row.u for row in table.budget):
                tables[sheet.key] = _with_budget(table, source)
    facility = content.facility
    if not facility.is_described:
        facility = as_before(facility, earlier.facility)
    return replace(content, artefacts=tables, facility=facility)


def _with_budget(table: ArtefactTable, source: ArtefactTable) -> ArtefactTable:
    """The degrees of freedom of Type B describe the budget, so they come with it."""
    points = dict(table.points)
    for key, entry in source.points.items():
        if entry.dof_b:
            points[key] = replace(points.get(key, Entry()), dof_b=entry.dof_b)
    return replace(table, points=points, budget=source.budget)
