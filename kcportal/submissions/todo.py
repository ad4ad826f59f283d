"""Results that a person's laboratory still has to sign."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime
from typing import Any, NamedTuple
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


def tasks(actors: Actors) -> Iterator[Task]:
    laboratories = [
        laboratory.pk
        for actor in actors.values()
        if (laboratory := actor.laboratory) and actor.works_for(laboratory) and actor.may_enter_results_of(laboratory)
    ]
    for key, visits in by_comparison((key, Unsigned(*visit)) for key, *visit in _waiting(laboratories)).items():
        comparison = actors[key].comparison
        if len(visits) <= MOST_LISTED:
            yield from (_task(comparison, visit) for visit in visits)
        else:
            yield _all_in_one(comparison, visits)


def _waiting(laboratories: list[UUID]) -> Iterable[tuple[Any, ...]]:
    drafted = Exists(Draft.objects.filter(visit=OuterRef("pk"), on_behalf=False, saved_at__isnull=False))
    here = Visit.objects.filter(laboratory__in=laboratories, status__in=[Visit.Status.ARRIVED, Visit.Status.DEPARTED])
    waiting = here.filter(Q(signed_at=None, excused=False) | drafted)
    return waiting.values_list("comparison", "pk", "set__name", "step", "results_due_on", "signed_at")


def _task(comparison: Comparison, visit: Unsigned) -> Task:
    url = reverse("submissions:visit", args=[comparison.slug, visit.pk])
    which = f"set {visit.set}, step {visit.step}"
    if visit.signed_at:
        detail = "Until you do, the results that were signed before stand."
        return Task(comparison, f"Sign or discard your correction for {which}", "Open", url, detail=detail)
    return Task(comparison, f"Enter and sign your results for {which}", "Enter results", url, visit.due_on)


def _all_in_one(comparison: Comparison, visits: list[Unsigned]) -> Task:
    due_on = min((visit.due_on for visit in visits if visit.due_on and not visit.signed_at), default=None)
    url = reverse("submissions:index", args=[comparison.slug])
    return Task(comparison, f"Enter and sign your results for {len(visits)} visits", "Enter results", url, due_on)
