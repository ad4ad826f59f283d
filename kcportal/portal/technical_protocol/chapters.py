"""What the protocol asks of the laboratories."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date

from django.utils import timezone

from kcportal.circulation.models import Artefact, Set, Visit
from kcportal.comparisons.access import Actor
from kcportal.comparisons.link_table import Acronyms
from kcportal.comparisons.models import Laboratory, ProtocolVersion
from kcportal.comparisons.protocol import Protocol
from kcportal.comparisons.statements import nominal_of, one_way_statements, points_of, statements
from kcportal.documents import Block, Column, Facts, Figure, Paragraph, Prose, Ref, Section, Table
from kcportal.web.words import in_words

VisitsBySet = Mapping[Set, Sequence[Visit]]


def introduction(protocol: Protocol) -> Section:
    return Section("introduction", "Introduction", _prose(protocol.prose.introduction))


def organisation(
    protocol: Protocol,
    laboratories: Sequence[Laboratory],
    routes: VisitsBySet,
    versions: Sequence[ProtocolVersion],
    deadline: date | None = None,
) -> Section:
    """`deadline` is given if the samples go one way."""
    form = _prose(protocol.prose.organisation)
    if deadline:
        # As plain pairs: the process that sets the PDF cannot load a class of the portal.
        one_way = [(label, text) for label, text in one_way_statements(deadline)]
        form.append(Facts([*one_way, *stated(protocol, "seal").pairs]))
    else:
        form.append(stated(protocol, "allowances", "seal"))
    visited: set[Laboratory] = set()
    for route in routes.values():
        visited.update(visit.laboratory for visit in route)
    for laboratory in laboratories:
        if laboratory.is_pilot and visited and laboratory not in visited:
            form.append(Paragraph(f"{laboratory} is the host: it organises the comparison, and reports no result."))
    parts = [
        Section("participants", "Participants", [_participants(laboratories)]),
        Section("form", "Form of the comparison", form),
        Section("timetable", "Timetable", [_shipments(routes) if deadline else _timetable(routes)]),
        Section("amendments", "Agreement and amendments", list(_amendments(versions))),
    ]
    return Section("organisation", "Organisation", subsections=parts)


def artefacts(protocol: Protocol, actor: Actor) -> Section:
    kinds, say = protocol.artefact_types, protocol.words.say
    held = list(
        actor.comparison.artefacts.select_related("set", "picture__laboratory").order_by("set__position", "created_at")
    )
    rows = [[kind.name, nominal_of(kind, protocol), kind.description] for kind in kinds]
    columns = [Column(say("Artefact")), Column("Nominal value", number=True), Column("Description")]
    blocks = _prose(protocol.prose.artefacts)
    if kinds:
        blocks.append(_table("artefact-types", say("The artefacts of a set."), columns, rows))
    blocks += _serial_numbers(protocol, held)
    blocks += _pictures(protocol, held, actor)
    return Section(
        "artefacts", say("Artefacts"), blocks, _part("handling", "Handling and transport", protocol.prose.handling)
    )


def measurement(protocol: Protocol) -> Section:
    measured_at = defaultdict(list)
    for kind in protocol.artefact_types:
        measured_at[points_of(kind, protocol.unit_of(kind))].append(kind.name)
    # The rest of this step sets up the portal's pages and forms, and asks nothing of a laboratory.
    pairs = [pair for pair in stated(protocol, "quantity").pairs if pair[0] in ("Quantity", "Unit")]
    for points, names in measured_at.items():
        # If all artefacts are measured at the same points, there is no need to name them.
        pairs.append((", ".join(names) if len(measured_at) > 1 else protocol.words.say("Points"), points))
    pairs += stated(protocol, "conditions").pairs
    blocks = _prose(protocol.prose.measurand)
    if pairs:
        blocks.append(Facts(pairs))
    return Section(
        "measurand", "Measurement", blocks, _part("instructions", "Instructions", protocol.prose.instructions)
    )


def reporting(protocol: Protocol, *, one_way: bool = False) -> Section:
    forms = (
        "Each laboratory enters and signs its results in the portal. The forms are shown in ",
        Ref("results-forms"),
        ", and that for the receipt of the samples in "
        if one_way
        else protocol.words.say(", and those for the receipt and departure of the artefacts in "),
        Ref("condition-forms"),
        ".",
    )
    blocks = [Paragraph(forms), stated(protocol, "reporting"), *_prose(protocol.prose.uncertainty)]
    return Section("reporting", "Results and their uncertainty", blocks)


def stated(protocol: Protocol, *steps: str, acronyms: Acronyms | None = None) -> Facts:
    """What was settled in these steps of the protocol's editor, in the words of the protocol's page."""
    said = statements(protocol, acronyms or {})
    facts = []
    for step in steps:
        facts += [(label, text) for label, text in said[step]]
    return Facts(facts)


def _prose(text: str) -> list[Block]:
    return [Prose(text)] if text else []


def _part(key: str, title: str, text: str) -> list[Section]:
    return [Section(key, title, [Prose(text)])] if text else []


def _table(key: str, caption: str, columns: Sequence[Column], rows: Sequence[Sequence[str]]) -> Table:
    """A table without the columns that nobody has filled."""
    used = []
    for index in range(len(columns)):
        if any(row[index] for row in rows):
            used.append(index)
    kept_rows = []
    for row in rows:
        kept_rows.append([row[index] for index in used])
    return Table(key, caption, [columns[index] for index in used], kept_rows)


def _participants(laboratories: Sequence[Laboratory]) -> Block:
    if not laboratories:
        return Paragraph("No laboratory is listed yet.")
    columns = [Column(heading) for heading in ("Laboratory", "Role", "Name and address", "Country", "Contacts")]
    rows = [[lab.acronym, lab.part, _name_and_address(lab), lab.country, lab.contacts] for lab in laboratories]
    return _table("laboratories", "The laboratories that take part.", columns, rows)


def _name_and_address(laboratory: Laboratory) -> str:
    return f"{laboratory.name}\n{', '.join(laboratory.address.splitlines())}".strip()


def _timetable(routes: VisitsBySet) -> Block:
    """Visits with the same step and dates share a row, so a star of any size has one row a step."""
    together: dict[tuple[int, date | None, date | None], list[Visit]] = defaultdict(list)
    for route in routes.values():
        for visit in route:
            # A visit that was added after the start has due dates only.
            start = visit.planned_start_on or visit.start_due_on
            end = visit.planned_end_on or visit.departure_due_on
            together[visit.step, start, end].append(visit)
    if not together:
        return Paragraph("No route is planned yet.")
    rows = []
    for step, start, end in sorted(together, key=lambda step_and_dates: step_and_dates[0]):
        rows.append([str(step), _where(together[step, start, end], len(routes)), _unbroken(start), _unbroken(end)])
    columns = [Column(heading) for heading in ("Step", "Laboratory", "From", "Until")]
    return _table("steps", "The planned visits. The portal's schedule gives the present dates.", columns, rows)


def _shipments(routes: VisitsBySet) -> Block:
    """Samples that go one way have no steps: a row for each set says who gets it."""
    rows = []
    for each, route in routes.items():
        for visit in route:
            sent = "Stays at the pilot" if visit.laboratory.is_pilot else _unbroken(visit.start_due_on)
            rows.append([each.name, str(visit.laboratory), sent, _unbroken(visit.results_due_on)])
    columns = [Column(heading) for heading in ("Set", "Laboratory", "To be sent", "Results due")]
    return _table("steps", "Who gets which set of samples.", columns, rows)


def _unbroken(day: date | None) -> str:
    """The date with spaces at which no line breaks."""
    return in_words(day).replace(" ", "\u00a0") if day else ""


def _where(visits: Sequence[Visit], sets: int) -> str:
    if len(visits) == sets and len({visit.laboratory for visit in visits}) == 1:
        return f"{visits[0].laboratory} (all sets)" if sets > 1 else str(visits[0].laboratory)
    return ", ".join(f"{visit.laboratory}\u00a0(set\u00a0{visit.set.name})" for visit in visits)


def _amendments(versions: Iterable[ProtocolVersion]) -> Iterator[Block]:
    yield Paragraph(
        "Once the laboratories have agreed this protocol, a change to it or to the list of participants needs the "
        "agreement of them all."
    )
    rows = []
    for version in versions:
        if version.agreed_at:
            agreed_on = in_words(timezone.localdate(version.agreed_at))
            reason = version.reason if version.number > 1 else ""  # only an amendment needs one
            rows.append([str(version.number), agreed_on, reason])
    if rows:
        columns = [Column("Version"), Column("Agreed on"), Column("Reason")]
        yield _table("versions", "The versions agreed.", columns, rows)


def _serial_numbers(protocol: Protocol, held: Sequence[Artefact]) -> Iterator[Block]:
    """A table of serial numbers, once any is given. Until then each is its type's name, which tells nothing."""
    sets: dict[Set, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for artefact in held:
        sets[artefact.set][artefact.artefact_type].append(artefact.serial)
    kinds = protocol.artefact_types
    if any(each.is_numbered_in(protocol) for each in held):
        rows = []
        for each_set, of_set in sets.items():
            listed = [", ".join(of_set[kind.key]) for kind in kinds]
            rows.append([each_set.name, *listed])
        kind_columns = [Column(kind.name) for kind in kinds]
        yield _table("serials", "Serial numbers.", [Column("Set"), *kind_columns], rows)


def _pictures(protocol: Protocol, held: Sequence[Artefact], actor: Actor) -> Iterator[Block]:
    """The first picture of each type, since the sets look alike."""
    pictures = {each.artefact_type: each.picture for each in reversed(held) if each.picture}
    for number, kind in enumerate(protocol.artefact_types):
        picture = pictures.get(kind.key)
        if picture and actor.sees(picture.audience, picture.laboratory):
            yield Figure(f"picture-{number}", f"{kind.name}.", picture.read(), f"A picture of {kind.name}")
