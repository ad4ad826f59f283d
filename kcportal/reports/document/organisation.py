"""Who took part, when, and with what."""

from dataclasses import replace
from datetime import date

from kcportal.comparisons import statements
from kcportal.documents import Block, Column, Facts, GroupRow, Items, Paragraph, Ref, Row, Section, Text
from kcportal.findings import Findings
from kcportal.findings.layout import FilledColumn, table
from kcportal.findings.summary import MOST_NAMES, some_measurands
from kcportal.findings.words import capitalised, counted, listed
from kcportal.record.measurand import labelled, shown_unit

from ..material.structs import Material
from .parts import day, passage, picture, section

MOST_LISTED = 12  # points or serial numbers in one cell


def participants(material: Material, findings: Findings) -> Section:
    labs = material.participants
    fields: list[FilledColumn] = [
        (Column("Laboratory"), [lab.acronym for lab in labs]),
        (Column("Name"), ["" if lab.name == lab.acronym else lab.name for lab in labs]),
        (Column("Country"), [lab.country for lab in labs]),
        (Column("Region"), [lab.region for lab in labs]),
        (Column("Role"), [lab.role for lab in labs]),
    ]
    remarks = ""
    if material.host:
        remarks += f" {material.host} was the host: it organised the comparison, and has no result of its own."
    accounted_for = {*findings.evaluation.owners, material.host}
    silent = [lab.acronym for lab in labs if lab.acronym not in accounted_for]
    if silent:
        remarks += f" No results of {listed(silent)} are evaluated in this report."
    lead = Paragraph((Ref("participants-table"), f" lists the laboratories that took part.{remarks}"))
    return Section("participants", "Participants", [lead, table("participants-table", "The participants.", fields)])


def organisation(material: Material, findings: Findings) -> Section | None:
    schedule: list[Block] = []
    if material.schedule and material.deadline:
        schedule = _shipments(material, material.deadline)
    elif material.schedule:
        schedule = _schedule(material)
    parts = [section("schedule", "Schedule", schedule)]
    if material.events:
        parts.append(Section("events", "Changes to the plan", [Items(material.events)]))
    if material.passed_over:
        parts.append(Section("passed-over", "Laboratories passed over in a ballot", [Items(material.passed_over)]))
    if material.checks:
        parts.append(Section("checks", "Checks before Draft A", [_checks(material, findings)]))
    if material.approvals:
        parts.append(Section("approval", "Approval", [Items(material.approvals)]))
    return section("organisation", "Organisation", passage(material.texts, "organisation"), *parts)


def _checks(material: Material, findings: Findings) -> Facts:
    """How each check ended, and then what this version excludes, whether by a decision or by a rule."""
    excluded: Text = "No result."
    if count := int(findings.excluded.sum()):
        excluded = (f"{counted(count, 'result')}. ", Ref("exclusions-table"), " says why.")
    return Facts([*material.checks, ("Excluded in this report", excluded)])


def _schedule(material: Material) -> list[Block]:
    """The schedule of artefacts that travelled: a row for each visit, under a heading for each set."""
    stays, words = material.schedule, material.words
    fields: list[FilledColumn] = [
        (Column("Step"), [str(stay.step) for stay in stays]),
        (Column("Laboratory"), [stay.lab for stay in stays]),
        (Column("From", group="Planned"), [day(stay.planned_start) for stay in stays]),
        (Column("To", group="Planned"), [day(stay.planned_end) for stay in stays]),
        (Column("Received", group="Actual"), [day(stay.received) for stay in stays]),
        (Column("Sent on", group="Actual"), [day(stay.departed) for stay in stays]),
        (Column("Results", group="Actual"), [day(stay.signed) for stay in stays]),
        (Column("Remark"), [stay.remark for stay in stays]),
    ]
    flat = table("schedule-table", "The planned and the actual schedule.", fields, stub=2)
    sets = len({stay.set for stay in stays})
    rows: list[Row] = []
    current_set = None
    for stay, row in zip(stays, flat.rows, strict=True):
        if sets > 1 and stay.set != current_set:
            rows.append(GroupRow(f"Set {stay.set}"))
            current_set = stay.set
        rows.append(row)
    delays = sum("Delayed" in stay.remark for stay in stays)
    delayed = f" A delay was reported for {counted(delays, 'visit')}." if delays else ""
    travelled = f"{counted(sets, 'set')} of {words.artefacts}"
    if len(material.kinds) == 1:  # then a set is a single artefact, or that and its replacements
        travelled = counted(max(sets, len(material.kinds[0].serials)), words.artefact, words.artefacts)
    lead = f"The schedule has {travelled}, with {counted(len(stays), 'visit')} in all ("
    return [Paragraph((lead, Ref("schedule-table"), f").{delayed}")), replace(flat, rows=rows)]


