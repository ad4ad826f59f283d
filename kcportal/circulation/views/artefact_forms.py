"""What the pilot enters about artefacts."""

from functools import partial
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_POST

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, member_view, require
from kcportal.record.measurand import shared_unit
from kcportal.web.pages import act, bind

from ..actions import artefacts, replacements
from ..forms.artefacts import (
    CalibrationsForm,
    CoefficientsForm,
    ConditionCoefficientsForm,
    PictureForm,
    ReplaceForm,
    SerialsForm,
)
from ..models import Artefact
from .artefacts import get_artefact
from .common import address, ask

PASTE = "You can paste a block of cells from a spreadsheet into the first box that it should fill."


@member_view
def serials(request: HttpRequest, actor: Actor) -> HttpResponse:
    require(actor.may_plan_routes)
    return ask(
        request,
        bind(request, SerialsForm, comparison=actor.comparison),
        partial(artefacts.edit_serials, actor),
        back=address(actor, "artefacts"),
        message="The serial numbers are saved.",
        template="circulation/table_form.html",
        title="Serial numbers",
        lead=PASTE,
    )


@member_view
def coefficients(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    artefact, kind = get_artefact(actor, pk)
    require(actor.may_plan_routes)
    others = _others_of_its_type(request, artefact, "temperature_coefficients")
    protocol = actor.comparison.protocol
    if protocol.corrected_conditions and "temperature" not in request.GET:
        return _condition_coefficients(request, actor, artefact)
    unit = shared_unit(protocol.unit_of(kind, point) for point in kind.points) or "the unit of the value"
    return ask(
        request,
        bind(request, CoefficientsForm, artefact=artefact, kind=kind, replaces=others),
        partial(artefacts.set_temperature_coefficients, actor, artefact=artefact),
        back=artefact.get_absolute_url(),
        message="The temperature coefficients are saved.",
        template="circulation/table_form.html",
        title=f"Temperature coefficients of {artefact}",
        lead=f"The change of the value per kelvin, in {unit}/K. {PASTE}",
    )


def _condition_coefficients(request: HttpRequest, actor: Actor, artefact: Artefact) -> HttpResponse:
    return ask(
        request,
        bind(request, ConditionCoefficientsForm, artefact=artefact, protocol=actor.comparison.protocol),
        partial(artefacts.set_condition_coefficients, actor, artefact=artefact),
        back=artefact.get_absolute_url(),
        message="The coefficients are saved.",
        template="circulation/table_form.html",
        title=f"Coefficients of {artefact}",
        lead="The value changes by α·Δ + β·Δ² when a condition is Δ above its reference. Give standard uncertainties. "
        "Write ppm after a number that is relative to the nominal value. Fill in “Correct to” only where the "
        "reference here is not the protocol's nominal condition.",
    )


@member_view
def calibrations(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    artefact, kind = get_artefact(actor, pk)
    expect(actor.sees_calibrations)
    require(actor.may_enter_calibrations)
    return ask(
        request,
        bind(request, CalibrationsForm, artefact=artefact, kind=kind),
        partial(artefacts.set_calibrations, actor, artefact=artefact),
        back=artefact.get_absolute_url(),
        message="The earlier calibrations are saved.",
        title=f"Earlier calibrations of {artefact}",
        lead="They join its stability plot. Participants do not see them before the report.",
    )


@member_view
def picture(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    artefact, kind = get_artefact(actor, pk)
    require(actor.may_plan_routes)
    pictures = {"The picture": artefact.picture_id, **_others_of_its_type(request, artefact, "picture")}
    return ask(
        request,
        bind(request, PictureForm, kind=kind, replaces=pictures),
        partial(artefacts.set_picture, actor, artefact=artefact),
        back=artefact.get_absolute_url(),
        title=f"Picture of {artefact}",
    )


@member_view
@require_POST
def remove_picture(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    artefact, _ = get_artefact(actor, pk)
    action = partial(artefacts.set_picture, actor, artefact=artefact, picture=None)
    return act(request, action, then=artefact.get_absolute_url(), replaces=artefact.picture_id)


@member_view
def replace(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    artefact, _ = get_artefact(actor, pk)
    require(actor.may_plan_routes)
    lead = "Results from before and after the replacement are never differenced against each other."
    message = "The replacement is on the route."
    if actor.comparison.one_way:
        lead = "You then send the new sample, and the laboratory confirms it with a new form B.1."
        message = "The sample is replaced. The new one has yet to be sent."
    return ask(
        request,
        bind(request, ReplaceForm, visits=replacements.open_visits(artefact)),
        partial(replacements.replace_artefact, actor, artefact=artefact),
        back=artefact.get_absolute_url(),
        then=Artefact.get_absolute_url,
        message=message,
        title=f"Replace {artefact}",
        lead=lead,
        submit=actor.comparison.protocol.words.say("Replace the artefact"),
    )


def _others_of_its_type(request: HttpRequest, artefact: Artefact, field: str) -> dict[str, object]:
    """What else a form overwrites if it is sent with the box ticked that uses it in every set."""
    if request.method == "POST" and "whole_type" not in request.POST:
        return {}
    others = artefact.comparison.artefacts.filter(artefact_type=artefact.artefact_type).exclude(pk=artefact.pk)
    saved = others.order_by("pk").values_list(field, flat=True)
    return {"The same in the other sets": [value for value in saved if value]}
