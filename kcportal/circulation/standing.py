"""How a visit stands, in a few words and a tone."""

from datetime import date
from functools import lru_cache
from typing import NamedTuple, Protocol

from kcportal.web.words import days

from .models import Visit

PLANNED, IN_TRANSIT, ARRIVED, DEPARTED, CANCELLED = Visit.Status.values


class Standing(NamedTuple):
    label: str
    tone: str


class Dated(Protocol):
    """A visit, or as much of one as the board reads."""

    status: str
    goes_on: bool
    start_due_on: date | None
    departure_due_on: date | None
    results_due_on: date | None
    received_on: date | None
    departed_on: date | None

    @property
    def awaits_results(self) -> bool: ...


@lru_cache(maxsize=4096)
def short(day: date) -> str:
    return f"{day.day} {day:%b %Y}"


def period(start: date | None, end: date | None) -> str:
    return f"{short(start)} – {short(end)}" if start and end else ""


def actual_period(visit: Dated) -> str:
    """What has happened, and for the rest what is due."""
    if visit.status == PLANNED:
        return period(visit.start_due_on, visit.departure_due_on)
    if visit.departed_on:
        return period(visit.received_on, visit.departed_on) or f"until {short(visit.departed_on)}"
    known = {"since": visit.received_on, "due" if visit.received_on else "due to end": visit.departure_due_on}
    return ", ".join(f"{word} {short(day)}" for word, day in known.items() if day)


def departure_lateness(visit: Dated, today: date) -> int:
    """In days; zero if it is not late."""
    is_awaited = visit.goes_on and visit.status in (IN_TRANSIT, ARRIVED)
    return max(0, (today - visit.departure_due_on).days) if is_awaited and visit.departure_due_on else 0


def results_lateness(visit: Dated, today: date) -> int:
    return max(0, (today - visit.results_due_on).days) if visit.results_due_on and visit.awaits_results else 0


def whereabouts(visit: Dated, today: date) -> Standing:
    if late := departure_lateness(visit, today):
        return Standing(f"{'In transit' if visit.status == IN_TRANSIT else 'Here'}, {days(late)} late", "danger")
    return _WHEREABOUTS[visit.status]


def results(visit: Visit, today: date) -> Standing:
    if visit.signed_at:
        return Standing("Signed", "success")
    if late := results_lateness(visit, today):
        return Standing(f"{days(late)} late", "danger")
    if visit.awaits_results:
        return Standing("Awaited", "warning" if visit.status == DEPARTED else "info")
    return Standing("Not yet" if visit.expects_results else "Not expected", "neutral")


_WHEREABOUTS = {
    PLANNED: Standing("Planned", "neutral"),
    IN_TRANSIT: Standing("In transit", "info"),
    ARRIVED: Standing("Here", "info"),
    DEPARTED: Standing("Done", "success"),
    CANCELLED: Standing("Cancelled", "neutral"),
}
