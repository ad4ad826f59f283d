"""The rows of one block of a table, each read as a result."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal

from kcportal.record.fields import EXTRA_FIELDS, Extras

from ..layout.blocks import RecordBlock
from ..layout.expected import Expected, point_unit
from ..layout.vocabulary import LABELS
from ..numbers import is_not_measured, is_number, shifted
from ..problems import ReadingChoice
from ..tables import CellRow
from ..text import quoted
from .cells import TICKS, CellReader
from .labels import LabelledRow, labelled_rows
from .scales import RowUnits
from .status import status_columns, status_of
from .uncertainties import PARTS, Uncertainty, UncertaintyReader

_CELSIUS = ("", "°C", "° C", "C", "degC", "deg C", "t / °C")


@dataclass(frozen=True, slots=True)
class ResultRow:
    """One result as it was understood. Every u is standard and in the value's unit; None is not given."""

    sheet: str
    row: int
    artefact: str
    point: str
    lab: str
    set: str
    step: int
    value: Decimal
    u: Decimal
    stated: Uncertainty
    u_correlated: Decimal | None  # as given, or else √(u² − u_a²)
    u_a: Decimal | None
    u_b: Decimal | None
    dof: Decimal | None
    n: int | None
    temperature: Decimal | None  # °C
    included: bool
    unit: str
    extras: Extras
    column: str = ""  # of the value, if results stand side by side
    states_correlated: bool = False
    states_included: bool = False  # a cell says that it is included, and it is not merely taken to be


@dataclass(frozen=True, slots=True)
class LimitRow:
    """A laboratory's "< 0.5". It is shown, but has no value that could be evaluated."""

    sheet: str
    row: int
    artefact: str
    point: str
    lab: str
    text: str


def read_block(reader: CellReader) -> tuple[list[ResultRow], list[LimitRow]]:
    """The results of one block, and those that are only a limit."""
    rows = labelled_rows(reader, LABELS)
    if reader.reading.expected:
        _complete_labels(reader.block, rows, reader.reading.expected)
    uncertainties = UncertaintyReader(reader, RowUnits(reader, rows))
    artefacts_with_steps = {row.labels["artefact"] for row in rows if not reader.blank(row.cells, "step")}
    blank_is_included = _takes_blank_as_included(reader)
    possible_statuses = status_columns(reader)

    results, limits = [], []
    for row in rows:
        status = status_of(reader, possible_statuses, row.cells, row.labels["lab"])
        if status == "withdrawn":
            continue
        if limit := _limit(reader, row):
            limits.append(limit)
            continue
        if not _is_measured(reader, row, uncertainties.names):
            continue
        needs_step = row.labels["artefact"] in artefacts_with_steps
        result = _result(reader, row, uncertainties, needs_step=needs_step, blank_is_included=blank_is_included)
        if result:
            results.append(replace(result, included=False) if status == "excluded" else result)
    return results, limits


def _complete_labels(block: RecordBlock, rows: list[LabelledRow], expected: Expected) -> None:
    """Give each row the artefact that a title names, and a bare point the unit of its heading."""
    artefact = ""
    if "artefact" not in block.columns:
        own_title = block.name if expected.is_artefact(block.name) else ""
        artefact = own_title or expected.artefact_over(block.table, block.lines[0][0].row)
    unit = point_unit(block.columns["point"].cell.text) if "point" in block.columns else ""
    for row in rows:
        row.labels["artefact"] = row.labels["artefact"] or artefact
        if unit and is_number(row.labels["point"]):
            row.labels["point"] += f" {unit}"


def _limit(reader: CellReader, row: LabelledRow) -> LimitRow | None:
    """The row's limit, with a warning, if it gives one in place of a value."""
    parts = reader.parts(row.cells, "value")
    if parts is None or not parts.limit:
        return None
    value, lab = reader.cell(row.cells, "value"), row.labels["lab"]
    cause = f"The result of {quoted(lab)} is {parts.limit} a limit ({value.text}), and stays out of the evaluation."
    reader.leave_out(row.cells, "value", cause)
    place = reader.table.source(value)
    return LimitRow(reader.table.name, place.row, row.labels["artefact"], row.labels["point"], lab, value.text)


def _is_measured(reader: CellReader, row: LabelledRow, uncertainty_names: list[str]) -> bool:
    """False, with a warning, for a row that is empty or says that it has no value or no uncertainty."""
    is_empty = all(reader.blank(row.cells, name) for name in ("value", *uncertainty_names))
    if is_empty or is_not_measured(reader.cell(row.cells, "value").text):
        reader.leave_out(row.cells, "value", "There is no value: the row is left out as not measured.")
        return False
    if all(is_not_measured(reader.cell(row.cells, name).text) for name in uncertainty_names):
        cause = f"{quoted(row.labels['lab'])} states no uncertainty, so its result cannot be weighed and is left out."
        reader.leave_out(row.cells, uncertainty_names[0], cause)
        return False
    return True


