"""A visit's dates: how the allowances plan them, how they move, and which can be right."""

from datetime import date, timedelta

from dateutil.relativedelta import relativedelta
from django.core.exceptions import ValidationError
from django.utils import timezone

from kcportal.comparisons.protocol import Allowances
from kcportal.comparisons.stages import Stage

from .models import Visit

DUE = ("start_due_on", "departure_due_on", "results_due_on")
YEARS = range(1950, 2200)  # any other is a slip of the finger, such as 0025 or 20255


def stay(allowances: Allowances) -> relativedelta:
    """The time that the protocol allows for one visit, transport included."""
    return relativedelta(months=allowances.visit_months, weeks=allowances.visit_weeks)


def schedule(visit: Visit, start_on: date, until: date) -> None:
    """Give a new visit its due dates. One that is added after the start was never in the plan."""
    deadline = visit.comparison.deadline
    if deadline:
        # Samples that go one way are the laboratory's until the day on which all results are due.
        visit.one_way = True
        start_on = min(start_on, deadline)
        until = deadline
    visit.start_due_on, visit.departure_due_on = start_on, until
    if visit.comparison.stage == Stage.PLANNING:
        visit.planned_start_on, visit.planned_end_on = start_on, until
    visit.results_due_on = deadline or until + timedelta(weeks=visit.comparison.protocol.allowances.results_weeks)


def shift(visit: Visit, by: timedelta | relativedelta) -> None:
    """Move all the visit's due dates, without saving."""
    if visit.start_due_on and visit.departure_due_on:
        visit.start_due_on += by
        end_on(visit, visit.departure_due_on + by)


def end_on(visit: Visit, day: date) -> None:
    """Set the day of departure, without saving. The time for results runs from that day, so it moves too."""
    if visit.results_due_on and visit.departure_due_on:
        visit.results_due_on += day - visit.departure_due_on
    visit.departure_due_on = day


def save_dates(visits: list[Visit]) -> None:
    """Save the due dates, and while planning make them the planned dates too.

    Once the measurements start the plan is fixed, so that what happens can be compared with it.
    """
    for visit in visits:
        if visit.comparison.stage == Stage.PLANNING:
            visit.planned_start_on, visit.planned_end_on = visit.start_due_on, visit.departure_due_on
    Visit.objects.bulk_update(visits, [*DUE, "planned_start_on", "planned_end_on"])


def check_year(**days: date | None) -> None:
    for field, day in days.items():
        if day is not None and day.year not in YEARS:
            raise ValidationError({field: f"Check the year: {day.year} cannot be right."})


def check_past(field: str, day: date) -> None:
    """Refuse a day in the future. One day is allowed, because it may already be tomorrow at the laboratory."""
    check_year(**{field: day})
    if day > timezone.localdate() + timedelta(days=1):
        raise ValidationError({field: "This date is in the future. Record it once it has happened."})
