"""Where a set is. Everyone learns of a move; what the forms say of it is for the laboratory and the pilot."""

from datetime import date
from functools import partial

from django.core.exceptions import ValidationError

from kcportal.comparisons import notify
from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require
from kcportal.comparisons.models import Audience
from kcportal.web.words import in_words

from .. import dates
from ..circuit import Circuit
from ..models import Visit
from .schedule import move_later
from .steps import advance

Status = Visit.Status


def arrive(actor: Actor, visit: Visit, day: date) -> None:
    """Record that the set arrived on this day. Form B.1 may come late, when the set has already gone on."""
    if visit.one_way and visit.status == Status.PLANNED:
        visit.status = Status.IN_TRANSIT  # its serial numbers prove that it was sent, though nobody recorded that
    _check_has_begun(visit)
    dates.check_past("received_on", day)
    _check_order("received_on", day, "the set was sent", earliest=visit.sent_on)
    for sender in Circuit(actor.comparison, visit.set).before(visit):
        _check_order("received_on", day, f"the set left {sender.laboratory}", earliest=sender.departed_on)
    _check_order("received_on", day, f"the set left {visit.laboratory}", latest=visit.departed_on)
    visit.received_on = day
    if visit.status == Status.IN_TRANSIT:
        visit.status = Status.ARRIVED
    visit.save(update_fields=["received_on", "status"])
    text = f"{visit.set} arrived at {visit.laboratory} on {in_words(day)}."
    record(actor, "set.received", text, Audience.MEMBERS)


def leave(actor: Actor, visit: Visit, day: date, *, shift_later: bool = False, field: str = "departed_on") -> None:
    """Record that the set left on this day, and begin the visits that waited for it.

    Form B.2 may come late, when the set has already arrived elsewhere. `field` is the one that an error names.
    """
    _check_has_begun(visit)
    dates.check_past(field, day)
    circuit = Circuit(actor.comparison, visit.set)
    _check_order(field, day, f"the set arrived at {visit.laboratory}", earliest=visit.received_on)
    for sender in circuit.before(visit):
        _check_order(field, day, f"the set left {sender.laboratory}", earliest=sender.departed_on)
    for receiver in circuit.after(visit):
        _check_order(field, day, f"the set arrived at {receiver.laboratory}", latest=receiver.received_on)
        _check_order(field, day, f"the set left {receiver.laboratory}", latest=receiver.departed_on)
    if shift_later and visit.is_current and visit.departure_due_on and day > visit.departure_due_on:
        move_later(actor, visit, day - visit.departure_due_on, told=circuit.after(visit))
    visit.departed_on, visit.status = day, Status.DEPARTED
    visit.save(update_fields=["departed_on", "status"])
    what = "left" if circuit.after(visit) else "ended its route at"
    record(actor, "set.sent", f"{visit.set} {what} {visit.laboratory} on {in_words(day)}.", Audience.MEMBERS)
    advance(actor.comparison, visit.set)


@action
def record_missing_dispatch(actor: Actor, *, visit: Visit, dispatched_on: date) -> None:
    """Put a set on its way to this visit though its sender is silent. The sender's forms can still follow."""
    require(actor.may_run_circulation)
    if visit.has_begun:
        return
    for sender in _awaited_senders(visit):
        leave(actor, sender, dispatched_on, field="dispatched_on")
    visit.refresh_from_db(fields=["status"])


@action
def report_unannounced_arrival(actor: Actor, *, visit: Visit) -> None:
    """A laboratory cannot receive what was never sent, so it asks the sender and the pilot to record the dispatch."""
    require(actor.may_record_forms_of(visit.laboratory))
    for sender in _awaited_senders(visit):
        text = (
            f"{visit.set} has reached {visit.laboratory}, but its departure from {sender.laboratory} is not recorded."
        )
        record(actor, "set.unannounced", text, Audience.MEMBERS)
        notify.notify(
            actor.comparison,
            partial(Actor.sees_forms_of, laboratory=sender.laboratory),
            subject=f"please record the departure of set {visit.set.name}",
            text=text,
            path=sender.get_absolute_url(),
            once=f"unannounced:{visit.pk}:{sender.pk}",
        )


def silent_senders(circuit: Circuit, visit: Visit) -> list[Visit]:
    """The visits that must still send this one its artefacts. Empty if one of them has not yet been sent its own."""
    senders = [sender for sender in circuit.before(visit) if sender.status != Status.DEPARTED]
    return senders if all(sender.is_current for sender in senders) else []


def _awaited_senders(visit: Visit) -> list[Visit]:
    senders = silent_senders(Circuit(visit.comparison, visit.set), visit)
    if not senders:
        raise ValidationError(f"{visit.set} is not waiting to be sent to {visit.laboratory}.")
    return senders


def _check_has_begun(visit: Visit) -> None:
    if visit.status == Status.CANCELLED:
        raise ValidationError("This visit has been cancelled.")
    if not visit.has_begun:
        raise ValidationError(
            f"{visit.set} has not been sent to {visit.laboratory} yet. "
            "If it is there all the same, the pilot can record the departure that is missing."
        )


def _check_order(
    field: str, day: date, event: str, *, earliest: date | None = None, latest: date | None = None
) -> None:
    if earliest and day < earliest:
        raise ValidationError({field: f"This cannot be before {event}, on {in_words(earliest)}."})
    if latest and day > latest:
        raise ValidationError({field: f"This cannot be after {event}, on {in_words(latest)}."})
