"""Keeps sets and routes right when the protocol or the list of laboratories changes."""

from typing import Any

from django.core.exceptions import ValidationError
from django.dispatch import receiver

from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.laboratories import left
from kcportal.comparisons.actions.protocol import changed, changing
from kcportal.comparisons.audit import record
from kcportal.comparisons.models import Audience, Comparison, Laboratory
from kcportal.comparisons.protocol import Protocol
from kcportal.comparisons.stages import Stage

from .actions import sets
from .actions.editing import insert
from .actions.steps import close_up, drop
from .circuit import Circuit
from .models import Artefact, Visit


@receiver(changing)
def refuse_to_orphan(actor: Actor, protocol: Protocol, **signal: Any) -> None:
    comparison = actor.comparison
    kept = {(kind.key, point.key) for kind, point in protocol.measurands()}
    if set(comparison.calibrations.values_list("artefact__artefact_type", "point")) - kept:
        raise ValidationError("An artefact has earlier calibrations at a point that would go. Remove those first.")
    going = comparison.artefacts.exclude(artefact_type__in=[kind.key for kind in protocol.artefact_types])
    if comparison.stage != Stage.PLANNING and (artefact := going.first()):
        name = comparison.protocol.artefact_type(artefact.artefact_type).name
        raise ValidationError(
            f"{name} is in circulation, so it stays in the protocol. Withdraw its measurands instead."
        )


@receiver(changed)
def follow_protocol(actor: Actor, **signal: Any) -> None:
    comparison = actor.comparison
    kinds = comparison.protocol.artefact_types
    comparison.artefacts.exclude(artefact_type__in=[kind.key for kind in kinds]).delete()
    _forget_lost_points(comparison)
    present = set(comparison.artefacts.values_list("artefact_type", flat=True))
    if new := [kind for kind in kinds if kind.key not in present]:
        circuit = Circuit(comparison)
        for first in (visit for visit in circuit.visits if not circuit.before(visit)):
            coming = [v for v in circuit.route(first.set) if v.status != Visit.Status.DEPARTED and not v.signed_at]
            sets.load((visit, artefact.pk) for artefact in sets.add_unnumbered(first.set, new) for visit in coming)


@receiver(left)
def cancel_visits(actor: Actor, laboratory: Laboratory, **signal: Any) -> None:
    """A set that is there already, or on its way, keeps its visit, so that the laboratory can send it on."""
    comparison = actor.comparison
    coming = list(laboratory.visits.filter(status=Visit.Status.PLANNED).select_related("set"))
    for visit in coming:
        _skip(comparison, visit)
    if coming:
        record(actor, "visit.removed", f"Took {laboratory} off the routes.", Audience.MEMBERS)
    if comparison.stage == Stage.PLANNING:
        _remove_idle_sets(comparison, coming)
    close_up(comparison)
    _call_sets_home(actor, laboratory)


def _forget_lost_points(comparison: Comparison) -> None:
    kept = {(kind.key, point.key) for kind, point in comparison.protocol.measurands()}
    artefacts = list(comparison.artefacts.exclude(temperature_coefficients={}))
    for artefact in artefacts:
        known = artefact.temperature_coefficients.items()
        artefact.temperature_coefficients = {key: pair for key, pair in known if (artefact.artefact_type, key) in kept}
    Artefact.objects.bulk_update(artefacts, ["temperature_coefficients"])
    for withdrawn in comparison.withdrawn_measurands.all():
        if (withdrawn.artefact_type, withdrawn.point) not in kept:
            withdrawn.delete()


def _skip(comparison: Comparison, visit: Visit) -> None:
    """The return from a visit goes with it, or a set would be sent from the pilot to the pilot."""
    circuit = Circuit(comparison, visit.set)
    if visit not in circuit.visits:
        return
    senders = {sender.laboratory for sender in circuit.before(visit)}
    returns = [
        back for back in circuit.after(visit) if senders == {back.laboratory} and circuit.before(back) == [visit]
    ]
    for unneeded in [visit, *returns]:
        fresh = Circuit(comparison, visit.set)
        drop(fresh, fresh.visits[fresh.visits.index(unneeded)])


def _remove_idle_sets(comparison: Comparison, lost: list[Visit]) -> None:
    idle = comparison.sets.filter(pk__in=[visit.set_id for visit in lost]).exclude(
        artefacts__calibrations__isnull=False
    )
    for each in idle:
        if not each.visits.exclude(laboratory__kind=Laboratory.Kind.PILOT).exists():
            sets.delete(each)


def _call_sets_home(actor: Actor, laboratory: Laboratory) -> None:
    circuit = Circuit(actor.comparison)
    for visit in circuit.visits:
        if visit.laboratory == laboratory and visit.is_current and not circuit.after(visit):
            insert(actor, visit, actor.comparison.laboratories.get(kind=Laboratory.Kind.PILOT), shift_later=False)
