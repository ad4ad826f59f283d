"""What the circulation asks of a person. Like tasks for several sets make one."""

from collections import defaultdict
from collections.abc import Iterator
from uuid import UUID

from django.db.models import Exists, OuterRef, Q
from django.urls import reverse
from django.utils import timezone

from kcportal.comparisons.access import Actor
from kcportal.comparisons.models import Laboratory
from kcportal.comparisons.stages import Stage
from kcportal.comparisons.todo import Actors, Task

from .models import Delay, Departure, Receipt, Visit

Status = Visit.Status
CIRCULATING = (Stage.MEASURING, Stage.PRE_DRAFT_A)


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
    if not actors:
        return
    visited = Exists(Visit.objects.on_route().filter(laboratory=OuterRef("pk")))
    laboratories: dict[UUID, dict[str, bool]] = defaultdict(dict)
    taking_part = Laboratory.objects.taking_part().filter(comparison__in=list(actors))
    for key, acronym, has_visit in taking_part.values_list("comparison", "acronym", visited):
        laboratories[key][acronym] = has_visit
    for key, visits in laboratories.items():
        actor, unvisited = actors[key], [acronym for acronym, has_visit in visits.items() if not has_visit]
        if len(unvisited) == len(visits) > 1:
            yield Task(actor.comparison, "Plan the routes", "Plan", _address(actor, "circulation:plan"))
        elif unvisited and len(visits) > 1:
            title = f"Plan a visit for {', '.join(unvisited)}"
            yield Task(actor.comparison, title, "Plan", _address(actor, "circulation:routes"))
        elif actor.may_start and actor.comparison.agreed_at:
            yield Task(actor.comparison, "Start the measurements", "Start", _address(actor, "circulation:start"))


def _decisions(actors: Actors) -> Iterator[Task]:
    if not actors:
        return
    about = ("comparison", "visit__set__name", "visit__laboratory__acronym")
    for model, page in ((Receipt, "circulation:receipt"), (Departure, "circulation:departure")):
        undecided = model.objects.filter(comparison__in=list(actors), needs_decision=True)
        for key, name, acronym, pk in undecided.values_list(*about, "visit"):
            title = f"Decide about the damage to set {name} at {acronym}"
            yield Task(actors[key].comparison, title, "Decide", _address(actors[key], page, pk))
    unanswered = Delay.objects.filter(comparison__in=list(actors), agreed_on=None).exclude(
        visit__status=Status.CANCELLED
    )
    for key, name, acronym, pk in unanswered.values_list(*about, "pk"):
        title = f"Give {acronym} a new date for set {name}"
        yield Task(actors[key].comparison, title, "Answer", _address(actors[key], "circulation:agree-delay", pk))


def _moves(actors: Actors) -> Iterator[Task]:
    if not actors:
        return
    own = [actor.laboratory for actor in actors.values() if actor.works_for(actor.laboratory)]
    overseen = [key for key, actor in actors.items() if actor.oversees]
    to_move = Q(status=Status.IN_TRANSIT) | Q(status=Status.ARRIVED, goes_on=True)
    late = Q(comparison__in=overseen, goes_on=True, departure_due_on__lt=timezone.localdate())
    visits = Visit.objects.filter(to_move, Q(laboratory__in=own) | late)
    groups = defaultdict(list)
    for move in visits.values_list(
        "comparison", "status", "laboratory", "pk", "set__name", "departure_due_on", named=True
    ):
        is_own = any(laboratory and laboratory.pk == move.laboratory for laboratory in own)
        groups[move.comparison, move.status if is_own else "late"].append(move)
    for (key, kind), moves in groups.items():
        actor = actors[key]
        title, button, one, many = _MOVES[kind]
        due_on = min((move.departure_due_on for move in moves if move.departure_due_on), default=None)
        due_on = None if kind == Status.IN_TRANSIT else due_on
        if len(moves) > 1 and actor.may_run_circulation:
            yield Task(actor.comparison, title.format(f"{len(moves)} sets"), button, _address(actor, many), due_on)
        else:
            for move in moves:
                url = _address(actor, one, move.pk)
                due_on = due_on and move.departure_due_on
                yield Task(actor.comparison, title.format(f"set {move.set__name}"), button, url, due_on)


# The task, its button, and its page for one set and for several.
_MOVES = {
    Status.IN_TRANSIT: ("Confirm receipt of {} (form B.1)", "Receive", "circulation:receipt", "circulation:receive"),
    Status.ARRIVED: ("Measure {} and send on (form B.2)", "Send on", "circulation:departure", "circulation:dispatch"),
    "late": ("Follow up {}, overdue to be sent on", "Follow up", "circulation:visit", "portal:board"),
}
