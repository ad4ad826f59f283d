"""What `drafts.work_on` finds for one visit, for many at once, in a number of queries that does not grow."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple
from uuid import UUID

import msgspec
from django.db.models import Q

from kcportal.circulation.models import Visit
from kcportal.comparisons.access import Actor

from ..content import Content
from ..drafts import Work, following
from ..layout import Layout, sheets_of, withdrawn_in
from ..models import Draft, Revision
from ..structure import fitted


class Standing(NamedTuple):
    work: Work
    signed: Revision | None
    previous: Revision | None


def standings(actor: Actor, visits: Collection[Visit]) -> Iterator[Standing]:
    """The caller has checked that the actor sees these laboratories' records."""
    drafts, revisions = _drafts(actor, visits), _revisions(visits)
    kinds = dict(actor.comparison.artefacts.values_list("pk", "artefact_type"))
    for layout in _layouts(actor, visits):
        signed, previous = revisions[layout.visit]
        draft = drafts.get(layout.visit.pk) or Draft()
        if draft.data is not None:
            content = msgspec.convert(draft.data, Content)
        elif signed:
            content = signed.content
        else:
            content = Content(reporting=layout.protocol.reporting)
            content = following(previous.content, layout, content, kinds) if previous else content
        yield Standing(Work(layout, fitted(layout, content), draft.version, draft.saved_at), signed, previous)


def _layouts(actor: Actor, visits: Collection[Visit]) -> Iterator[Layout]:
    protocol, withdrawn = actor.comparison.protocol, withdrawn_in(actor.comparison)
    rows = actor.comparison.visits.on_route().order_by().values_list("laboratory", "step", "artefacts__artefact_type")
    measured = defaultdict(list)
    for laboratory, step, kind in rows.distinct():
        measured[laboratory].append((step, kind))
    for visit in visits:
        before = {kind for step, kind in measured[visit.laboratory_id] if step < visit.step}
        yield Layout(visit, protocol, sheets_of(protocol, visit.artefacts.all(), withdrawn, before))


def _drafts(actor: Actor, visits: Collection[Visit]) -> dict[UUID, Draft]:
    own = [visit for visit in visits if actor.sees_drafts_of(visit.laboratory)]
    others = [visit for visit in visits if visit not in own]
    found = Draft.objects.filter(Q(visit__in=own, on_behalf=False) | Q(visit__in=others, on_behalf=True))
    return {draft.visit_id: draft for draft in found}


def _revisions(visits: Collection[Visit]) -> dict[Visit, list[Revision | None]]:
    """Each visit's current revision, and that of its laboratory's visit before."""
    current = Revision.objects.current().filter(visit__laboratory__in={visit.laboratory_id for visit in visits})
    latest_first = current.order_by("-visit__step", "-visit__signed_at")
    own, of_laboratory = {}, defaultdict(list)
    for pk, at, laboratory, step in latest_first.values_list("pk", "visit", "visit__laboratory", "visit__step"):
        own[at] = pk
        of_laboratory[laboratory].append((pk, at, step))

    def previous(visit: Visit) -> UUID | None:
        signed = of_laboratory[visit.laboratory_id]
        return next((pk for pk, at, step in signed if step <= visit.step and at != visit.pk), None)

    keys = {visit: (own.get(visit.pk), previous(visit)) for visit in visits}
    found = Revision.objects.in_bulk({pk for pair in keys.values() for pk in pair if pk})
    return {visit: [found[pk] if pk else None for pk in pair] for visit, pair in keys.items()}
