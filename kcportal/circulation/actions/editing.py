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
from ..circuit import Circuit, Held
from ..facts import note_routes
from ..models import Visit
from . import sets
from .schedule import tell_of_new_dates
from .steps import close_up, drop, renumber

Status = Visit.Status


def is_open_after(circuit: Circuit, visit: Visit) -> bool:
    """Nothing has been sent on from it, so what follows it can change."""
    return visit in circuit.visits and not any(following.has_begun for following in circuit.after(visit))


def can_swap(circuit: Circuit, first: Visit, second: Visit) -> bool:
    is_pair = circuit.after(first) == [second] and circuit.before(second) == [first] and first.set_id == second.set_id
    return is_pair and not first.has_begun and circuit.held(first).keys() == circuit.held(second).keys()


def can_remove(circuit: Circuit, visit: Visit) -> bool:
    """A set that has not arrived can be redirected, and one that has never travelled can start elsewhere."""
    is_first = visit.status == Status.ARRIVED and not circuit.before(visit) and visit.received_on is None
    return visit.signed_at is None and (visit.status in (Status.PLANNED, Status.IN_TRANSIT) or is_first)


def check_open_after(circuit: Circuit, visit: Visit) -> None:
    if not is_open_after(circuit, visit):
        raise ValidationError({"after": f"{visit.set} is past step {visit.step}. Choose a later step."})


@action
def insert_visit(actor: Actor, *, after: Visit, laboratory: Laboratory, shift_later: bool = True) -> Visit:
    """The new visit gets the protocol's allowance, and with `shift_later` all later dates make room for it."""
    require(actor.may_plan_routes)
    sets.check_route(actor.comparison, [laboratory], "laboratory")
    return insert(actor, after, laboratory, shift_later=shift_later)


def insert(actor: Actor, after: Visit, laboratory: Laboratory, *, shift_later: bool) -> Visit:
    comparison = actor.comparison
    circuit = Circuit(comparison, after.set)
    check_open_after(circuit, after)
    renumber({later: later.step + 1 for later in circuit.later(after)})
    start_on, stay = after.departure_due_on or timezone.localdate(), dates.stay(comparison.protocol.allowances)
    (new,) = sets.lay_route(after.set, [], [laboratory], start_on, first_step=after.step + 1)
    sets.load((new, artefact) for artefact in _travelling_on(circuit, after))
    moved = Circuit(comparison, after.set).later(new) if shift_later else []
    for later in moved:
        dates.shift(later, stay)
    dates.save_dates(moved)
    _finish(actor, new, "visit.added", f"{new.set} now also visits {laboratory}, as step {new.step}.", moved)
    new.refresh_from_db()
    return new


@action
def remove_visit(actor: Actor, *, visit: Visit) -> None:
    """Once the measurements have started, the timetable keeps it as cancelled."""
    require(actor.may_plan_routes)
    if visit.status == Status.CANCELLED:
        return
    circuit = Circuit(actor.comparison, visit.set)
    if not can_remove(circuit, visit):
        raise ValidationError(f"{visit.set} has been at {visit.laboratory}, so this visit stays on its route.")
    if actor.comparison.stage == Stage.PLANNING and circuit.route(visit.set) == [visit]:
        raise ValidationError("This is the set's only visit. Remove the set instead.")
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
    """Two neighbours change places, and each takes the other's dates."""
    require(actor.may_plan_routes)
    circuit = Circuit(actor.comparison, first.set)
    if can_swap(circuit, second, first):
        return
    if not can_swap(circuit, first, second):
        raise ValidationError("Only two coming visits in a row, with the same artefacts, can change places.")
    renumber({first: second.step, second: first.step})
    for field in dates.DUE:
        one, other = getattr(first, field), getattr(second, field)
        setattr(first, field, other)
        setattr(second, field, one)
    dates.save_dates([first, second])
    Held.objects.filter(visit__in=[first, second]).delete()
    sets.load((to, held) for to, of in ((first, second), (second, first)) for held in circuit.held(of).values())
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
        text = f"{visit}: {'no results are expected' if excused else 'results are expected again'}."
        record(actor, "visit.excused" if excused else "visit.expected", text, Audience.MEMBERS)
        tell_of_new_dates(actor, [visit], text)


def _travelling_on(circuit: Circuit, visit: Visit) -> list[UUID]:
    """What goes on from a visit within its own set: neither what parts from it there, nor what joins it later."""
    held = circuit.held(visit)
    if following := next((after for after in circuit.after(visit) if after.set_id == visit.set_id), None):
        joining = {key for sender in circuit.before(following) for key in circuit.held(sender)} - held.keys()
        return [artefact for key, artefact in circuit.held(following).items() if key not in joining]
    parting = {key for after in circuit.after(visit) for key in circuit.held(after)}
    return [artefact for key, artefact in held.items() if key not in parting] or list(held.values())


def _finish(actor: Actor, visit: Visit, kind: str, text: str, moved: list[Visit] | None = None) -> None:
    record(actor, kind, text, Audience.MEMBERS)
    tell_of_new_dates(actor, [visit, *(moved or [])], text)
    close_up(actor.comparison)
