"""A comparison's first page."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from kcportal.comparisons.access import Actor
from kcportal.comparisons.flaws import flaws
from kcportal.comparisons.guards import member_view
from kcportal.comparisons.models import pilot_among
from kcportal.comparisons.stages import Stage
from kcportal.reports.executive import current_executive_draft
from kcportal.reports.reading import versions_for

from .. import progress
from ..awaited import awaited
from ..navigation import other_sections
from ..tasklist import task_list


@require_safe
@member_view
def overview(request: HttpRequest, actor: Actor) -> HttpResponse:
    comparison = actor.comparison
    laboratories = list(comparison.laboratories.taking_part())
    # The coordinator is warned of flaws once the laboratories have begun to rely on the protocol.
    shows_flaws = actor.may_coordinate and (comparison.agreed_at or comparison.first_signed_at)
    issued = next((version for version in versions_for(actor) if version.issued_at), None)
    measurand_count = len(list(comparison.protocol.measurands())) - comparison.withdrawn_measurands.count()
    pilot = pilot_among(laboratories)
    coordinators = comparison.members.active().filter(is_coordinator=True).select_related("user")
    is_planner = actor.oversees and comparison.stage == Stage.PLANNING
    context = {
        "title": "Overview",
        "stages": progress.stages(comparison),
        "rows": task_list({comparison.pk: actor}),
        "awaited": awaited({comparison.pk: actor}).get(comparison.pk),
        "other_sections": other_sections(actor),
        "checklist": progress.checklist(actor, laboratories) if is_planner else [],
        "flaws": flaws(comparison) if shows_flaws else [],
        "waits": progress.waits(actor, laboratories),
        "report": issued,
        "executive_draft": current_executive_draft(comparison) if actor.may_publish else None,
        "protocol": comparison.protocol,
        "measurands": measurand_count,
        "laboratories": laboratories,
        "pilot": pilot,
        "coordinators": coordinators,
    }
    return render(request, "portal/overview.html", context)
