"""The circulation, as far as every participant may read it: no laboratory's own words, and no reason for leaving."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from django.utils import timezone

from kcportal.circulation import reading
from kcportal.circulation.models import Visit
from kcportal.comparisons.models import Comparison, Laboratory
from kcportal.comparisons.protocol import Condition
from kcportal.record.measurand import labelled

from .structs import ArtefactDescription, InspectionNote, Stay

LEFT = {
    Laboratory.Status.WITHDRAWN: "{} withdrew from the comparison. This report holds none of its results.",
    Laboratory.Status.DISQUALIFIED: "{} was disqualified. This report holds none of its results.",
}


def schedule(comparison: Comparison) -> tuple[Stay, ...]:
    """Empty for a comparison that ran elsewhere and has no dates."""
    visits: list[Visit] = []
    for route in reading.timetable(comparison).values():
        visits += route
    if not any(visit.planned_start_on or visit.received_on or visit.departed_on for visit in visits):
        return ()
    delayed = set(comparison.delays.values_list("visit", flat=True))
    serials = defaultdict(set)  # of the samples that go one way, by visit
    for key, serial in comparison.visits.filter(one_way=True).values_list("pk", "artefacts__serial"):
        serials[key].add(serial)
    return tuple(_stay(visit, sorted(serials[visit.pk]), is_delayed=visit.pk in delayed) for visit in visits)


def _stay(visit: Visit, serials: list[str], *, is_delayed: bool) -> Stay:
    has_left = not visit.laboratory.takes_part
    remarks = []
    if is_delayed and not has_left:  # the report says of a laboratory that left no more than that it did
        remarks.append("Delayed")
    if visit.excused:
        remarks.append("Not measured")
    if has_left:
        remarks.append("Left")
    signed_on = None
    if visit.signed_at and not has_left:
        signed_on = timezone.localdate(visit.signed_at)
    return Stay(
        set=visit.set.name,
        step=visit.step,
        lab=visit.laboratory.acronym,
        planned_start=visit.planned_start_on,
        planned_end=visit.planned_end_on,
        received=visit.received_on,
        departed=visit.departed_on,
        signed=signed_on,
        remark=", ".join(remarks),
        sent=visit.sent_on,
        serials=tuple(serials),
    )


def events(comparison: Comparison) -> Iterator[str]:
    """A sentence for each laboratory that left, each artefact that was replaced, and the measurands withdrawn."""
    for laboratory in comparison.laboratories.filter(status__in=LEFT):
        yield LEFT[Laboratory.Status(laboratory.status)].format(laboratory)
    for swap in reading.replacements(comparison):
        old = swap.old.label_in(comparison.protocol)
        first = swap.first_visit
        if not first:
            since = ""
        elif first.one_way:
            since = f" for {first.laboratory}"
        else:
            since = f" from step {first.step} of set {first.set.name}"
        what = comparison.protocol.words.say("Artefact")
        if comparison.one_way and what == "Artefact":
            what = "Sample"
        yield f"{what} {old} was replaced by {swap.new}{since}. Reason: {swap.reason}"
    reasons = {(each.artefact_type, each.point): each.reason for each in comparison.withdrawn_measurands.all()}
    withdrawn = defaultdict(list)
    for keys, measurand in comparison.protocol.measurands_by_keys().items():
        if reason := reasons.get(keys):
            withdrawn[reason].append(measurand.label)
    for reason, names in withdrawn.items():
        yield f"Withdrawn, and not evaluated: {'; '.join(names)}. Reason: {reason}"


def kinds(comparison: Comparison) -> Iterator[ArtefactDescription]:
    artefacts = list(comparison.artefacts.select_related("picture").order_by("set__position", "created_at", "serial"))
    for kind in comparison.protocol.artefact_types:
        own = [artefact for artefact in artefacts if artefact.artefact_type == kind.key]
        points = [labelled(point.label, point.unit) for point in kind.points if point.label]
        pictures = [artefact.picture.sha256 for artefact in own if artefact.picture]
        yield ArtefactDescription(
            name=kind.name,
            nominal=kind.nominal,
            description=kind.description,
            points=tuple(points),
            unit=kind.unit,
            serials=tuple(artefact.serial for artefact in own),
            picture=pictures[0] if pictures else "",
        )


def condition(asked: Condition) -> tuple[str, str]:
    """A condition of measurement that the protocol asks for: its name, and its limits in words.

    >>> condition(Condition(key="t", name="Temperature", unit="°C", nominal="23", lowest="21", highest="25"))
    ('Temperature', '23 °C, at least 21 °C, at most 25 °C')
    """
    limits = {"": asked.nominal, "at least": asked.lowest, "at most": asked.highest}
    stated = (f"{words} {number} {asked.unit}".strip() for words, number in limits.items() if number)
    return asked.name, ", ".join(stated) or "As each laboratory reports it"


def inspection_notes(comparison: Comparison) -> tuple[InspectionNote, ...]:
    """What the inspections noted, by date. Artefacts of which one inspection noted the same share an entry."""
    found: dict[tuple[date, str, str, str], list[str]] = defaultdict(list)
    for artefact, history in reading.conditions(comparison).items():
        serial = artefact.label_in(comparison.protocol)
        for seen in history:
            if seen.findings and seen.laboratory and seen.laboratory.takes_part:
                text = "; ".join(seen.findings)
                found[seen.on, seen.laboratory.acronym, seen.event, text].append(serial)
    notes = []
    for (on, lab, event, text), serials in sorted(found.items()):
        notes.append(InspectionNote(on=on, lab=lab, event=event, text=text, serials=tuple(sorted(serials))))
    return tuple(notes)


def forms_signed(comparison: Comparison) -> int:
    still_in = comparison.laboratories.taking_part()
    receipts = comparison.receipts.filter(visit__laboratory__in=still_in)
    departures = comparison.departures.filter(visit__laboratory__in=still_in)
    return receipts.count() + departures.count()


def drops(comparison: Comparison) -> Iterator[tuple[str, str]]:
    """What was dropped, and why. A laboratory that left is passed over: the reason could tell of its results."""
    for drop in comparison.drops.select_related("artefact", "visit__set", "visit__laboratory"):
        if drop.visit is None or drop.visit.laboratory.takes_part:
            yield drop.label_in(comparison.protocol), drop.reason
