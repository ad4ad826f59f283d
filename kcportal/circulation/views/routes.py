"""One set's route, and the changes to it."""

from functools import partial
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import get_part, member_view, require
from kcportal.comparisons.stages import Stage
from kcportal.web.pages import act, bind

from ..actions import editing, routes, sets, splitting
from ..circuit import Circuit
from ..forms.routes import InsertForm, RejoinForm, SetNameForm, SplitForm
from ..models import Set, Visit
from .common import address, ask, get_visit
from .schedule import line


@member_view
def route(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    shown = get_part(actor, actor.comparison.sets.all(), pk)
    circuit = Circuit(actor.comparison, shown)
    visits = circuit.route(shown)
    lines = [line(actor, visit) | _choices(circuit, visit) for visit in visits]
    context = {
        "title": str(shown),
        "set": shown,
        "lines": lines,
        "routes": [(shown, lines)],  # as the table of samples that go one way takes them
        "cancelled": shown.visits.filter(status=Visit.Status.CANCELLED).select_related("laboratory"),
        "artefacts": actor.comparison.artefacts.filter(visits__in=visits).distinct(),
        "is_planning": actor.comparison.stage == Stage.PLANNING,
        "can_rejoin": actor.may_plan_routes and bool(splitting.meeting_places(circuit, shown)),
    }
    return render(request, "circulation/route.html", context)


def _choices(circuit: Circuit, visit: Visit) -> dict[str, object]:
    """Which changes the route's page offers at this visit, and which sets join or leave there."""
    before = circuit.before(visit)
    after = circuit.after(visit)
    swaps_with_earlier = next((other for other in before if editing.can_swap(circuit, other, visit)), None)
    swaps_with_later = next((other for other in after if editing.can_swap(circuit, visit, other)), None)
    is_repeat = any(other.laboratory == visit.laboratory for other in before)
    return {
        "earlier": swaps_with_earlier,
        "later": swaps_with_later,
        "is_open": editing.is_open_after(circuit, visit),
        "can_remove": editing.can_remove(circuit, visit),
        "can_split": len(circuit.held(visit)) > 1,
        "is_repeat": is_repeat,
        "joined_by": [other.set for other in before if other.set != visit.set],
        "left_by": [other.set for other in after if other.set != visit.set],
    }


@member_view
def rename(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    shown = get_part(actor, Set, pk)
    require(actor.may_plan_routes)
    form = bind(request, SetNameForm, initial={"name": shown.name})
    action = partial(routes.rename_set, actor, set=shown)
    return ask(request, form, action, back=address(actor, "set", shown), title=f"Rename set {shown.name}")


@member_view
def remove_set(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    shown = get_part(actor, Set, pk)
    require(actor.may_plan_routes)
    visits = shown.visits.on_route().select_related("laboratory")
    artefacts = shown.artefacts.order_by("serial", "pk")
    known_of_them = artefacts.values_list("picture", "temperature_coefficients", "condition_coefficients")
    goes_with_it = {
        "The set's name": shown.name,
        "Its route": "; ".join(_with_dates(visit) for visit in visits),
        "Its serial numbers": ", ".join(artefact.serial for artefact in artefacts),
        "Its pictures and coefficients": list(known_of_them),
    }
    return ask(
        request,
        bind(request, forms.Form, replaces=goes_with_it),
        partial(routes.remove_set, actor, set=shown),
        back=address(actor, "routes"),
        title=f"Remove set {shown.name}",
        lead=actor.comparison.protocol.words.say("Its route and its artefacts go with it."),
        submit="Remove the set",
        warning=True,
    )


@member_view
@require_POST
def swap(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    """The visit goes after the one that is posted as `second`."""
    first = get_visit(actor, pk)
    require(actor.may_plan_routes)

    def swap_visits() -> None:
        second = get_visit(actor, forms.UUIDField().clean(request.POST.get("second")))
        editing.swap_visits(actor, first=first, second=second)

    return act(request, swap_visits, then=address(actor, "set", first.set), message="The order is changed.")


@member_view
def remove_visit(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    visit = get_visit(actor, pk)
    require(actor.may_plan_routes)
    goes_with_it = {"The visit": _with_dates(visit), "Its status": visit.get_status_display()}
    return ask(
        request,
        bind(request, forms.Form, replaces=goes_with_it),
        partial(editing.remove_visit, actor, visit=visit),
        back=address(actor, "set", visit.set),
        message="The visit is removed.",
        title=f"Remove the visit to {visit.laboratory}",
        lead=f"{visit.set} skips step {visit.step}, and goes straight to the next laboratory.",
        submit="Remove the visit",
        warning=True,
    )


def _with_dates(visit: Visit) -> str:
    """What the sender of an old page must see before the visit is removed."""
    parts = [str(visit)]
    dates = {"from": visit.start_due_on, "until": visit.departure_due_on, "results by": visit.results_due_on}
    for words, day in dates.items():
        if day:
            parts.append(f"{words} {day}")
    return ", ".join(parts)


@member_view
def insert(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    after = get_visit(actor, pk)
    require(actor.may_plan_routes)
    return ask(
        request,
        bind(request, InsertForm, comparison=actor.comparison),
        partial(editing.insert_visit, actor, after=after),
        back=address(actor, "set", after.set),
        message="The visit is added.",
        title="Add a visit, or a return to the pilot",
        lead=f"{after.set} goes there after step {after.step}, at {after.laboratory}.",
        submit="Add the visit",
    )


@member_view
def split(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    after = get_visit(actor, pk)
    require(actor.may_plan_routes)
    return ask(
        request,
        bind(request, SplitForm, after=after, initial={"name": sets.free_name(actor.comparison)}),
        partial(splitting.split_set, actor, after=after),
        back=address(actor, "set", after.set),
        then=partial(address, actor, "set"),
        message=actor.comparison.protocol.words.say("The artefacts have a route of their own."),
        title=actor.comparison.protocol.words.say("Split artefacts off"),
        lead=f"After step {after.step}, at {after.laboratory}, they form a new set. Each keeps its history.",
        submit="Split the set",
    )


@member_view
def rejoin(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    shown = get_part(actor, Set, pk)
    require(actor.may_plan_routes)
    places = splitting.meeting_places(Circuit(actor.comparison, shown), shown)
    return ask(
        request,
        bind(request, RejoinForm, visits=places),
        partial(splitting.rejoin_set, actor, set=shown),
        back=address(actor, "set", shown),
        message="The sets will travel on together.",
        title=f"Let set {shown.name} rejoin",
        lead="From its last visit, it goes to a visit of the other set, and travels on with that.",
        submit="Rejoin",
    )
