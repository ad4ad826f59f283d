"""The pilot's board."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from kcportal.circulation.todo import CIRCULATING
from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, member_view
from kcportal.comparisons.models import Laboratory

from ..board import Grid, Stop, matters, sets_of, stops_of, timeline, totals_of, work_in_hand

SETS_A_PAGE = 20
MOST_MATTERS = 6


@member_view
def board(request: HttpRequest, actor: Actor) -> HttpResponse:
    expect(actor.oversees)
    comparison, today = actor.comparison, timezone.localdate()
    sets = sets_of(comparison)
    page = Paginator(list(sets), SETS_A_PAGE).get_page(request.GET.get("page"))
    stops, names = stops_of(comparison, page, today), {sets[position] for position in page}
    shown = [stop for stop in stops if stop.set in names]
    grid = Grid(shown, today, f"{comparison.get_absolute_url()}visits/", of_sets=page.paginator.count)
    context = {
        "title": "Board",
        "page": page,
        "grid": grid,
        "timeline": timeline(shown, today),
        "totals": totals_of(comparison),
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
