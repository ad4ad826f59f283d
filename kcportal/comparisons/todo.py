"""What a person must do. Each app's `todo.tasks` lists its own, in a number of queries that no data changes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from uuid import UUID

from django.db.models import Exists, OuterRef
from django.utils import timezone

from .access import Actor
from .models import Ballot, Comparison, Invitation, Laboratory, Member, ProtocolVersion, Vote
from .stages import Stage

Actors = Mapping[UUID, Actor]  # one person, by the key of each of their comparisons
MOST_NAMED = 3


@dataclass(frozen=True)
class Task:
    comparison: Comparison
    title: str  # starts with a verb
    button: str
    url: str
    due_on: date | None = None
    detail: str = ""
    comes_last: bool = False  # best done after the other tasks of its day

    @property
    def is_late(self) -> bool:
        return self.due_on is not None and self.due_on < timezone.localdate()


def tasks(actors: Actors) -> Iterator[Task]:
    coordinators = {key: actor for key, actor in actors.items() if actor.may_coordinate}
    yield from _votes({key: actor for key, actor in actors.items() if actor.may_vote})
    if coordinators:
        yield from _objections(coordinators)
        yield from _preparations(coordinators)


def _task(actor: Actor, title: str, button: str, path: str, due_on: date | None = None) -> Task:
    return Task(actor.comparison, title, button, actor.comparison.get_absolute_url() + path, due_on)


def _votes(voters: Actors) -> Iterator[Task]:
    if not voters:
        return
    answered = Vote.objects.filter(laboratory__in=[actor.laboratory for actor in voters.values()]).values("ballot")
    waiting = Ballot.objects.filter(comparison__in=list(voters), state=Ballot.State.OPEN).exclude(pk__in=answered)
    for key, pk, subject, due_on in waiting.values_list("comparison", "pk", "subject", "due_on"):
        yield _task(voters[key], f"Agree or object to {subject}", "Vote", f"ballots/{pk}/", due_on)


def _objections(coordinators: Actors) -> Iterator[Task]:
    objections = Vote.objects.filter(
        comparison__in=list(coordinators),
        agrees=False,
        ballot__state=Ballot.State.OPEN,
        laboratory__status__in=Laboratory.TAKING_PART,
    )
    for key, pk, subject, who in objections.values_list(
        "comparison", "ballot", "ballot__subject", "laboratory__acronym"
    ):
        yield _task(coordinators[key], f"Resolve the objection of {who} to {subject}", "Read it", f"ballots/{pk}/")


def _preparations(coordinators: Actors) -> Iterator[Task]:
    early = [key for key, actor in coordinators.items() if actor.comparison.stage in (Stage.PLANNING, Stage.MEASURING)]
    laboratories = _laboratories(early)
    unagreed = ProtocolVersion.objects.filter(comparison__in=list(coordinators), agreed_at=None)
    for key, state, ballot_state, quantity, artefact in unagreed.values_list(
        "comparison", "state", "ballot__state", "data__quantity", "data__artefact_types__0__key"
    ):
        actor = coordinators[key]
        if ballot_state == Ballot.State.OPEN:
            continue
        if state == ProtocolVersion.State.AMENDMENT:
            yield _task(actor, "Ask the laboratories to agree the amendment", "Review", "protocol/")
        elif actor.may_start:
            yield from _planning(actor, bool(quantity) and artefact is not None, laboratories[key])
    for key, listed in laboratories.items():
        if unreached := [acronym for acronym, _, is_reached in listed if not is_reached]:
            whom = ", ".join(unreached) if len(unreached) <= MOST_NAMED else f"{len(unreached)} laboratories"
            yield _task(coordinators[key], f"Invite someone from {whom}", "Invite", "laboratories/")


def _planning(actor: Actor, is_written: bool, laboratories: list[tuple[str, str, bool]]) -> Iterator[Task]:
    has_pilot = any(kind == Laboratory.Kind.PILOT for _, kind, _ in laboratories)
    if not is_written:
        yield _task(actor, "Finish the protocol", "Write", "protocol/edit/")
    if len(laboratories) < 2:
        yield _task(actor, "Add the laboratories", "Add", "laboratories/")
    elif not has_pilot:
        yield _task(actor, "Choose the pilot laboratory", "Choose", "laboratories/")
    elif is_written:
        task = _task(actor, "Ask the laboratories to agree the protocol", "Ask", "protocol/propose/")
        yield replace(task, comes_last=True)


def _laboratories(comparisons: list[UUID]) -> dict[UUID, list[tuple[str, str, bool]]]:
    """Each one's acronym, its kind, and whether anybody there is a member or holds a link that works."""
    has_people = Exists(Member.objects.active().working().filter(laboratory=OuterRef("pk")))
    is_invited = Exists(Invitation.objects.usable().filter(laboratory=OuterRef("pk")))
    taking_part = Laboratory.objects.taking_part().filter(comparison__in=comparisons)
    found = defaultdict(list)
    for key, acronym, kind, joined, invited in taking_part.values_list(
        "comparison", "acronym", "kind", has_people, is_invited
    ):
        found[key].append((acronym, kind, joined or invited))
    return found
