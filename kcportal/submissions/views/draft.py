"""Form A.1, the choice of corrections, and the buttons that act on a whole draft."""

from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_POST
from msgspec.structs import replace

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, member_view
from kcportal.web.pages import act, bind, form_page

from ..actions.drafts import StaleDraftError, attach_diagram, discard_draft, save_draft
from ..content import Content
from ..corrections import with_corrections
from ..differences import differences
from ..drafts import Work, previous_revision, with_previous
from ..forms import CorrectionsForm, FacilityForm, VersionForm
from .frame import address, frame, open_work, tabs_of


@member_view
def facility(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    work = open_work(actor, pk)
    visit, context = work.layout.visit, frame(actor, work, "facility")
    context["opened"] = Content(facility=work.content.facility).sha256()
    form = bind(request, FacilityForm, work=work, has_previous=previous_revision(visit) is not None)

    def save(opened: str, diagram: Any, **typed: Any) -> None:
        answers = form.answers()
        if opened != context["opened"]:
            context["both"] = differences(work.layout, work.content, replace(work.content, facility=answers))
            raise StaleDraftError
        if diagram:
            picture = attach_diagram(actor, visit=visit, name=diagram.name, content=diagram.read())
            answers = replace(answers, diagram=picture.pk)
        _save(actor, work, replace(work.content, facility=answers))

    return form_page(
        request, form, save, then=context["next"].url, template="submissions/facility.html", context=context
    )


@member_view
def corrections(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    work = open_work(actor, pk)
    tabs, visit = tabs_of(work), work.layout.visit
    expect(any(tab.key == "corrections" for tab in tabs))
    return form_page(
        request,
        bind(request, CorrectionsForm, work=work),
        lambda names: _save(actor, work, with_corrections(work.layout, work.content, names)),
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
        lambda: _save(actor, work, with_previous(work.layout, work.content)),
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


def _save(actor: Actor, work: Work, content: Content) -> None:
    if content != work.content:
        save_draft(actor, visit=work.layout.visit, content=content, version=work.version)
