"""Gives the budgets on one page the same rows: the protocol's components, then the laboratory's own."""

from collections import Counter
from collections.abc import Iterable, Sequence
from uuid import UUID

from msgspec.structs import replace

from ..content import BudgetRow, Content
from ..layout import Sheet
from ..structure import MOST_COMPONENTS

NthName = tuple[str, int]  # a name, and how many rows above have it too


def with_common_rows(content: Content, sheets: Sequence[Sheet], asked: Sequence[str], at_least: int) -> Content:
    """The content with the same rows in each of these sheets' budgets, so that one line of the grid can cross them.

    `asked` are the protocol's components. Empty rows follow: one to add a component in, or enough to make `at_least`.
    """
    budgets: dict[UUID, dict[NthName, BudgetRow]] = {}
    keys = _keys(asked)
    for sheet in sheets:
        rows = content.table(sheet.key).budget
        budgets[sheet.key] = dict(zip(_keys(row.name for row in rows), rows, strict=True))
        keys += [key for key in budgets[sheet.key] if key not in keys]

    def row_at(artefact: UUID, key: NthName) -> BudgetRow:
        name, _ = key
        return budgets[artefact].get(key, BudgetRow(name=name))

    # Otherwise each save would keep its spare row and add another.
    while keys and all(_is_empty(row_at(artefact, keys[-1])) for artefact in budgets):
        keys.pop()
    length = min(max(at_least, len(keys) + 1), MOST_COMPONENTS)
    spare = [BudgetRow() for _ in range(length - len(keys))]

    tables = dict(content.artefacts)
    for artefact in budgets:
        common = [row_at(artefact, key) for key in keys]
        tables[artefact] = replace(content.table(artefact), budget=(*common, *spare))
    return replace(content, artefacts=tables)


def _keys(names: Iterable[str]) -> list[NthName]:
    """A draft may have two rows of one name, or of none, and must lose neither."""
    seen: Counter[str] = Counter()
    keys = []
    for name in names:
        keys.append((name, seen[name]))
        seen[name] += 1
    return keys


def _is_empty(row: BudgetRow) -> bool:
    return not (row.name or row.rho or any(row.u.values()))
