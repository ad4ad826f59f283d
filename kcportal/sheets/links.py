"""A link table, one row a measurand and link laboratory."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from .numbers import shifted
from .problems import Problem
from .records.fields import Fields
from .records.labels import labelled_rows
from .records.names import LINKS
from .records.reading import Reading
from .records.remarks import check_remarks
from .records.repeats import place, repeats
from .records.scales import power_of
from .tables import Row
from .text import quoted
from .units import RATIOS, conversion

if TYPE_CHECKING:
    from analysis import Links

LINK_COLUMNS = tuple(LINKS.headings)

_LABELS = ("artefact", "point", "lab")
_MEASURES = ("d", "u_random", "u_reference", "s", "u_stability")
_OPTIONAL = ("s", "u_stability")


@dataclass(frozen=True, slots=True)
class LinkRow:
    """One link as it was understood: in the results' unit, or in plain fractions when differences are relative."""

    sheet: str
    row: int
    artefact: str
    point: str
    lab: str
    d: Decimal
    u_random: Decimal
    weight: Decimal
    u_reference: Decimal
    s: Decimal
    u_stability: Decimal


@dataclass(frozen=True)
class LinkSheet:
    rows: tuple[LinkRow, ...]
    columns: dict[str, str]  # name: the heading that was taken for it
    unknown_headings: tuple[str, ...]
    warnings: tuple[Problem, ...]

    def to_links(self) -> "Links":
        from analysis import Links

        columns: dict[str, Any] = {name: [getattr(row, name) for row in self.rows] for name in LINK_COLUMNS}
        return Links(**columns)


def read_links(
    data: bytes,
    name: str,
    *,
    columns: Mapping[str, str] | None = None,
    defaults: Mapping[str, str] | None = None,
    sheet: str | None = None,
    relative: bool = False,
    unit: str = "",
) -> LinkSheet:
    """Read a link table as `read_results` reads results.

    Args:
        relative: the differences are relative, so per cent and ppm become fractions.
        unit: otherwise, the results' unit, to which a heading's own is converted.
    """
    reading = Reading(LINKS, columns or {}, defaults or {})
    blocks = reading.blocks(data, name, sheet)
    rows = [row for block in blocks for row in _links(Fields(reading, block), None if relative else unit)]
    reading.problems += _conflicts(rows)
    reading.finish(len(rows))
    return LinkSheet(tuple(rows), reading.columns, reading.unknown_headings, tuple(dict.fromkeys(reading.warnings)))


def _links(fields: Fields, unit: str | None) -> Iterator[LinkRow]:
    powers = _powers(fields, unit)
    for row, labels in labelled_rows(fields, _LABELS):
        if all(fields.blank(row, name) for name in ("d", "u_random")):
            fields.warn(row, "d", "There is no degree of equivalence: the row is left out.")
            continue
        known = len(fields.reading.problems)
        numbers = {name: _measure(fields, row, name, powers.get(name, 0)) for name in _MEASURES}
        weight = _weight(fields, row, powers["weight"])
        if len(fields.reading.problems) == known:
            artefact, point, lab = labels.values()
            yield LinkRow(fields.table.name, row[0].row, artefact, point, lab, weight=weight, **numbers)


def _powers(fields: Fields, unit: str | None) -> dict[str, int]:
    """Each column's power of ten. A unit of None stands for fractions."""
    units = {name: fields.unit(name) for name in _MEASURES if name in fields.columns}
    if unit == "" and units["d"] and units["d"] not in RATIOS:
        unit = units["d"]
        fields.warn(None, "d", f"The results name no unit, and are taken to be in {quoted(unit)} too.")
    powers = {name: power_of(fields, name) + _step(fields, name, own, unit) for name, own in units.items()}
    if not any(powers.values()):
        check_remarks(fields)
    for name, own in units.items():
        if any(powers.values()) and not (own or powers[name]):
            fields.refuse(None, name, "Other headings have a scale and this one has none. Give it in all, or in none.")
    return powers | {"weight": power_of(fields, "weight") + RATIOS.get(fields.unit("weight"), 0)}


def _step(fields: Fields, name: str, own: str, unit: str | None) -> int:
    step = 0 if not own else RATIOS.get(own) if unit is None else conversion(own, unit)
    if step is None:
        wanted = "fractions, as the differences are relative" if unit is None else "numbers in the results' unit"
        fields.refuse(None, name, f"It is in {quoted(own)}. Give {wanted}.")
    return step or 0


def _measure(fields: Fields, row: Row, name: str, power: int) -> Decimal:
    number = fields.number(row, name, "" if name == "d" else "zero or greater", needed=name not in _OPTIONAL)
    if number is None:
        return Decimal(0)
    k = fields.columns[name].heading.k if name != "d" and name in fields.columns else None
    return shifted(number.value, power) / k if k else shifted(number.value, power)


def _weight(fields: Fields, row: Row, power: int) -> Decimal:
    weight = _measure(fields, row, "weight", power)
    if weight > 1:
        fields.refuse(
            row, "weight", f'It must be a fraction from 0 to 1, not {weight}. For per cent, head it "weight / %".'
        )
    return weight


def _conflicts(rows: list[LinkRow]) -> Iterator[Problem]:
    for first, row in repeats(rows, lambda row: (row.artefact, row.point, row.lab)):
        cause = f"{quoted(row.lab)} is already a link for this measurand in {place(first, row)}. Remove one."
        yield Problem(cause, row.sheet, row.row)
    for first, row in repeats(rows, lambda row: (row.artefact, row.point)):
        if abs(first.u_reference - row.u_reference) > Decimal("1e-9") * first.u_reference:
            cause = f"u_reference is {row.u_reference}, but {first.u_reference} in {place(first, row)}."
            yield Problem(f"{cause} One reference value has one uncertainty.", row.sheet, row.row)
