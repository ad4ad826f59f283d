"""The circulation as reports and pages tell it. Each function takes a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from django.db.models import F
from django.utils import timezone

from kcportal.comparisons.models import Comparison, Laboratory
from kcportal.comparisons.protocol import Protocol
from kcportal.record.measurand import at_point

from .models import Artefact, Departure, Receipt, Set, Visit


@dataclass(frozen=True)
class Replacement:
    old: Artefact
    new: Artefact
    reason: str
    first_visit: Visit | None  # None if every visit that it was meant for has been cancelled


@dataclass(frozen=True)
class Observation:
    """One line in the history of an artefact's condition."""

    on: date
    laboratory: Laboratory | None  # whose form it comes from; None for a replacement
    visit: Visit | None
    event: str
    findings: tuple[str, ...] = ()  # in the portal's own words
    details: tuple[str, ...] = ()  # in the laboratory's, so only for those who see its forms
    is_harm: bool = False


def timetable(comparison: Comparison, *, cancelled: bool = False) -> dict[Set, list[Visit]]:
    """Each set's route. A visit holds its planned, due and actual dates, and has its laboratory loaded."""
    visits = comparison.visits.all() if cancelled else comparison.visits.on_route()
    routes: dict[Set, list[Visit]] = {each: [] for each in comparison.sets.all()}
    for visit in visits.select_related("set", "laboratory"):
        routes[visit.set].append(visit)
    return routes


def host_of(comparison: Comparison) -> Laboratory | None:
    """The pilot, if it only organises: there are routes, and it has never been on one."""
    pilot = comparison.laboratories.filter(kind=Laboratory.Kind.PILOT, visits=None).first()
    return pilot if pilot and comparison.visits.exists() else None


def word_for_serials(comparison: Comparison) -> str:
    """What to call an artefact's label. One that was loaded from a table, or never numbered, is named after its set."""
    labelled = comparison.artefacts.exclude(serial=F("set__name"))
    return "serial number" if any(each.is_numbered_in(comparison.protocol) for each in labelled) else "set"


def replacements(comparison: Comparison) -> list[Replacement]:
    """Each artefact that took another's place, with the first visit at which it is measured."""
    new = comparison.artefacts.exclude(replaces=None).select_related("replaces")
    held = Visit.artefacts.through.objects.filter(artefact__in=new, visit__in=comparison.visits.on_route())
    latest_first = held.select_related("visit__set", "visit__laboratory").order_by("-visit__step")
    first = {row.artefact_id: row.visit for row in latest_first}
    return [
        Replacement(each.replaces, each, each.replacement_reason, first.get(each.pk)) for each in new if each.replaces
    ]


def conditions(comparison: Comparison, artefact: Artefact | None = None) -> dict[Artefact, list[Observation]]:
    """The history of every artefact, or of one, oldest first."""
    histories: dict[Artefact, list[Observation]] = defaultdict(list)
    for form in sorted(_forms(comparison, artefact), key=lambda form: (form.visit.step, form.code)):
        for held in form.artefacts.all():
            histories[held].append(_observation(form, held))
    for swap in replacements(comparison):
        on = timezone.localdate(swap.new.created_at)
        visit, reason = swap.first_visit, (swap.reason,)
        histories[swap.old].append(Observation(on, None, visit, f"Replaced by {swap.new}", details=reason))
        histories[swap.new].insert(0, Observation(on, None, visit, f"Replaces {swap.old}", details=reason))
    wanted = [artefact] if artefact else comparison.artefacts.all()
    return {each: histories[each] for each in wanted}


def _forms(comparison: Comparison, artefact: Artefact | None) -> Iterator[Receipt | Departure]:
    for forms in (comparison.receipts.all(), comparison.departures.all()):
        about = forms.filter(artefacts=artefact) if artefact else forms
        yield from about.select_related("visit__laboratory").prefetch_related("affected", "missing", "artefacts")


def _observation(form: Receipt | Departure, artefact: Artefact) -> Observation:
    named = {"damaged": list(form.affected.all()), "incomplete": list(form.missing.all())}
    findings, details = [], []
    is_harm = False
    for answer in form.findings:
        meant = named.get(answer.question.name)
        # A finding that names no artefact may mean any of them.
        if meant and artefact not in meant:
            continue
        is_missing = bool(meant) and answer.question.name == "incomplete"
        if is_missing or answer.question.name == "damaged":
            is_harm = True
        findings.append("Missing" if is_missing else answer.question.finding)
        details.append(answer.details)
    return Observation(
        on=form.dated_on,
        laboratory=form.visit.laboratory,
        visit=form.visit,
        event="Received" if isinstance(form, Receipt) else "Sent on",
        findings=tuple(findings),
        details=tuple(details),
        is_harm=is_harm,
    )


class CoefficientLine(NamedTuple):
    """How one artefact's value at one point depends on one condition."""

    keys: tuple[str, str]  # of the condition and the point
    label: str  # with the units of the coefficients
    numbers: dict[str, str]  # those of `CONDITION_NUMBERS` that the pilot gave


def coefficient_lines(artefact: Artefact, protocol: Protocol) -> list[CoefficientLine]:
    """One for each point and each condition that results may be corrected to."""
    kind = protocol.artefact_type(artefact.artefact_type)
    lines = []
    for condition in protocol.corrected_conditions:
        for point in kind.points:
            linear, quadratic = condition.coefficient_units(protocol.unit_of(kind, point))
            name = at_point(condition.name, point.label)
            numbers = artefact.condition_coefficients.get(condition.key, {}).get(point.key, {})
            lines.append(CoefficientLine((condition.key, point.key), f"{name} ({linear}, {quadratic})", numbers))
    return lines
