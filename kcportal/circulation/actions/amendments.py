"""Keeps sets and routes right when the protocol or the list of laboratories changes.

The actions of `comparisons` call these through `later_apps()`, and check the right.
"""

from django.core.exceptions import ValidationError
from django.db.models import Count

from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.models import Audience, Comparison, Laboratory
from kcportal.comparisons.protocol import Protocol
from kcportal.comparisons.stages import Stage

from ..circuit import Circuit
from ..models import Artefact, Visit
from . import sets
from .editing import insert
from .steps import close_up, drop


def has_twin_artefacts(comparison: Comparison) -> bool:
    """Whether several artefacts of one type travel.

    A set that is split has no twins, and a replacement is evaluated apart, so neither counts.
    """
    originals = comparison.artefacts.filter(replaces=None).order_by().values("artefact_type")
    return originals.annotate(twins=Count("pk")).filter(twins__gt=1).exists()


def has_artefacts_without_pilot(comparison: Comparison) -> bool:
    """Whether some artefact travels and never comes to the pilot, as in joined loops. Replacements do not count."""
    visits = comparison.visits.on_route()
    at_pilot = visits.filter(laboratory__kind=Laboratory.Kind.PILOT)
    if not comparison.laboratories.filter(kind=Laboratory.Kind.PILOT).exists():
        return False  # it is still to be chosen
    return comparison.artefacts.filter(replaces=None, visits__in=visits).exclude(visits__in=at_pilot).exists()


def refuse_to_orphan_artefacts(actor: Actor, protocol: Protocol) -> None:
    """Veto a protocol that has no place for an earlier calibration, or for an artefact that already travels."""
    comparison = actor.comparison
    kept = {(kind.key, point.key) for kind, point in protocol.measurands()}
    calibrated = set(comparison.calibrations.values_list("artefact__artefact_type", "point"))
    if calibrated - kept:
        raise ValidationError(
            protocol.words.say("An artefact has earlier calibrations at a point that would go. Remove those first.")
        )
    if comparison.stage == Stage.PLANNING:
        return
    going = comparison.artefacts.exclude(artefact_type__in=[kind.key for kind in protocol.artefact_types])
    artefact = going.first()
    if artefact:
        name = comparison.protocol.artefact_type(artefact.artefact_type).name
        raise ValidationError(
            f"{name} is in circulation, so it stays in the protocol. Withdraw its measurands instead."
        )


def fit_sets_to_protocol(actor: Actor) -> None:
    """Remove the artefacts whose type has left the protocol, and give each set one of every new type."""
    comparison = actor.comparison
    kinds = comparison.protocol.artefact_types
    comparison.artefacts.exclude(artefact_type__in=[kind.key for kind in kinds]).delete()
    _forget_lost_points(comparison)
    present = set(comparison.artefacts.values_list("artefact_type", flat=True))
    new_kinds = [kind for kind in kinds if kind.key not in present]
    if not new_kinds:
        return
    circuit = Circuit(comparison)
    first_visits = [visit for visit in circuit.visits if not circuit.before(visit)]
    for first in first_visits:
        # A laboratory that has sent the set on, or has signed, cannot measure the new artefact.
        route = circuit.route(first.set)
        coming = [visit for visit in route if visit.status != Visit.Status.DEPARTED and not visit.signed_at]
        for artefact in sets.add_unnumbered(first.set, new_kinds):
            sets.assign_artefacts((visit, artefact.pk) for visit in coming)


def take_off_routes(actor: Actor, laboratory: Laboratory) -> None:
    """Cancel the coming visits of a laboratory that no longer takes part.

    A set that is there already, or on its way, keeps its visit, so that the laboratory can send it on.
    """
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
    """Delete the temperature coefficients and withdrawals of points that have left the protocol."""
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
    """Drop a visit. The return from it goes too, or a set would be sent from the pilot to the pilot."""
    circuit = Circuit(comparison, visit.set)
    if visit not in circuit.visits:
        return
    senders = {sender.laboratory for sender in circuit.before(visit)}
    returns = []
    for back in circuit.after(visit):
        if senders == {back.laboratory} and circuit.before(back) == [visit]:
            returns.append(back)
    for unneeded in [visit, *returns]:
        fresh = Circuit(comparison, visit.set)
        drop(fresh, fresh.visits[fresh.visits.index(unneeded)])


def _remove_idle_sets(comparison: Comparison, lost: list[Visit]) -> None:
    """Delete the sets of these visits that now go nowhere but to the pilot, unless that would lose calibrations."""
    affected = comparison.sets.filter(pk__in=[visit.set_id for visit in lost])
    for each in affected.exclude(artefacts__calibrations__isnull=False):
        if not each.visits.exclude(laboratory__kind=Laboratory.Kind.PILOT).exists():
            sets.delete(each)


def _call_sets_home(actor: Actor, laboratory: Laboratory) -> None:
    """Add a return to the pilot for each set that would otherwise end its route at the laboratory that has left."""
    circuit = Circuit(actor.comparison)
    for visit in circuit.visits:
        if visit.one_way:
            continue  # samples never come back
        if visit.laboratory == laboratory and visit.is_current and not circuit.after(visit):
            insert(actor, visit, actor.comparison.laboratories.get(kind=Laboratory.Kind.PILOT), shift_later=False)
