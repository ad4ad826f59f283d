"""The pilot's board."""

from django.core.paginator import Paginator
from django.db.models import Count, Exists, OuterRef, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from kcportal.circulation.actions.routes import obstacles_to_start
from kcportal.circulation.models import Visit
from kcportal.circulation.todo import CIRCULATING
from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, member_view
from kcportal.comparisons.models import Comparison, Laboratory

from ..board import attention
from ..board.table import visit_table
from ..board.timeline import timeline

SETS_A_PAGE = 20
MOST_MATTERS = 6


@member_view
def board(request: HttpRequest, actor: Actor) -> HttpResponse:
    """The table and the timeline show one page of sets. What needs attention is listed from all of them."""
    expect(actor.oversees)
    comparison = actor.comparison
    today = timezone.localdate()

    has_route = Exists(Visit.objects.on_route().filter(set=OuterRef("pk")))
    sets = list(comparison.sets.filter(has_route).values_list("pk", flat=True))
    page = Paginator(sets, SETS_A_PAGE).get_page(request.GET.get("page"))

    troubles = attention.troubles_in(comparison, today)
    wanted = Q(set__in=page.object_list) | attention.may_need_pilot(troubles, today)
    visits = list(comparison.visits.on_route().filter(wanted).select_related("set", "laboratory"))
    on_page = [visit for visit in visits if visit.set_id in page.object_list]
    context: dict[str, object] = {
        "title": "Board",
        "page": page,
        "table": visit_table(on_page, troubles, today, sets_in_all=len(sets)),
        "timeline": timeline(on_page, today),
        "totals": _totals(comparison),
    }
    if actor.may_start:
        obstacles = obstacles_to_start(comparison)
        context |= {"obstacles": obstacles, "can_start": not obstacles}
    if comparison.stage in CIRCULATING:
        matters = attention.matters(visits, troubles, today)
        listed = matters if "all" in request.GET else matters[:MOST_MATTERS]
        pilot = comparison.laboratories.filter(kind=Laboratory.Kind.PILOT).first()
        context |= {
            "is_circulating": True,
            "matters": listed,
            "more": len(matters) - len(listed),
            "pilot": pilot,
            "pilot_tasks": attention.pilot_tasks(visits, pilot),
        }
    return render(request, "portal/board.html", context)


def _totals(comparison: Comparison) -> dict[str, int]:
    """How many visits are in transit or wait for a dispatch, how many expect results, and how many are signed."""
    expects_results = Q(excused=False, laboratory__status__in=Laboratory.TAKING_PART)
    return comparison.visits.on_route().aggregate(
        in_transit=Count("pk", filter=Q(status=Visit.Status.IN_TRANSIT)),
        unsent=Count("pk", filter=Q(status=Visit.Status.PLANNED, one_way=True)),
        to_send_on=Count("pk", filter=Q(status=Visit.Status.ARRIVED, goes_on=True)),
        expected=Count("pk", filter=expects_results),
        signed=Count("signed_at", filter=expects_results),
    )