def _shipments(material: Material, deadline: date) -> list[Block]:
    """The schedule of samples that went one way."""
    stays = material.schedule
    given = {serial for kind in material.kinds for serial in kind.given_serials}
    serials = [", ".join(serial for serial in stay.serials if serial in given) for stay in stays]
    fields: list[FilledColumn] = [
        (Column("Laboratory"), [stay.lab for stay in stays]),
        (Column("Serial numbers"), serials),
        (Column("Sent"), [day(stay.sent) for stay in stays]),
        (Column("Received"), [day(stay.received) for stay in stays]),
        (Column("Results"), [day(stay.signed) for stay in stays]),
        (Column("Remark"), [stay.remark for stay in stays]),
    ]
    lead = Paragraph(
        ("Each laboratory had its own samples, which were not returned (", Ref("schedule-table"), "). ",
         f"The deadline for all results was {day(deadline)}.")
    )  # fmt: skip
    return [lead, table("schedule-table", "The samples of each laboratory.", fields)]


def artefacts(material: Material, findings: Findings) -> Section | None:
    say = material.words.say
    described = [*passage(material.texts, "artefacts"), *_kinds(material, findings.snapshot.unit)]
    for place, kind in enumerate(material.kinds):
        described += picture(f"artefact-picture-{place}", f"{say('Artefact')}: {kind.name}.", kind.picture)
    defined = passage(material.texts, "measurand")
    facts = _measurands(findings)
    # The limits are stored as typed, 10^-6 too. A bare 1 among them is a value, and no unit to leave out.
    facts += [(name, shown_unit(limits) or limits) for name, limits in material.conditions]
    if facts:
        defined.append(Facts(facts))
    return section(
        "artefacts",
        say("Artefacts"),
        described,
        section("measurand", "Measurand and conditions" if material.conditions else "Measurand", defined),
        section("condition", say("Condition of the artefacts"), _condition(material)),
    )


def _measurands(findings: Findings) -> list[tuple[str, str]]:
    """What was measured, as labels with their texts. Empty if the quantity has no name."""
    if not findings.quantity:
        return []
    measurands = findings.measurands
    facts = [("Quantity", capitalised(findings.quantity))]
    units = [unit for unit in dict.fromkeys(each.shown_unit for each in measurands) if unit]
    if units:
        facts.append(("Unit" if len(units) == 1 else "Units", ", ".join(units)))
    if len(measurands) > MOST_NAMES:
        facts.append(("Measurands", f"{len(measurands)}, named in the tables of results"))
    elif measurands[0].label:
        names = some_measurands(findings, range(len(measurands)))
        facts.append(("Measurand" if len(measurands) == 1 else "Measurands", names))
    return facts


def _kinds(material: Material, unit: str) -> list[Block]:
    """The table of the artefact types. Empty if it would hold only their names."""
    kinds, say = material.kinds, material.words.say
    points = "Measured at" if material.words.points == "points" else say("Points")
    if any(kind.unit for kind in kinds):  # the units differ, so each cell states its own
        nominal_heading = "Nominal value"
        nominal = [statements.with_unit(kind.nominal, kind.unit or unit) for kind in kinds]
    else:
        nominal_heading = labelled("Nominal value", unit)
        nominal = [kind.nominal for kind in kinds]
    details: list[FilledColumn] = [
        (Column(nominal_heading), nominal),
        (Column("Description"), [kind.description for kind in kinds]),
        (Column(points), [_some(kind.points) for kind in kinds]),
    ]
    if material.schedule:
        details.append((Column("Serial numbers"), [_some(kind.given_serials) for kind in kinds]))
    if not any(any(cells) for _, cells in details):
        return []
    names = Column(say("Artefact")), [kind.name for kind in kinds]
    return [table("artefacts-table", say("The artefacts."), [names, *details])]


def _some(names: tuple[str, ...]) -> str:
    return ", ".join(names) if len(names) <= MOST_LISTED else f"{names[0]}, …, {names[-1]} ({len(names)} in all)"


def _condition(material: Material) -> list[Block]:
    """What the laboratories' inspections (forms B.1 and B.2) noted."""
    if not material.forms:
        return []
    when, noted = "receipt or departure", "damage, contamination or cleaning"
    if material.deadline:
        when = "receipt"
    if material.deadline or material.never_cleaned:
        noted = "damage or contamination"
    inspected = f"The laboratories recorded {counted(material.forms, 'inspection')} on {when}. "
    notes = material.findings
    if not notes:
        return [Paragraph(f"{inspected}None noted {noted}.")]
    fields: list[FilledColumn] = [
        (Column("Date"), [day(each.on) for each in notes]),
        (Column("Laboratory"), [each.lab for each in notes]),
        (Column("When"), [each.event for each in notes]),
        (Column(material.words.say("Artefacts")), [", ".join(each.serials) for each in notes]),
        (Column("Noted"), [each.text for each in notes]),
    ]
    lead = Paragraph((inspected, Ref("condition-table"), " gives those that noted anything."))
    return [lead, table("condition-table", "What the inspections noted.", fields)]
