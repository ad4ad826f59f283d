"""Whether content belongs to a visit: its artefacts, points, conditions and corrections."""

from collections.abc import Iterator, Mapping
from typing import TypeVar
from uuid import UUID

from msgspec.structs import replace

from .content import ArtefactTable, Content
from .corrections import CORRECTIONS, is_correction, type_of
from .layout import Layout, Sheet
from .remarks import Remark

T = TypeVar("T")

MOST_COMPONENTS = 100
MOST_VARIANTS = 500
LARGEST_CONTENT = 4 * 2**20  # bytes of JSON


def misfits(layout: Layout, content: Content) -> Iterator[Remark]:
    """The parts of the content that have no place in this visit's forms. Even a draft is refused for these."""
    sheets = {sheet.key: sheet for sheet in layout.sheets}
    for key, table in content.artefacts.items():
        if key in sheets:
            yield from _table_misfits(sheets[key], table)
        else:
            yield Remark(("artefacts", key), "", f"The artefact {key} did not come to this visit.")
    for name in content.facility.conditions:
        if layout.protocol.condition(name) is None:
            yield Remark(("facility", "conditions"), "", f"The protocol has no condition with the key {name!r}.")
    if len(content.variants) > MOST_VARIANTS:
        yield Remark(("variants",), "", f"A visit has at most {MOST_VARIANTS} results with the name of a method.")
    if why := _why_not_stored(content):
        yield Remark(("content",), "", why)


def fitted(layout: Layout, content: Content) -> Content:
    """The content without what an amendment or the replacement of an artefact has since taken from the visit."""
    tables = {}
    for sheet in layout.sheets:
        if sheet.key in content.artefacts:
            # Withdrawn points are still in the protocol, so their results stay.
            tables[sheet.key] = only_at(content.table(sheet.key), {point.key for point in sheet.kind.points})
    conditions = {key: text for key, text in content.facility.conditions.items() if layout.protocol.condition(key)}
    facility = replace(content.facility, conditions=conditions)
    places = _places(layout)
    variants = tuple(each for each in content.variants if (each.artefact, each.point) in places)
    return Content(artefacts=tables, facility=facility, reporting=content.reporting, variants=variants)


def _places(layout: Layout) -> set[tuple[UUID, str]]:
    """The keys of each artefact of the visit and each of its points."""
    places: set[tuple[UUID, str]] = set()
    for sheet in layout.sheets:
        places.update((sheet.key, point.key) for point in sheet.kind.points)
    return places


def only_at(table: ArtefactTable, points: set[str]) -> ArtefactTable:
    """The table with its results, budget and corrections at these points alone."""

    def kept(by_point: Mapping[str, T]) -> dict[str, T]:
        return {key: cell for key, cell in by_point.items() if key in points}

    return replace(
        table,
        points=kept(table.points),
        before_cleaning=kept(table.before_cleaning),
        budget=tuple(replace(row, u=kept(row.u)) for row in table.budget),
        corrections={name: kept(inputs) for name, inputs in table.corrections.items()},
    )


def points_used(table: ArtefactTable) -> set[str]:
    """The keys of the points at which the table has a result, a component or a correction."""
    keys = {*table.points, *table.before_cleaning}
    for row in table.budget:
        keys.update(row.u)
    for by_point in table.corrections.values():
        keys.update(by_point)
    return keys


def _table_misfits(sheet: Sheet, table: ArtefactTable) -> Iterator[Remark]:
    path = ("artefacts", sheet.key)
    for key in sorted(points_used(table) - {point.key for point in sheet.kind.points}):
        yield Remark(path, str(sheet), f"The protocol has no point with the key {key!r}.")
    if len(table.budget) > MOST_COMPONENTS:
        yield Remark((*path, "budget"), str(sheet), f"A budget has at most {MOST_COMPONENTS} rows. Combine some.")
    for name, by_point in table.corrections.items():
        if not is_correction(name):
            text = f"There is no correction named {name!r}. Choose from {', '.join(CORRECTIONS)}, condition-KEY."
            yield Remark((*path, "corrections"), str(sheet), text)
        elif any(inputs.keys() - type_of(name).inputs.keys() for inputs in by_point.values()):
            text = f"The inputs of this correction are {', '.join(type_of(name).inputs)}."
            yield Remark((*path, "corrections", name), str(sheet), text)


def _why_not_stored(content: Content) -> str:
    unstorable = "The text holds a character that cannot be stored. Type it again instead of pasting it."
    try:
        stored = content.canonical()
    except UnicodeEncodeError:
        return unstorable
    if len(stored) > LARGEST_CONTENT:
        return f"The forms hold more than {LARGEST_CONTENT // 2**20} MB of text. Shorten the longest answers."
    # PostgreSQL refuses the NUL character in JSON. An escaped backslash before "u0000" is ordinary text.
    return unstorable if rb"\u0000" in stored.replace(rb"\\", b"") else ""
