"""A table of assigned values, one row a measurand or sample."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from .files import read_tables
from .layout.vocabulary import RESULTS, UNCERTAINTIES, Vocabulary
from .numbers import shifted
from .problems import Problem
from .records.across_rows import place, repeats
from .records.cells import CellReader
from .records.labels import labelled_rows
from .records.reading import FileReading
from .records.scales import RowUnits
from .records.uncertainties import UncertaintyReader
from .text import quoted
from .units import conversion

if TYPE_CHECKING:
    from analysis import Assigned

ASSIGNED_COLUMNS = ("artefact", "point", "set", "value", "u")
ASSIGNED = Vocabulary(
    headings={
        **{name: RESULTS.headings[name] for name in ("artefact", "point", *UNCERTAINTIES, "k", "unit")},
        "set": RESULTS.headings["set"] + ", serial number, bottle, cylinder",
        "value": RESULTS.headings["value"] + ", assigned, assigned value, reference, reference value",
    },
    key="value",
    required=(("value",), UNCERTAINTIES),
)


@dataclass(frozen=True, slots=True)
class AssignedRow:
    """One assigned value as it was understood. u is standard, and both are in `unit`."""

    sheet: str
    row: int
    artefact: str
    point: str
    set: str
    value: Decimal
    u: Decimal
    unit: str


@dataclass(frozen=True)
class AssignedSheet:
    rows: tuple[AssignedRow, ...]
    columns: dict[str, str]  # name: the heading that was taken for it
    unknown_headings: tuple[str, ...]
    warnings: tuple[Problem, ...]

    def to_assigned(self) -> "Assigned":
        from analysis import Assigned

        columns: dict[str, Any] = {name: [getattr(row, name) for row in self.rows] for name in ASSIGNED_COLUMNS}
        return Assigned(**columns)


def read_assigned(
    data: bytes,
    name: str,
    *,
    columns: Mapping[str, str] | None = None,
    units: Mapping[tuple[str, str], str] | None = None,
) -> AssignedSheet:
    """Read assigned values as `read_results` reads results.

    Args:
        units: the unit of the results under each artefact and point. A row that names another is converted to it.

    >>> read_assigned(b"artefact,value,u,unit\\nPb,1970,5,ng/g", "a.csv", units={("Pb", ""): "mg/kg"}).rows[0].value
    Decimal('1.970')
    """
    reading = FileReading(ASSIGNED, columns)
    rows: list[AssignedRow] = []
    for block in reading.blocks(read_tables(data, name)):
        rows += _rows(CellReader(reading, block), units or {})
    for first, row in repeats(rows, lambda row: (row.artefact, row.point, row.set)):
        cause = f"This measurand and set already have an assigned value in {place(first, row)}."
        reading.problems.append(
            Problem(f'{cause} Remove one, or name the samples in a column "set".', row.sheet, row.row)
        )
    warnings = reading.finish(len(rows))
    return AssignedSheet(tuple(rows), reading.columns, reading.unknown_headings, warnings)


def _rows(reader: CellReader, units: Mapping[tuple[str, str], str]) -> Iterator[AssignedRow]:
    rows = labelled_rows(reader, ("artefact", "point", "set"))
    row_units = RowUnits(reader, rows)
    uncertainties = UncertaintyReader(reader, row_units)
    for labelled in rows:
        row, labels = labelled.cells, labelled.labels
        unit = row_units.of_value(row)
        number = reader.measure(row, "value", needed=True)
        value = shifted(number.value, row_units.value_power) if number else None
        # Unlike a result, an assigned value may be exact.
        stated = uncertainties.total(row, value, unit, may_be_zero=True)
        wanted = units.get((labels["artefact"], labels["point"])) or unit
        step = conversion(unit, wanted) if unit else 0
        if step is None:
            reader.refuse(row, "value", f"It is in {quoted(unit)}, but the results are in {quoted(wanted)}.")
        elif value is not None and stated is not None:
            u = shifted(stated.standard(value), step)
            yield AssignedRow(reader.table.name, row[0].row, **labels, value=shifted(value, step), u=u, unit=wanted)
