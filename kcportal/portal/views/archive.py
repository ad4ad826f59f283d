from tempfile import TemporaryFile

from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render

from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import expect, member_view
from kcportal.comparisons.models import Audience
from kcportal.web.downloads import download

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
