"""What the pilot should do, the most urgent first."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple
from uuid import UUID

from django.db.models import Max, Q
from django.db.models.functions import Coalesce

from kcportal.circulation.models import Departure, Receipt, Visit
from kcportal.circulation.status import short_date
from kcportal.comparisons.models import Comparison, Laboratory
from kcportal.web.words import days

Status = Visit.Status

# Customs can hold a package for a week or two. After three, it may be lost, or its receipt forgotten.
LONG_JOURNEY = timedelta(days=21)
# The kinds of matter, the most urgent first. A laboratory that waits for the pilot's answer cannot go on without it.
DAMAGE, DELAY, LATE_SET, LATE_RESULTS, LONG_IN_TRANSIT = range(5)


@dataclass(frozen=True)
class Troubles:
    """What a visit's own row does not show. Each is by the key of the visit."""

    damage: dict[UUID, Receipt | Departure]  # the form that reports damage or missing items, and waits for a decision
    delays: dict[UUID, UUID]  # the delay that waits for a new date
    long_in_transit: dict[UUID, date]  # the day on which the set was sent


class AttentionItem(NamedTuple):
    rank: tuple[int, int]  # by its kind, then the latest first
    label: str
    tone: str
    text: str
    action: str
    route: str  # the name of the page that deals with it
    pk: UUID


class PilotTask(NamedTuple):
    text: str
    due_on: date | None
    route: str


def troubles_in(comparison: Comparison, today: date) -> Troubles:
    damage: dict[UUID, Receipt | Departure] = {}
    for forms in (comparison.receipts, comparison.departures):
        for form in forms.filter(needs_decision=True):
            damage[form.visit_id] = form
    delays = comparison.delays.filter(agreed_on=None).values_list("visit", "pk")
    # A set in transit was sent on the latest day on which it left any of its visits, unless it goes one way.
    in_transit = comparison.visits.filter(status=Status.IN_TRANSIT).values("pk").order_by()
    long_ago = in_transit.annotate(left_on=Coalesce("sent_on", Max("set__visits__departed_on")))
    long_ago = long_ago.filter(left_on__lt=today - LONG_JOURNEY)
    return Troubles(damage, dict(delays), dict(long_ago.values_list("pk", "left_on")))


def may_need_pilot(troubles: Troubles, today: date) -> Q:
    """Selects at least the visits that `matters` and `pilot_tasks` list, so that the board need not read them all."""
    is_troubled = Q(pk__in=[*troubles.damage, *troubles.delays, *troubles.long_in_transit])
    is_under_way = Q(status__in=[Status.IN_TRANSIT, Status.ARRIVED]) | Q(status=Status.DEPARTED, signed_at=None)
    is_past_a_date = Q(departure_due_on__lt=today) | Q(results_due_on__lt=today)
    is_at_pilot = Q(laboratory__kind=Laboratory.Kind.PILOT)
    is_unsent = Q(one_way=True, status=Status.PLANNED)
    return is_troubled | is_unsent | (is_under_way & (is_past_a_date | is_at_pilot))


def matters(visits: list[Visit], troubles: Troubles, today: date) -> list[AttentionItem]:
    """What is out of the ordinary at these visits, the most urgent first."""
    found = []
    for visit in visits:
        form = troubles.damage.get(visit.pk)
        if form:
            text = f"{visit.laboratory} reports {form.harm_to(visit.set.name)}."
            route = "circulation:receipt" if isinstance(form, Receipt) else "circulation:departure"
            found.append(AttentionItem((DAMAGE, 0), form.harm_tag, "danger", text, "Decide", route, visit.pk))
        # A laboratory that has asked for time is not chased as well.
        delay = troubles.delays.get(visit.pk)
        if delay:
            text = f"{visit.laboratory} asks for more time with set {visit.set.name}."
            route = "circulation:agree-delay"
            found.append(AttentionItem((DELAY, 0), "Delay asked", "warning", text, "Give a new date", route, delay))
        else:
            overdue = _overdue(visit, troubles.long_in_transit.get(visit.pk), today)
            if overdue:
                found.append(overdue)
    return sorted(found, key=lambda matter: matter.rank)


def _overdue(visit: Visit, sent_on: date | None, today: date) -> AttentionItem | None:
    """The one thing to chase the laboratory for, if any. `sent_on` is given if the set is long in transit."""
    laboratory, name = visit.laboratory, visit.set.name
    late_to_leave = visit.days_late_to_leave(today)
    late_to_sign = visit.days_late_to_sign(today)
    # A set that is held up delays every laboratory after it, so it is chased before missing results are.
    if late_to_leave and visit.departure_due_on:
        missing = "confirmed receipt of" if visit.status == Status.IN_TRANSIT else "sent on"
        text = f"{laboratory} has not {missing} set {name}, due to leave on {short_date(visit.departure_due_on)}."
        rank = (LATE_SET, -late_to_leave)
        label, tone = f"{days(late_to_leave)} late", "danger"
    elif sent_on:
        text = f"{laboratory} has not confirmed receipt of set {name}, sent on {short_date(sent_on)}."
        rank = (LONG_IN_TRANSIT, sent_on.toordinal())
        label, tone = "Long in transit", "warning"
    elif late_to_sign:
        text = f"{laboratory} is {days(late_to_sign)} late with its results for {visit.which}."
        rank = (LATE_RESULTS, -late_to_sign)
        label, tone = "Results missing", "danger"
    else:
        return None
    return AttentionItem(rank, label, tone, text, "Follow up", "circulation:visit", visit.pk)


def pilot_tasks(visits: list[Visit], pilot: Laboratory | None) -> list[PilotTask]:
    """What the pilot's own laboratory has to do in the ordinary course, each with its earliest deadline."""
    own = [visit for visit in visits if visit.laboratory == pilot]
    unsent = [visit for visit in visits if visit.one_way and visit.status == Status.PLANNED]
    coming = [visit for visit in own if visit.status == Status.IN_TRANSIT]
    unsigned = [visit for visit in own if visit.is_to_be_signed]
    going = [visit for visit in own if visit.is_to_be_sent_on]

    tasks = []
    if unsent:
        due_on = _earliest(visit.start_due_on for visit in unsent)
        tasks.append(PilotTask(f"Send {_count(unsent, 'set')} of samples", due_on, "circulation:send-samples"))
    if coming:
        tasks.append(PilotTask(f"Receive {_count(coming, 'set')}", None, "circulation:receive"))
    if unsigned:
        due_on = _earliest(visit.results_due_on for visit in unsigned)
        tasks.append(PilotTask(f"Sign the results of {_count(unsigned, 'visit')}", due_on, "submissions:index"))
    if going:
        due_on = _earliest(visit.departure_due_on for visit in going)
        tasks.append(PilotTask(f"Dispatch {_count(going, 'set')}", due_on, "circulation:dispatch"))
    return tasks


def _earliest(deadlines: Iterable[date | None]) -> date | None:
    return min((day for day in deadlines if day), default=None)


def _count(visits: list[Visit], noun: str) -> str:
    return f"1 {noun}" if len(visits) == 1 else f"{len(visits)} {noun}s"
