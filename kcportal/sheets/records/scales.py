"""The unit of each row, and how the numbers of a column come into it."""

from typing import NamedTuple

from ..problems import ReadingChoice
from ..quantities import FAR_COARSER
from ..tables import CellRow
from ..text import quoted
from ..units import RATIOS, conversion, ratio_power
from .cells import CellReader
from .labels import LabelledRow
from .remarks import IGNORE_REMARKS

_RATIO_CHOICES = (
    ReadingChoice("It is a fraction of each value", "assume", "ratio=relative"),
    ReadingChoice("It is in the values' own unit", "assume", "ratio=absolute"),
)


class NumberScale(NamedTuple):
    """Numbers times 10^power are in the value's unit, or if they are relative, fractions of the value."""

    power: int = 0
    relative: bool = False


class _UnclearScaleError(Exception):
    def __init__(self, cause: str, *choices: ReadingChoice) -> None:
        self.cause, self.choices = cause, choices


def power_of(reader: CellReader, name: str) -> int:
    """The power of ten in a column's heading."""
    power = reader.columns[name].heading.power
    if power is None:
        advice = "Divide by the unit of the numbers: a column of millionths is headed"
        reader.refuse(None, name, f'Its power of ten can be read both ways. {advice} "{name} / 10^-6".')
    return power or 0


