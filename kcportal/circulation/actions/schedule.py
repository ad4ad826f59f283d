"""Moving dates, and the delays that call for it."""

from collections.abc import Collection
from datetime import date, timedelta

from django.core.exceptions import ValidationError
from django.urls import reverse

from kcportal.comparisons import notify
from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require, require_reason
from kcportal.comparisons.models import Audience
from kcportal.comparisons.stages import Stage
from kcportal.web.words import days, in_words

from .. import dates
from ..circuit import Circuit
from ..models import Delay, Visit
from ..status import period
from .steps import deadlines_in_words, tell_laboratory, tell_overseers


@action
def edit_dates(
    actor: Actor,
    *,
    visit: Visit,
    start_due_on: date,
    departure_due_on: date,
    results_due_on: date,
    shift_later: bool = False,
) -> None:
    """With `shift_later`, all later dates move by as many days as the departure does."""
    require(actor.may_plan_routes)
    dates.check_year(start_due_on=start_due_on, departure_due_on=departure_due_on, results_due_on=results_due_on)
    if departure_due_on < start_due_on and not visit.one_way:
        raise ValidationError({"departure_due_on": "The visit cannot end before it starts."})
    if results_due_on < start_due_on:
        raise ValidationError({"results_due_on": "The results cannot be due before the visit starts."})
    old = (visit.start_due_on, visit.departure_due_on, visit.results_due_on)
    if old == (start_due_on, departure_due_on, results_due_on):
        return
    if shift_later and visit.departure_due_on:
        move_later(actor, visit, departure_due_on - visit.departure_due_on)
    visit.start_due_on, visit.departure_due_on, visit.results_due_on = start_due_on, departure_due_on, results_due_on
    _redate(actor, visit)


@action
def shift_dates(actor: Actor, *, visit: Visit, start_on: date) -> None:
    """Let the visit start on another day, and move all its dates and all later ones by as much."""
    require(actor.may_plan_routes)
    dates.check_year(start_on=start_on)
    if visit.start_due_on is None:
        raise ValidationError("This visit has no dates to move. Give it some first.")
    interval = start_on - visit.start_due_on
    if interval:
        move_later(actor, visit, interval)
        dates.shift(visit, interval)
        _redate(actor, visit)


@action
def report_delay(actor: Actor, *, visit: Visit, reason: str, expected_on: date) -> Delay:
    """The date asked for is when the set can go on or, if it has gone, when the results can be signed."""
    require(actor.may_record_forms_of(visit.laboratory))
    if not can_be_delayed(visit):
        raise ValidationError("Nothing is awaited from this visit any more.")
    require_reason(reason, "Say what causes the delay.")
    _check_new_date(visit, "expected_on", expected_on)
    delay = visit.delays.filter(agreed_on=None).first() or Delay(comparison=actor.comparison, visit=visit)
    if (delay.reason, delay.expected_on) != (reason, expected_on):
        delay.reason, delay.expected_on, delay.user = reason, expected_on, actor.user
        delay.save()
        text = f"{visit.laboratory} reports a delay with set {visit.set.name}, until {in_words(expected_on)}."
        record(actor, "delay.reported", f"{text} {reason}", Audience.FORMS, visit.laboratory)
        tell_overseers(visit, f"{visit.laboratory} reports a delay", f"{text} Please give it a new date.")
    return delay


@action
def agree_delay(actor: Actor, *, delay: Delay, agreed_on: date, shift_later: bool = True) -> None:
    """Give the new date. The time for results moves with the departure."""
    require(actor.may_plan_routes)
    visit = delay.visit
    if delay.agreed_on is not None:
        if delay.agreed_on != agreed_on:
            raise ValidationError("This delay has its new date already. Edit the visit's dates to change it.")
        return
    _check_new_date(visit, "agreed_on", agreed_on)
    delay.agreed_on = agreed_on
    delay.save(update_fields=["agreed_on"])
    if visit.status == Visit.Status.DEPARTED:
        # The set has gone on, so only the results are late, and no other laboratory is held up.
        visit.results_due_on = agreed_on
    else:
        by = agreed_on - (visit.departure_due_on or agreed_on)
        dates.end_on(visit, agreed_on)
        if shift_later:
            move_later(actor, visit, by)
    _redate(actor, visit)


def can_be_delayed(visit: Visit) -> bool:
    if visit.one_way:
        return visit.owes_results
    return visit.status == Visit.Status.PLANNED or visit.is_current or visit.awaits_results


def move_later(actor: Actor, visit: Visit, by: timedelta, *, told: Collection[Visit] = ()) -> None:
    """Move the dates of all that follows a visit, and tell those laboratories.

    The visits in `told` are left out of the message, because another one gives them their dates.
    """
    circuit = Circuit(actor.comparison, visit.set)
    later = [coming for coming in circuit.later(visit) if coming.status != Visit.Status.DEPARTED]
    if not (by and later):
        return
    for coming in later:
        dates.shift(coming, by)
    dates.save_dates(later)
    direction = "later" if by.days > 0 else "earlier"
    text = f"The dates of set {visit.set.name} after step {visit.step} are now {days(abs(by.days))} {direction}."
    record(actor, "dates.shifted", text, Audience.MEMBERS)
    untold = [coming for coming in later if coming not in told]
    for laboratory in {coming.laboratory for coming in untold}:
        own = [coming for coming in untold if coming.laboratory == laboratory]
        lines = [f"{coming}: {period(coming.start_due_on, coming.departure_due_on)}" for coming in own]
        tell_of_new_dates(actor, own, "\n".join([text, "", *lines]))


def tell_of_new_dates(actor: Actor, visits: list[Visit], text: str) -> None:
    """E-mail the laboratories of these visits, but for the one that made the change. A plan is not yet news."""
    if actor.comparison.stage != Stage.PLANNING:
        laboratories = {visit.laboratory for visit in visits} - {actor.laboratory}
        notify.notify(
            actor.comparison,
            lambda member: any(map(member.works_for, laboratories)),
            subject="your schedule has changed",
            text=text,
            path=reverse("circulation:routes", args=[actor.comparison.slug]),
        )


def _check_new_date(visit: Visit, field: str, day: date) -> None:
    dates.check_year(**{field: day})
    if visit.start_due_on and day < visit.start_due_on:
        raise ValidationError({field: f"Give a date after the visit's start, {in_words(visit.start_due_on)}."})


def _redate(actor: Actor, visit: Visit) -> None:
    """Save the visit's new dates, record them, and tell its laboratory."""
    dates.save_dates([visit])
    deadlines = deadlines_in_words(visit)
    record(actor, "dates.edited", f"New dates for {visit}. {' '.join(deadlines.splitlines())}", Audience.MEMBERS)
    if actor.comparison.stage != Stage.PLANNING and not actor.works_for(visit.laboratory):
        tell_laboratory(visit, f"new dates for set {visit.set.name}", f"{visit} has new dates.\n\n{deadlines}")
