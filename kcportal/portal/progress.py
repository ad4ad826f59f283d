"""Where a comparison stands: its stage, what is left of the planning, and who is waited for."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from django.utils import timezone

from kcportal.circulation.actions.routes import without_a_visit
from kcportal.circulation.models import Visit
from kcportal.comparisons.access import Actor
from kcportal.comparisons.models import Ballot, Comparison, Laboratory
from kcportal.comparisons.stages import ENDED, Stage


class Step(NamedTuple):
    title: str
    is_done: bool
    is_current: bool = False
    text: str = ""
    url: str = ""


class Wait(NamedTuple):
    what: str
    url: str
    who: dict[str, bool]  # by acronym, whether it is late


def stages(comparison: Comparison) -> list[Step]:
    if comparison.stage == Stage.ABANDONED:
        return []
    course = [stage for stage in Stage if stage != Stage.ABANDONED]
    now = course.index(Stage(comparison.stage))
    return [Step(stage.label, place < now, place == now) for place, stage in enumerate(course)]


def checklist(comparison: Comparison, laboratories: list[Laboratory]) -> list[Step]:
    protocol = comparison.protocol
    written = bool(protocol.quantity and protocol.artefact_types)
    listed = len(laboratories) > 1 and any(laboratory.is_pilot for laboratory in laboratories)
    routed = listed and not without_a_visit(comparison)
    agreed = comparison.agreed_at is not None
    steps = [
        ("Write the protocol", written, "What is measured, on which artefacts, and how it is evaluated.", "protocol/"),
        ("Add the laboratories", listed, "The pilot and at least one other, and their people.", "laboratories/"),
        ("Plan the routes", routed, "Who gets the artefacts, in which order and when.", "schedule/"),
        ("Agree the protocol", agreed, "Every laboratory agrees in a ballot, which freezes the protocol.", "protocol/"),
        ("Start the measurements", False, "Each set starts at the first laboratory of its route.", "schedule/"),
    ]
    current = next(title for title, is_done, *_ in steps if not is_done)
    root = comparison.get_absolute_url()
    return [Step(title, is_done, title == current, text, root + path) for title, is_done, text, path in steps]


def waits(actor: Actor, laboratories: list[Laboratory]) -> list[Wait]:
    if actor.comparison.stage in ENDED:
        return []
    return [wait for wait in (*_for_ballots(actor, laboratories), *_for_visits(actor)) if wait.who]


def _for_ballots(actor: Actor, laboratories: list[Laboratory]) -> Iterator[Wait]:
    if not actor.sees_common_business:
        return
    for ballot in actor.comparison.ballots.filter(state=Ballot.State.OPEN).prefetch_related("votes"):
        agreeing = {vote.laboratory_id for vote in ballot.votes.all() if vote.agrees}
        who = _who((laboratory, ballot.due_on) for laboratory in laboratories if laboratory.pk not in agreeing)
        yield Wait(f"To agree to {ballot.subject}", ballot.get_absolute_url(), who)


def _for_visits(actor: Actor) -> Iterator[Wait]:
    root = actor.comparison.get_absolute_url()
    visits = list(actor.comparison.visits.on_route().select_related("laboratory").order_by("laboratory__position"))
    coming = ((visit.laboratory, None) for visit in visits if visit.status == Visit.Status.IN_TRANSIT)
    yield Wait("To confirm receipt", f"{root}schedule/", _who(coming))
    holding = [visit for visit in visits if visit.status == Visit.Status.ARRIVED and visit.goes_on]
    yield Wait("To measure and send on", f"{root}schedule/", _who((v.laboratory, v.departure_due_on) for v in holding))
    measured = [visit for visit in visits if visit.awaits_results and visit.status != Visit.Status.IN_TRANSIT]
    unsigned = ((v.laboratory, v.results_due_on) for v in measured if actor.sees_forms_of(v.laboratory))
    yield Wait("To sign results", f"{root}results/", _who(unsigned))


def _who(duties: Iterable[tuple[Laboratory, date | None]]) -> dict[str, bool]:
    today = timezone.localdate()
    late: dict[str, bool] = {}
    for laboratory, due_on in duties:
        late[laboratory.acronym] = late.get(laboratory.acronym, False) or (due_on or today) < today
    return late
