"""Content from plain values, for results that were measured and written down elsewhere."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from kcportal.circulation.models import Visit
from kcportal.comparisons.protocol import Reporting

from .content import ArtefactTable, BudgetRow, Content, Entry, Facility

NumberLike = str | Decimal | float
Values = Mapping[tuple[str, str], Entry | tuple[NumberLike, NumberLike]]  # by the keys of artefact type and point


def entry(value: NumberLike, total: NumberLike, **more: NumberLike | None) -> Entry:
    """The keywords are those of `Entry`.

    >>> entry(Decimal("0.920"), 0.001, n=5, dof=None) == Entry(value="0.920", total="0.001", n="5")
    True
    """
    given = {row: str(number) for row, number in more.items() if number is not None}
    return Entry(value=str(value), total=str(total), **given)


def content_of(
    visit: Visit,
    values: Values,
    *,
    budgets: Mapping[str, Sequence[BudgetRow]] | None = None,
    facility: Facility | None = None,
    reporting: Reporting | None = None,
) -> Content:
    """Values are entries or pairs of value and uncertainty; budgets are by the key of the artefact type."""
    artefacts = dict(visit.artefacts.values_list("artefact_type", "pk"))
    points: dict[str, dict[str, Entry]] = {}
    for (kind, point), given in values.items():
        points.setdefault(kind, {})[point] = given if isinstance(given, Entry) else entry(*given)
    budgets = budgets or {}
    tables = {}
    for kind, entries in points.items():
        tables[artefacts[kind]] = ArtefactTable(points=entries, budget=tuple(budgets.get(kind, ())))
    return Content(artefacts=tables, facility=facility or Facility(), reporting=reporting)
