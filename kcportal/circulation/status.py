"""Where a visit stands and what it still asks of its laboratory, in the words of pages, e-mails and the calendar.

`Visit` itself decides whether it is under way, signed or late. This module only puts that into words.
"""

from datetime import date
from typing import NamedTuple

from kcportal.web.words import days

from .models import Visit

Status = Visit.Status


class Badge(NamedTuple):
    """A few words and their tone, as the `status` template tag shows them."""

    label: str
    tone: str


class Deadline(NamedTuple):
    kind: str  # "departure", "measurement" or "results"; stored in reminders, and part of a calendar entry's identifier
    text: str  # starts with a verb
    due_on: date
    is_open: bool  # it can be done now, and has not been


def whereabouts(visit: Visit, today: date) -> Badge:
    """Where the set is, as seen from this visit. Every member may know it."""
    if visit.one_way and visit.status in (Status.PLANNED, Status.ARRIVED):
        return Badge("At the laboratory", "success") if visit.has_begun else Badge("Not sent yet", "neutral")
    if visit.is_current:
        place = "In transit" if visit.status == Status.IN_TRANSIT else "Here"
        if late := visit.days_late_to_leave(today):
            return Badge(f"{place}, {days(late)} late", "danger")
        return Badge(place, "info")
    if visit.status == Status.DEPARTED:
        return Badge("Done", "success")
    return Badge(visit.get_status_display(), "neutral")


def results(visit: Visit, today: date) -> Badge:
    """Whether the results are in. This is for those who see the laboratory's forms."""
    if visit.signed_at:
        return Badge("Signed", "success")
    if late := visit.days_late_to_sign(today):
        return Badge(f"{days(late)} late", "danger")
    if visit.awaits_results:
        # Once the set has left, nothing remains to be measured.
        return Badge("Awaited", "warning" if visit.status == Status.DEPARTED else "info")
    return Badge("Not yet" if visit.expects_results else "Not expected", "neutral")


def summary(visit: Visit, today: date, *, long_in_transit: bool) -> Badge:
    """The set and the results in one badge, for a visit that has begun.

    A late set comes before late results, because it holds up every laboratory after this one.
    """
    if late := visit.days_late_to_leave(today):
        return Badge(f"{days(late)} late", "danger")
    if visit.days_late_to_sign(today):
        return Badge("Results late", "danger")
    if visit.signed_at:
        return Badge("Signed", "success")
    if visit.status == Status.IN_TRANSIT:
        return Badge("In transit", "warning" if long_in_transit else "info")
    if visit.status == Status.ARRIVED:
        return Badge("Measuring" if visit.awaits_results else "Here", "info")
    if visit.awaits_results:
        return Badge("Results due", "warning")
    return Badge("No results", "neutral")


def deadlines(visit: Visit) -> list[Deadline]:
    """What the visit asks of its laboratory and by when, whether it is done or not."""
    name = visit.set.name
    found = []
    if visit.departure_due_on and visit.goes_on:
        found.append(Deadline("departure", f"Send set {name} on", visit.departure_due_on, visit.is_current))
    elif visit.departure_due_on and not visit.one_way:
        # Nobody waits for the set at the end of its route, so nobody is reminded of this date.
        found.append(Deadline("measurement", f"Finish measuring set {name}", visit.departure_due_on, is_open=False))
    if visit.results_due_on and visit.expects_results:
        found.append(Deadline("results", f"Sign the results of set {name}", visit.results_due_on, visit.awaits_results))
    return found


def short_date(day: date) -> str:
    return f"{day.day} {day:%b %Y}"


def period(start: date | None, end: date | None) -> str:
    """Such as "1 Jan 2025 – 1 Apr 2025". Empty unless both days are known."""
    return f"{short_date(start)} – {short_date(end)}" if start and end else ""


def actual_period(visit: Visit, today: date) -> str:
    """The visit's dates: those that have happened, and for the rest those that are due."""
    if visit.one_way:
        return _shipment_dates(visit)
    if visit.is_held_up(today):
        return "once the set comes"
    if visit.status == Status.PLANNED:
        return period(visit.start_due_on, visit.departure_due_on)
    if visit.departed_on:
        return period(visit.received_on, visit.departed_on) or f"until {short_date(visit.departed_on)}"
    parts = []
    if visit.received_on:
        parts.append(f"since {short_date(visit.received_on)}")
    if visit.departure_due_on:
        due = "due" if visit.received_on else "due to end"
        parts.append(f"{due} {short_date(visit.departure_due_on)}")
    return ", ".join(parts)


def _shipment_dates(visit: Visit) -> str:
    """How far samples that go one way have come, and when their results are due."""
    parts = []
    if visit.received_on:
        parts.append(f"received {short_date(visit.received_on)}")
    elif visit.sent_on:
        parts.append(f"sent {short_date(visit.sent_on)}")
    if visit.results_due_on and visit.owes_results:
        parts.append(f"results due {short_date(visit.results_due_on)}")
    return ", ".join(parts)
