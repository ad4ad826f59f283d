"""A simulated two-round star of 17 sets, half a year into its circulation."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from itertools import cycle
from typing import Any

from django.utils import timezone

from kcportal.circulation.actions.forms import record_departure, record_receipt
from kcportal.circulation.actions.routes import plan_routes, start_measuring
from kcportal.circulation.actions.schedule import report_delay, shift_dates
from kcportal.circulation.models import Visit
from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.ballots import vote
from kcportal.comparisons.actions.laboratories import add_laboratory
from kcportal.comparisons.actions.lifecycle import create_comparison
from kcportal.comparisons.actions.protocol import propose_protocol
from kcportal.comparisons.models import Laboratory
from kcportal.comparisons.protocol import Protocol
from kcportal.comparisons.protocol_templates import TEMPLATES
from kcportal.submissions.actions.signing import sign_results

from . import people
from .simulation import measure

IDENTIFIER = "DEMO.PR-K6"
PROTOCOL = TEMPLATES["spectral-transmittance"].protocol
# What has happened to each set since the pilot sent it out, and how many days ago that was.
STORIES = {
    1: ("in transit", 4),
    2: ("being measured", 40),
    3: ("being measured", 112),  # overdue
    4: ("damaged", 10),
    5: ("delayed", 75),
    6: ("on its way back", 84),
    7: ("on its way back", 86),
    8: ("in transit", 5),
    **{number: ("back", 90 + number) for number in range(9, 13)},
    **{number: ("being measured", 15 + 3 * number) for number in range(13, 18)},
}


@dataclass(frozen=True)
class Journey:
    """One set's visits, and the people who act at each laboratory. Days are counted from the pilot's dispatch."""

    visits: list[Visit]
    actors: Mapping[Laboratory, Actor]
    sent_on: date

    def day(self, days: int) -> date:
        return self.sent_on + timedelta(days)

    def receive(self, step: int, days: int, **answers: Any) -> None:
        visit, actor = self._at(step)
        record_receipt(actor, visit=visit, received_on=self.day(days), signature=str(actor.user), **answers)

    def send_on(self, step: int, days: int) -> None:
        visit, actor = self._at(step)
        shipment: dict[str, Any] = {"carrier": "Courier", "tracking": f"DEMO-{visit.set.name}-{step}"}
        record_departure(actor, visit=visit, departed_on=self.day(days), signature=str(actor.user), **shipment)

    def sign(self, step: int, days: int) -> None:
        visit, actor = self._at(step)
        sign_results(actor, visit=visit, content=measure(actor.comparison.protocol, visit))
        Visit.objects.filter(pk=visit.pk).update(signed_at=datetime.combine(self.day(days), time(12), UTC))

    def ask_for_time(self, step: int, days: int) -> None:
        visit, actor = self._at(step)
        report_delay(actor, visit=visit, reason="The spectrophotometer is being repaired.", expected_on=self.day(days))

    def _at(self, step: int) -> tuple[Visit, Actor]:
        visit = self.visits[step - 1]
        return visit, self.actors[visit.laboratory]


def circulate(identifier: str = IDENTIFIER, protocol: Protocol = PROTOCOL, size: int = len(STORIES)) -> Actor:
    """`size` is the number of sets, each with its own laboratory. Returns the coordinator."""
    title = "Simulated star in circulation: spectral transmittance"
    coordinator = create_comparison(
        people.account("coordinator"), identifier=identifier, title=title, protocol=protocol
    )
    actors = _agree(coordinator, size)
    today = timezone.localdate()
    sets = plan_routes(coordinator, pattern="star", rounds=2, start_on=today - timedelta(210))
    journeys = []
    for one, (story, days_ago) in zip(sets, cycle(STORIES.values())):
        visits = list(one.visits.select_related("set", "laboratory"))
        journey = Journey(visits, actors, sent_on=today - timedelta(days_ago))
        shift_dates(coordinator, visit=visits[0], start_on=journey.day(-90))
        journeys.append((journey, story))
    start_measuring(coordinator)
    for journey, story in journeys:
        _play(journey, story)
    return coordinator


def _agree(coordinator: Actor, size: int) -> dict[Laboratory, Actor]:
    labs = [add_laboratory(coordinator, acronym="PILOT", name="Simulated pilot laboratory", kind="pilot")]
    for number in range(1, size + 1):
        labs.append(add_laboratory(coordinator, acronym=f"LAB-{number:02}", name=f"Simulated laboratory {number}"))
    actors = {lab: people.join(coordinator.comparison, lab.acronym.lower(), lab) for lab in labs}
    ballot = propose_protocol(coordinator)
    for actor in actors.values():
        vote(actor, ballot=ballot, agrees=True)
    return actors


def _play(journey: Journey, story: str) -> None:
    journey.sign(1, -3)
    journey.send_on(1, 0)
    if story == "damaged":
        scratched = list(journey.visits[1].artefacts.filter(artefact_type="c"))
        journey.receive(2, 7, damaged=True, damaged_details="A scratch crosses filter C.", affected=scratched)
    elif story != "in transit":
        journey.receive(2, 7)
    if story == "delayed":
        journey.ask_for_time(2, 125)
    if story in ("on its way back", "back"):
        journey.sign(2, 78)
        journey.send_on(2, 80)
    if story == "back":
        journey.receive(3, 88)
