"""Dates: how the allowances plan them, and how they are written in sentences."""

from datetime import date, timedelta

from dateutil.relativedelta import relativedelta
from django.core.exceptions import ValidationError
from django.utils import timezone

from kcportal.comparisons.protocol import Allowances
from kcportal.comparisons.stages import Stage

from .models import Visit

DUE = ("start_due_on", "departure_due_on", "results_due_on")
YEARS = range(1950, 2200)


def in_words(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def stay(allowances: Allowances) -> relativedelta:
    return relativedelta(months=allowances.visit_months, weeks=allowances.visit_weeks)


def schedule(visit: Visit, start_on: date, end_on: date) -> None:
    """Give a new visit its due dates, which are also its planned ones."""
    visit.planned_start_on = visit.start_due_on = start_on
    visit.planned_end_on = visit.departure_due_on = end_on
    visit.results_due_on = end_on + timedelta(weeks=visit.comparison.protocol.allowances.results_weeks)


def shift(visit: Visit, by: timedelta | relativedelta, fields: tuple[str, ...] = DUE) -> None:
    for field in fields:
        if (day := getattr(visit, field)) is not None:
            setattr(visit, field, day + by)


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
