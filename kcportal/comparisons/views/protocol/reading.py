from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from kcportal import sheets
from kcportal.web.downloads import download

from ... import link_table
from ...access import Actor
from ...actions.protocol import working_version
from ...amendments import changes_in
from ...flaws import flaws
from ...guards import member_view
from ...models import Laboratory, ProtocolVersion
from ...stages import Stage
from ...statements import points_of, statements, with_unit
from .common import needs_of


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
    rows = list(link_table.rows_of(protocol, link_table.acronyms_in(comparison))) or [
        link_table.Row(kind.name, point.label, acronym) for kind, point in protocol.measurands() for acronym in acronyms
    ]
    return download(sheets.write_xlsx({"Link table": link_table.cells_of(rows)}), f"{comparison} link table.xlsx")


def _show(request: HttpRequest, actor: Actor, number: int | None) -> HttpResponse:
    comparison = actor.comparison
    versions = list(comparison.protocol_versions.select_related("ballot"))
    current = next(each for each in versions if each.state == ProtocolVersion.State.IN_FORCE)
    shown = current if number is None else next((each for each in versions if each.number == number), None)
    if shown is None:
        raise Http404
    protocol, working = shown.protocol, versions[-1]
    context = {
        "title": "Protocol"
        if shown == current
        else f"Amendment {shown.number - 1}"
        if shown == working
        else str(shown),
        "version": shown,
        "versions": versions,
        "working": working,
        "protocol": protocol,
        "editable": actor.may_coordinate and shown == working,
        "needs": needs_of(actor, protocol) if shown.agreed_at is None else [],
        "flaws": flaws(comparison) if shown == current and comparison.stage != Stage.PLANNING else [],
        "changes": changes_in(shown) if number else [],
        "stated": statements(protocol),
        "artefacts": [
            (kind, with_unit(kind.nominal, protocol.unit), points_of(kind)) for kind in protocol.artefact_types
        ],
        "laboratories": comparison.laboratories.taking_part(),
        "links": list(link_table.rows_of(protocol, link_table.acronyms_in(comparison))),
        "unlinked": link_table.unlinked(protocol),
        "scale": link_table.scale_of(protocol),
    }
    return render(request, "comparisons/protocol/protocol.html", context)
