"""Steps that the actions share. The action that takes one checks the right."""

from collections.abc import Iterable, Mapping

from dateutil.relativedelta import relativedelta
from django.db.models import Count, Q
from django.urls import reverse
from django.utils import timezone

from kcportal.comparisons import notify, sealing
from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.models import Audience, Comparison, Laboratory
from kcportal.comparisons.stages import Stage
from kcportal.web.words import in_words

from ..circuit import Circuit
from ..dates import save_dates, shift
from ..models import Set, Visit
from ..reading import host_of
from ..status import deadlines

Status = Visit.Status
PARKED = 10**9  # beyond any real step


def advance(comparison: Comparison, around: Set | None = None) -> None:
    """Begin each visit whose artefacts have all been sent, and tell its laboratory. A first visit needs no sending."""
    if comparison.stage == Stage.PLANNING:
        return
    circuit = Circuit(comparison, around)
    begun = []
    for visit in circuit.visits:
        senders = circuit.before(visit)
        if visit.one_way and not visit.laboratory.is_pilot:
            continue  # it begins when the pilot records that the samples are sent
        if visit.status == Status.PLANNED and all(sender.status == Status.DEPARTED for sender in senders):
            visit.status = Status.IN_TRANSIT if senders else Status.ARRIVED
            begun.append(visit)
            if senders:
                _announce_dispatch(circuit, visit)
    Visit.objects.bulk_update(begun, ["status"])


def close_up(comparison: Comparison, around: Set | None = None) -> None:
    """After routes change: number the coming steps without gaps, and carry out what follows from the change."""
    circuit = Circuit(comparison, around)
    steps = {visit: visit.step for visit in circuit.visits}
    for visit in circuit.visits:
        if visit.status == Status.PLANNED:
            steps[visit] = 1 + max((steps[earlier] for earlier in circuit.before(visit)), default=0)
    renumber(steps)
    changed = []
    for visit in circuit.visits:
        goes_on = bool(circuit.after(visit))
        if visit.goes_on != goes_on:
            visit.goes_on = goes_on
            changed.append(visit)
    Visit.objects.bulk_update(changed, ["goes_on"])
    advance(comparison, around)
    note_routes(comparison)


def note_signed(visit: Visit) -> None:
    """Mark the visit as signed. A correction changes neither the time of the first signature nor who is done."""
    if visit.signed_at is not None:
        return
    visit.signed_at = timezone.now()
    visit.excused = False  # something was measured after all
    visit.save(update_fields=["signed_at", "excused"])
    comparison = Comparison.objects.get(pk=visit.comparison_id)
    sealing.note_signature(comparison)
    note_routes(comparison)


def note_routes(comparison: Comparison) -> None:
    """Tell the rules of access which laboratories have signed everything, since the seal opens to those.

    Every action that adds, cancels, excuses or signs a visit ends with this.
    """
    visits = Visit.objects.on_route().filter(comparison=comparison).values("laboratory")
    counted = visits.annotate(signed=Count("signed_at"), unsigned=Count("pk", filter=Q(signed_at=None, excused=False)))
    # A laboratory that has signed nothing is not done: it may be given a visit yet.
    done = counted.filter(signed__gt=0, unsigned=0).values_list("laboratory", flat=True)
    # A host has no result that it could move towards the others'. `sets.check_route` sees that it stays so.
    host = host_of(comparison)
    sealing.note_who_has_signed_everything(comparison, [*done, host.pk] if host else list(done))


def renumber(steps: dict[Visit, int]) -> None:
    """Give each visit its new step, in two passes, because the database allows one visit a step at any moment."""
    moved = [visit for visit, step in steps.items() if visit.step != step]
    for offset in (PARKED, 0):
        for visit in moved:
            visit.step = steps[visit] + offset
        Visit.objects.bulk_update(moved, ["step"])


def drop(circuit: Circuit, visit: Visit) -> None:
    """Take a visit off its route.

    While planning it is deleted, and later visits close the gap. After that it is kept as cancelled, and they keep
    their dates, which laboratories have booked.
    """
    if visit.comparison.stage != Stage.PLANNING:
        visit.status = Status.CANCELLED
        visit.save(update_fields=["status"])
        return
    later = circuit.later(visit)
    if visit.start_due_on and visit.departure_due_on:
        gap = relativedelta(visit.departure_due_on, visit.start_due_on)
        for coming in later:
            shift(coming, -gap)
    save_dates(later)
    Visit.objects.filter(pk=visit.pk).delete()


def note_addresses(actor: Actor, receivers: Iterable[Visit], addresses: Mapping[Laboratory, str]) -> None:
    """Keep the address that a sender gives for a laboratory that has none, and ask that laboratory to check it.

    A sender never changes an address that is there: that is for the laboratory itself and the coordinator.
    """
    for laboratory in dict.fromkeys(visit.laboratory for visit in receivers):
        address = addresses.get(laboratory, "").strip()
        if not address or not Laboratory.objects.filter(pk=laboratory.pk, address="").update(address=address):
            continue
        record(actor, "laboratory.edited", f"Gave the address of {laboratory}.", Audience.MEMBERS)
        if not actor.works_for(laboratory):
            text = f"{laboratory} had no address in the portal, so {actor} gave this one. Check it.\n\n{address}"
            to, path = notify.people_of(laboratory), laboratory.get_absolute_url()
            notify.notify(actor.comparison, to, subject="check your address", text=text, path=path)


def deadlines_in_words(visit: Visit) -> str:
    """A sentence for each deadline, one a line."""
    return "\n".join(f"{deadline.text} by {in_words(deadline.due_on)}." for deadline in deadlines(visit))


def tell_laboratory(visit: Visit, subject: str, text: str, *, page: str = "visit") -> None:
    """The mail links to this page of the visit, such as "receipt" for form B.1."""
    path = reverse(f"circulation:{page}", args=[visit.comparison.slug, visit.pk])
    notify.notify(visit.comparison, notify.people_of(visit.laboratory), subject=subject, text=text, path=path)


def tell_overseers(visit: Visit, subject: str, text: str) -> None:
    notify.notify(visit.comparison, notify.overseers, subject=subject, text=text, path=visit.get_absolute_url())


def _announce_dispatch(circuit: Circuit, visit: Visit) -> None:
    senders = " and ".join(str(sender.laboratory) for sender in circuit.before(visit))
    text = (
        f"{visit.set} is on its way from {senders} to {visit.laboratory}. "
        "Inspect it as soon as it arrives, and confirm receipt with form B.1.\n\n"
        f"{deadlines_in_words(visit)}"
    )
    tell_laboratory(visit, f"set {visit.set.name} is on its way to you", text, page="receipt")
