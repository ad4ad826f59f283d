"""Changing the part of a route that is still to come."""

from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils import timezone

from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require
from kcportal.comparisons.models import Audience, Laboratory
from kcportal.comparisons.stages import Stage

from .. import dates
from ..circuit import Circuit, VisitArtefact
from ..models import Visit
from . import sets
from .schedule import tell_of_new_dates
from .steps import close_up, drop, note_routes, renumber

Status = Visit.Status


def is_open_after(circuit: Circuit, visit: Visit) -> bool:
    """Whether the route after this visit can still change: nothing has been sent on from it."""
    if visit.one_way:
        return False
    return visit in circuit.visits and not any(following.has_begun for following in circuit.after(visit))


def can_swap(circuit: Circuit, first: Visit, second: Visit) -> bool:
    """Whether two visits can change places: both are to come, in a row in one set, and with the same artefacts."""
    if first.has_begun or first.set_id != second.set_id:
        return False
    in_a_row = circuit.after(first) == [second] and circuit.before(second) == [first]
    return in_a_row and circuit.held(first).keys() == circuit.held(second).keys()


def can_remove(circuit: Circuit, visit: Visit) -> bool:
    """Whether a visit can be taken off its route: not once the set has been there, or results are signed."""
    if visit.signed_at is not None:
        return False
    if visit.status in (Status.PLANNED, Status.IN_TRANSIT):
        return True  # the set can be redirected
    # A set that has never travelled can start elsewhere.
    return visit.status == Status.ARRIVED and not circuit.before(visit) and visit.received_on is None


def check_open_after(circuit: Circuit, visit: Visit) -> None:
    if visit.one_way:
        raise ValidationError({"after": "The samples go one way, to one laboratory. Add a set for another."})
    if not is_open_after(circuit, visit):
        raise ValidationError({"after": f"{visit.set} is past step {visit.step}. Choose a later step."})


@action
def insert_visit(actor: Actor, *, after: Visit, laboratory: Laboratory, shift_later: bool = True) -> Visit:
    """Add a visit with the protocol's allowance of time. With `shift_later`, all later dates make room for it."""
    require(actor.may_plan_routes)
    sets.check_route(actor.comparison, [laboratory], "laboratory")
    return insert(actor, after, laboratory, shift_later=shift_later)


def insert(actor: Actor, after: Visit, laboratory: Laboratory, *, shift_later: bool) -> Visit:
    """`insert_visit` without its checks, for the steps of other actions."""
    comparison = actor.comparison
    circuit = Circuit(comparison, after.set)
    check_open_after(circuit, after)
    renumber({later: later.step + 1 for later in circuit.later(after)})
    start_on = after.departure_due_on or timezone.localdate()
    (new,) = sets.lay_route(after.set, [], [laboratory], start_on, first_step=after.step + 1)
    sets.assign_artefacts((new, artefact) for artefact in _travelling_on(circuit, after))
    moved = Circuit(comparison, after.set).later(new) if shift_later else []
    for later in moved:
        dates.shift(later, dates.stay(comparison.protocol.allowances))
    dates.save_dates(moved)
    _finish(actor, new, "visit.added", f"{new.set} now also visits {laboratory}, as step {new.step}.", moved)
    new.refresh_from_db()
    return new


@action
def remove_visit(actor: Actor, *, visit: Visit) -> None:
    """Take a visit off its route. Once the measurements have started, the timetable keeps it as cancelled."""
    require(actor.may_plan_routes)
    if visit.status == Status.CANCELLED:
        return
    circuit = Circuit(actor.comparison, visit.set)
    if not can_remove(circuit, visit):
        raise ValidationError(f"{visit.set} has been at {visit.laboratory}, so this visit stays on its route.")
    if actor.comparison.stage == Stage.PLANNING and circuit.route(visit.set) == [visit]:
        raise ValidationError("This is the set's only visit. Remove the set instead.")
    # The seal opens to a laboratory that has nothing left to sign, so nobody may bring that about for their own.
    unsigned = visit.laboratory.visits.on_route().filter(signed_at=None, excused=False)
    if list(unsigned) == [visit] and not actor.may_cancel_last_visit_of(visit.laboratory):
        raise ValidationError(
            f"Removing this visit would open the sealed results to {visit.laboratory}. Sign its results, or ask a "
            "coordinator from another laboratory to remove it."
        )
    drop(circuit, visit)
    _finish(actor, visit, "visit.removed", f"{visit.set} no longer visits {visit.laboratory} at step {visit.step}.")


@action
def swap_visits(actor: Actor, *, first: Visit, second: Visit) -> None:
    """Two visits in a row change places, and each takes the other's dates."""
    require(actor.may_plan_routes)
    circuit = Circuit(actor.comparison, first.set)
    if can_swap(circuit, second, first):
        return  # a second click: they have changed places already
    if not can_swap(circuit, first, second):
        raise ValidationError(
            actor.comparison.protocol.words.say(
                "Only two coming visits in a row, with the same artefacts, can change places."
            )
        )
    renumber({first: second.step, second: first.step})
    for field in dates.DUE:
        one = getattr(first, field)
        other = getattr(second, field)
        setattr(first, field, other)
        setattr(second, field, one)
    dates.save_dates([first, second])
    # An artefact is replaced from a step on, whoever measures there, so the artefacts stay with the steps.
    VisitArtefact.objects.filter(visit__in=[first, second]).delete()
    sets.assign_artefacts((first, artefact) for artefact in circuit.held(second).values())
    sets.assign_artefacts((second, artefact) for artefact in circuit.held(first).values())
    text = f"{first.set} now goes to {second.laboratory} before {first.laboratory}."
    _finish(actor, first, "route.reordered", text, [second])


@action
def excuse_visit(actor: Actor, *, visit: Visit, excused: bool = True) -> None:
    """Say that nothing is measured at a visit, so that nobody waits for its results; or take that back."""
    require(actor.may_excuse(visit.laboratory))
    if visit.signed_at is not None:
        raise ValidationError("The results of this visit are signed.")
    if visit.excused != excused:
        visit.excused = excused
        visit.save(update_fields=["excused"])
        note_routes(actor.comparison)
        if excused:
            kind, text = "visit.excused", f"{visit}: no results are expected."
        else:
            kind, text = "visit.expected", f"{visit}: results are expected again."
        record(actor, kind, text, Audience.MEMBERS)
        tell_of_new_dates(actor, [visit], text)


def _travelling_on(circuit: Circuit, visit: Visit) -> list[UUID]:
    """What goes on from a visit within its own set: neither what parts from it there, nor what joins it later."""
    held = circuit.held(visit)
    for following in circuit.after(visit):
        if following.set_id == visit.set_id:
            joining = _originals_at(circuit, circuit.before(following)) - held.keys()
            return [artefact for original, artefact in circuit.held(following).items() if original not in joining]
    # The set's route ends here. If all its artefacts go on to another set, they make the new visit first.
    parting = _originals_at(circuit, circuit.after(visit))
    staying = [artefact for original, artefact in held.items() if original not in parting]
    return staying or list(held.values())


def _originals_at(circuit: Circuit, visits: list[Visit]) -> set[UUID]:
    originals: set[UUID] = set()
    for visit in visits:
        originals.update(circuit.held(visit))
    return originals


def _finish(actor: Actor, visit: Visit, kind: str, text: str, moved: list[Visit] | None = None) -> None:
    """Record a change of route, tell the laboratories whose visits it touches, and close the routes up."""
    record(actor, kind, text, Audience.MEMBERS)
    tell_of_new_dates(actor, [visit, *(moved or [])], text)
    close_up(actor.comparison)
