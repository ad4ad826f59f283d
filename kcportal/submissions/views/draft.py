"""The choice of corrections, and the buttons that act on a whole draft."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_POST

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, member_view
from kcportal.web.pages import act, bind, form_page

from ..actions.drafts import discard_draft
from ..corrections import with_corrections
from ..drafts import with_previous
from ..forms import CorrectionsForm, VersionForm
from .frame import address, frame, open_work, save_work, tabs_of


@member_view
def corrections(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    work = open_work(actor, pk)
    tabs, visit = tabs_of(work), work.layout.visit
    expect(any(tab.key == "corrections" for tab in tabs))
    return form_page(
        request,
        bind(request, CorrectionsForm, work=work),
        lambda names: save_work(actor, work, with_corrections(work.layout, work.content, names)),
        then=address("check", visit) if visit.signed_at else tabs[1].url,
        message="The corrections are chosen. Their inputs are in each table, below its results.",
        template="submissions/corrections.html",
        context=frame(actor, work, "corrections"),
    )


@require_POST
@member_view
def reuse(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    work = open_work(actor, pk)
    return act(
        request,
        lambda: save_work(actor, work, with_previous(work)),
        then=address("visit", work.layout.visit),
        message="Form A.1 and the budgets that were empty are now as at your previous visit.",
    )


@member_view
def discard(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    work = open_work(actor, pk)
    visit = work.layout.visit
    return form_page(
        request,
        bind(request, VersionForm, initial={"version": work.version}),
        lambda version: discard_draft(actor, visit=visit, version=version),
        then=address("visit", visit),
        message="The draft is discarded.",
        template="comparisons/form_page.html",
        title="Discard the draft?",
        lead=f"{visit}. All that was typed and not signed is deleted. What is signed stays.",
        submit="Discard the draft",
        warning=True,
        cancel_url=address("visit", visit),
    )
