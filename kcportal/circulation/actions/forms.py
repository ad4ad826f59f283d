"""Forms B.1 and B.2, which move a set along its route."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError

from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.files import attach_picture
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require
from kcportal.comparisons.models import Audience, Laboratory

from ..circuit import Circuit
from ..models import Artefact, Departure, Receipt, Visit
from . import moves, one_way
from .steps import note_addresses, tell_laboratory, tell_overseers

MOST_PHOTOGRAPHS = 10
SHIPMENT = ("carrier", "tracking", "carnet")


class Photograph(NamedTuple):
    name: str
    content: bytes


@action
def record_receipt(
    actor: Actor,
    /,
    *,
    visit: Visit,
    received_on: date,
    signature: str,
    affected: Sequence[Artefact] = (),
    missing: Sequence[Artefact] = (),
    photographs: Sequence[Photograph] = (),
    dispatched_on: date | None = None,
    serials: Sequence[str] = (),
    **answers: Any,
) -> Receipt:
    """Form B.1. The answers are `incomplete`, `opened`, `packaging_damaged` and `damaged`, each yes with its
    `..._details`. `affected` names the artefacts that are damaged, and `missing` those that did not come.

    With `dispatched_on`, a pilot also records the departure that the sender left out. Samples that go one way are
    confirmed by their `serials`, as the laboratory reads them from the labels.
    """
    require(actor.may_record_forms_of(visit.laboratory))
    receipt = Receipt(visit=visit, dated_on=received_on, signature=signature.strip(), **answers)
    _check(receipt, affected, missing, photographs)
    if earlier := Receipt.objects.filter(visit=visit).first():
        _expect_repeat(earlier, receipt, photographs)
        return earlier
    if visit.one_way:
        one_way.check_serials(visit, serials, is_complete=not receipt.incomplete)
    elif dispatched_on is not None and visit.status == Visit.Status.PLANNED:
        moves.record_missing_dispatch(actor, visit=visit, dispatched_on=dispatched_on)
    moves.arrive(actor, visit, received_on)
    _sign(actor, receipt, affected, missing, photographs)
    return receipt


@action
def record_departure(
    actor: Actor,
    /,
    *,
    visit: Visit,
    departed_on: date,
    signature: str,
    affected: Sequence[Artefact] = (),
    missing: Sequence[Artefact] = (),
    photographs: Sequence[Photograph] = (),
    shift_later: bool = False,
    addresses: Mapping[Laboratory, str] | None = None,
    **answers: Any,
) -> Departure:
    """Form B.2. The answers are `damaged`, `cleaned` and `incomplete`, each yes with its `..._details`, and the
    shipment's `carrier`, `tracking` and `carnet`.

    With `shift_later`, a pilot who sends a set late moves all later dates by as many days. `addresses` are those of
    the next laboratories, where they have none yet.
    """
    require(actor.may_record_forms_of(visit.laboratory) and (actor.may_plan_routes or not shift_later))
    if visit.one_way:
        raise ValidationError("The samples go one way and nothing is sent on, so there is no form B.2.")
    departure = Departure(visit=visit, dated_on=departed_on, signature=signature.strip(), **answers)
    _check(departure, affected, missing, photographs)
    if earlier := Departure.objects.filter(visit=visit).first():
        _expect_repeat(earlier, departure, photographs)
        return earlier
    if visit.status == Visit.Status.IN_TRANSIT:
        raise ValidationError(f"{visit.laboratory} has not confirmed receipt of set {visit.set.name}. Do that first.")
    moves.leave(actor, visit, departed_on, shift_later=shift_later)
    if addresses:
        note_addresses(actor, Circuit(actor.comparison, visit.set).after(visit), addresses)
    _sign(actor, departure, affected, missing, photographs)
    return departure


@action
def edit_shipment(actor: Actor, *, departure: Departure, carrier: str, tracking: str, carnet: str) -> None:
    visit = departure.visit
    require(actor.may_record_forms_of(visit.laboratory))
    departure.carrier, departure.tracking, departure.carnet = carrier, tracking, carnet
    departure.clean_fields()
    departure.save(update_fields=SHIPMENT)
    text = f"Changed the shipment of set {visit.set.name} from {visit.laboratory}."
    record(actor, "shipment.edited", text, Audience.FORMS, visit.laboratory)


@action
def decide_on_damage(actor: Actor, *, form: Receipt | Departure, decision: str) -> None:
    """Answer a form that reports harm, where no artefact needs replacing."""
    require(actor.may_run_circulation)
    if not decision.strip():
        raise ValidationError({"decision": "Say what is to be done, or why nothing needs to be."})
    if form.decision != decision:
        note_decision(actor, form, decision)


def note_decision(actor: Actor, form: Receipt | Departure, decision: str, *, tell: bool = True) -> None:
    visit = form.visit
    form.needs_decision, form.decision = False, decision
    form.save(update_fields=["needs_decision", "decision"])
    about = f"form {form.code} for set {visit.set.name}"
    record(actor, "damage.decided", f"Answered {about}: {decision}", Audience.FORMS, visit.laboratory)
    if tell:
        tell_laboratory(visit, f"an answer to your {about}", f"{actor} has answered what you reported in {about}.")


def _check(
    form: Receipt | Departure,
    affected: Sequence[Artefact],
    missing: Sequence[Artefact],
    photographs: Sequence[Photograph],
) -> None:
    """Refuse an incomplete form, with all its errors at once. Details that belong to a no are cleared."""
    errors = {}
    for question, yes, details in form.answers:
        setattr(form, question.details, details.strip() if yes else "")
        if yes and not details.strip():
            errors[question.details] = "You answered yes, so give the details."
    if not form.signature:
        errors["signature"] = "Type your name to sign the form."
    for field, named in (("affected", affected), ("missing", missing)):
        if named and not set(named) <= set(form.visit.artefacts.all()):
            errors[field] = form.visit.comparison.protocol.words.say("Choose among the artefacts of this visit.")
    if len(photographs) > MOST_PHOTOGRAPHS:
        errors["photographs"] = f"Choose at most {MOST_PHOTOGRAPHS} photographs."
    if errors:
        raise ValidationError(errors)
    form.clean_fields(exclude=["comparison", "visit"])


def _expect_repeat(earlier: Receipt | Departure, new: Receipt | Departure, photographs: Sequence[Photograph]) -> None:
    """Refuse a second form unless it repeats the first.

    The same form again is a second click, and harmless. One that says more must not seem to have been kept.
    """
    differs = (earlier.dated_on, earlier.signature, earlier.answers) != (new.dated_on, new.signature, new.answers)
    for name in SHIPMENT:
        given = getattr(new, name, "")  # a receipt has no shipment
        if given and given != getattr(earlier, name):
            differs = True
    if differs or len(photographs) > earlier.photographs.count():
        raise ValidationError(f"{earlier} for this visit has been recorded already, signed by {earlier.signature}.")


def _sign(
    actor: Actor,
    form: Receipt | Departure,
    affected: Sequence[Artefact],
    missing: Sequence[Artefact],
    photographs: Sequence[Photograph],
) -> None:
    visit = form.visit
    form.comparison = actor.comparison
    form.user = actor.user
    form.on_behalf = not actor.works_for(visit.laboratory)
    form.needs_decision = form.reports_harm
    form.save()
    form.artefacts.add(*visit.artefacts.all())
    if form.damaged:
        form.affected.add(*affected)
    if form.incomplete:
        form.missing.add(*missing)
    _attach(form, photographs)
    found = "; ".join(answer.question.finding.lower() for answer in form.findings) or "nothing to report"
    text = f"Form {form.code} for set {visit.set.name} at {visit.laboratory}: {found}."
    record(actor, "form.signed", text, Audience.FORMS, visit.laboratory)
    if form.reports_harm:
        tell_overseers(visit, f"{form.harm_to(visit.set.name)} reported at {visit.laboratory}", text)


def _attach(form: Receipt | Departure, photographs: Sequence[Photograph]) -> None:
    laboratory = form.visit.laboratory
    try:
        pictures = [
            attach_picture(form.comparison, name=name, content=content, audience=Audience.FORMS, laboratory=laboratory)
            for name, content in photographs
        ]
    except ValidationError as error:
        raise ValidationError({"photographs": error.messages}) from None
    form.photographs.add(*pictures)
