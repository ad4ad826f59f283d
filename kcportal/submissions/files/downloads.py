"""The files to fill in."""

from uuid import UUID

from django.http import FileResponse, HttpRequest
from django.views.decorators.http import require_safe

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, member_view, require
from kcportal.web.downloads import download

from ..drafts import WorkingCopy
from ..views.frame import open_work
from .word import word_form as write_word_form


@require_safe
@member_view
def workbook(request: HttpRequest, actor: Actor, pk: UUID) -> FileResponse:
    from .workbook import workbook as write  # openpyxl is slow to import

    work = open_work(actor, pk)
    return download(write(work), f"{_name(work)}.xlsx")


@require_safe
@member_view
def word_form(request: HttpRequest, actor: Actor, pk: UUID) -> FileResponse:
    work = open_work(actor, pk)
    return download(write_word_form(work), f"{_name(work)}.docx")


@require_safe
@member_view
def long_table(request: HttpRequest, actor: Actor) -> FileResponse:
    from .long_table import long_table as write

    expect(actor.oversees)
    require(actor.may_upload_many)
    return download(write(actor), f"{actor.comparison} results.xlsx")


def _name(work: WorkingCopy) -> str:
    visit = work.layout.visit
    return f"{visit.comparison} {visit.laboratory} set {visit.set.name} step {visit.step}"