class RowUnits:
    """The units of one block. The nearest statement counts: the cell, the column of units, the heading, the title."""

    def __init__(self, reader: CellReader, rows: list[LabelledRow]) -> None:
        self.reader = reader
        self.value_power = power_of(reader, "value")
        self._headed = reader.unit("value")
        self._listed = self._listed_units(rows)
        self._remarked = ""
        if not self._headed and not self._listed and (stated := reader.remarked_unit("value")):
            self._remarked = stated.unit
            cause = f"The values are taken to be in {stated.unit}, as {quoted(stated.remark)} says."
            reader.warn(None, "value", cause, IGNORE_REMARKS)
        self._column_units: dict[str, tuple[str, bool]] = {}
        self._scales: dict[tuple[str, str, str], NumberScale] = {}

    def _listed_units(self, rows: list[LabelledRow]) -> dict[int, str]:
        """The column of units, by row. A unit may be written once for its measurand, or once for the table."""
        if "unit" not in self.reader.columns:
            return {}
        written = [self.reader.own_cell(row.cells, "unit").text for row in rows]
        is_written_once = not any(written[1:])
        listed: dict[int, str] = {}
        latest: dict[tuple[str, ...], str] = {}  # by measurand
        for row, unit in zip(rows, written, strict=True):
            measurand = () if is_written_once else (row.labels["artefact"], row.labels["point"])
            if not unit and measurand in latest:
                unit = latest[measurand]
                self.reader.warn(None, "unit", "An empty cell is taken as the unit above it.")
            if unit:
                listed[row.cells[0].row] = latest[measurand] = unit
        return listed

    def of_value(self, row: CellRow) -> str:
        reader = self.reader
        listed = self._listed.get(row[0].row, "")
        if self._headed and listed and conversion(listed, self._headed) != 0:
            reader.refuse(row, "unit", f"It is {quoted(listed)}, but the values are in {quoted(self._headed)}.")
        general = self._headed or listed or self._remarked or reader.reading.defaults.get("unit", "")
        own = reader.cell_unit(row, "value")
        if own and general and conversion(own, general) != 0:
            bare = [name for name in ("u", "U") if name in reader.columns and not self._own_unit(row, name)[0]]
            cause = f"It is in {quoted(own)}, but the values are said to be in {quoted(general)}."
            if conversion(own, general) is None or self.value_power or bare:
                reader.refuse(row, "value", f"{cause} Give the value and its uncertainty in that unit.")
            else:
                reader.warn(row, "value", f"{cause} The cell's own unit is taken.")
        return own or general

    def of_uncertainty(self, row: CellRow, name: str, value_unit: str) -> NumberScale:
        """The scale of a row's cell in a column of uncertainties. A doubt is refused at the column's heading."""
        unit, relative = self._own_unit(row, name)
        key = (name, unit, value_unit)
        if key not in self._scales:
            try:
                self._scales[key] = self._scale(name, unit, relative, value_unit)
            except _UnclearScaleError as doubt:
                self.reader.refuse(None, name, doubt.cause, *doubt.choices)
                self._scales[key] = NumberScale()
        return self._scales[key]

    def column_unit(self, name: str) -> tuple[str, bool]:
        """The unit that a heading or else a remark gives to a column of uncertainties, and whether it is relative."""
        if name in self._column_units:
            return self._column_units[name]
        reader, column = self.reader, self.reader.columns[name]
        unit, relative = reader.unit(name), column.heading.relative
        is_inherited = column.is_paired and column.heading.absolute and unit == column.heading.unit
        if (not unit or is_inherited) and not column.heading.power and (stated := reader.remarked_unit("uncertainty")):
            unit, relative = stated.unit, relative or stated.relative
            reader.warn(None, name, f"It is taken to be in {unit}, as {quoted(stated.remark)} says.", IGNORE_REMARKS)
        elif not unit and not column.heading.power and not column.heading.absolute and reader.remarks.says_relative():
            cause = "The text beside the table speaks of relative uncertainties, but this heading does not."
            reader.refuse(None, name, f'{cause} End it with "/ %", or add the word absolute.', IGNORE_REMARKS)
        self._column_units[name] = unit, relative
        return unit, relative

    def _own_unit(self, row: CellRow, name: str) -> tuple[str, bool]:
        reader = self.reader
        unit, relative = self.column_unit(name)
        if unit != "%" and reader.has_own_per_cent(row, name):
            return "%", True
        own = reader.cell_unit(row, name)
        if not own and name in reader.block.uncertainty_units:
            own = reader.table.cell(row[0].row, reader.block.uncertainty_units[name].cell.column).text
            if not own:
                reader.refuse(row, name, "Its unit is missing.")
        if own and unit and conversion(own, unit, difference=True) != 0:
            reader.warn(row, name, f"It is in {quoted(own)}, unlike its heading. The cell's own unit is taken.")
        return own or unit, relative

    def _scale(self, name: str, unit: str, relative: bool, value_unit: str) -> NumberScale:
        """What the numbers of a column of uncertainties are, in `unit`, beside values in `value_unit`.

        A wrong guess would be out by a factor of 100 or more, so whatever can be read two ways is refused.
        """
        column, power = self.reader.columns[name], power_of(self.reader, name)
        if column.is_chosen and name.endswith("_percent"):
            return _relative(unit or ("" if power else "%"), power)
        if relative:
            return _relative(unit, power)
        absolute = column.is_chosen or column.heading.absolute
        if unit in RATIOS:
            # In "45.2 ± 0.3 %" the sign may belong to both numbers, so a pair is never absolute by its place alone.
            return self._ratio(name, unit, power, value_unit, absolute and (not column.is_paired or unit == value_unit))
        if unit:
            return self._converted(name, unit, power, value_unit or (unit if column.is_chosen else ""))
        if self._headed != self.reader.columns["value"].heading.unit and not column.is_paired:
            raise _UnclearScaleError(
                'The values are in per cent, but this column does not say so. If it is, head it "absolute u / %".'
            )
        if self.value_power and not power:
            raise _UnclearScaleError(
                "The value's heading has a power of ten and this one has none. Put it in both headings, or in neither."
            )
        if power and value_unit and not absolute:
            raise _UnclearScaleError(
                f"It has a power of ten but no unit. Add the unit {quoted(value_unit)} to it, or the word relative."
            )
        return NumberScale(power)

    def _ratio(self, name: str, unit: str, power: int, value_unit: str, absolute: bool) -> NumberScale:
        """Per cent or ppm is a fraction of the value, unless the value is a ratio too: 0.2 ppm may be 0.2 µV/V."""
        of_value = RATIOS.get(value_unit.partition(" ")[0], ratio_power(value_unit))  # "% RH" is per cent too
        if of_value is None and unit in ("ppm", "ppb"):
            of_value = conversion(value_unit, "kg/L")  # for water, many write ppm for mg/L
        as_relative = NumberScale(power + RATIOS[unit], relative=True)
        as_absolute = NumberScale(power if of_value is None else power + RATIOS[unit] - of_value)
        if value_unit and of_value is None:
            return as_relative
        if answer := self.reader.reading.assume.get("ratio"):
            return as_relative if answer == "relative" else as_absolute
        says_absolute = absolute and (self.reader.columns[name].heading.absolute or unit == value_unit)
        if of_value is not None and (says_absolute or (unit == value_unit and unit != "%")):
            return as_absolute
        if not value_unit and unit == "%" and not self.reader.columns[name].is_paired:
            return as_relative
        if of_value is not None and value_unit not in RATIOS and RATIOS[unit] - of_value >= FAR_COARSER:
            self.reader.warn(None, name, f"{unit} is taken as a fraction of each value.", _RATIO_CHOICES[1])
            return as_relative
        raise _UnclearScaleError(
            f"{unit} may be the values' own unit, or a fraction of each value. Put the word relative in this heading, "
            f"or the word absolute here and {unit} in the value's heading.",
            *_RATIO_CHOICES,
        )

    def _converted(self, name: str, unit: str, power: int, value_unit: str) -> NumberScale:
        """The scale of uncertainties that have a unit of their own, such as mg beside values in g."""
        if not value_unit:
            raise _UnclearScaleError(
                f"It is in {quoted(unit)}, but the values have no unit. Put the unit in both headings, or in neither.",
                ReadingChoice(f"The values are in {unit} too", "assume", f"unit={unit}"),
            )
        step = conversion(unit, value_unit, difference=True)
        is_plain_unit = "/" not in value_unit and ratio_power(value_unit) is None
        if step is None and is_plain_unit and (of_unit := ratio_power(unit)) is not None:
            self.reader.warn(None, name, f"{unit} is taken as a fraction of each value.")
            return NumberScale(power + of_unit, relative=True)
        if step is None:
            raise _UnclearScaleError(
                f"It is in {quoted(unit)} and the values are in {quoted(value_unit)}. Give both in one unit."
            )
        has_mega = unit.startswith("M") or value_unit.startswith("M")
        if step and has_mega and self.reader.columns["value"].cell.text.isupper() and (unit + value_unit).isupper():
            raise _UnclearScaleError("In capitals, M may be milli or mega. Write the units in their proper case.")
        if step and ratio_power(unit) is not None and not self.reader.columns[name].heading.absolute:
            self.reader.warn(None, name, f"It is converted from {unit} to {value_unit}, and not taken as relative.")
        return NumberScale(power + step)


def _relative(unit: str, power: int) -> NumberScale:
    of_unit = ratio_power(unit)
    if of_unit is None and (unit or not power):
        raise _UnclearScaleError(
            'It is relative, but may be a fraction or per cent. End its heading with "/ %", "/ ppm" or "/ 10^-6".'
        )
    return NumberScale(power + (of_unit or 0), relative=True)
