"""What the circulation asks of a person. Like tasks for several sets make one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple
from uuid import UUID

from django.db.models import Count, Exists, OuterRef, Q, Value
from django.urls import reverse
from django.utils import timezone

from kcportal.comparisons.access import Actor
from kcportal.comparisons.models import Laboratory
from kcportal.comparisons.stages import Stage
from kcportal.comparisons.todo import Actors, Task, by_comparison, laboratories_of

from .models import Delay, Departure, Receipt, Visit

Status = Visit.Status
CIRCULATING = (Stage.MEASURING, Stage.PRE_DRAFT_A)


class Move(NamedTuple):
    pk: UUID
    set: str
    due_on: date | None


def tasks(actors: Actors) -> Iterator[Task]:
    running = {key: actor for key, actor in actors.items() if actor.comparison.stage in CIRCULATING}
    planning = {key: actor for key, actor in actors.items() if actor.may_plan_routes}
    yield from _planning({key: actor for key, actor in planning.items() if _is_early(actor)})
    yield from _decisions({key: actor for key, actor in planning.items() if key in running})
    yield from _moves(running)


def _is_early(actor: Actor) -> bool:
    return actor.comparison.stage in (Stage.PLANNING, Stage.MEASURING)


def _address(actor: Actor, name: str, *pk: UUID) -> str:
    return reverse(name, args=[actor.comparison.slug, *pk])


def _planning(actors: Actors) -> Iterator[Task]:
    unvisited = by_comparison(_unvisited(list(actors)))
    for key, size in _sizes([key for key, actor in actors.items() if key in unvisited or actor.may_start]):
        actor, acronyms = actors[key], unvisited[key]
        if len(acronyms) == size > 1:
            yield Task(actor.comparison, "Plan the routes", "Plan", _address(actor, "circulation:plan"))
        elif acronyms and size > 1:
            title = f"Plan a visit for {', '.join(acronyms)}"
            yield Task(actor.comparison, title, "Plan", _address(actor, "circulation:routes"))
        elif actor.may_start and actor.comparison.agreed_at:
            yield Task(actor.comparison, "Start the measurements", "Start", _address(actor, "circulation:start"))


def _decisions(actors: Actors) -> Iterator[Task]:
    for key, pk, kind, name, acronym in _undecided(list(actors)):
        actor = actors[key]
        if kind == "delay":
            title = f"Give {acronym} a new date for set {name}"
            yield Task(actor.comparison, title, "Answer", _address(actor, "circulation:agree-delay", pk))
        else:
            title = f"Decide about the damage to set {name} at {acronym}"
            yield Task(actor.comparison, title, "Decide", _address(actor, f"circulation:{kind}", pk))


def _moves(actors: Actors) -> Iterator[Task]:
    own = laboratories_of({key: actor for key, actor in actors.items() if actor.works_for(actor.laboratory)})
    overseen = [key for key, actor in actors.items() if actor.oversees]
    groups = defaultdict(list)
    for key, status, is_own, *details in _to_move(own, overseen, timezone.localdate()):
        groups[key, status if is_own else "late"].append(Move(*details))
    for (key, kind), moves in groups.items():
        actor = actors[key]
        title, button, one, many = _MOVES[kind]
        if kind == Status.ARRIVED and not actor.takes_part:
            title = "Send {} on (form B.2)"
        due_on = min((move.due_on for move in moves if move.due_on), default=None)
        due_on = None if kind == Status.IN_TRANSIT else due_on
        if len(moves) > 1 and actor.may_run_circulation:
            yield Task(actor.comparison, title.format(f"{len(moves)} sets"), button, _address(actor, many), due_on)
        else:
            for move in moves:
                url = _address(actor, one, move.pk)
                yield Task(actor.comparison, title.format(f"set {move.set}"), button, url, due_on and move.due_on)


def _unvisited(comparisons: list[UUID]) -> Iterable[tuple[UUID, str]]:
    visited = Exists(Visit.objects.on_route().filter(laboratory=OuterRef("pk")))
    unvisited = Laboratory.objects.taking_part().filter(~visited, comparison__in=comparisons)
    return unvisited.values_list("comparison", "acronym")


def _sizes(comparisons: list[UUID]) -> Iterable[tuple[UUID, int]]:
    taking_part = Laboratory.objects.taking_part().filter(comparison__in=comparisons)
    return taking_part.values_list("comparison").annotate(Count("pk"))


def _undecided(comparisons: list[UUID]) -> Iterable[tuple[UUID, UUID, str, str, str]]:
    """Reports of harm and of delay: the comparison, the key for its page, its kind, the set and the laboratory."""
    delays = Delay.objects.filter(agreed_on=None).exclude(visit__status=Status.CANCELLED)
    first, *others = (
        among.filter(comparison__in=comparisons)
        .order_by()
        .values_list("comparison", key, Value(kind), "visit__set__name", "visit__laboratory__acronym")
        for kind, key, among in (
            ("receipt", "visit", Receipt.objects.filter(needs_decision=True)),
            ("departure", "visit", Departure.objects.filter(needs_decision=True)),
            ("delay", "pk", delays),
        )
    )
    return first.union(*others, all=True)


def _to_move(
    own: list[UUID], overseen: list[UUID], today: date
) -> Iterable[tuple[UUID, str, bool, UUID, str, date | None]]:
    to_move = Q(status=Status.IN_TRANSIT) | Q(status=Status.ARRIVED, goes_on=True)
    is_own, is_late = Q(laboratory__in=own), Q(comparison__in=overseen, goes_on=True, departure_due_on__lt=today)
    visits = Visit.objects.filter(to_move, is_own | is_late).annotate(is_own=is_own)
    return visits.values_list("comparison", "status", "is_own", "pk", "set__name", "departure_due_on")


# The task, its button, and its page for one set and for several.
_MOVES = {
    Status.IN_TRANSIT: ("Confirm receipt of {} (form B.1)", "Receive", "circulation:receipt", "circulation:receive"),
    Status.ARRIVED: ("Measure {} and send on (form B.2)", "Send on", "circulation:departure", "circulation:dispatch"),
    "late": ("Follow up {}, overdue to be sent on", "Follow up", "circulation:visit", "portal:board"),
}
