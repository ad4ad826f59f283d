"""As much of each visit as the board shows, read without making models."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import Count, Exists, Max, OuterRef, Q, Value

from kcportal.circulation.models import Delay, Departure, Receipt, Set, Visit
from kcportal.circulation.standing import ARRIVED, IN_TRANSIT, PLANNED
from kcportal.comparisons.models import Comparison, Laboratory

LONG_JOURNEY = timedelta(days=21)
CURRENT = Q(status__in=[IN_TRANSIT, ARRIVED])
SIGNED = Q(signed_at__isnull=False)
EXPECTED = Q(excused=False, laboratory__status__in=Laboratory.TAKING_PART)


class Totals(NamedTuple):
    in_transit: int
    signed: int
    expected: int


@dataclass(slots=True)
class Stop:
    pk: UUID
    set: str
    step: int
    laboratory: str
    status: str
    goes_on: bool
    planned_start_on: date | None
    planned_end_on: date | None
    start_due_on: date | None
    departure_due_on: date | None
    results_due_on: date | None
    received_on: date | None
    departed_on: date | None
    is_signed: bool
    expects_results: bool
    damage: str = ""  # "receipt" or "departure", if that form waits for a decision
    delay: UUID | None = None  # one that waits for a new date
    unconfirmed_since: date | None = None  # when it was sent, if that is long ago

    @property
    def is_current(self) -> bool:
        return self.status in (IN_TRANSIT, ARRIVED)

    @property
    def awaits_results(self) -> bool:
        return self.status != PLANNED and self.expects_results and not self.is_signed


def sets_of(comparison: Comparison) -> dict[int, str]:
    """The names of those that have a route, by position."""
    return dict(_sets(comparison.pk))


def totals_of(comparison: Comparison) -> Totals:
    return Totals(*next(iter(_totals(comparison.pk)), (0, 0, 0)))


def stops_of(comparison: Comparison, positions: Sequence[int], today: date) -> list[Stop]:
    """All visits of this run of sets, and any other that may need the pilot. By set, then by step."""
    questions = list(_questions(comparison.pk))
    unconfirmed = dict(_in_transit(comparison.pk, today - LONG_JOURNEY))
    asking = [*unconfirmed, *(visit for visit, _, _ in questions)]
    rows = _visits([comparison.pk], min(positions, default=0), max(positions, default=0), asking, today)
    stops = {row[0]: Stop(*row) for row in rows}
    for visit in unconfirmed.keys() & stops:
        stops[visit].unconfirmed_since = unconfirmed[visit]
    for visit, pk, kind in questions:
        if visit in stops and kind == "delay":
            stops[visit].delay = pk
        elif visit in stops:
            stops[visit].damage = kind
    return list(stops.values())


def _sets(comparison: UUID) -> Iterable[tuple[int, str]]:
    has_route = Exists(Visit.objects.on_route().filter(set=OuterRef("pk")))
    return Set.objects.filter(has_route, comparison=comparison).order_by("position").values_list("position", "name")


def _totals(comparison: UUID) -> Iterable[tuple[Any, ...]]:
    counts = {
        "in_transit": Count("pk", filter=Q(status=IN_TRANSIT)),
        "signed": Count("pk", filter=SIGNED & EXPECTED),
        "expected": Count("pk", filter=EXPECTED),
    }
    visits = Visit.objects.on_route().filter(comparison=comparison)
    return visits.values("comparison").annotate(**counts).values_list(*counts)


def _visits(
    comparisons: list[UUID], first: int, last: int, asking: list[UUID], today: date
) -> Iterable[tuple[Any, ...]]:
    shown = Q(set__position__gte=first, set__position__lte=last)
    under_way = CURRENT | (~Q(status=PLANNED) & ~SIGNED)
    pressing = Q(departure_due_on__lt=today) | Q(results_due_on__lt=today) | Q(laboratory__kind=Laboratory.Kind.PILOT)
    visits = Visit.objects.on_route().filter(shown | Q(pk__in=asking) | (under_way & pressing))
    return (
        visits.filter(comparison__in=comparisons)
        .annotate(is_signed=SIGNED, is_expected=EXPECTED)
        .values_list(
            *("pk", "set__name", "step", "laboratory__acronym", "status", "goes_on"),
            *("planned_start_on", "planned_end_on", "start_due_on", "departure_due_on", "results_due_on"),
            *("received_on", "departed_on", "is_signed", "is_expected"),
        )
    )


def _in_transit(comparison: UUID, sent_before: date) -> Iterable[tuple[Any, ...]]:
    visits = Visit.objects.filter(comparison=comparison, status=IN_TRANSIT).order_by().values("pk")
    sent = visits.annotate(sent_on=Max("set__visits__departed_on"))
    return sent.filter(sent_on__lt=sent_before).values_list("pk", "sent_on")


def _questions(comparison: UUID) -> Iterable[tuple[UUID, UUID, str]]:
    """What waits for the pilot's answer: the visit, the form or delay, and which of them it is."""
    receipts, departures, delays = (
        among.filter(comparison=comparison).order_by().values_list("visit", "pk", Value(kind))
        for kind, among in (
            ("receipt", Receipt.objects.filter(needs_decision=True)),
            ("departure", Departure.objects.filter(needs_decision=True)),
            ("delay", Delay.objects.filter(agreed_on=None)),
        )
    )
    return receipts.union(departures, delays, all=True)
