"""The schedule of all sets, its planning, and the start."""

from functools import partial

from django import forms
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone

from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.protocol import working_version
from kcportal.comparisons.guards import member_view, require
from kcportal.comparisons.reach import email_to_laboratories
from kcportal.comparisons.stages import Stage
from kcportal.comparisons.views.protocol.reading import needs_of
from kcportal.web.downloads import download
from kcportal.web.pages import bind

from .. import reading, status
from ..actions import one_way, routes, sets
from ..forms.routes import PlanForm, SetForm
from ..ical import deadlines_calendar
from ..models import Visit
from .common import address, ask

SETS_A_PAGE = 20
SHIPMENTS_A_PAGE = 100  # a set that goes one way takes a single line


def line(actor: Actor, visit: Visit) -> dict[str, object]:
    """A visit in a timetable. How its results stand is for its laboratory and the pilot."""
    today = timezone.localdate()
    # While planning, the dates are the plan itself, even if they have passed.
    is_planning = actor.comparison.stage == Stage.PLANNING
    planned = status.period(visit.planned_start_on, visit.planned_end_on)
    return {
        "visit": visit,
        "planned": planned,
        "actual": planned if is_planning else status.actual_period(visit, today),
        "is_held_up": visit.is_held_up(today) and not is_planning,
        "whereabouts": status.whereabouts(visit, today),
        "results": status.results(visit, today) if actor.sees_forms_of(visit.laboratory) else None,
        "is_own": actor.works_for(visit.laboratory),
    }


@member_view
def schedule(request: HttpRequest, actor: Actor) -> HttpResponse:
    timetable = reading.timetable(actor.comparison)

    def passes_by(route: list[Visit]) -> bool:
        return not any(actor.works_for(visit.laboratory) for visit in route)

    # In a star of many sets, a participant looks for one of them.
    own_first = sorted(timetable.items(), key=lambda set_and_route: passes_by(set_and_route[1]))
    per_page = SHIPMENTS_A_PAGE if actor.comparison.one_way else SETS_A_PAGE
    page = Paginator(own_first, per_page).get_page(request.GET.get("page"))
    shown_routes = []
    for each_set, visits in page:
        shown_routes.append((each_set, [line(actor, visit) for visit in visits]))
    context = {
        "title": "Schedule",
        "page": page,
        "routes": shown_routes,
        "is_planning": actor.comparison.stage == Stage.PLANNING,
        "unvisited": routes.without_a_visit(actor.comparison) if actor.may_plan_routes else [],
        "can_start": routes.can_start(actor),
        "has_laboratories": bool(timetable) or routes.can_be_planned(actor.comparison),
        "has_unsent": actor.comparison.one_way and actor.may_run_circulation and bool(one_way.unsent(actor.comparison)),
    }
    if actor.may_start:
        version = working_version(actor.comparison)
        if version.agreed_at is None and not (version.ballot and version.ballot.is_open):
            context |= {"is_to_be_proposed": True, "needs": needs_of(actor, version.protocol)}
    return render(request, "circulation/schedule.html", context)


@member_view
def calendar(request: HttpRequest, actor: Actor) -> HttpResponseBase:
    """A participant's own deadlines; everyone's for the others."""
    visits = actor.comparison.visits.on_route().select_related("set", "laboratory")
    if actor.works_for(actor.laboratory) and not actor.oversees:
        visits = visits.filter(laboratory=actor.laboratory)
    return download(deadlines_calendar(actor.comparison, visits), f"{actor.comparison.slug}-deadlines.ics")


@member_view
def plan(request: HttpRequest, actor: Actor) -> HttpResponse:
    require(actor.may_plan_routes)
    comparison = actor.comparison
    planned = comparison.visits.order_by("pk").values_list("pk", "step", "planned_start_on", "planned_end_on")
    return ask(
        request,
        bind(request, PlanForm, comparison=comparison, replaces={"The routes": list(planned)}),
        partial(routes.plan_routes, actor),
        back=address(actor, "routes"),
        message="The routes are planned. You can edit each of them.",
        template="circulation/plan.html",
        title="Plan the routes",
        submit="Plan the routes",
        allowances=comparison.protocol.allowances,
        replaces=comparison.sets.exists(),
    )


@member_view
def add_set(request: HttpRequest, actor: Actor) -> HttpResponse:
    require(actor.may_plan_routes)
    return ask(
        request,
        bind(request, SetForm, comparison=actor.comparison, initial={"name": sets.free_name(actor.comparison)}),
        partial(routes.add_set, actor),
        back=address(actor, "routes"),
        then=partial(address, actor, "set"),
        message="The set is added.",
        title="Add a set",
        lead=actor.comparison.protocol.words.say(
            "It gets one artefact of each type, and dates from the protocol's allowances."
        ),
        submit="Add the set",
    )


@member_view
def start(request: HttpRequest, actor: Actor) -> HttpResponse:
    require(actor.is_coordinator)
    if not actor.may_start:
        return redirect(address(actor, "routes"))
    return ask(
        request,
        bind(request, forms.Form),
        partial(routes.start_measuring, actor),
        back=address(actor, "routes"),
        message=f"The measurements have started. {email_to_laboratories(actor.comparison)}",
        template="circulation/start.html",
        title="Start the measurements",
        unvisited=routes.without_a_visit(actor.comparison),
        has_routes=actor.comparison.sets.exists(),
    )
