"""Changing dates, and delays."""

from functools import partial
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from kcportal.comparisons import notify
from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, get_part, member_view, require
from kcportal.comparisons.reach import email_to_laboratories, email_to_members
from kcportal.web.pages import bind
from kcportal.web.words import in_words

from ..actions import schedule
from ..dates import DUE
from ..forms.one_way import OwnDeadlineForm
from ..forms.routes import AgreeDelayForm, DatesForm, DelayForm, ShiftForm
from ..models import Delay
from .common import address, ask, get_visit


@member_view
def edit(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    visit = get_visit(actor, pk)
    require(actor.may_plan_routes)

    def save(**days: Any) -> None:
        if visit.one_way:
            days |= {"start_due_on": visit.start_due_on, "departure_due_on": days["results_due_on"]}
        schedule.edit_dates(actor, visit=visit, **days)

    form_class = OwnDeadlineForm if visit.one_way else DatesForm
    return ask(
        request,
        bind(request, form_class, initial={field: getattr(visit, field) for field in DUE}),
        save,
        back=address(actor, "set", visit.set),
        message="The dates are saved.",
        title="Edit the dates",
        lead=f"{visit}.",
    )


@member_view
def shift(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    visit = get_visit(actor, pk)
    require(actor.may_plan_routes)
    return ask(
        request,
        bind(request, ShiftForm, initial={"start_on": visit.start_due_on}),
        partial(schedule.shift_dates, actor, visit=visit),
        back=address(actor, "set", visit.set),
        message="The dates are moved.",
        title="Shift this and all later dates",
        lead=f"{visit}. Every date from here to the end of the route moves by the same number of days.",
        submit="Shift the dates",
    )


@member_view
def report_delay(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    visit = get_visit(actor, pk)
    require(actor.may_record_forms_of(visit.laboratory))
    back = visit.get_absolute_url()
    # Whoever may give the new date is taken straight to that page.
    then = partial(address, actor, "agree-delay") if actor.may_plan_routes else back
    message = "The delay is recorded."
    if not actor.may_plan_routes:
        told = email_to_members(actor.comparison, "those who run the comparison", notify.overseers)
        message += f" The new date will appear on this page. {told}"
    return ask(
        request,
        bind(request, DelayForm, visit=visit),
        partial(schedule.report_delay, actor, visit=visit),
        back=back,
        then=then,
        message=message,
        title="Report a delay",
        lead=f"{visit}.",
        submit="Report the delay",
    )


@member_view
def agree_delay(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    delay = get_part(actor, Delay, pk)
    visit = delay.visit
    expect(actor.sees_forms_of(visit.laboratory))
    require(actor.may_plan_routes)
    has_passed = delay.expected_on < timezone.localdate()
    return ask(
        request,
        bind(request, AgreeDelayForm, visit=visit, initial={} if has_passed else {"agreed_on": delay.expected_on}),
        partial(schedule.agree_delay, actor, delay=delay),
        back=visit.get_absolute_url(),
        message=f"The new date is saved. {email_to_laboratories(actor.comparison, [visit.laboratory])}",
        title=f"Give {visit.laboratory} a new date",
        lead=f"{visit}. The laboratory asks for time until {in_words(delay.expected_on)}.",
        notice="That day has passed. Ask the laboratory how things stand." if has_passed else "",
        quotation=delay.reason,
        submit="Give the new date",
    )
