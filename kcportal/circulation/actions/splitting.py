"""Letting some artefacts travel apart, and bringing them back."""

from collections.abc import Sequence
from itertools import product

from django.core.exceptions import ValidationError
from django.utils import timezone

from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require
from kcportal.comparisons.models import Audience, Laboratory

from ..circuit import Circuit, VisitArtefact
from ..models import Artefact, Set, Visit
from . import sets
from .editing import check_open_after
from .schedule import tell_of_new_dates
from .steps import close_up, renumber


@action
def split_set(
    actor: Actor, *, after: Visit, artefacts: Sequence[Artefact], name: str, route: Sequence[Laboratory]
) -> Set:
    """From a visit on, the artefacts form a set of their own, with its own route. Each keeps its history."""
    require(actor.may_plan_routes)
    comparison = actor.comparison
    circuit = Circuit(comparison, after.set)
    check_open_after(circuit, after)
    sets.check_route(comparison, route)
    parting = {circuit.original(artefact.pk) for artefact in artefacts}
    later = circuit.later(after)
    if not parting or not parting <= circuit.held(after).keys():
        advice = f"Choose among the artefacts that are at step {after.step}."
        raise ValidationError({"artefacts": actor.comparison.protocol.words.say(advice)})
    if any(circuit.held(visit).keys() <= parting for visit in [after, *later]):
        advice = "At least one artefact must stay on the present route."
        raise ValidationError({"artefacts": actor.comparison.protocol.words.say(advice)})
    new = sets.create(comparison, name)
    # An artefact and its replacements all leave the old route, but only the newest of them travels.
    lineage = [artefact for artefact in comparison.artefacts.all() if circuit.original(artefact.pk) in parting]
    newest = comparison.artefacts.filter(pk__in=[artefact.pk for artefact in lineage], replacement=None)
    moving = list(newest)
    VisitArtefact.objects.filter(visit__in=later, artefact__in=lineage).delete()
    Artefact.objects.filter(pk__in=[artefact.pk for artefact in moving]).update(set=new)
    start_on = after.departure_due_on or timezone.localdate()
    visits = sets.lay_route(new, moving, route, start_on, first_step=after.step + 1)
    names = ", ".join(str(artefact) for artefact in moving)
    text = f"{names} will leave set {after.set.name} at {after.laboratory}, as set {new.name}."
    record(actor, "set.split", text, Audience.MEMBERS)
    tell_of_new_dates(actor, [after, *visits, *later], text)
    close_up(comparison)
    return new


@action
def rejoin_set(actor: Actor, *, set: Set, visit: Visit) -> None:
    """After its last visit, the set's artefacts go to a coming visit of another set, and travel on with it."""
    require(actor.may_plan_routes)
    circuit = Circuit(actor.comparison)
    if visit not in meeting_places(circuit, set):
        advice = "Choose a coming visit of a set that has no artefacts of these types."
        raise ValidationError({"visit": actor.comparison.protocol.words.say(advice)})
    last = circuit.route(set)[-1]
    joined = [other for other in circuit.route(visit.set) if other.step >= visit.step]
    # For any one artefact a later visit has a higher step, so the other set may have to skip some numbers.
    wait = max(0, last.step + 1 - visit.step)
    renumber({other: other.step + wait for other in [visit, *circuit.later(visit)]})
    artefacts = circuit.held(last).values()
    sets.assign_artefacts(product(joined, artefacts))
    Artefact.objects.filter(pk__in=artefacts).update(set=visit.set)
    text = f"{set} will join set {visit.set.name} at {visit.laboratory}."
    record(actor, "set.rejoined", text, Audience.MEMBERS)
    tell_of_new_dates(actor, [last, *joined], text)
    close_up(actor.comparison)


def meeting_places(circuit: Circuit, of: Set) -> list[Visit]:
    """The coming visits of other sets that this one could join when its own route ends."""
    route = circuit.route(of)
    if not route or circuit.after(route[-1]):
        return []
    last = route[-1]
    # A visit has one artefact of a type, because its results are by type. So a set can only be joined after the last
    # step at which it holds one of these types.
    kinds = last.artefacts.values("artefact_type")
    taken = Visit.objects.on_route().filter(comparison=of.comparison_id, artefacts__artefact_type__in=kinds)
    taken_until = dict(taken.order_by("step").values_list("set", "step"))  # by set, the last such step
    places = []
    for visit in circuit.visits:
        if visit.has_begun or visit.step <= taken_until.get(visit.set_id, -1):
            continue
        # A visit that this set's own route waits for cannot wait for that route in turn.
        if last not in circuit.later(visit):
            places.append(visit)
    return places
