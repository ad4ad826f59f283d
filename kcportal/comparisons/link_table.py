"""The link table between the protocol, which holds keys, and the sheets that people fill in, which hold names."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple, TypeVar
from uuid import UUID

from django.core.exceptions import ValidationError

from analysis import AnalysisError
from kcportal import sheets
from kcportal.sheets.text import EMPTY, folded, quoted

from .models import Comparison
from .protocol import Link, Protocol

NUMBERS = ("d", "u_random", "weight", "u_reference", "s", "u_stability")
HEADINGS = ("artefact", "point", "lab", *NUMBERS)
GONE = "(removed)"
FRACTIONS = "fractions of the value"
OWN_UNIT = "the unit of the value"
MOST_SUGGESTED = 12  # names in an error message

Acronyms = Mapping[UUID, str]
Named = TypeVar("Named")


class NamedLink(NamedTuple):
    """A row of the link table as people read it: names in place of keys, and the numbers in the order of NUMBERS."""

    artefact: str
    point: str
    lab: str
    numbers: Sequence[str] = ()


def acronyms_in(comparison: Comparison) -> Acronyms:
    return dict(comparison.laboratories.values_list("pk", "acronym"))


def rows_of(protocol: Protocol, acronyms: Acronyms) -> Iterator[NamedLink]:
    names = {(kind.key, point.key): (kind.name, point.label) for kind, point in protocol.measurands()}
    for link in protocol.links:
        numbers = [getattr(link, name) for name in NUMBERS]
        artefact, point = names.get((link.artefact_type, link.point), (GONE, ""))
        yield NamedLink(artefact, point, acronyms.get(link.laboratory, GONE), numbers)


def cells_of(rows: Sequence[NamedLink]) -> list[Sequence[str | Decimal]]:
    """The headings and rows, for a writer of `sheets`.

    Among labelled points an empty cell would be read back as the point above it, so it gets a mark.
    """
    unlabelled = EMPTY if any(row.point for row in rows) else ""
    cells: list[Sequence[str | Decimal]] = [HEADINGS]
    for row in rows:
        numbers = [Decimal(number) for number in row.numbers]
        cells.append((row.artefact, row.point or unlabelled, row.lab, *numbers))
    return cells


def read(data: bytes, name: str, protocol: Protocol, acronyms: Acronyms) -> tuple[tuple[Link, ...], list[str]]:
    """Read an uploaded or pasted table into links and warnings. Raises SheetError with every row that is wrong."""
    relative = protocol.method.difference == "relative"
    units = protocol.units
    # A heading may state a unit, from which its column is converted. So the table is read once for each unit.
    sheet = sheets.read_links(data, name, relative=relative, unit=units[0])
    in_unit = {units[0]: sheet}
    links: dict[tuple[str, str, UUID], Link] = {}
    problems = []
    measurands = protocol.measurands_by_keys()
    for place, row in enumerate(sheet.rows):
        try:
            link = _link(row, protocol, acronyms)
            unit = measurands[link.artefact_type, link.point].unit
            if unit not in in_unit:
                in_unit[unit] = sheets.read_links(data, name, relative=relative, unit=unit)
            link = _link(in_unit[unit].rows[place], protocol, acronyms)
            key = (link.artefact_type, link.point, link.laboratory)
            if key in links:
                raise LookupError(f"{quoted(row.lab)} is already a link for this measurand. Remove one.")
            links[key] = link
        except LookupError as error:
            problems.append(sheets.Problem(error.args[0], row.sheet, row.row))
    if problems:
        raise sheets.SheetError(problems)
    warnings = []
    for heading in sheet.unknown_headings:
        warnings.append(f"The column {quoted(heading)} is not one of the table's, and is left out.")
    warnings += [str(warning) for warning in sheet.warnings]
    return tuple(links.values()), warnings


def unlinked(protocol: Protocol) -> list[str]:
    """The measurands that a link table leaves without a degree of equivalence."""
    if not protocol.links:
        return []
    linked = {(link.artefact_type, link.point) for link in protocol.links}
    return [kind.at(point) for kind, point in protocol.measurands() if (kind.key, point.key) not in linked]


def check_links(old: Protocol, new: Protocol) -> None:
    """Refuse a change that would orphan the link table, or change what its numbers mean."""
    if new.linked_to or new.links:
        try:
            new.method.options("the pilot").check_linkable()
        except AnalysisError as error:
            advice = "Choose the weighted mean with no outlier rule, or do without the link."
            raise ValidationError({error.field: f"{error.reason} {advice}"}) from None
    kept = {(kind.key, point.key) for kind, point in new.measurands()}
    if any((link.artefact_type, link.point) not in kept for link in new.links):
        cause = "The link table has rows for an artefact or point that would go. Remove those rows first."
        raise ValidationError(new.words.say(cause))
    # The table's numbers carry no unit of their own, so the same digits would silently mean something else.
    if new.links != old.links:
        return
    for before, after in zip(_scales(old), _scales(new), strict=True):
        if before != after:
            raise ValidationError(
                f"The link table is in {before}, and would be read in {after}. "
                "Download the table and clear it, make this change, and then enter the table again."
            )


def _scales(protocol: Protocol) -> list[str]:
    """The unit of each row of the link table, in words."""
    if protocol.method.difference == "relative":
        return [FRACTIONS for _ in protocol.links]
    measurands = protocol.measurands_by_keys()
    return [measurands[link.artefact_type, link.point].shown_unit or OWN_UNIT for link in protocol.links]


def scale_of(protocol: Protocol) -> str:
    """The unit of the link table's numbers, in words. They are on the scale on which results are compared."""
    if protocol.method.difference == "relative":
        return FRACTIONS
    return protocol.shown_unit or OWN_UNIT


def _link(row: sheets.LinkRow, protocol: Protocol, acronyms: Acronyms) -> Link:
    """A row with keys in place of its names. Raises LookupError."""
    kind = _find("artefact", row.artefact, {each.name: each for each in protocol.artefact_types})
    point = _find(f"point of {kind.name}", row.point, {each.label: each for each in kind.points})
    laboratory = _find("laboratory", row.lab, {acronym: key for key, acronym in acronyms.items()})
    numbers = {name: str(getattr(row, name)) for name in NUMBERS}
    return Link(artefact_type=kind.key, point=point.key, laboratory=laboratory, **numbers)


def _find(what: str, name: str, known: Mapping[str, Named]) -> Named:
    """The thing with this name, among those `known` by their names. Raises LookupError with advice.

    An exact name wins. Otherwise case and spaces do not count, and an empty name means the only thing there is.
    """
    if name in known:
        return known[name]
    near = [each for each in known if not name or folded(each) == folded(name)]
    if len(near) == 1:
        return known[near[0]]

    names = ", ".join(list(known)[:MOST_SUGGESTED])
    if len(known) > MOST_SUGGESTED:
        names += ", …"
    if names:
        advice = f"Choose from {names}."
    elif known:
        advice = "Leave it empty, or add it first."
    else:
        advice = "Add it to the comparison first."
    raise LookupError(f"No {what} is called {quoted(name)}. {advice}")
