"""A link table, one row a measurand and link laboratory."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from .files import read_tables
from .layout.vocabulary import LINKS
from .numbers import shifted
from .problems import Problem
from .records.across_rows import place, repeats
from .records.cells import CellReader
from .records.labels import labelled_rows
from .records.reading import FileReading
from .records.scales import power_of
from .tables import CellRow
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
    assume: Mapping[str, str] | None = None,
    relative: bool = False,
    unit: str = "",
    units: Mapping[tuple[str, str], str] | None = None,
) -> LinkSheet:
    """Read a link table as `read_results` reads results.

    Args:
        relative: the differences are relative, so per cent and ppm become fractions.
        unit: otherwise, the results' unit, to which a heading's own is converted.
        units: the same by artefact and point, for results whose measurands differ in it.
    """
    reading = FileReading(LINKS, columns, defaults, assume)
    rows: list[LinkRow] = []
    for block in reading.blocks(read_tables(data, name), sheet):
        rows += _links(CellReader(reading, block), None if relative else unit, units or {})
    reading.problems += _conflicts(rows)
    warnings = reading.finish(len(rows))
    return LinkSheet(tuple(rows), reading.columns, reading.unknown_headings, warnings)


def _links(reader: CellReader, unit: str | None, units: Mapping[tuple[str, str], str]) -> Iterator[LinkRow]:
    powers_by_unit = {}
    for labelled in labelled_rows(reader, _LABELS):
        row = labelled.cells
        if all(reader.blank(row, name) for name in ("d", "u_random")):
            reader.leave_out(row, "d", "There is no degree of equivalence: the row is left out.")
            continue
        artefact, point, lab = labelled.labels.values()
        wanted = unit
        if unit is not None and any(units.values()):
            # A link that matches no result is passed over later, so it may stay as it is.
            wanted = units.get((artefact, point), unit or reader.unit("d"))
        if wanted not in powers_by_unit:
            powers_by_unit[wanted] = _powers(reader, wanted)
        powers = powers_by_unit[wanted]
        known = len(reader.reading.problems)
        numbers = {name: _measure(reader, row, name, powers.get(name, 0)) for name in _MEASURES}
        weight = _weight(reader, row, powers["weight"])
        if len(reader.reading.problems) == known:
            yield LinkRow(reader.table.name, row[0].row, artefact, point, lab, weight=weight, **numbers)


def _powers(reader: CellReader, unit: str | None) -> dict[str, int]:
    """Each column's power of ten. A unit of None stands for fractions."""
    units = {name: reader.unit(name) for name in _MEASURES if name in reader.columns}
    if unit == "" and units["d"] and units["d"] not in RATIOS:
        unit = units["d"]
        reader.warn(None, "d", f"The results name no unit, and are taken to be in {quoted(unit)} too.")
    powers = {name: power_of(reader, name) + _step(reader, name, own, unit) for name, own in units.items()}
    if any(powers.values()):
        for name, own in units.items():
            if not own and not powers[name]:
                cause = "Other headings have a scale and this one has none. Give it in all, or in none."
                reader.refuse(None, name, cause)
    else:
        reader.refuse_remarked_scales()
        for stated in (reader.remarked_unit("value"), reader.remarked_unit("uncertainty")):
            if stated and not units["d"] and stated.unit != unit:
                reader.warn(
                    None, "", f"{quoted(stated.remark)} is not applied: numbers are taken in the results' unit."
                )
    powers["weight"] = power_of(reader, "weight") + RATIOS.get(reader.unit("weight"), 0)
    return powers


def _step(reader: CellReader, name: str, own: str, unit: str | None) -> int:
    """The power of ten from a column's own unit to the wanted one."""
    if not own:
        return 0
    step = RATIOS.get(own) if unit is None else conversion(own, unit, difference=True)
    if step is None:
        wanted = "fractions, as the differences are relative" if unit is None else "numbers in the results' unit"
        reader.refuse(None, name, f"It is in {quoted(own)}. Give {wanted}.")
    return step or 0


def _measure(reader: CellReader, row: CellRow, name: str, power: int) -> Decimal:
    number = reader.number(row, name, "" if name == "d" else "zero or greater", needed=name not in _OPTIONAL)
    if number is None:
        return Decimal(0)
    size = shifted(number.value, power)
    # The k in the heading of a degree of equivalence belongs to its uncertainty.
    k = reader.columns[name].heading.k if name != "d" and name in reader.columns else None
    return size / k if k else size


def _weight(reader: CellReader, row: CellRow, power: int) -> Decimal:
    weight = _measure(reader, row, "weight", power)
    if weight > 1:
        reader.refuse(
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
