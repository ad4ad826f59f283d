"""What a person must do. Each app's `todo.tasks` lists its own, in a number of queries that no data changes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any
from uuid import UUID

from django.db.models import Exists, OuterRef
from django.utils import timezone

from kcportal.jobs.mail import held_up_mail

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
    ranks_on: date | None = None  # the day by which it is sorted, if not `due_on`

    @property
    def is_late(self) -> bool:
        return self.due_on is not None and self.due_on < timezone.localdate()


def tasks(actors: Actors) -> Iterator[Task]:
    """The person's tasks from this app: votes, objections, the protocol, invitations and mail."""
    coordinators = {key: actor for key, actor in actors.items() if actor.may_coordinate}
    yield from _votes({key: actor for key, actor in actors.items() if actor.may_vote})
    for key, pk, subject, who in _objections(list(coordinators)):
        yield _task(actors[key], f"Resolve the objection of {who} to {subject}", "Read it", f"ballots/{pk}/")
    yield from _preparations(coordinators)
    yield from _invitations(coordinators)
    for key in _with_held_up_mail(list(coordinators)):
        yield _task(actors[key], "Check the mail that has not arrived", "Check", "mail/")


def first_page(actor: Actor) -> str:
    """Where someone who has just joined begins: at a ballot that waits for their laboratory, or at the overview."""
    if actor.may_vote:
        for task in _votes({actor.comparison.pk: actor}):
            return task.url
    return actor.comparison.get_absolute_url()


def laboratories_of(actors: Actors) -> list[UUID]:
    """The keys of the person's own laboratories, one for each comparison in which they have one."""
    return [actor.laboratory.pk for actor in actors.values() if actor.laboratory]


def by_comparison(rows: Iterable[tuple[Any, ...]]) -> dict[UUID, list[Any]]:
    """Group pairs of a comparison's key and a value into a list of values for each comparison."""
    found = defaultdict(list)
    for key, each in rows:
        found[key].append(each)
    return found


def _task(actor: Actor, title: str, button: str, path: str, due_on: date | None = None) -> Task:
    return Task(actor.comparison, title, button, actor.comparison.get_absolute_url() + path, due_on)


def _votes(voters: Actors) -> Iterator[Task]:
    for key, pk, subject, due_on in _unanswered_ballots(list(voters), laboratories_of(voters)):
        yield _task(voters[key], f"Agree or object to {subject}", "Vote", f"ballots/{pk}/", due_on)


def _preparations(coordinators: Actors) -> Iterator[Task]:
    kinds = by_comparison(_kinds([key for key, actor in coordinators.items() if actor.may_start]))
    for key, state, ballot_state, quantity, artefact in _unagreed_protocols(list(coordinators)):
        actor = coordinators[key]
        if ballot_state == Ballot.State.OPEN:
            continue
        if state == ProtocolVersion.State.AMENDMENT:
            yield _task(actor, "Ask the laboratories to agree the amendment", "Ask", "protocol/propose/")
        elif actor.may_start:
            yield from _planning(actor, bool(quantity) and artefact is not None, kinds[key])


def _planning(actor: Actor, is_written: bool, kinds: list[str]) -> Iterator[Task]:
    if not is_written:
        yield _task(actor, "Finish the protocol", "Write", "protocol/edit/")
    if len(kinds) < 2:
        yield _task(actor, "Add the laboratories", "Add", "laboratories/paste/")
    elif Laboratory.Kind.PILOT not in kinds:
        yield _task(actor, "Choose the pilot laboratory", "Choose", "laboratories/")
    elif is_written:
        task = _task(actor, "Ask the laboratories to agree the protocol", "Ask", "protocol/propose/")
        yield replace(task, comes_last=True)


def _invitations(coordinators: Actors) -> Iterator[Task]:
    early = [key for key, actor in coordinators.items() if actor.comparison.stage in (Stage.PLANNING, Stage.MEASURING)]
    for key, acronyms in by_comparison(_unreached(early)).items():
        whom = ", ".join(acronyms) if len(acronyms) <= MOST_NAMED else f"{len(acronyms)} laboratories"
        task = _task(coordinators[key], f"Invite someone from {whom}", "Invite", "laboratories/")
        # A protocol that was agreed without them shows that they may be taking part by e-mail.
        yield replace(task, comes_last=task.comparison.agreed_at is not None)


def _unanswered_ballots(
    comparisons: list[UUID], laboratories: list[UUID]
) -> Iterable[tuple[UUID, UUID, str, date | None]]:
    answered = Vote.objects.filter(laboratory__in=laboratories).values("ballot")
    waiting = Ballot.objects.filter(comparison__in=comparisons, state=Ballot.State.OPEN).exclude(pk__in=answered)
    return waiting.values_list("comparison", "pk", "subject", "due_on")


def _objections(comparisons: list[UUID]) -> Iterable[tuple[UUID, UUID, str, str]]:
    return Vote.objects.filter(
        comparison__in=comparisons,
        agrees=False,
        ballot__state=Ballot.State.OPEN,
        laboratory__status__in=Laboratory.TAKING_PART,
    ).values_list("comparison", "ballot", "ballot__subject", "laboratory__acronym")


def _unagreed_protocols(comparisons: list[UUID]) -> Iterable[tuple[Any, ...]]:
    unagreed = ProtocolVersion.objects.filter(comparison__in=comparisons, agreed_at=None)
    return unagreed.values_list(
        "comparison", "state", "ballot__state", "data__quantity", "data__artefact_types__0__key"
    )


def _kinds(comparisons: list[UUID]) -> Iterable[tuple[UUID, str]]:
    return Laboratory.objects.taking_part().filter(comparison__in=comparisons).values_list("comparison", "kind")


def _unreached(comparisons: list[UUID]) -> Iterable[tuple[UUID, str]]:
    """Laboratories where nobody is a member or holds a link that works."""
    has_people = Exists(Member.objects.active().working().filter(laboratory=OuterRef("pk")))
    is_invited = Exists(Invitation.objects.usable().filter(laboratory=OuterRef("pk")))
    unreached = Laboratory.objects.taking_part().filter(~has_people, ~is_invited, comparison__in=comparisons)
    return unreached.values_list("comparison", "acronym")


def _with_held_up_mail(comparisons: list[UUID]) -> Iterable[Any]:
    return held_up_mail().filter(about__in=comparisons).order_by().values_list("about", flat=True).distinct()
