"""From stored content to the API's flat lists."""

from collections.abc import Iterator
from typing import Any

from msgspec.structs import asdict

from ..content import ArtefactTable, Content
from ..corrections import CONDITION, is_to_a_condition
from ..layout import Layout, Sheet
from ..rows import filled
from ..variants import results_at
from .naming import named_sheets

Flat = dict[str, Any]


def flatten(layout: Layout, content: Content) -> Flat:
    """What `SentContent` turns back into the same content."""
    results, budget, corrections, cleaning = [], [], [], {}
    for name, sheet in named_sheets(layout).items():
        table = content.table(sheet.key)
        results += [{"artefact": name, **row} for row in _entries(sheet, content)]
        budget += [{"artefact": name, **row} for row in _components(sheet, table)]
        corrections += [{"artefact": name, **row} for row in _corrections(sheet, table)]
        if table.counts:
            cleaning[name] = table.counts
    return {
        "results": results,
        "budget": budget,
        "corrections": corrections,
        "cleaning": cleaning,
        "facility": asdict(content.facility),
        "reporting": asdict(content.reporting or layout.protocol.reporting),
    }


def _entries(sheet: Sheet, content: Content) -> Iterator[Flat]:
    table = content.table(sheet.key)
    for entries, mark in ((table.before_cleaning, {"before_cleaning": True}), (table.points, {})):
        for point in sheet.kind.points:
            results = results_at(content, sheet, point) if entries is table.counted else []
            if any(result.name for result in results):
                for name, entry, counts in results:
                    yield {"point": point.label, **filled(entry), **mark, "variant": name, "counts": counts}
            elif point.key in entries:
                yield {"point": point.label, **filled(entries[point.key]), **mark}


def _components(sheet: Sheet, table: ArtefactTable) -> Iterator[Flat]:
    for row in table.budget:
        u = {point.label: row.u[point.key] for point in sheet.kind.points if point.key in row.u}
        yield {"name": row.name, "u": u, "rho": row.rho}


def _corrections(sheet: Sheet, table: ArtefactTable) -> Iterator[Flat]:
    for name, inputs in table.corrections.items():
        names = {"name": name}
        if is_to_a_condition(name):
            names = {"name": CONDITION, "condition": name.removeprefix(f"{CONDITION}-")}
        for point in sheet.kind.points:
            if point.key in inputs:
                yield {"point": point.label, **names, "inputs": inputs[point.key]}
