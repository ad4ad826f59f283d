"""The page that shows every answer as it was understood, and takes the signature."""

from functools import cache
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse

from kcportal import documents
from kcportal.circulation.models import Visit
from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import member_view
from kcportal.comparisons.models import Ballot
from kcportal.comparisons.reach import email_to_laboratories
from kcportal.web.pages import bind, form_page

from ..actions.proposals import propose_draft
from ..actions.signing import as_it_would_be_signed, sign_draft
from ..cells import conversions
from ..content import Content
from ..differences import differences
from ..drafts import WorkingCopy, current_revision, work_on
from ..forms import SignatureForm
from ..grid.pages import pages_of
from ..layout import Layout
from ..models import Revision
from ..plausibility import warnings
from ..presentation import sections
from ..remarks import Remark
from .frame import address, frame, open_visit
from .table import CHECKED


@member_view
def check(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    visit = open_visit(actor, pk)
    signed = current_revision(visit)
    # Once Draft A has shown everyone's results, a laboratory changes its own only if all agree.
    by_ballot = not actor.may_enter_results_of(visit.laboratory)
    # The action checks the draft itself, so a signature needs the page only if it is refused.
    page = cache(lambda: _page(actor, visit, signed) | {"by_ballot": by_ballot})
    shown = request.POST.get("sha256") or page()["sha256"]
    is_change = signed is not None and signed.sha256 != shown
    reason_help = _who_reads_the_reason(visit, by_ballot) if is_change or by_ballot else ""
    # A signature may replace another's, and what was written for the pilot alone may by now go to every laboratory.
    replaces = {}
    if reason_help:
        replaces["The signed results"] = f"Revision {signed.number}, signed by {signed.signer}" if signed else ""
        replaces["Who reads your reason"] = reason_help

    def sign(sha256: str, reason: str = "") -> Ballot | Revision:
        if by_ballot:
            return propose_draft(actor, visit=visit, sha256=sha256, reason=reason)
        return sign_draft(actor, visit=visit, sha256=sha256, reason=reason)

    message = "The results are signed. This is the receipt."
    if by_ballot:
        message = f"The ballot is open. {email_to_laboratories(actor.comparison)}"
    return form_page(
        request,
        bind(request, SignatureForm, reason_help=reason_help, replaces=replaces),
        sign,
        then=lambda outcome: outcome.get_absolute_url(),
        message=message,
        template="submissions/check.html",
        context=page,
    )


def answers_html(layout: Layout, content: Content) -> list[tuple[str, str]]:
    return [(section.title, documents.html_blocks(section.blocks)) for section in sections(layout, content)]


def _page(actor: Actor, visit: Visit, signed: Revision | None) -> dict[str, Any]:
    """The draft's problems, or else its answers."""
    work = work_on(actor, visit)
    validated = as_it_would_be_signed(work.layout, work.content)
    content = validated.content
    page = frame(actor, work, "check") | {"sha256": content.sha256()}
    if validated.problems:
        return page | {"problems": _linked(work, validated.problems)}
    return page | {
        "warnings": _linked(work, warnings(work.layout, content)),
        "has_sums": _leaves_a_total_empty(work.content),
        "converted": _typed_as_relative(work, content),
        "answers": answers_html(work.layout, content),
        "signed": signed,
        "has_draft": work.saved_at is not None,
        "differences": differences(work.layout, signed.content, content) if signed else [],
    }


def _leaves_a_total_empty(draft: Content) -> bool:
    entries = [variant.entry for variant in draft.variants if variant.entry is not None]
    for table in draft.artefacts.values():
        entries += [*table.points.values(), *table.before_cleaning.values()]
    return any(entry.u_a and not entry.total for entry in entries)


def _typed_as_relative(work: WorkingCopy, understood: Content) -> list[str]:
    """A line for each uncertainty of the tables that was typed as relative and is signed as absolute."""
    if understood.form.relative:
        return []
    lines: list[str] = []
    for sheet in work.layout.sheets:
        lines += conversions(sheet, work.content.table(sheet.key), understood.table(sheet.key))
    return lines


def _who_reads_the_reason(visit: Visit, by_ballot: bool) -> str:
    if by_ballot:
        return "All laboratories read this with the old and new values, and the report prints it."
    if visit.laboratory.could_see_others:
        return "The laboratory can see the others' results, so the report prints this with the old and new values."
    return "The pilot and the coordinator read this. The earlier revision is kept."


def _linked(work: WorkingCopy, remarks: list[Remark]) -> list[tuple[Remark, str]]:
    """Each remark with the address of the cell or the page where it can be mended."""
    visit = work.layout.visit
    table = address("table", visit)
    pages = {}
    for page in pages_of(work.layout, work.content):
        for sheet in page.sheets:
            pages[sheet.key] = table + page.query

    def link(remark: Remark) -> str:
        if remark.path[0] == "facility":
            return address("facility", visit)
        if remark.path[0] == "variants":
            return address("variants", visit)
        for artefact, url in pages.items():
            if artefact in remark.path:
                return f"{url}&{CHECKED}#{remark.field}"
        return table

    return [(remark, link(remark)) for remark in remarks]
