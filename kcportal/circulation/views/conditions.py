"""Forms B.1 and B.2: blank until they are signed, and then to read and print."""

from functools import partial
from typing import Any, TypeVar
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, member_view, require
from kcportal.comparisons.reach import email_to_laboratories
from kcportal.documents import to_pdf_apart
from kcportal.web.downloads import show_pdf
from kcportal.web.pages import bind

from .. import printing
from ..actions import forms as actions
from ..circuit import Circuit
from ..forms.conditions import DecisionForm, DepartureForm, ReceiptForm, ShipmentForm
from ..forms.one_way import SampleReceiptForm
from ..models import Departure, Receipt, Visit
from .common import address, ask, get_visit

Signed = TypeVar("Signed", bound=Receipt | Departure)


@member_view
def receipt(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    visit = _own_visit(actor, pk)
    if request.method != "POST":
        if signed := Receipt.objects.filter(visit=visit).first():
            return _show(request, actor, signed)
        if not (visit.has_begun or visit.one_way or actor.may_run_circulation):
            return _not_yet(request, visit, f"{visit.set} has not been sent to {visit.laboratory} yet.")
    require(actor.may_record_forms_of(visit.laboratory))
    return ask(
        request,
        bind(request, SampleReceiptForm if visit.one_way else ReceiptForm, actor=actor, visit=visit),
        partial(actions.record_receipt, actor, visit=visit),
        back=visit.get_absolute_url(),
        then=partial(_after_receipt, request, actor, visit),
        title=f"Form B.1: receipt of set {visit.set.name}",
        lead=f"{visit}. Inspect the package and every {_word_for_artefact(actor, visit)} first.",
        notice=_behalf(actor, visit),
        submit="Sign and confirm receipt",
        **_contents(actor, visit),
    )


@member_view
def departure(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    visit = _own_visit(actor, pk)
    expect(not visit.one_way)
    if request.method != "POST":
        if signed := Departure.objects.filter(visit=visit).first():
            return _show(request, actor, signed)
        if visit.status not in (Visit.Status.ARRIVED, Visit.Status.DEPARTED):
            return _not_yet(request, visit, "The receipt of the set must be confirmed before it is sent on.")
    require(actor.may_record_forms_of(visit.laboratory))
    next_visits = Circuit(actor.comparison, visit.set).after(visit)
    next_laboratories = list(dict.fromkeys(each.laboratory for each in next_visits))
    receivers = printing.laboratories_of(next_visits)
    journey = f"From {visit.laboratory} to {receivers}" if receivers else f"At {visit.laboratory}"
    return ask(
        request,
        bind(request, DepartureForm, actor=actor, visit=visit, receivers=next_laboratories),
        partial(actions.record_departure, actor, visit=visit),
        back=visit.get_absolute_url(),
        message="The departure is recorded.",
        title=f"Form B.2: departure of set {visit.set.name}",
        lead=f"{journey}, step {visit.step}. Inspect every {_word_for_artefact(actor, visit)} before you pack it.",
        notice=_behalf(actor, visit),
        submit="Sign and record departure",
        addressed=[laboratory for laboratory in next_laboratories if laboratory.address],
        **_contents(actor, visit),
    )


@member_view
def pdf(request: HttpRequest, actor: Actor, pk: UUID, model: type[Receipt | Departure]) -> HttpResponseBase:
    form = _signed(actor, pk, model)
    name = f"{actor.comparison} {form} set {form.visit.set.name} step {form.visit.step}.pdf"
    return show_pdf(to_pdf_apart(printing.document(form)), name)


@member_view
def decision(request: HttpRequest, actor: Actor, pk: UUID, model: type[Receipt | Departure]) -> HttpResponse:
    form = _signed(actor, pk, model)
    require(actor.may_run_circulation)
    return ask(
        request,
        bind(request, DecisionForm, initial={"decision": form.decision}),
        partial(actions.decide_on_damage, actor, form=form),
        back=form.visit.get_absolute_url(),
        message=f"Your answer is recorded. {email_to_laboratories(actor.comparison, [form.visit.laboratory])}",
        title="Go on without a replacement",
        lead=f"{form.visit}.",
        quotation="\n".join(f"{answer.question.finding}: {answer.details}" for answer in form.findings),
        submit="Send the answer",
    )


@member_view
def shipment(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    form = _signed(actor, pk, Departure)
    require(actor.may_record_forms_of(form.visit.laboratory))
    return ask(
        request,
        bind(request, ShipmentForm, initial={name: getattr(form, name) for name in ShipmentForm.base_fields}),
        partial(actions.edit_shipment, actor, departure=form),
        back=address(actor, "departure", form.visit),
        message="The shipment is saved.",
        title=f"Shipment of set {form.visit.set.name} from {form.visit.laboratory}",
    )


def _after_receipt(request: HttpRequest, actor: Actor, visit: Visit, signed: Receipt) -> str:
    """A laboratory that can now measure goes on to the forms for its results. Anyone else goes back to the visit."""
    can_measure = actor.works_for(visit.laboratory) and actor.may_enter_results_of(visit.laboratory)
    if signed.needs_decision or not (can_measure and visit.awaits_results):
        messages.success(request, "The receipt is recorded.")
        return visit.get_absolute_url()
    advice = "When you have measured, fill in these forms. Your task list leads back here."
    messages.success(request, f"The receipt is recorded. {advice}")
    return reverse("submissions:facility", args=[actor.comparison.slug, visit.pk])


def _own_visit(actor: Actor, pk: UUID) -> Visit:
    """The visit, or 404 if the actor may not see its laboratory's forms."""
    visit = get_visit(actor, pk)
    expect(actor.sees_forms_of(visit.laboratory))
    return visit


def _signed(actor: Actor, pk: UUID, model: type[Signed]) -> Signed:
    return get_object_or_404(model, visit=_own_visit(actor, pk))


def _contents(actor: Actor, visit: Visit) -> dict[str, Any]:
    """For the list above a blank form: each artefact's name and its serial number, if it has been given one."""
    protocol = actor.comparison.protocol
    held = []
    for artefact in actor.comparison.artefacts.filter(visits=visit):
        serial = artefact.serial if artefact.is_numbered_in(protocol) else ""
        held.append((protocol.artefact_type(artefact.artefact_type).name, serial))
    return {"template": "circulation/condition_form.html", "visit": visit, "held": held}


def _behalf(actor: Actor, visit: Visit) -> str:
    return "" if actor.works_for(visit.laboratory) else f"You are recording this on behalf of {visit.laboratory}."


def _not_yet(request: HttpRequest, visit: Visit, why: str) -> HttpResponse:
    messages.info(request, why)
    return redirect(visit)


def _word_for_artefact(actor: Actor, visit: Visit) -> str:
    word = actor.comparison.protocol.words.artefact
    return "sample" if visit.one_way and word == "artefact" else word


def _show(request: HttpRequest, actor: Actor, form: Receipt | Departure) -> HttpResponse:
    name = type(form).__name__.lower()
    visit = form.visit
    affected = form.affected.all()
    missing = form.missing.all()
    # What the pilot may want to replace. A form that names no artefact may mean any of the visit's.
    suspects = [*affected, *missing]
    if (form.damaged and not affected) or (visit.one_way and not suspects):
        suspects = list(form.artefacts.all())
    replaceable = actor.comparison.artefacts.filter(pk__in=[each.pk for each in suspects], replacement=None)
    context = {
        "title": form.heading,
        "signed": form,
        "visit": visit,
        "form_header": printing.header(form),
        "signature": printing.signature(form),
        "affected": printing.labels(form, affected),
        "missing": printing.labels(form, missing),
        "photographs": form.photographs.all(),
        "suspects": replaceable if actor.may_plan_routes else [],
        "pdf_url": address(actor, f"{name}-pdf", visit),
        "decision_url": address(actor, f"{name}-decision", visit),
        "may_edit_shipment": name == "departure" and visit.goes_on and actor.may_record_forms_of(visit.laboratory),
    }
    return render(request, "circulation/signed_form.html", context)
