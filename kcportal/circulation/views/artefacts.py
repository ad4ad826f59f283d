"""The artefacts, and each one's page."""

from collections import defaultdict
from functools import partial
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import get_part, member_view, require
from kcportal.comparisons.models import WithdrawnMeasurand
from kcportal.comparisons.protocol import ArtefactType
from kcportal.comparisons.reach import email_to_laboratories
from kcportal.comparisons.statements import nominal_of
from kcportal.record.measurand import labelled, shared_unit
from kcportal.web.pages import act, bind

from .. import reading, samples
from ..actions import measurands, replacements
from ..forms.artefacts import WithdrawForm
from ..models import Artefact, Set
from ..models.artefact import CONDITION_NUMBERS
from .common import address, ask


def get_artefact(actor: Actor, pk: UUID) -> tuple[Artefact, ArtefactType]:
    artefact = get_part(actor, actor.comparison.artefacts.select_related("set", "replaces", "replacement"), pk)
    return artefact, actor.comparison.protocol.artefact_type(artefact.artefact_type)


@member_view
def artefacts(request: HttpRequest, actor: Actor) -> HttpResponse:
    comparison = actor.comparison
    kinds = comparison.protocol.artefact_types
    held: dict[Set, dict[str, list[Artefact]]] = defaultdict(lambda: {kind.key: [] for kind in kinds})
    for artefact in comparison.artefacts.select_related("set", "replacement").order_by("set__position", "created_at"):
        held[artefact.set][artefact.artefact_type].append(artefact)
    names = measurands.measurand_names(comparison.protocol)
    withdrawn = [(gone, names[gone.artefact_type, gone.point]) for gone in comparison.withdrawn_measurands.all()]
    context = {
        "title": comparison.protocol.words.say("Artefacts"),
        "kinds": kinds,
        "shows_samples": actor.sees_assigned_values and samples.has_samples(comparison),
        "rows": [(each, by_type.values()) for each, by_type in held.items()],
        "damaged": _reported(actor, "affected"),
        "missing": _reported(actor, "missing"),
        "withdrawn": withdrawn,
    }
    return render(request, "circulation/artefacts.html", context)


def _reported(actor: Actor, field: str) -> set[UUID]:
    """The keys of the artefacts that undecided forms name in this field. A participant learns of none."""
    named: set[UUID] = set()
    if actor.oversees:
        for forms in (actor.comparison.receipts, actor.comparison.departures):
            named.update(forms.filter(needs_decision=True).values_list(field, flat=True))
    return named


@member_view
def artefact_page(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    artefact, kind = get_artefact(actor, pk)
    protocol = actor.comparison.protocol
    units = [protocol.unit_of(kind, point) for point in kind.points]
    labels = {}
    for point, unit in zip(kind.points, units, strict=True):
        if len(set(units)) > 1:
            labels[point.key] = labelled(point.label, unit)
        else:
            labels[point.key] = point.label or kind.name
    condition_rows = []
    for line in reading.coefficient_lines(artefact, protocol):
        if line.numbers:
            condition_rows.append((line.label, [line.numbers.get(name, "") for name in CONDITION_NUMBERS]))
    known = artefact.temperature_coefficients
    history = reading.conditions(actor.comparison, artefact)[artefact]
    current = next((visit for visit in replacements.visits_of(artefact) if visit.is_current), None)
    coefficients = [(label, known[key]) for key, label in labels.items() if key in known]
    visible_history = [observation for observation in history if actor.sees_forms_of(observation.laboratory)]
    context = {
        "title": artefact.label,
        "artefact": artefact,
        "kind": kind,
        "unit": shared_unit(units),
        "nominal": nominal_of(kind, protocol),
        "has_conditions": bool(protocol.corrected_conditions),
        "has_temperature": bool(known) or "temperature" in protocol.corrections or not protocol.corrected_conditions,
        "condition_headings": CONDITION_NUMBERS.values(),
        "condition_rows": condition_rows,
        "current": current,
        "coefficients": coefficients,
        "history": visible_history,
        "may_replace": actor.may_run_circulation and actor.may_plan_routes and replacements.open_visits(artefact),
    }
    if actor.sees_calibrations:
        context["calibrations"] = [(labels[each.point], each) for each in artefact.calibrations.all()]
    return render(request, "circulation/artefact.html", context)


@member_view
def withdraw(request: HttpRequest, actor: Actor) -> HttpResponse:
    require(actor.may_withdraw_measurands)
    return ask(
        request,
        bind(request, WithdrawForm, comparison=actor.comparison),
        partial(measurands.withdraw_measurands, actor),
        back=address(actor, "artefacts"),
        message=f"The measurands are withdrawn. {email_to_laboratories(actor.comparison)}",
        title="Withdraw measurands",
        lead="The forms no longer ask for them, and the evaluation leaves them out. Signed results are kept.",
        submit="Withdraw",
        warning=True,
    )


@member_view
@require_POST
def restore(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    action = partial(measurands.restore_measurand, actor, withdrawn=get_part(actor, WithdrawnMeasurand, pk))
    return act(request, action, then=address(actor, "artefacts"), message="The measurand is restored.")
