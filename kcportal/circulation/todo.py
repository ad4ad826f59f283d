"""What the circulation asks of a person: to plan, to answer a laboratory, and to receive and send sets."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from typing import NamedTuple
from uuid import UUID

from django.db.models import Exists, OuterRef, Q
from django.urls import reverse
from django.utils import timezone

from analysis import METHODS
from kcportal.comparisons.access import Actor
from kcportal.comparisons.models import Laboratory, ProtocolVersion
from kcportal.comparisons.stages import Stage
from kcportal.comparisons.todo import Actors, Task, laboratories_of

from .actions.routes import may_be_host
from .models import Delay, Departure, Receipt, Visit
from .samples import without_assigned_value

Status = Visit.Status
# A set may still be on its way home when the checks before Draft A start.
CIRCULATING = (Stage.MEASURING, Stage.PRE_DRAFT_A)
TIME_TO_PACK = timedelta(days=7)  # this long before a set must leave, sending it goes before its results


class Move(NamedTuple):
    """A kind of task that moves a set along its route."""

    title: str  # with a place for "set 3" or "12 sets"
    button: str
    page_for_one: str
    page_for_several: str


RECEIVE = Move("Confirm receipt of {} (form B.1)", "Receive", "circulation:receipt", "circulation:receive")
SEND_ON = Move("Send {} on (form B.2)", "Send on", "circulation:departure", "circulation:dispatch")
FOLLOW_UP = Move("Follow up {}, overdue to be sent on", "Follow up", "circulation:visit", "portal:board")


def tasks(actors: Actors) -> Iterator[Task]:
    planners, deciders, circulating = {}, {}, {}
    for key, actor in actors.items():
        stage = actor.comparison.stage
        if actor.may_plan_routes and stage in (Stage.PLANNING, Stage.MEASURING):
            planners[key] = actor
        if stage in CIRCULATING:
            circulating[key] = actor
            if actor.may_plan_routes:
                deciders[key] = actor
    if planners:
        yield from _planning(planners)
    if deciders:
        yield from _decisions(deciders)
        yield from _unsent_samples(deciders)
        yield from _assigned_values(deciders)
    if circulating:
        yield from _moves(circulating)


def _planning(actors: Actors) -> Iterator[Task]:
    """Every laboratory but a host needs a visit. Then, with the protocol agreed, the measurements can start."""
    has_visit = Exists(Visit.objects.on_route().filter(laboratory=OuterRef("pk")))
    taking_part = Laboratory.objects.taking_part().filter(comparison__in=list(actors)).annotate(has_visit=has_visit)
    laboratories = defaultdict(list)
    pilots = {}
    for key, acronym, kind, is_visited in taking_part.values_list("comparison", "acronym", "kind", "has_visit"):
        laboratories[key].append((acronym, is_visited))
        if kind == Laboratory.Kind.PILOT:
            pilots[key] = acronym

    for key, listed in laboratories.items():
        actor = actors[key]
        unvisited = [acronym for acronym, is_visited in listed if not is_visited]
        can_have_route = len(listed) > 1
        has_routes = len(unvisited) < len(listed)
        if has_routes and pilots.get(key) in unvisited and may_be_host(actor.comparison):
            unvisited.remove(pilots[key])
        if can_have_route and not has_routes:
            yield Task(actor.comparison, "Plan the routes", "Plan", _address(actor, "circulation:plan"))
        elif can_have_route and unvisited:
            title = f"Plan a visit for {', '.join(unvisited)}"
            yield Task(actor.comparison, title, "Plan", _address(actor, "circulation:routes"))
        elif actor.may_start and actor.comparison.agreed_at:
            yield Task(actor.comparison, "Start the measurements", "Start", _address(actor, "circulation:start"))


def _decisions(actors: Actors) -> Iterator[Task]:
    """Reports of harm and of delay that wait for the pilot's answer."""
    for page, model in (("circulation:receipt", Receipt), ("circulation:departure", Departure)):
        undecided = model.objects.filter(comparison__in=list(actors), needs_decision=True)
        for form in undecided.select_related("visit__set", "visit__laboratory"):
            actor, visit = actors[form.comparison_id], form.visit
            title = f"Decide about the {form.harm_to(visit.set.name)} at {visit.laboratory}"
            yield Task(actor.comparison, title, "Decide", _address(actor, page, visit.pk))

    delays = Delay.objects.filter(comparison__in=list(actors), agreed_on=None).exclude(visit__status=Status.CANCELLED)
    columns = ("comparison", "visit__set__name", "visit__laboratory__acronym", "pk")
    for key, name, acronym, delay in delays.values_list(*columns):
        title = f"Give {acronym} a new date for set {name}"
        yield Task(actors[key].comparison, title, "Answer", _address(actors[key], "circulation:agree-delay", delay))


