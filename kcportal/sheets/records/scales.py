"""How the numbers of a column become numbers in the value's unit."""

from typing import NamedTuple

from ..text import quoted
from ..units import RATIOS, conversion
from .fields import Fields


class Scale(NamedTuple):
    power: int = 0
    relative: bool = False


def power_of(fields: Fields, name: str) -> int:
    power = fields.columns[name].heading.power
    if power is None:
        advice = "Divide by the unit of the numbers: a column of millionths is headed"
        fields.refuse(None, name, f'Its power of ten can be read both ways. {advice} "{name} / 10^-6".')
    return power or 0


def uncertainty_scale(fields: Fields, name: str, value_unit: str) -> Scale:
    """The scale of an uncertainty's column, or a problem where the headings leave a doubt."""
    column, unit, power = fields.columns[name], fields.unit(name), power_of(fields, name)
    mapped_as_percent = column.mapped and name.endswith("_percent")
    absolute = column.mapped or column.heading.absolute
    if column.heading.relative or mapped_as_percent:
        found = _relative(unit or ("%" if mapped_as_percent and not power else ""), power)
    elif unit in RATIOS:
        found = _ratio(unit, power, value_unit, absolute=absolute)
    elif unit:
        found = _converted(unit, power, value_unit or (unit if column.mapped else ""))
    else:
        found = _bare(fields, power, value_unit, absolute=absolute)
    if isinstance(found, str):
        fields.refuse(None, name, found)
        return Scale()
    return found


def _relative(unit: str, power: int) -> Scale | str:
    if unit in RATIOS or (power and not unit):
        return Scale(power + RATIOS.get(unit, 0), relative=True)
    return 'It is relative, but may be a fraction or per cent. End its heading with "/ %", "/ ppm" or "/ 10^-6".'


def _ratio(unit: str, power: int, value_unit: str, *, absolute: bool) -> Scale | str:
    if unit == value_unit and (absolute or unit != "%"):
        return Scale(power)
    if value_unit in RATIOS or (unit != "%" and not value_unit):
        return (
            f"{unit} may be the values' own unit, or a fraction of each value. Put the word relative in this heading, "
            f"or the word absolute here and {unit} in the value's heading."
        )
    return Scale(power + RATIOS[unit], relative=True)


def _converted(unit: str, power: int, value_unit: str) -> Scale | str:
    if not value_unit:
        return f"It is in {quoted(unit)}, but the values have no unit. Put the unit in both headings, or in neither."
    if (step := conversion(unit, value_unit)) is None:
        return f"It is in {quoted(unit)} and the values are in {quoted(value_unit)}. Give both in one unit."
    return Scale(power + step)


def _bare(fields: Fields, power: int, value_unit: str, *, absolute: bool) -> Scale | str:
    if fields.unit("value") != fields.columns["value"].heading.unit:
        return 'The values are in per cent, but this column does not say so. If it is, head it "absolute u / %".'
    if power_of(fields, "value") and not power:
        return "The value's heading has a power of ten and this one has none. Put it in both headings, or in neither."
    if power and value_unit and not absolute:
        return f"It has a power of ten but no unit. Add the unit {quoted(value_unit)} to it, or the word relative."
    return Scale(power)
