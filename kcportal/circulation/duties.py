"""What a visit asks of its laboratory, and by when: for e-mails, reminders and the calendar."""

from datetime import date
from typing import NamedTuple

from .models import Visit


class Duty(NamedTuple):
    name: str
    text: str  # starts with a verb
    due_on: date
    is_open: bool  # it can be done now, and has not been


def duties(visit: Visit) -> list[Duty]:
    name, found = visit.set.name, []
    if visit.departure_due_on and visit.goes_on:
        found.append(Duty("departure", f"Send set {name} on", visit.departure_due_on, visit.is_current))
    elif visit.departure_due_on:
        found.append(Duty("measurement", f"Finish measuring set {name}", visit.departure_due_on, is_open=False))
    if visit.results_due_on and visit.expects_results:
        found.append(Duty("results", f"Sign the results of set {name}", visit.results_due_on, visit.awaits_results))
    return found
