"""A visit as a short list of tasks."""

from functools import partial
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST

from kcportal.comparisons import notify
from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import actors_in, member_view, require
from kcportal.comparisons.reach import email_to_members
from kcportal.web.pages import act, bind

from .. import printing
from ..actions import editing, moves, schedule
from ..circuit import Circuit
from ..forms.conditions import DispatchForm
from ..models import Departure, Receipt, Visit
from .common import address, ask, get_visit
from .schedule import line


@member_view
def visit_page(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    visit = get_visit(actor, pk)
    circuit = Circuit(actor.comparison, visit.set)
    before = circuit.before(visit)
    days_sent = [sender.departed_on for sender in before if sender.departed_on]
    context = {
        **line(actor, visit),
        "title": str(visit),
        "artefacts": actor.comparison.artefacts.filter(visits=visit),
        "senders": printing.laboratories_of(before),
        "sent_on": max(days_sent, default=None),
        "receivers": circuit.after(visit),
    }
    if visit.one_way and not visit.laboratory.is_pilot:
        context |= {"senders": actor.comparison.laboratories.get(kind="pilot").acronym, "sent_on": visit.sent_on}
    if actor.sees_forms_of(visit.laboratory):
        context |= _private(actor, circuit, visit)
    if actor.oversees and not actor.works_for(visit.laboratory) and _is_awaited(visit):
        context |= _follow_up(visit)
    return render(request, "circulation/visit.html", context)


def _is_awaited(visit: Visit) -> bool:
    """Samples that go one way stay for good, so nothing more is asked once their results are signed."""
    return visit.awaits_results or (visit.is_current and not visit.one_way)


def _follow_up(visit: Visit) -> dict[str, object]:
    """For a pilot who must chase the laboratory: whom to write to, and when they were last reminded."""
    return {
        "to_follow_up": True,
        "people": [member.user for member in actors_in(visit.comparison) if member.works_for(visit.laboratory)],
        "reminder": visit.reminders.order_by("created_at").last(),
    }


def _private(actor: Actor, circuit: Circuit, visit: Visit) -> dict[str, object]:
    """The part of the page for those who see the laboratory's forms."""
    # A shipment's details are also for the laboratory that waits for it. The rest of the sender's form is not.
    shipment = []
    for incoming in Departure.objects.filter(visit__in=circuit.before(visit)):
        shipment += printing.shipment(incoming)
    for label, value in (("Carrier", visit.carrier), ("Tracking number", visit.tracking)):
        if value:
            shipment.append((label, value))
    may_record = actor.may_record_forms_of(visit.laboratory)
    forms = {
        "receipt": Receipt.objects.filter(visit=visit).first(),
        "departure": Departure.objects.filter(visit=visit).first(),
    }
    undecided = []
    for name, form in forms.items():
        if form and form.needs_decision:
            undecided.append((form, address(actor, name, visit)))
    return {
        **forms,
        "undecided": undecided,
        "has_tasks": visit.status != Visit.Status.CANCELLED,
        "may_record": may_record,
        "may_report_delay": may_record and schedule.can_be_delayed(visit),
        "may_excuse": actor.may_excuse(visit.laboratory) and (visit.awaits_results or visit.excused),
        "sees_results": actor.sees_records_of(visit.laboratory),
        "may_enter_results": visit.awaits_results and actor.may_enter_results_of(visit.laboratory),
        "shipment": shipment,
        "delays": visit.delays.all(),
        "is_next": bool(moves.silent_senders(circuit, visit)),
    }


@member_view
@require_POST
def unannounced(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    visit = get_visit(actor, pk)
    told = email_to_members(actor.comparison, "those who run the comparison", notify.overseers)
    message = f"You can confirm receipt once the sender or the pilot has recorded the departure. {told}"
    action = partial(moves.report_unannounced_arrival, actor, visit=visit)
    return act(request, action, then=visit.get_absolute_url(), message=message)


@member_view
def missing_dispatch(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    visit = get_visit(actor, pk)
    require(actor.may_run_circulation)
    return ask(
        request,
        bind(request, DispatchForm),
        partial(moves.record_missing_dispatch, actor, visit=visit),
        back=visit.get_absolute_url(),
        message=f"{visit.laboratory} can now confirm receipt.",
        title=f"Record that set {visit.set.name} was sent to {visit.laboratory}",
        lead="For a sender who has not recorded it. The sender's forms can still follow.",
        submit="Record the departure",
    )


@member_view
@require_POST
def excuse(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    visit = get_visit(actor, pk)
    action = partial(editing.excuse_visit, actor, visit=visit, excused="expected" not in request.POST)
    return act(request, action, then=visit.get_absolute_url())
