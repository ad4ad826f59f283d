"""What the pilot should do, the most urgent first."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple
from uuid import UUID

from kcportal.circulation.standing import ARRIVED, IN_TRANSIT, departure_lateness, results_lateness, short
from kcportal.web.words import days

from .stops import Stop


class Matter(NamedTuple):
    rank: tuple[int, int]  # by its kind, then by how late it is
    label: str
    tone: str
    text: str
    action: str
    route: str  # the name of the page that deals with it
    pk: UUID


class Work(NamedTuple):
    text: str
    due_on: date | None
    route: str


def matters(stops: list[Stop], today: date) -> list[Matter]:
    return sorted((matter for stop in stops for matter in _matters(stop, today)), key=lambda matter: matter.rank)


def _matters(stop: Stop, today: date) -> Iterator[Matter]:
    """A laboratory that has asked for time is not chased as well."""
    if stop.damage:
        text = f"{stop.laboratory} reports damage to set {stop.set}."
        yield Matter((0, 0), "Damage", "danger", text, "Decide", f"circulation:{stop.damage}", stop.pk)
    if stop.delay:
        text = f"{stop.laboratory} asks for more time with set {stop.set}."
        yield Matter((1, 0), "Delay asked", "warning", text, "Give a new date", "circulation:agree-delay", stop.delay)
    elif (late := departure_lateness(stop, today)) and stop.departure_due_on:
        missing = "confirmed receipt of" if stop.status == IN_TRANSIT else "sent on"
        text = f"{stop.laboratory} has not {missing} set {stop.set}, due to leave on {short(stop.departure_due_on)}."
        yield Matter((2, -late), f"{days(late)} late", "danger", text, "Follow up", "circulation:visit", stop.pk)
    elif sent_on := stop.unconfirmed_since:
        text = f"{stop.laboratory} has not confirmed receipt of set {stop.set}, sent on {short(sent_on)}."
        yield Matter(
            (4, sent_on.toordinal()), "Long in transit", "warning", text, "Follow up", "circulation:visit", stop.pk
        )
    elif late := results_lateness(stop, today):
        text = f"{stop.laboratory} is {days(late)} late with its results for set {stop.set}, step {stop.step}."
        yield Matter((3, -late), "Results missing", "danger", text, "Follow up", "circulation:visit", stop.pk)


def work_in_hand(stops: list[Stop], pilot: str) -> list[Work]:
    """What the pilot's own laboratory has to do in the ordinary course."""
    own = [stop for stop in stops if stop.laboratory == pilot]
    coming = [None for stop in own if stop.status == IN_TRANSIT]
    unsigned = [stop.results_due_on for stop in own if stop.awaits_results and stop.status != IN_TRANSIT]
    going = [stop.departure_due_on for stop in own if stop.status == ARRIVED and stop.goes_on]
    return [
        Work(text.format(f"{len(dates)} {noun}{'s' * (len(dates) > 1)}"), min(filter(None, dates), default=None), route)
        for text, noun, dates, route in (
            ("Receive {}", "set", coming, "circulation:receive"),
            ("Sign the results of {}", "visit", unsigned, "submissions:index"),
            ("Dispatch {}", "set", going, "circulation:dispatch"),
        )
        if dates
    ]
