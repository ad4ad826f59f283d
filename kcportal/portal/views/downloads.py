"""A comparison's files that span the apps: its archive, and its technical protocol."""

from tempfile import TemporaryFile

from django.http import FileResponse, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import expect, member_view
from kcportal.comparisons.models import Audience
from kcportal.documents import to_pdf_apart
from kcportal.web.downloads import download, show_pdf

from ..archives.exporting import export_comparison


@member_view
def export(request: HttpRequest, actor: Actor) -> HttpResponseBase:
    expect(actor.may_export)
    if request.method != "POST":
        return render(request, "portal/export.html", {"title": "Download the archive"})
    file = TemporaryFile()  # noqa: SIM115 (the response closes it)
    export_comparison(actor, file)
    file.seek(0)
    record(actor, "comparison.exported", "Downloaded the comparison's archive.", Audience.EVALUATIONS)
    return download(file, f"{actor.comparison}.zip")


@require_safe
@member_view
def protocol_pdf(request: HttpRequest, actor: Actor) -> FileResponse:
    from ..technical_protocol import document  # imported here because it loads matplotlib, which is slow

    return show_pdf(to_pdf_apart(document(actor)), f"{actor.comparison} technical protocol.pdf")
