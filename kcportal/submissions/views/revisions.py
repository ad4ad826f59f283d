"""A signed revision: its receipt as a page and as a PDF, the content that was hashed, and signed scans."""

from typing import Any
from uuid import UUID

from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from kcportal import documents
from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, get_part, member_view, require
from kcportal.web.downloads import download
from kcportal.web.pages import bind, form_page

from ..actions.signing import attach_scan
from ..differences import differences
from ..files.certificate import certificate
from ..forms import ScanForm
from ..models import Revision
from ..receipts import file_name, layout_as_signed, particulars, receipt
from .check import answers_html


@require_safe
@member_view
def revision(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    signed = _get(actor, pk)
    visit = signed.visit
    layout = layout_as_signed(actor.comparison, signed)
    before = visit.revisions.filter(number=signed.number - 1).first()
    context = {
        "title": f"Results of {visit.laboratory}, revision {signed.number}",
        "revision": signed,
        "visit": visit,
        "is_superseded": visit.revisions.filter(number__gt=signed.number).exists(),
        "particulars": particulars(signed),
        "differences": differences(layout, before.content, signed.content) if before else [],
        "answers": answers_html(layout, signed.content),
        "scans": signed.scans.select_related("file"),
        "may_draft": actor.may_draft_results_of(visit.laboratory),
    }
    return render(request, "submissions/revision.html", context)


@require_safe
@member_view
def pdf(request: HttpRequest, actor: Actor, pk: UUID) -> FileResponse:
    signed = _get(actor, pk)
    return download(documents.to_pdf_apart(receipt(actor.comparison, signed)), f"{file_name(signed)}.pdf")


@require_safe
@member_view
def content(request: HttpRequest, actor: Actor, pk: UUID) -> FileResponse:
    signed = _get(actor, pk)
    return download(signed.content.canonical(), f"{file_name(signed)}.json")


@require_safe
@member_view
def dcc(request: HttpRequest, actor: Actor, pk: UUID) -> FileResponse:
    signed = _get(actor, pk)
    return download(certificate(actor.comparison, signed), f"{file_name(signed)}.xml")


@member_view
def scan(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    signed = _get(actor, pk)
    require(actor.may_draft_results_of(signed.visit.laboratory))

    def attach(scan: Any) -> None:
        attach_scan(actor, revision=signed, name=scan.name, content=scan.read())

    return form_page(
        request,
        bind(request, ScanForm),
        attach,
        then=signed.get_absolute_url(),
        message="The scan is attached.",
        template="comparisons/form_page.html",
        title="Attach a signed scan",
        lead=f"{signed.visit}, revision {signed.number}. Print the receipt's PDF, sign it, and scan it.",
        submit="Attach",
        cancel_url=signed.get_absolute_url(),
    )


def _get(actor: Actor, pk: UUID) -> Revision:
    signed = get_part(actor, Revision.objects.select_related("visit__laboratory", "visit__set"), pk)
    expect(actor.sees_records_of(signed.visit.laboratory))
    signed.comparison = actor.comparison
    return signed
