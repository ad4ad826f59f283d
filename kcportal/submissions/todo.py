"""Results that a person's laboratory still has to sign."""

from collections.abc import Iterator

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.urls import reverse

from kcportal.circulation.models import Visit
from kcportal.comparisons.models import Laboratory
from kcportal.comparisons.todo import Actors, Task

from .models import Draft

MOST_LISTED = 3  # the pilot of a star has a visit for every set


def tasks(actors: Actors) -> Iterator[Task]:
    laboratories = [
        laboratory
        for actor in actors.values()
        if (laboratory := actor.laboratory) and actor.works_for(laboratory) and actor.may_enter_results_of(laboratory)
    ]
    waiting: dict[object, list[Visit]] = {}
    for visit in _waiting(laboratories):
        visit.comparison = actors[visit.comparison_id].comparison
        waiting.setdefault(visit.comparison_id, []).append(visit)
    for visits in waiting.values():
        yield from map(_task, visits) if len(visits) <= MOST_LISTED else [_all_in_one(visits)]


def _waiting(laboratories: list[Laboratory]) -> QuerySet[Visit]:
    drafted = Exists(Draft.objects.filter(visit=OuterRef("pk"), on_behalf=False, saved_at__isnull=False))
    here = Visit.objects.filter(laboratory__in=laboratories, status__in=[Visit.Status.ARRIVED, Visit.Status.DEPARTED])
    return here.filter(Q(signed_at=None, excused=False) | drafted).select_related("set")


def _task(visit: Visit) -> Task:
    url = reverse("submissions:visit", args=[visit.comparison.slug, visit.pk])
    which = f"set {visit.set.name}, step {visit.step}"
    if visit.signed_at:
        detail = "Until you do, the results that were signed before stand."
        return Task(visit.comparison, f"Sign or discard your correction for {which}", "Open", url, detail=detail)
    return Task(
        visit.comparison, f"Enter and sign your results for {which}", "Enter results", url, visit.results_due_on
    )


def _all_in_one(visits: list[Visit]) -> Task:
    comparison = visits[0].comparison
    due_on = min(
        (visit.results_due_on for visit in visits if visit.results_due_on and not visit.signed_at), default=None
    )
    url = reverse("submissions:index", args=[comparison.slug])
    return Task(comparison, f"Enter and sign your results for {len(visits)} visits", "Enter results", url, due_on)
