"""How the numbers of a column become numbers in the value's unit."""

import re
from decimal import Decimal
from typing import NamedTuple

from ..text import plain, quoted
from .fields import Fields
from .headings import COVERAGE_FACTOR, POWER, PROBABILITY, RATIO
from .units import RATIOS, conversion

_SPEAKS_OF_NUMBERS = re.compile(
    r"uncertaint|\bvalues?\b|\bunits?\b|\bu\b|^\W*(in |x ?)?(10|1e|pp[mb]|$)", re.IGNORECASE
)
_STATED_FACTOR = re.compile(r"coverage factor(?: k)?(?: of| is)?[ :=,;]+([0-9]+(?:[.,][0-9]+)?)", re.IGNORECASE)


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
    if column.heading.relative or (column.mapped and name.endswith("_percent")):
        found = _relative(unit or ("%" if name.endswith("_percent") and column.mapped and not power else ""), power)
    elif unit in RATIOS:
        found = _ratio(unit, power, value_unit, absolute=column.mapped or column.heading.absolute)
    elif unit:
        found = _converted(unit, power, value_unit or (unit if column.mapped else ""))
    else:
        found = _bare(
            power, value_unit, scaled=bool(power_of(fields, "value")), sure=column.mapped or column.heading.absolute
        )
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


def _bare(power: int, value_unit: str, *, scaled: bool, sure: bool) -> Scale | str:
    if scaled and not power:
        return "The value's heading has a power of ten and this one has none. Put it in both headings, or in neither."
    if power and value_unit and not sure:
        return f"It has a power of ten but no unit. Add the unit {quoted(value_unit)} to it, or the word relative."
    return Scale(power)


def remarks(fields: Fields) -> list[str]:
    """What the caption, titles and footnotes say."""
    block = fields.block
    return [plain(text) for text in (fields.table.caption, *map(block.words, block.titles + block.notes))]


def check_remarks(fields: Fields) -> None:
    """Refuse a scale that only a title or a footnote gives, since it does not say for which columns."""
    for text in remarks(fields):
        rest = PROBABILITY.sub("", text)
        power = POWER.search(rest)
        if (RATIO.search(rest) or (power and (power["exponent"] or power["times"]))) and _SPEAKS_OF_NUMBERS.search(
            rest
        ):
            advice = 'Move it into the heading of each column that it applies to, as in "u / %" or "u / 10^-6".'
            fields.refuse(None, "", f"{quoted(text)} gives a scale that no heading has. {advice}")


def remarked_k(fields: Fields) -> Decimal | None:
    """The one coverage factor that titles and footnotes give for the whole table."""
    labs = {fields.cell(row, "lab").text for row in fields.block.rows}
    found = set()
    for text in remarks(fields):
        factors = [k or sigmas for k, sigmas in COVERAGE_FACTOR.findall(text)] + _STATED_FACTOR.findall(text)
        if factors and (text.startswith(("*", "†", "‡")) or any(len(lab) > 1 and lab in text for lab in labs)):
            return None
        found |= {Decimal(factor.replace(",", ".")) for factor in factors}
    return found.pop() if len(found) == 1 else None