def _unsent_samples(actors: Actors) -> Iterator[Task]:
    """Samples that go one way, and their replacements, wait until the pilot records that they are sent."""
    one_way = [key for key, actor in actors.items() if actor.comparison.one_way]
    unsent = defaultdict(list)
    waiting = Visit.objects.filter(comparison__in=one_way, status=Status.PLANNED)
    for key, acronym, due_on in waiting.values_list("comparison", "laboratory__acronym", "start_due_on"):
        unsent[key].append((due_on, acronym))
    for key, listed in unsent.items():
        due_on, acronym = min(listed)
        to_whom = acronym if len(listed) == 1 else f"{len(listed)} laboratories"
        title = f"Send the samples to {to_whom}"
        yield Task(actors[key].comparison, title, "Send", _address(actors[key], "circulation:send-samples"), due_on)


def _assigned_values(actors: Actors) -> Iterator[Task]:
    entering = [key for key, actor in actors.items() if actor.may_enter_assigned_values]
    # One query finds the few comparisons with such a method, so that the others cost none.
    methods = [name for name, method in METHODS.items() if method.needs_assigned]
    protocols = ProtocolVersion.objects.filter(comparison__in=entering, state=ProtocolVersion.State.IN_FORCE)
    for key in protocols.filter(data__method__method__in=methods).values_list("comparison", flat=True):
        actor = actors[key]
        if without_assigned_value(actor.comparison):
            yield Task(actor.comparison, "Enter the assigned values", "Enter", _address(actor, "circulation:samples"))


def _moves(actors: Actors) -> Iterator[Task]:
    """The sets that the person's laboratory must receive or send on, and the late ones that they oversee."""
    today = timezone.localdate()
    own = laboratories_of({key: actor for key, actor in actors.items() if actor.works_for(actor.laboratory)})
    overseen = [key for key, actor in actors.items() if actor.oversees]
    current = Visit.objects.filter(status__in=[Status.IN_TRANSIT, Status.ARRIVED]).select_related("set", "laboratory")
    is_own = Q(laboratory__in=own)
    is_overseen_and_late = Q(comparison__in=overseen, departure_due_on__lt=today)
    groups = defaultdict(list)
    for visit in current.filter(is_own | is_overseen_and_late):
        key = visit.comparison_id
        if visit.laboratory_id not in own:
            if visit.days_late_to_leave(today):
                groups[key, FOLLOW_UP].append(visit)
        elif visit.status == Status.IN_TRANSIT:
            groups[key, RECEIVE].append(visit)
        elif visit.is_to_be_sent_on:
            groups[key, SEND_ON].append(visit)
    for (key, move), visits in groups.items():
        yield from _tasks_to_move(actors[key], move, visits)


def _tasks_to_move(actor: Actor, move: Move, visits: list[Visit]) -> Iterator[Task]:
    """One task for them all if the actor may use the page for several sets, or else one for each."""
    # A receipt has no deadline: the laboratory cannot hurry the carrier.
    due = {visit: None if move == RECEIVE else visit.departure_due_on for visit in visits}
    if len(visits) > 1 and actor.may_run_circulation and not actor.comparison.one_way:
        title = move.title.format(f"{len(visits)} sets")
        earliest = min((day for day in due.values() if day), default=None)
        task = Task(actor.comparison, title, move.button, _address(actor, move.page_for_several), earliest)
        yield _after_measuring(task, actor, visits) if move == SEND_ON else task
        return
    for visit in visits:
        title = move.title.format(f"set {visit.set.name}")
        task = Task(actor.comparison, title, move.button, _address(actor, move.page_for_one, visit.pk), due[visit])
        yield _after_measuring(task, actor, [visit]) if move == SEND_ON else task


def _after_measuring(sending: Task, actor: Actor, visits: list[Visit]) -> Task:
    """Results are due later than the set, but a laboratory measures first. So they lead until it is time to pack."""
    unsigned = [visit for visit in visits if visit.awaits_results]
    # A laboratory that has withdrawn measures nothing, but it still has the set.
    if not unsigned or not actor.takes_part:
        return sending
    sending = replace(sending, detail="Measure first. The results can be signed after the set has left.")
    if sending.due_on and sending.due_on <= timezone.localdate() + TIME_TO_PACK:
        return sending
    results_due_on = max((visit.results_due_on for visit in unsigned if visit.results_due_on), default=None)
    return replace(sending, ranks_on=results_due_on, comes_last=True)


def _address(actor: Actor, name: str, *pk: UUID) -> str:
    return reverse(name, args=[actor.comparison.slug, *pk])
