"""Several results of one laboratory for one measurand, such as by two methods.

They are never averaged. The laboratory names the one that counts, and cannot sign until it has. That one stands in the
artefact's table like any result, with its budget and corrections, so no other code has to choose among them.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.core.exceptions import ValidationError
from msgspec.structs import replace

from kcportal.comparisons.protocol import Point

from .content import Content, Entry, Variant
from .layout import Layout, Sheet

LONGEST_NAME = 60


class NamedResult(NamedTuple):
    name: str
    entry: Entry
    counts: bool = False


def results_at(content: Content, sheet: Sheet, point: Point) -> list[NamedResult]:
    """All results at one measurand, that of the table first. It has no name unless the laboratory gave one."""
    own = [each for each in content.variants if (each.artefact, each.point) == (sheet.key, point.key)]
    found = []
    entry = content.table(sheet.key).counted.get(point.key)
    if entry:
        # A variant without an entry of its own gives its name to the result in the table.
        names = [each for each in own if each.entry is None]
        if names:
            found.append(NamedResult(names[0].name, entry, names[0].counts))
        else:
            found.append(NamedResult("", entry))
    for variant in own:
        if variant.entry is not None:
            found.append(NamedResult(variant.name, variant.entry))
    return found


def measurands_with_variants(layout: Layout, content: Content) -> Iterator[tuple[Sheet, Point, list[NamedResult]]]:
    """Each of them with all its results, in the protocol's order."""
    places = {(each.artefact, each.point) for each in content.variants}
    for sheet in layout.sheets:
        for point in sheet.kind.points:
            if (sheet.key, point.key) in places:
                yield sheet, point, results_at(content, sheet, point)


def with_results(content: Content, sheet: Sheet, point: Point, results: Sequence[NamedResult]) -> Content:
    """The content with these results, and no others, at one measurand.

    The one that is marked as counting goes into the table. If none is, or several are, the first goes there, and the
    choice is left to be made before signing.
    """
    marked = [each for each in results if each.counts]
    is_chosen = len(marked) == 1 or len(results) == 1
    for_table = results[0] if results else None
    if len(marked) == 1:
        for_table = marked[0]

    table = content.table(sheet.key)
    entries = {key: entry for key, entry in table.counted.items() if key != point.key}
    variants = [each for each in content.variants if (each.artefact, each.point) != (sheet.key, point.key)]
    for result in results:
        named = Variant(artefact=sheet.key, point=point.key, name=result.name, entry=result.entry)
        if result is for_table:
            entries[point.key] = result.entry
            named = replace(named, entry=None, counts=is_chosen)
        if result.name or len(results) > 1:
            variants.append(named)
    table = replace(table, before_cleaning=entries) if table.counts == "before" else replace(table, points=entries)
    return replace(content, artefacts=content.artefacts | {sheet.key: table}, variants=tuple(variants))


def refuse_to_misplace_budget(content: Content, sheet: Sheet, point: Point) -> None:
    """A budget or a correction belongs to the result in the table, so it must not pass to another unnoticed."""
    table = content.table(sheet.key)
    has_budget = any(row.u.get(point.key) for row in table.budget)
    has_correction = any(by_point.get(point.key) for by_point in table.corrections.values())
    if has_budget or has_correction:
        raise ValidationError(
            f"{sheet.place(point)}: the budget and corrections in the table belong to the result that is there now. "
            "Clear them, choose the other result here, and then enter its own."
        )


def gaps_among(results: Sequence[NamedResult]) -> list[str]:
    """What the results at one measurand lack, apart from their numbers, before they can be signed."""
    names = [" ".join(each.name.split()).casefold() for each in results]
    gaps = []
    if any(len(name) > LONGEST_NAME for name in names):
        gaps.append(f"The name of a method has at most {LONGEST_NAME} characters.")
    if len(results) > 1 and (not all(names) or len(set(names)) < len(names)):
        gaps.append("Give each of its results the name of its method, and no two the same.")
    if len(results) > 1 and sum(each.counts for each in results) != 1:
        gaps.append("Name the one result that counts for the reference value.")
    return gaps
