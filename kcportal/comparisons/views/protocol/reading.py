"""The protocol's page, in each of its versions, and its link table."""

from typing import Any

from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from kcportal import sheets
from kcportal.web.downloads import download

from ... import link_table
from ...access import Actor
from ...actions.protocol import needs, working_version
from ...amendments import changes_in
from ...flaws import flaws, per_cent_of_zero
from ...guards import member_view
from ...models import Laboratory, ProtocolVersion
from ...protocol import Protocol
from ...stages import Stage
from ...statements import nominal_of, one_way_statements, points_of, statements


@require_safe
@member_view
def in_force(request: HttpRequest, actor: Actor) -> HttpResponse:
    return _show(request, actor, None)


@require_safe
@member_view
def version(request: HttpRequest, actor: Actor, number: int) -> HttpResponse:
    return _show(request, actor, number)


@require_safe
@member_view
def link_workbook(request: HttpRequest, actor: Actor) -> FileResponse:
    """The link table as it stands; before there is one, a row to fill in for each measurand and link laboratory."""
    comparison = actor.comparison
    protocol = working_version(comparison).protocol
    linking = comparison.laboratories.taking_part().exclude(kind=Laboratory.Kind.PARTICIPANT)
    acronyms = [laboratory.acronym for laboratory in linking] or [""]
    rows = list(link_table.rows_of(protocol, link_table.acronyms_in(comparison)))
    if not rows:
        for kind, point in protocol.measurands():
            rows += [link_table.NamedLink(kind.name, point.label, acronym) for acronym in acronyms]
    return download(sheets.write_xlsx({"Link table": link_table.cells_of(rows)}), f"{comparison} link table.xlsx")


def _show(request: HttpRequest, actor: Actor, number: int | None) -> HttpResponse:
    comparison = actor.comparison
    versions = list(comparison.protocol_versions.select_related("ballot"))
    current = next(each for each in versions if each.state == ProtocolVersion.State.IN_FORCE)
    working = versions[-1]
    shown = current
    if number is not None:
        shown = get_object_or_404(comparison.protocol_versions.select_related("ballot"), number=number)
    protocol = shown.protocol

    acronyms = link_table.acronyms_in(comparison)
    stated = statements(protocol, acronyms)
    if comparison.deadline:
        stated["allowances"] = one_way_statements(comparison.deadline)

    if shown == current:
        title = "Protocol"
    elif shown == working:
        title = f"Amendment {shown.number - 1}"
    else:
        title = str(shown)
    artefacts = [
        (kind, nominal_of(kind, protocol), points_of(kind, protocol.unit_of(kind))) for kind in protocol.artefact_types
    ]
    is_in_use = shown == current and comparison.stage != Stage.PLANNING
    context = {
        "title": title,
        "version": shown,
        "versions": versions,
        "working": working,
        "protocol": protocol,
        "editable": actor.may_coordinate and shown == working,
        "needs": needs_of(actor, protocol) if shown.agreed_at is None else [],
        "flaws": flaws(comparison) if is_in_use else [],
        "per_cent_of_zero": per_cent_of_zero(protocol) if shown == working else "",
        "changes": changes_in(shown) if number else [],
        "stated": stated,
        "artefacts": artefacts,
        "laboratories": comparison.laboratories.taking_part(),
        "links": list(link_table.rows_of(protocol, acronyms)),
        "unlinked": link_table.unlinked(protocol),
        "scale": link_table.scale_of(protocol),
    }
    return render(request, "comparisons/protocol/protocol.html", context)


def address(actor: Actor, name: str = "protocol", *arguments: object) -> str:
    return reverse(f"comparisons:{name}", args=[actor.comparison.slug, *arguments])


def needs_of(actor: Actor, protocol: Protocol) -> list[dict[str, Any]]:
    """What is missing, each with the address of the page that mends it."""
    missing = []
    for text, step in needs(actor.comparison, protocol).items():
        # What no step of the editor mends is a laboratory that is missing.
        url = address(actor, "protocol-step", step) if step else address(actor, "laboratories")
        missing.append({"text": text, "step": step, "url": url})
    return missing
