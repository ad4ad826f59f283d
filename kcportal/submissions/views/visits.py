"""The Results tab, and the way in to one visit's forms."""

from datetime import date
from typing import Any, NamedTuple
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from kcportal.circulation import status
from kcportal.circulation.models import Visit
from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import member_view
from kcportal.comparisons.models import Ballot

from ..drafts import drafts_on_behalf, uploads_seen, with_previous, work_on
from ..models import Revision
from .frame import get_visit, may_go_unmeasured, offers_variants, tabs_of


class ListedVisit(NamedTuple):
    """A row of the Results tab, with only what the actor may see of the visit."""

    visit: Visit
    label: str
    tone: str
    is_open: bool  # to this actor
    revision: Revision | None = None
    has_draft: bool = False

    @property
    def due_on(self) -> date | None:
        """The day for its results, if any are expected and its dates still hold."""
        is_due = self.visit.expects_results and not self.visit.is_held_up(timezone.localdate())
        return self.visit.results_due_on if is_due else None


@require_safe
@member_view
def index(request: HttpRequest, actor: Actor) -> HttpResponse:
    comparison = actor.comparison
    visits = comparison.visits.on_route().select_related("laboratory", "set")
    revisions = {each.visit_id: each for each in comparison.revisions.current().defer("data")}
    drafts = set(comparison.drafts.exclude(saved_at=None).values_list("visit", "on_behalf"))
    own, others, expected = [], [], []
    for visit in visits:
        if not actor.sees_forms_of(visit.laboratory):
            continue
        has_draft = (visit.pk, drafts_on_behalf(actor, visit)) in drafts
        listed = _listed(actor, visit, revisions.get(visit.pk), has_draft)
        if actor.works_for(visit.laboratory):
            own.append(listed)
        else:
            others.append(listed)
        if visit.expects_results:
            expected.append(visit)
    context = {
        "title": "Results",
        "own": sorted(own, key=lambda each: (not each.visit.awaits_results, each.visit.step)),
        "others": sorted(others, key=lambda each: (each.visit.laboratory.position, each.visit.step)),
        "signed": sum(each.signed_at is not None for each in expected),
        "expected": len(expected),
    }
    return render(request, "submissions/index.html", context)


@require_safe
@member_view
def visit(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    visit = get_visit(actor, pk)
    laboratory = visit.laboratory
    context = {
        "title": f"Results of {laboratory}: {visit.which}",
        "visit": visit,
        "on_behalf": not actor.works_for(laboratory),
        "revisions": list(visit.revisions.select_related("comparison").defer("data").reverse()),
        "uploads": uploads_seen(actor, visit),
        "by_ballot": actor.may_propose_change_for(laboratory),
        "ballot": Ballot.objects.filter(proposals__visit=visit, state=Ballot.State.OPEN).first(),
    }
    if actor.may_draft_results_of(laboratory) and visit.has_begun:
        context |= _forms(actor, visit)
    return render(request, "submissions/visit.html", context)


def _forms(actor: Actor, visit: Visit) -> dict[str, Any]:
    work = work_on(actor, visit)
    tabs = tabs_of(work)
    unfinished = next(tab for tab in tabs if not tab.is_done and tab.key != "corrections")
    return {
        "work": work,
        "tabs": tabs,
        "next": tabs[-1] if visit.signed_at else unfinished,
        "offers_variants": offers_variants(work),
        "may_go_unmeasured": may_go_unmeasured(actor, visit),
        "may_reuse": work.saved_at and with_previous(work) != work.content,
    }


def _listed(actor: Actor, visit: Visit, revision: Revision | None, has_draft: bool) -> ListedVisit:
    label, tone = status.results(visit, timezone.localdate())
    if not visit.laboratory.takes_part:
        label, tone = visit.laboratory.get_status_display(), "neutral"
    if not actor.sees_records_of(visit.laboratory):
        return ListedVisit(visit, label, tone, is_open=False)
    return ListedVisit(visit, label, tone, visit.has_begun, revision, has_draft)
