"""The report's own page, and each version with its files."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from kcportal.comparisons import store
from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import member_view
from kcportal.web.downloads import download, show_pdf

from .. import reading
from ..actions import versions
from ..executive import current_executive_draft
from ..models import Version
from ..status import VersionStatus


@require_safe
@member_view
def index(request: HttpRequest, actor: Actor) -> HttpResponse:
    comparison = actor.comparison
    seen = reading.versions_for(actor)
    page: dict[str, Any] = {
        "title": "Report",
        "versions": seen,
        "version_status": VersionStatus(actor, seen[0]) if seen else None,
    }
    if actor.sees_executive_report(is_issued=True):
        page["executive_reports"] = comparison.executive_reports.all()
    if actor.sees_executive_report(is_issued=False):
        page["executive_draft"] = current_executive_draft(comparison)
    if actor.may_evaluate:
        page |= {
            "next_name": str(reading.next_version_name(comparison)),
            "run": reading.latest_run(comparison),
            "unanswered": reading.unanswered_comments(comparison).select_related("version", "comparison"),
        }
    return render(request, "reports/index.html", page | {"address": reading.public_address(comparison)})


@require_POST
@member_view
def generate(request: HttpRequest, actor: Actor) -> HttpResponse:
    try:
        return redirect(versions.generate(actor))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect("reports:index", actor.comparison.slug)


@require_safe
@member_view
def version_page(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    version = reading.get_version(actor, pk)
    page = {
        "title": str(version),
        "version": version,
        "version_status": VersionStatus(actor, version),
        "contents": reading.contents(version),
        "comments": version.comments.select_related("comparison"),
    }
    return render(request, "reports/version.html", page)


@require_safe
@member_view
def file(request: HttpRequest, actor: Actor, pk: UUID, kind: str) -> FileResponse:
    return hand_over(reading.get_version(actor, pk), kind)


def hand_over(version: Version, kind: str) -> FileResponse:
    """One of the version's files. The PDF opens in the browser, and the others are saved."""
    attachment = version.file(kind)
    if attachment is None:
        raise Http404
    content = store.path(attachment.sha256).open("rb")
    # An archive from another site can call any file a report. So its name does not decide what opens it, and its PDF
    # is not shown under this site's address.
    ending = "csv" if kind in Version.TABLES else kind
    name = f"{attachment.name.removesuffix(f'.{ending}')}.{ending}"
    if kind == "pdf" and not version.comparison.events.filter(kind="comparison.imported").exists():
        return show_pdf(content, name)
    return download(content, name)
