"""A visit's dates: how the allowances plan them, how they move, and which can be right."""

from datetime import date, timedelta

from dateutil.relativedelta import relativedelta
from django.core.exceptions import ValidationError
from django.utils import timezone

from kcportal.comparisons.protocol import Allowances
from kcportal.comparisons.stages import Stage

from .models import Visit

DUE = ("start_due_on", "departure_due_on", "results_due_on")
YEARS = range(1950, 2200)


def stay(allowances: Allowances) -> relativedelta:
    return relativedelta(months=allowances.visit_months, weeks=allowances.visit_weeks)


def schedule(visit: Visit, start_on: date, until: date) -> None:
    """Give a new visit its due dates. One that is added after the start was never in the plan."""
    visit.start_due_on, visit.departure_due_on = start_on, until
    if visit.comparison.stage == Stage.PLANNING:
        visit.planned_start_on, visit.planned_end_on = start_on, until
    visit.results_due_on = until + timedelta(weeks=visit.comparison.protocol.allowances.results_weeks)


def shift(visit: Visit, by: timedelta | relativedelta) -> None:
    if visit.start_due_on and visit.departure_due_on:
        visit.start_due_on += by
        end_on(visit, visit.departure_due_on + by)


def end_on(visit: Visit, day: date) -> None:
    """The time for results runs from the end of the visit, so it moves too."""
    if visit.results_due_on and visit.departure_due_on:
        visit.results_due_on += day - visit.departure_due_on
    visit.departure_due_on = day


def save_dates(visits: list[Visit]) -> None:
    """The plan follows the due dates until the measurements start. From then on it is what they are compared with."""
    for visit in visits:
        if visit.comparison.stage == Stage.PLANNING:
            visit.planned_start_on, visit.planned_end_on = visit.start_due_on, visit.departure_due_on
    Visit.objects.bulk_update(visits, [*DUE, "planned_start_on", "planned_end_on"])


def check_year(**days: date | None) -> None:
    for field, day in days.items():
        if day is not None and day.year not in YEARS:
            raise ValidationError({field: f"Check the year: {day.year} cannot be right."})


def check_past(field: str, day: date) -> None:
    """It may already be tomorrow where the laboratory is."""
    check_year(**{field: day})
    if day > timezone.localdate() + timedelta(days=1):
        raise ValidationError({field: "This date is in the future. Record it once it has happened."})
