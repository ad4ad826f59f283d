"""As much of each visit as the board shows, read without making models."""

from dataclasses import dataclass
from datetime import date
from uuid import UUID

from django.db.models import BooleanField, CharField, Expression, ExpressionWrapper, Q, Value

from kcportal.circulation.standing import ARRIVED, CANCELLED, IN_TRANSIT, PLANNED
from kcportal.comparisons.models import Comparison, Laboratory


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

    @property
    def is_current(self) -> bool:
        return self.status in (IN_TRANSIT, ARRIVED)

    @property
    def awaits_results(self) -> bool:
        return self.status != PLANNED and self.expects_results and not self.is_signed


def stops_of(comparison: Comparison) -> list[Stop]:
    """In the order of the sets, then of the steps."""
    rows = comparison.visits.exclude(status=CANCELLED).values_list(
        *("pk", "set__name", "step", "laboratory__acronym", "status", "goes_on"),
        *("planned_start_on", "planned_end_on", "start_due_on", "departure_due_on", "results_due_on"),
        *("received_on", "departed_on"),
        _whether(Q(signed_at__isnull=False)),
        _whether(Q(excused=False, laboratory__status__in=Laboratory.TAKING_PART)),
    )
    stops = {row[0]: Stop(*row) for row in rows}
    for visit, pk, kind in _questions(comparison):
        if kind != "delay":
            stops[visit].damage = kind
        elif visit in stops:
            stops[visit].delay = pk
    return list(stops.values())


def _whether(condition: Q) -> Expression:
    return ExpressionWrapper(condition, output_field=BooleanField())


def _questions(comparison: Comparison) -> list[tuple[UUID, UUID, str]]:
    """What waits for the pilot's answer: the visit, the form or delay, and which of them it is."""
    receipts, departures, delays = (
        among.order_by().values_list("visit", "pk", Value(kind, CharField()))
        for kind, among in (
            ("receipt", comparison.receipts.filter(needs_decision=True)),
            ("departure", comparison.departures.filter(needs_decision=True)),
            ("delay", comparison.delays.filter(agreed_on=None)),
        )
    )
    return list(receipts.union(departures, delays, all=True))
