"""Steps that the actions share. The action that takes one checks the right."""

from kcportal.comparisons import notify
from kcportal.comparisons.access import Actor
from kcportal.comparisons.models import Comparison
from kcportal.comparisons.stages import Stage

from ..circuit import Circuit
from ..dates import in_words
from ..facts import note_routes
from ..models import Visit

Status = Visit.Status
PARKED = 10**9  # added to steps while they are renumbered, so that no two are equal on the way


def advance(comparison: Comparison) -> None:
    """Begin each visit whose artefacts have all been sent, and tell its laboratory. A first visit needs no sending."""
    if comparison.stage == Stage.PLANNING:
        return
    circuit = Circuit(comparison)
    begun = [
        visit
        for visit in circuit.visits
        if visit.status == Status.PLANNED and all(sender.status == Status.DEPARTED for sender in circuit.before(visit))
    ]
    for visit in begun:
        visit.status = Status.IN_TRANSIT if circuit.before(visit) else Status.ARRIVED
        if circuit.before(visit):
            _announce_dispatch(circuit, visit)
    Visit.objects.bulk_update(begun, ["status"])


def close_up(comparison: Comparison) -> None:
    """After routes change: number the coming steps without gaps, and carry out what follows from the change."""
    circuit = Circuit(comparison)
    steps = {visit: visit.step for visit in circuit.visits}
    for visit in circuit.visits:
        if visit.status == Status.PLANNED:
            steps[visit] = 1 + max((steps[earlier] for earlier in circuit.before(visit)), default=0)
    renumber(steps)
    advance(comparison)
    note_routes(comparison)


def renumber(steps: dict[Visit, int]) -> None:
    moved = [visit for visit, step in steps.items() if visit.step != step]
    for offset in (PARKED, 0):
        for visit in moved:
            visit.step = steps[visit] + offset
        Visit.objects.bulk_update(moved, ["step"])


def drop(visit: Visit) -> None:
    """Once the measurements have started, the timetable keeps a visit that did not happen."""
    if visit.comparison.stage == Stage.PLANNING:
        visit.delete()
    else:
        visit.status = Status.CANCELLED
        visit.save(update_fields=["status"])


def deadlines(visit: Visit, *, goes_on: bool) -> str:
    ending = "Send the artefacts on" if goes_on else "Finish your measurements"
    duties = ((ending, visit.departure_due_on), ("Sign your results", None if visit.excused else visit.results_due_on))
    return "\n".join(f"{duty} by {in_words(day)}." for duty, day in duties if day)


def tell_laboratory(visit: Visit, subject: str, text: str) -> None:
    to = notify.people_of(visit.laboratory)
    notify.notify(visit.comparison, to, subject=subject, text=text, path=visit.get_absolute_url())


def tell_overseers(actor: Actor, visit: Visit, subject: str, text: str) -> None:
    notify.notify(actor.comparison, notify.overseers, subject=subject, text=text, path=visit.get_absolute_url())


def _announce_dispatch(circuit: Circuit, visit: Visit) -> None:
    senders = " and ".join(str(sender.laboratory) for sender in circuit.before(visit))
    text = (
        f"{visit.set} is on its way from {senders} to {visit.laboratory}. "
        "Inspect it as soon as it arrives, and confirm receipt with form B.1.\n\n"
        f"{deadlines(visit, goes_on=bool(circuit.after(visit)))}"
    )
    tell_laboratory(visit, f"set {visit.set.name} is on its way to you", text)
