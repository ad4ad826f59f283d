"""The rows of one block of a table, each read as a result."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from kcportal.record.fields import EXTRA_FIELDS, Extras

from ..numbers import is_number, shifted
from ..tables import Row
from ..text import quoted
from ..units import conversion
from .expected import Expected, point_unit
from .fields import Fields
from .labels import Labels, labelled_rows
from .scales import power_of
from .uncertainties import PARTS, Uncertainties, Uncertainty

LABELS = ("artefact", "point", "lab", "set")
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
    column: str = ""  # of the value, if points stand across the top
    states_correlated: bool = False


class ResultReader:
    def __init__(self, fields: Fields) -> None:
        self.fields = fields
        self.routed: set[str] = set()  # the artefacts that have steps
        self.unit = fields.unit("value")
        self.power = power_of(fields, "value")
        listed = {fields.cell(row, "unit").text for row in fields.block.rows} - {""}
        common_unit = listed.pop() if len(listed) == 1 else ""
        self.uncertainties = Uncertainties(fields, self.unit or common_unit)

    def results(self) -> Iterator[ResultRow]:
        rows = list(labelled_rows(self.fields, LABELS))
        if expected := self.fields.reading.expected:
            self._complete([labels for _, labels in rows], expected)
        self.routed = {labels["artefact"] for row, labels in rows if not self.fields.blank(row, "step")}
        for row, labels in rows:
            if all(self.fields.blank(row, name) for name in ("value", *self.uncertainties.names)):
                self.fields.warn(row, "value", "There is no value: the row is left out as not measured.")
            elif result := self._result(row, labels):
                yield result

    def _complete(self, rows: list[Labels], expected: Expected) -> None:
        """Give each row the artefact that a title names, and a bare point the unit of its heading."""
        columns, header = self.fields.columns, self.fields.block.header
        artefact = "" if "artefact" in columns else expected.artefact_over(header.table, header.row)
        unit = point_unit(columns["point"].cell.text) if "point" in columns else ""
        for labels in rows:
            labels["artefact"] = labels["artefact"] or artefact
            if unit and is_number(labels["point"]):
                labels["point"] += f" {unit}"

    def _result(self, row: Row, labels: Labels) -> ResultRow | None:
        """None if any of the row's cells is refused. All are read first, so that every problem is listed at once."""
        fields = self.fields
        known = len(fields.reading.problems)
        value = self._value(row)
        stated = self.uncertainties.total(row, value)
        u = stated.standard(value) if stated and value is not None else None
        correlated, u_a, u_b = (self.uncertainties.part(row, name, value, u) for name in PARTS)
        step = self._step(row, labels["artefact"])
        unit = self._unit(row)
        included = self._included(row)
        dof = fields.count(row, "dof", "greater than zero", infinite=True)
        extras = self._extras(row, value, u)
        if value is None or stated is None or u is None or len(fields.reading.problems) > known:
            return None
        place = fields.table.source(fields.cell(row, "value"))
        states_correlated = correlated is not None
        if correlated is None and u_a is not None:
            # Type A is random, so only the rest can be common to a laboratory's visits.
            correlated = max(u**2 - u_a**2, Decimal(0)).sqrt()
        return ResultRow(
            sheet=fields.table.name,
            row=place.row,
            **labels,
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
            included=included,
            unit=unit,
            extras=extras,
            column=place.letter if fields.table.sources else "",
            states_correlated=states_correlated,
        )

    def _extras(self, row: Row, value: Decimal | None, u: Decimal | None) -> Extras:
        """The extra fields that the row fills, each read as its kind says."""
        extras = {}
        for field in EXTRA_FIELDS:
            given: str | Decimal | None
            if field.kind == "text":
                given = self.fields.label(row, field.name) or None
            elif field.kind == "date":
                given = self.fields.date(row, field.name)
            elif field.kind == "uncertainty":
                given = self.uncertainties.part(row, field.name, value, u)
            elif field.kind == "number":
                given = self.fields.count(row, field.name)
            else:
                given = self.fields.count(row, field.name, "greater than zero", infinite=field.kind == "dof")
            if given is not None:
                extras[field.name] = given
        return extras

    def _value(self, row: Row) -> Decimal | None:
        number = self.fields.number(row, "value", needed=True)
        value = shifted(number.value, self.power) if number else None
        if value and not 0 < abs(float(value)) < math.inf:
            self.fields.refuse(row, "value", "With its heading's power of ten, it is beyond what can be computed with.")
        return value

    def _step(self, row: Row, artefact: str) -> int:
        if artefact in self.routed and self.fields.blank(row, "step"):
            self.fields.refuse(row, "step", "The step is missing here, but other rows have one.")
        step = self.fields.count(row, "step")
        if step is not None and (abs(step) > 10**15 or step != int(step)):
            self.fields.refuse(row, "step", f"The step must be a whole number, not {step}.")
        return 1 if step is None else int(step)

    def _unit(self, row: Row) -> str:
        listed = self.fields.block.cell(row, "unit").text
        if self.unit and listed and conversion(listed, self.unit) != 0:
            self.fields.refuse(row, "unit", f"It is {quoted(listed)}, but the values are in {quoted(self.unit)}.")
        return self.unit or self.fields.cell(row, "unit").text

    def _included(self, row: Row) -> bool:
        included, excluded = self.fields.flag(row, "included"), self.fields.flag(row, "excluded")
        if included is None and "included" in self.fields.columns:
            self.fields.warn(None, "included", "An empty cell is taken as true. Write false to exclude a result.")
        return included is not False and not excluded

    def _n(self, row: Row) -> int | None:
        n = self.fields.aside(row, "n")
        if n is not None and (n < 1 or n != int(n)):
            self.fields.warn(None, "n", "Cells that are not a number of measurements are left out.")
            return None
        return None if n is None else int(n)

    def _temperature(self, row: Row) -> Decimal | None:
        column = self.fields.columns.get("temperature")
        if column and column.heading.unit not in _CELSIUS:
            self.fields.warn(None, "temperature", "It is not in °C, and is left out.")
            return None
        return self.fields.aside(row, "temperature")
