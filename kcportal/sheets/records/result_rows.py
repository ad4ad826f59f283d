"""The rows of one block of a table, each read as a result."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal

from kcportal.record.fields import EXTRA_FIELDS, Extras

from ..layout.expected import Expected, point_unit
from ..layout.vocabulary import LABELS
from ..numbers import is_not_measured, is_number, shifted
from ..problems import ReadingChoice
from ..tables import CellRow
from ..text import quoted
from .cells import TICKS, CellReader
from .labels import LabelledRow, labelled_rows
from .remarks import Remarks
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


class ResultReader:
    """Reads one block into `results` and `limits`."""

    def __init__(self, reader: CellReader) -> None:
        self.reader = reader
        self.results: list[ResultRow] = []
        self.limits: list[LimitRow] = []
        self._rows = labelled_rows(reader, LABELS)
        if reader.reading.expected:
            self._complete_labels(reader.reading.expected)
        remarks = Remarks(reader)
        self._units = RowUnits(reader, remarks, self._rows)
        self._uncertainties = UncertaintyReader(reader, remarks, self._units)
        self._with_steps = {row.labels["artefact"] for row in self._rows if not reader.blank(row.cells, "step")}
        self._blank_is_included = self._takes_blank_as_included()

    def read(self) -> None:
        columns = status_columns(self.reader)
        for row in self._rows:
            status = status_of(self.reader, columns, row.cells, row.labels["lab"])
            if status == "withdrawn" or not self._has_result(row):
                continue
            if result := self._result(row):
                self.results.append(replace(result, included=False) if status == "excluded" else result)

    def _complete_labels(self, expected: Expected) -> None:
        """Give each row the artefact that a title names, and a bare point the unit of its heading."""
        columns, subtable = self.reader.columns, self.reader.block.subtable
        artefact = ""
        if "artefact" not in columns:
            own_title = subtable.name if expected.is_artefact(subtable.name) else ""
            artefact = own_title or expected.artefact_over(subtable.table, subtable.lines[0][0].row)
        unit = point_unit(columns["point"].cell.text) if "point" in columns else ""
        for row in self._rows:
            row.labels["artefact"] = row.labels["artefact"] or artefact
            if unit and is_number(row.labels["point"]):
                row.labels["point"] += f" {unit}"

    def _has_result(self, row: LabelledRow) -> bool:
        """False, with a warning, for a row that says it was not measured or gives only a limit."""
        reader, cells, lab = self.reader, row.cells, quoted(row.labels["lab"])
        value, parts = reader.cell(cells, "value"), reader.parts(cells, "value")
        if parts and parts.limit:
            cause = f"The result of {lab} is {parts.limit} a limit ({value.text}), and stays out of the evaluation."
            reader.leave_out(cells, "value", cause)
            measurand = row.labels["artefact"], row.labels["point"]
            place = reader.table.source(value)
            self.limits.append(LimitRow(reader.table.name, place.row, *measurand, row.labels["lab"], value.text))
            return False
        names = self._uncertainties.names
        if is_not_measured(value.text) or all(reader.blank(cells, name) for name in ("value", *names)):
            reader.leave_out(cells, "value", "There is no value: the row is left out as not measured.")
            return False
        if all(is_not_measured(reader.cell(cells, name).text) for name in names):
            reader.leave_out(
                cells, names[0], f"{lab} states no uncertainty, so its result cannot be weighed and is left out."
            )
            return False
        return True

    def _result(self, labelled: LabelledRow) -> ResultRow | None:
        """None if any of the row's cells is refused. All are read first, so that every problem is listed at once."""
        reader, row = self.reader, labelled.cells
        known = len(reader.reading.problems)
        unit = self._units.of_value(row)
        value = self._value(row)
        stated = self._uncertainties.total(row, value, unit)
        u = stated.standard(value) if stated and value is not None else None
        correlated, u_a, u_b = (self._uncertainties.part(row, name, value, unit, u) for name in PARTS)
        step = self._step(row, labelled.labels["artefact"])
        included, excluded = reader.flag(row, "included"), reader.flag(row, "excluded")
        dof = reader.count(row, "dof", "greater than zero", infinite=True)
        extras = self._extras(row, value, unit, u)
        if value is None or stated is None or u is None or len(reader.reading.problems) > known:
            return None

        states_correlated = correlated is not None
        if correlated is None and u_a is not None:
            # Type A is random, so only the rest can be common to a laboratory's visits.
            correlated = max(u**2 - u_a**2, Decimal(0)).sqrt()
        if labelled.is_marked and reader.reading.assume.get("marks") == "excluded":
            excluded = True
        if included is None and "included" in reader.columns and self._blank_is_included:
            choice = ReadingChoice("An empty cell is false", "assume", "blank=excluded")
            reader.warn(None, "included", "An empty cell is taken as true. Write false to exclude a result.", choice)
        counts = self._blank_is_included if included is None else included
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
            n=self._n(row),
            temperature=self._temperature(row),
            included=counts and not excluded,
            unit=unit,
            extras=extras,
            column=place.letter if is_side_by_side else "",
            states_correlated=states_correlated,
            states_included=bool(included),
        )

    def _takes_blank_as_included(self) -> bool:
        reader = self.reader
        if "included" not in reader.columns:
            return True
        written = {cell.text.casefold() for cell in reader.block.cells_of(reader.columns["included"])}
        if written and written <= set(TICKS):
            reader.warn(None, "included", "The results with a tick are taken as included, and no others.")
            return False
        return reader.reading.assume.get("blank") != "excluded"

    def _extras(self, row: CellRow, value: Decimal | None, unit: str, u: Decimal | None) -> Extras:
        """The extra fields that the row fills, each read as its kind says."""
        extras = {}
        for field in EXTRA_FIELDS:
            given: str | Decimal | None
            if field.kind == "text":
                given = self.reader.label(row, field.name) or None
            elif field.kind == "date":
                given = self.reader.date(row, field.name)
            elif field.kind == "uncertainty":
                given = self._uncertainties.part(row, field.name, value, unit, u)
            elif field.kind == "number":
                given = self.reader.count(row, field.name)
            else:
                given = self.reader.count(row, field.name, "greater than zero", infinite=field.kind == "dof")
            if given is not None:
                extras[field.name] = given
        return extras

    def _value(self, row: CellRow) -> Decimal | None:
        number = self.reader.measure(row, "value", needed=True)
        if number is None:
            return None
        value = shifted(number.value, self._units.value_power)
        if value and not 0 < abs(float(value)) < math.inf:
            self.reader.refuse(row, "value", "With its heading's power of ten, it is beyond what can be computed with.")
        return value

    def _step(self, row: CellRow, artefact: str) -> int:
        if artefact in self._with_steps and self.reader.blank(row, "step"):
            self.reader.refuse(row, "step", "The step is missing here, but other rows have one.")
        step = self.reader.count(row, "step")
        if step is None:
            return 1
        if abs(step) > 10**15 or step != int(step):
            self.reader.refuse(row, "step", f"The step must be a whole number, not {step}.")
        return int(step)

    def _n(self, row: CellRow) -> int | None:
        n = self.reader.aside(row, "n")
        if n is None:
            return None
        if n < 1 or n != int(n):
            self.reader.warn(None, "n", "Cells that are not a number of measurements are left out.")
            return None
        return int(n)

    def _temperature(self, row: CellRow) -> Decimal | None:
        column = self.reader.columns.get("temperature")
        if column is None:
            return None
        if column.heading.unit not in _CELSIUS or self.reader.cell_unit(row, "temperature") not in _CELSIUS:
            self.reader.warn(None, "temperature", "It is not in °C, and is left out.")
            return None
        return self.reader.aside(row, "temperature")
