"""The Executive Report's files and its button. Its card is on the report's own page."""

from functools import partial
from uuid import UUID

from django.http import FileResponse, HttpRequest, HttpResponse
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from kcportal.comparisons import store
from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, get_part, member_view, require
from kcportal.web.downloads import download
from kcportal.web.pages import act

from ..actions.executive import issue_executive_report
from ..executive import KINDS, current_executive_draft
from ..models import ExecutiveReport


@require_safe
@member_view
def preview(request: HttpRequest, actor: Actor, kind: str) -> FileResponse:
    expect(actor.sees_executive_report(is_issued=False) and kind in KINDS)
    draft = current_executive_draft(actor.comparison)
    expect(draft is not None)
    assert draft is not None
    name, content = draft.file(kind, is_preview=True)
    return download(content, name)


@require_POST
@member_view
def issue(request: HttpRequest, actor: Actor) -> HttpResponse:
    require(actor.may_issue_executive_report)
    draft = current_executive_draft(actor.comparison)
    return act(
        request,
        partial(issue_executive_report, actor),
        then=reverse("reports:index", args=[actor.comparison.slug]) + "#executive",
        message="The Executive Report is issued.",
        replaces=draft.basis if draft else None,  # the coordinator vouches for the claims as they stood
    )


@require_safe
@member_view
def file(request: HttpRequest, actor: Actor, pk: UUID, kind: str) -> FileResponse:
    expect(actor.sees_executive_report(is_issued=True) and kind in KINDS)
    attachment = getattr(get_part(actor, ExecutiveReport, pk), kind)
    # An archive from another site can give a file any name, so that does not decide what opens it.
    return download(store.path(attachment.sha256).open("rb"), f"{attachment.name.removesuffix(f'.{kind}')}.{kind}")
