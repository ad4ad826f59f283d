"""A table of assigned values, one row a measurand or sample."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from .numbers import shifted
from .problems import Problem
from .records.fields import Fields
from .records.labels import labelled_rows
from .records.names import RESULTS, UNCERTAINTIES, Vocabulary
from .records.reading import Reading
from .records.repeats import place, repeats
from .records.scales import power_of
from .records.uncertainties import Uncertainties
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
    reading = Reading(ASSIGNED, columns or {}, {})
    rows: list[AssignedRow] = []
    for block in reading.blocks(data, name, None):
        rows += _rows(Fields(reading, block), units or {})
    for first, row in repeats(rows, lambda row: (row.artefact, row.point, row.set)):
        cause = f"This measurand and set already have an assigned value in {place(first, row)}."
        reading.problems.append(
            Problem(f'{cause} Remove one, or name the samples in a column "set".', row.sheet, row.row)
        )
    reading.finish(len(rows))
    warnings = tuple(dict.fromkeys(reading.warnings))
    return AssignedSheet(tuple(rows), reading.columns, reading.unknown_headings, warnings)


def _rows(fields: Fields, units: Mapping[tuple[str, str], str]) -> Iterator[AssignedRow]:
    headed_unit, power = fields.unit("value"), power_of(fields, "value")
    listed = {fields.cell(row, "unit").text for row in fields.block.rows} - {""}
    uncertainties = Uncertainties(fields, headed_unit or (listed.pop() if len(listed) == 1 else ""))
    for row, labels in labelled_rows(fields, ("artefact", "point", "set")):
        number = fields.number(row, "value", needed=True)
        value = shifted(number.value, power) if number else None
        # Unlike a result, an assigned value may be exact.
        stated = uncertainties.total(row, value, may_be_zero=True)
        unit = headed_unit or fields.cell(row, "unit").text
        wanted = units.get((labels["artefact"], labels["point"])) or unit
        step = conversion(unit, wanted) if unit else 0
        if step is None:
            fields.refuse(row, "value", f"It is in {quoted(unit)}, but the results are in {quoted(wanted)}.")
        elif value is not None and stated is not None:
            u = shifted(stated.standard(value), step)
            yield AssignedRow(fields.table.name, row[0].row, **labels, value=shifted(value, step), u=u, unit=wanted)
