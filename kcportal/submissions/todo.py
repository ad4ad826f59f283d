"""Results that a person's laboratory still has to sign."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import NamedTuple
from uuid import UUID

from django.db.models import Exists, OuterRef, Q
from django.urls import reverse

from kcportal.circulation.models import Visit
from kcportal.comparisons.models import Comparison
from kcportal.comparisons.todo import Actors, Task, by_comparison

from .models import Draft

MOST_LISTED = 3  # the pilot of a star has a visit for every set


class Unsigned(NamedTuple):
    pk: UUID
    set: str
    step: int
    due_on: date | None
    signed_at: datetime | None  # if it is a correction that waits
    one_way: bool


def tasks(actors: Actors) -> Iterator[Task]:
    laboratories = []
    for actor in actors.values():
        laboratory = actor.laboratory
        if laboratory and actor.works_for(laboratory) and actor.may_enter_results_of(laboratory):
            laboratories.append(laboratory.pk)
    for key, visits in by_comparison(_waiting(laboratories)).items():
        comparison = actors[key].comparison
        if len(visits) <= MOST_LISTED:
            for visit in visits:
                yield _task(comparison, visit)
        else:
            yield _all_in_one(comparison, visits)


def _waiting(laboratories: list[UUID]) -> Iterator[tuple[UUID, Unsigned]]:
    """The visits whose set has come and that are unsigned or have a new draft, each with its comparison's key."""
    drafted = Exists(Draft.objects.filter(visit=OuterRef("pk"), on_behalf=False, saved_at__isnull=False))
    here = Visit.objects.filter(laboratory__in=laboratories, status__in=[Visit.Status.ARRIVED, Visit.Status.DEPARTED])
    waiting = here.filter(Q(signed_at=None, excused=False) | drafted)
    for row in waiting.values_list("comparison", "pk", "set__name", "step", "results_due_on", "signed_at", "one_way"):
        yield row[0], Unsigned(*row[1:])


def _task(comparison: Comparison, visit: Unsigned) -> Task:
    url = reverse("submissions:visit", args=[comparison.slug, visit.pk])
    which = f"set {visit.set}" if visit.one_way else f"set {visit.set}, step {visit.step}"
    if visit.signed_at:
        detail = "Until you do, the results that were signed before stand."
        return Task(comparison, f"Sign or discard your correction for {which}", "Open", url, detail=detail)
    return Task(comparison, f"Enter and sign your results for {which}", "Enter results", url, visit.due_on)


def _all_in_one(comparison: Comparison, visits: list[Unsigned]) -> Task:
    due_on = min((visit.due_on for visit in visits if visit.due_on and not visit.signed_at), default=None)
    url = reverse("submissions:index", args=[comparison.slug])
    return Task(comparison, f"Enter and sign your results for {len(visits)} visits", "Enter results", url, due_on)
