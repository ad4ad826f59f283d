"""Making routes and starting the circulation."""

from collections.abc import Mapping, Sequence
from datetime import date

from django.core.exceptions import ValidationError
from django.urls import reverse

from kcportal.comparisons import notify
from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.lifecycle import move_to
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require
from kcportal.comparisons.models import Audience, Comparison, Laboratory, pilot_among
from kcportal.comparisons.stages import Stage
from kcportal.web.words import in_words

from .. import dates, patterns
from ..models import Artefact, Set, Visit
from . import sets
from .steps import advance, close_up


@action
def plan_routes(
    actor: Actor,
    *,
    pattern: str,
    start_on: date,
    laboratories: Sequence[Laboratory] | None = None,
    rounds: int = 1,
    loops: int = 2,
    deadline: date | None = None,
    pilot_measures: bool = False,
    links: Sequence[Laboratory] = (),
) -> list[Set]:
    """Replace all routes by those of a pattern, through the laboratories in the order given, or else in theirs.

    The sets are named 1, 2, 3 and so on. One that exists already keeps its artefacts and what is known of them.
    Samples that go one way are sent on `start_on`, and all results are due by `deadline`. The pilot keeps a set of
    them only if `pilot_measures`. Otherwise it is a host, with no result of its own.
    Joined loops all pass through the `links`.
    """
    require(actor.may_plan_routes)
    comparison = actor.comparison
    if comparison.stage != Stage.PLANNING:
        raise ValidationError("The measurements have started, so edit each route instead.")
    taking_part = list(comparison.laboratories.taking_part())
    pilot = pilot_among(taking_part)
    others = [laboratory for laboratory in laboratories or taking_part if laboratory != pilot]
    if pilot is None or not others:
        raise ValidationError("Add the pilot laboratory and at least one other before you plan the routes.")
    sets.check_route(comparison, others, "laboratories")
    dates.check_year(start_on=start_on, deadline=deadline)
    comparison.deadline = None
    if pattern == patterns.Pattern.ONE_WAY:
        if deadline is None or deadline <= start_on:
            raise ValidationError({"deadline": "Give the day by which all results are due, after the dispatch."})
        comparison.deadline = deadline
        if pilot_measures:
            others.append(pilot)
    comparison.save(update_fields=["deadline"])
    if pattern == patterns.Pattern.JOINED:
        routes = patterns.joined_loops(pilot, others, list(dict.fromkeys(links)), loops=loops)
        for route in routes:
            sets.check_route(comparison, route, "links")
    else:
        routes = patterns.routes(pattern, pilot, others, rounds=rounds, loops=loops)
    planned = _clear_routes(comparison, keep=len(routes))
    for position, route in enumerate(routes):
        if position == len(planned):
            planned.append(sets.create(comparison, sets.free_name(comparison)))
        sets.lay_route(planned[position], sets.fill(planned[position]), route, start_on)
    close_up(comparison)
    text = f"Planned the routes: {patterns.Pattern(pattern).label.lower()}, from {in_words(start_on)}."
    record(actor, "routes.planned", text, Audience.MEMBERS)
    return planned


@action
def add_set(
    actor: Actor,
    *,
    name: str,
    route: Sequence[Laboratory],
    start_on: date,
    serials: Mapping[str, str] | None = None,
) -> Set:
    """A set with one artefact of each type, or of those in `serials`, and its route with dates from the allowances."""
    require(actor.may_plan_routes)
    sets.check_route(actor.comparison, route)
    if actor.comparison.one_way and len(route) > 1:
        raise ValidationError({"route": "The samples go one way, so name one laboratory for this set."})
    dates.check_year(start_on=start_on)
    new = sets.create(actor.comparison, name)
    artefacts = [sets.add_artefact(new, key, serial, field="serials") for key, serial in (serials or {}).items()]
    sets.lay_route(new, artefacts or sets.fill(new), route, start_on)
    close_up(actor.comparison, new)
    record(actor, "set.added", f"Planned the route of set {new.name}.", Audience.MEMBERS)
    return new


@action
def rename_set(actor: Actor, *, set: Set, name: str) -> None:
    require(actor.may_plan_routes)
    old, set.name = set.name, name.strip()
    if set.name != old:
        sets.check_name(set)
        set.save(update_fields=["name"])
        record(actor, "set.renamed", f"Renamed set {old} to {set.name}.", Audience.MEMBERS)


@action
def remove_set(actor: Actor, *, set: Set) -> None:
    require(actor.may_plan_routes)
    if actor.comparison.stage != Stage.PLANNING:
        raise ValidationError("The measurements have started. Remove the set's coming visits instead.")
    record(actor, "set.removed", f"Removed set {set.name}.", Audience.MEMBERS)
    sets.delete(set)
    close_up(actor.comparison)


def obstacles_to_start(comparison: Comparison) -> list[str]:
    """What must be done before the measurements can start."""
    gaps = [] if comparison.agreed_at else ["The laboratories must agree the protocol before the measurements start."]
    if unvisited := without_a_visit(comparison):
        gaps.append(f"Every laboratory needs a visit. There is none for {', '.join(map(str, unvisited))}.")
    return gaps


def can_be_planned(comparison: Comparison) -> bool:
    """Whether there are the laboratories that `plan_routes` needs: the pilot and at least one other."""
    return {laboratory.is_pilot for laboratory in comparison.laboratories.taking_part()} == {True, False}


def can_start(actor: Actor) -> bool:
    """Whether to offer the start: `start_measuring` would not refuse it."""
    return actor.may_start and not obstacles_to_start(actor.comparison)


def without_a_visit(comparison: Comparison) -> list[Laboratory]:
    """The laboratories that need a visit and have none."""
    unvisited = list(comparison.laboratories.taking_part().exclude(visits__in=comparison.visits.on_route()))
    if any(each.is_pilot for each in unvisited) and may_be_host(comparison) and comparison.visits.exists():
        return [each for each in unvisited if not each.is_pilot]
    return unvisited


def may_be_host(comparison: Comparison) -> bool:
    """Whether the pilot may do without a result of its own: not if the others are compared with it."""
    return comparison.one_way or comparison.protocol.method.difference is None


@action
def start_measuring(actor: Actor) -> None:
    """End the planning and tell everyone. Each set starts at its first laboratory, which needs no receipt."""
    require(actor.may_coordinate)
    comparison = actor.comparison
    if comparison.stage != Stage.PLANNING:
        raise ValidationError("The measurements have started already.")
    if gaps := obstacles_to_start(comparison):
        raise ValidationError(gaps)
    move_to(actor, Stage.MEASURING)
    advance(comparison)
    text = "The measurements have started. The schedule gives your dates, and you are told when a set is sent to you."
    path = reverse("circulation:routes", args=[comparison.slug])
    notify.notify(comparison, lambda member: member.sees_common_business, subject="started", text=text, path=path)


def _clear_routes(comparison: Comparison, *, keep: int) -> list[Set]:
    """Delete all visits, and all but the first `keep` sets, which are returned."""
    # Latest first, so that artefacts that were split off end in the set in which they started.
    for visit in comparison.visits.order_by("-step"):
        Artefact.objects.filter(visits=visit).update(set=visit.set_id)
    Visit.objects.filter(comparison=comparison).delete()
    existing = list(comparison.sets.all())
    for surplus in existing[keep:]:
        sets.delete(surplus)
    return existing[:keep]
