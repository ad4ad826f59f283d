"""Replacing an artefact. The new one has a history of its own, so no difference is ever taken across the change."""

from django.core.exceptions import ValidationError
from django.db.models import Q

from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require, require_reason
from kcportal.comparisons.models import Audience
from kcportal.comparisons.stages import Stage

from ..models import Artefact, Departure, Receipt, Visit
from . import one_way, sets
from .forms import note_decision
from .steps import tell_laboratory


@action
def replace_artefact(
    actor: Actor, *, artefact: Artefact, serial: str, reason: str, visit: Visit | None = None
) -> Artefact:
    """Make a new artefact that takes this one's place, and return it.

    It is measured from `visit` on; by default from the first visit that is neither over nor signed.
    """
    require(actor.may_plan_routes)
    if earlier := Artefact.objects.filter(replaces=artefact).first():
        if earlier.serial != serial.strip():
            raise ValidationError(f"{artefact} has been replaced by {earlier} already.")
        return earlier
    require_reason(reason, actor.comparison.protocol.words.say("Say why the artefact is replaced."))
    visits = _visits_from(artefact, visit)
    new = sets.add_artefact(artefact.set, artefact.artefact_type, serial)
    new.replaces, new.replacement_reason = artefact, reason
    new.save(update_fields=["replaces", "replacement_reason"])
    artefact.visits.remove(*visits)
    new.visits.add(*visits)
    first = visits[0]
    text = f"{new} replaces {artefact} in set {first.set.name} from step {first.step}, at {first.laboratory}."
    must_be_sent = first.one_way and first.has_begun and not first.laboratory.is_pilot
    if first.one_way:
        text = f"{new} replaces {artefact} in set {first.set.name}, for {first.laboratory}."
    record(actor, "artefact.replaced", text, Audience.MEMBERS)
    record(actor, "artefact.reason", f"Why {artefact} was replaced: {reason}", Audience.FORMS)
    if must_be_sent:
        tell_laboratory(first, "a sample is replaced", f"{text} You are told when it is on its way.")
    elif first.has_begun:
        tell_laboratory(
            first, f"{actor.comparison.protocol.words.say('an artefact')} of set {first.set.name} is replaced", text
        )
    _settle_damage(actor, artefact, text, told=first if first.has_begun else None)
    if must_be_sent:
        one_way.await_replacement(first)
    return new


def visits_of(artefact: Artefact) -> list[Visit]:
    return list(artefact.visits.on_route().select_related("set", "laboratory").order_by("step"))


def open_visits(artefact: Artefact) -> list[Visit]:
    """The visits from which it could be replaced: those after the last one that is over or signed."""
    visits = visits_of(artefact)
    closed = [visit.step for visit in visits if visit.signed_at or visit.status == Visit.Status.DEPARTED]
    return [visit for visit in visits if visit.step > max(closed, default=-1)]


def _visits_from(artefact: Artefact, first: Visit | None) -> list[Visit]:
    if artefact.comparison.stage == Stage.PLANNING:
        raise ValidationError("The measurements have not started, so just change the serial number.")
    visits = open_visits(artefact)
    if not visits:
        raise ValidationError(f"{artefact} has no visit left at which a replacement could be measured. Add one first.")
    if first is not None and first not in visits:
        raise ValidationError({"visit": f"Choose a visit of {artefact} that is neither over nor signed."})
    return visits[visits.index(first) :] if first else visits


def _settle_damage(actor: Actor, artefact: Artefact, decision: str, *, told: Visit | None) -> None:
    """Answer each report of harm whose damaged and missing artefacts are now all replaced.

    The laboratory of `told` knows already.
    """
    for model in (Receipt, Departure):
        undecided = model.objects.filter(comparison=actor.comparison, needs_decision=True)
        # A laboratory that gets a new sample has its answer, though its form named none.
        unnamed = Q(visit__one_way=True, artefacts=artefact, affected=None, missing=None)
        for form in undecided.filter(Q(affected=artefact) | Q(missing=artefact) | unnamed).distinct():
            if not any(named.filter(replacement=None).exists() for named in (form.affected, form.missing)):
                note_decision(actor, form, decision, tell=form.visit != told)
