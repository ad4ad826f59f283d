"""Samples that go one way: each laboratory gets its own set, and uses it up or keeps it.

Such a set has a single visit. The pilot records that it is sent, the laboratory confirms its serial numbers on form
B.1, and there is no form B.2.
"""

from collections.abc import Mapping, Sequence
from datetime import date

from django.core.exceptions import ValidationError

from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, expect, require
from kcportal.comparisons.models import Audience, Comparison, Laboratory
from kcportal.web.words import in_words

from .. import dates
from ..models import Receipt, Visit
from .schedule import tell_of_new_dates
from .steps import deadlines_in_words, note_addresses, tell_laboratory

Status = Visit.Status


def unsent(comparison: Comparison) -> list[Visit]:
    """The visits whose samples the pilot has yet to send."""
    waiting = comparison.visits.filter(one_way=True, status=Status.PLANNED)
    return list(waiting.select_related("set", "laboratory").prefetch_related("artefacts"))


@action
def send_samples(
    actor: Actor,
    *,
    visits: Sequence[Visit],
    sent_on: date,
    carrier: str = "",
    tracking: Mapping[Visit, str] | None = None,
    addresses: Mapping[Laboratory, str] | None = None,
) -> None:
    """Record that these laboratories' samples are on their way, and tell each its serial numbers and the deadline."""
    require(actor.may_run_circulation)
    expect(all(visit.comparison_id == actor.comparison.pk for visit in visits))
    if not visits:
        raise ValidationError({"visits": "Choose at least one laboratory."})
    dates.check_past("sent_on", sent_on)
    protocol = actor.comparison.protocol
    for visit in unsent(actor.comparison):
        if visit not in visits:
            continue
        samples = list(visit.artefacts.all())
        if not all(sample.is_numbered_in(protocol) for sample in samples):
            raise ValidationError(
                f"The samples for {visit.laboratory} have no serial numbers yet, so it could not confirm them. "
                f"Give them under {protocol.words.say('Artefacts')} first."
            )
        visit.status, visit.sent_on = Status.IN_TRANSIT, sent_on
        visit.carrier, visit.tracking = carrier, (tracking or {}).get(visit, "")
        visit.clean_fields(exclude=["comparison", "set", "laboratory"])
        visit.save(update_fields=["status", "sent_on", "carrier", "tracking"])
        sent = f"{visit.set} was sent to {visit.laboratory} on {in_words(sent_on)}."
        record(actor, "set.sent", sent, Audience.MEMBERS)
        text = (
            f"{sent} It holds {', '.join(sample.label_in(protocol) for sample in samples)}. Inspect it as soon as it "
            "arrives, and confirm the serial numbers with form B.1. Nothing is to be sent back.\n\n"
            f"{deadlines_in_words(visit)}"
        )
        tell_laboratory(visit, "your samples are on their way", text, page="receipt")
        note_addresses(actor, [visit], addresses or {})


@action
def move_deadline(actor: Actor, *, deadline: date) -> None:
    """Give all laboratories a new day for their results. One that was granted a later day keeps it."""
    require(actor.may_plan_routes)
    comparison, old = actor.comparison, actor.comparison.deadline
    if old is None:
        raise ValidationError("Each visit has its own dates in this comparison. Edit them on its route.")
    dates.check_year(deadline=deadline)
    if deadline == old:
        return
    moved = []
    for visit in comparison.visits.on_route().select_related("laboratory"):
        if visit.results_due_on and visit.results_due_on > max(old, deadline):
            continue
        if visit.start_due_on and deadline < visit.start_due_on:
            raise ValidationError({"deadline": f"Give a date after the dispatch, {in_words(visit.start_due_on)}."})
        visit.departure_due_on = visit.results_due_on = deadline
        moved.append(visit)
    dates.save_dates(moved)
    comparison.deadline = deadline
    comparison.save(update_fields=["deadline"])
    text = f"Results are now due by {in_words(deadline)}, unless a laboratory was granted a later day."
    record(actor, "deadline.moved", text, Audience.MEMBERS)
    tell_of_new_dates(actor, [visit for visit in moved if visit.signed_at is None], text)


def check_serials(visit: Visit, serials: Sequence[str], *, is_complete: bool = True) -> None:
    """Refuse a receipt unless these are the numbers of the visit's samples, whatever their spaces and capitals.

    Each sample may have a value of its own, so two packages that were mixed up would count against both laboratories.
    """
    expected = {_squeezed(sample.serial) for sample in visit.artefacts.all()}
    typed = {_squeezed(serial): serial.strip() for serial in serials if serial.strip()}
    for squeezed, serial in typed.items():
        if squeezed not in expected:
            advice = "Check the label. If it does say so, write to the pilot, who can correct the serial numbers."
            raise ValidationError({"serials": f"No sample for {visit.laboratory} has the number {serial}. {advice}"})
    if is_complete and len(typed) < len(expected):
        raise ValidationError({"serials": "Give the serial number of every sample, as it stands on the label."})


def await_replacement(visit: Visit) -> None:
    """Let the visit begin anew, because a replacement must be sent and received like the first sample.

    The laboratory keeps its visit, with all that it has typed. The first form B.1 goes to a cancelled visit, which
    is the record of the first shipment.
    """
    if receipt := Receipt.objects.filter(visit=visit).first():
        first = Visit.objects.get(pk=visit.pk)
        first.pk, first.status = None, Status.CANCELLED
        first.save(force_insert=True)
        first.artefacts.set(receipt.artefacts.all())
        Receipt.objects.filter(pk=receipt.pk).update(visit=first)
    visit.status = Status.PLANNED
    visit.sent_on = visit.received_on = None
    visit.carrier = visit.tracking = ""
    visit.save(update_fields=["status", "sent_on", "received_on", "carrier", "tracking"])


def _squeezed(serial: str) -> str:
    return "".join(serial.split()).casefold()