def _result(
    reader: CellReader,
    labelled: LabelledRow,
    uncertainties: UncertaintyReader,
    *,
    needs_step: bool,
    blank_is_included: bool,
) -> ResultRow | None:
    """None if any of the row's cells is refused. All are read first, so that every problem is listed at once."""
    row = labelled.cells
    known = len(reader.reading.problems)
    unit = uncertainties.units.of_value(row)
    value = _value(reader, row, uncertainties.units.value_power)
    stated = uncertainties.total(row, value, unit)
    u = stated.standard(value) if stated and value is not None else None
    correlated, u_a, u_b = (uncertainties.part(row, name, value, unit, u) for name in PARTS)
    step = _step(reader, row, is_needed=needs_step)
    included, excluded = reader.flag(row, "included"), reader.flag(row, "excluded")
    dof = reader.count(row, "dof", "greater than zero", infinite=True)
    extras = _extras(reader, row, uncertainties, value, unit, u)
    if value is None or stated is None or u is None or len(reader.reading.problems) > known:
        return None

    states_correlated = correlated is not None
    if correlated is None and u_a is not None:
        # Type A is random, so only the rest can be common to a laboratory's visits.
        correlated = max(u**2 - u_a**2, Decimal(0)).sqrt()
    if labelled.is_marked and reader.reading.assume.get("marks") == "excluded":
        excluded = True
    if included is None and "included" in reader.columns and blank_is_included:
        choice = ReadingChoice("An empty cell is false", "assume", "blank=excluded")
        reader.warn(None, "included", "An empty cell is taken as true. Write false to exclude a result.", choice)
    counts = blank_is_included if included is None else included
    place = reader.table.source(reader.cell(row, "value"))
    is_side_by_side = reader.table.sources or reader.columns["value"].above
    return ResultRow(
        sheet=reader.table.name,
        row=place.row,
        **labelled.labels,
        step=step,
        value=value,
        u=u,
        stated=stated,
        u_correlated=correlated,
        u_a=u_a,
        u_b=u_b,
        dof=dof,
        n=_n(reader, row),
        temperature=_temperature(reader, row),
        included=counts and not excluded,
        unit=unit,
        extras=extras,
        column=place.letter if is_side_by_side else "",
        states_correlated=states_correlated,
        states_included=bool(included),
    )


def _takes_blank_as_included(reader: CellReader) -> bool:
    if "included" not in reader.columns:
        return True
    written = {cell.text.casefold() for cell in reader.block.cells_of(reader.columns["included"])}
    if written and written <= set(TICKS):
        reader.warn(None, "included", "The results with a tick are taken as included, and no others.")
        return False
    return reader.reading.assume.get("blank") != "excluded"


def _extras(
    reader: CellReader,
    row: CellRow,
    uncertainties: UncertaintyReader,
    value: Decimal | None,
    unit: str,
    u: Decimal | None,
) -> Extras:
    """The extra fields that the row fills, each read as its kind says."""
    extras = {}
    for field in EXTRA_FIELDS:
        given: str | Decimal | None
        if field.kind == "text":
            given = reader.label(row, field.name) or None
        elif field.kind == "date":
            given = reader.date(row, field.name)
        elif field.kind == "uncertainty":
            given = uncertainties.part(row, field.name, value, unit, u)
        elif field.kind == "number":
            given = reader.count(row, field.name)
        else:
            given = reader.count(row, field.name, "greater than zero", infinite=field.kind == "dof")
        if given is not None:
            extras[field.name] = given
    return extras


def _value(reader: CellReader, row: CellRow, power: int) -> Decimal | None:
    number = reader.measure(row, "value", needed=True)
    if number is None:
        return None
    value = shifted(number.value, power)
    if value and not 0 < abs(float(value)) < math.inf:
        reader.refuse(row, "value", "With its heading's power of ten, it is beyond what can be computed with.")
    return value


def _step(reader: CellReader, row: CellRow, *, is_needed: bool) -> int:
    if is_needed and reader.blank(row, "step"):
        reader.refuse(row, "step", "The step is missing here, but other rows have one.")
    step = reader.count(row, "step")
    if step is None:
        return 1
    if abs(step) > 10**15 or step != int(step):
        reader.refuse(row, "step", f"The step must be a whole number, not {step}.")
    return int(step)


def _n(reader: CellReader, row: CellRow) -> int | None:
    n = reader.aside(row, "n")
    if n is None:
        return None
    if n < 1 or n != int(n):
        reader.warn(None, "n", "Cells that are not a number of measurements are left out.")
        return None
    return int(n)


def _temperature(reader: CellReader, row: CellRow) -> Decimal | None:
    column = reader.columns.get("temperature")
    if column is None:
        return None
    if column.heading.unit not in _CELSIUS or reader.cell_unit(row, "temperature") not in _CELSIUS:
        reader.warn(None, "temperature", "It is not in °C, and is left out.")
        return None
    return reader.aside(row, "temperature")
