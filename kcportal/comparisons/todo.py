"""What a person must do. Each app's `todo.tasks` lists its own, in a number of queries that no data changes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from uuid import UUID

from django.utils import timezone

from .access import Actor
from .models import Ballot, Comparison, Vote

Actors = Mapping[UUID, Actor]  # one person, by the key of each of their comparisons


@dataclass(frozen=True)
class Task:
    comparison: Comparison
    title: str  # starts with a verb
    button: str
    url: str
    due_on: date | None = None
    detail: str = ""

    @property
    def is_late(self) -> bool:
        return self.due_on is not None and self.due_on < timezone.localdate()


def tasks(actors: Actors) -> Iterator[Task]:
    voters = {key: actor for key, actor in actors.items() if actor.may_vote}
    answered = Vote.objects.filter(laboratory__in=[actor.laboratory for actor in voters.values()]).values("ballot")
    for ballot in Ballot.objects.filter(comparison__in=list(voters), state=Ballot.State.OPEN).exclude(pk__in=answered):
        ballot.comparison = voters[ballot.comparison_id].comparison
        title = f"Agree or object to {ballot.subject}"
        yield Task(ballot.comparison, title, "Vote", ballot.get_absolute_url(), ballot.due_on)
