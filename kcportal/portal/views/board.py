"""The pilot's board."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from kcportal.circulation.standing import IN_TRANSIT
from kcportal.circulation.todo import CIRCULATING
from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, member_view
from kcportal.comparisons.models import Laboratory

from ..board import Grid, Stop, matters, stops_of, timeline, work_in_hand

SETS_A_PAGE = 25
MOST_MATTERS = 6


@member_view
def board(request: HttpRequest, actor: Actor) -> HttpResponse:
    expect(actor.oversees)
    comparison, today = actor.comparison, timezone.localdate()
    stops = stops_of(comparison)
    page = Paginator(list(dict.fromkeys(stop.set for stop in stops)), SETS_A_PAGE).get_page(request.GET.get("page"))
    names = set(page)
    shown = [stop for stop in stops if stop.set in names]
    grid = Grid(shown, today, f"{comparison.get_absolute_url()}visits/", of_sets=page.paginator.count)
    context = {
        "title": "Board",
        "page": page,
        "grid": grid,
        "timeline": timeline(shown, today),
        "in_transit": sum(stop.status == IN_TRANSIT for stop in stops),
        "signed": sum(stop.is_signed and stop.expects_results for stop in stops),
        "expected": sum(stop.expects_results for stop in stops),
    }
    if comparison.stage in CIRCULATING:
        context |= _to_do(actor, stops, everything="all" in request.GET)
    return render(request, "portal/board.html", context)


def _to_do(actor: Actor, stops: list[Stop], *, everything: bool) -> dict[str, object]:
    found = matters(stops, timezone.localdate())
    listed = found if everything else found[:MOST_MATTERS]
    pilot = (
        actor.laboratory if actor.is_pilot else actor.comparison.laboratories.filter(kind=Laboratory.Kind.PILOT).first()
    )
    return {
        "is_circulating": True,
        "matters": listed,
        "more": len(found) - len(listed),
        "pilot": pilot,
        "work": work_in_hand(stops, str(pilot)),
    }
