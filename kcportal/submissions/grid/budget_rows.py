"""Gives the budgets on one page the same rows: the protocol's components, then the laboratory's own."""

from collections import Counter
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from ..content import Component, Content
from ..layout import Sheet
from ..structure import MOST_COMPONENTS

Key = tuple[str, int]  # a name, and how many rows above have it too


def with_common_rows(content: Content, sheets: Sequence[Sheet], asked: Sequence[str], at_least: int) -> Content:
    """With an empty row at the end to add a component in, and `at_least` so many rows."""
    budgets = {sheet.key: content.table(sheet.key).budget for sheet in sheets}
    by_key = {key: dict(zip(_keys(row.name for row in rows), rows, strict=True)) for key, rows in budgets.items()}
    keys = list(dict.fromkeys([*_keys(asked), *(key for rows in by_key.values() for key in rows)]))
    while keys and all(_is_empty(rows.get(keys[-1], Component(name=keys[-1][0]))) for rows in by_key.values()):
        keys.pop()
    spare = (Component(),) * (min(max(at_least, len(keys) + 1), MOST_COMPONENTS) - len(keys))
    tables = {
        artefact: replace(
            content.table(artefact), budget=(*(rows.get(key, Component(name=key[0])) for key in keys), *spare)
        )
        for artefact, rows in by_key.items()
    }
    return replace(content, artefacts=content.artefacts | tables)


def _keys(names: Iterable[str]) -> list[Key]:
    seen: Counter[str] = Counter()
    keys = []
    for name in names:
        keys.append((name, seen[name]))
        seen[name] += 1
    return keys


def _is_empty(row: Component) -> bool:
    return not (row.name or row.rho or any(row.u.values()))
