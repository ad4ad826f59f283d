"""A unit with its power of ten, as a heading or an axis states it."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Self

from kcportal.record.measurand import RELATIVE_UNITS, shown_unit

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_ORDINARY = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_PREFIXES = {"a": -18, "f": -15, "p": -12, "n": -9, "µ": -6, "m": -3, "": 0, "k": 3, "M": 6, "G": 9, "T": 12}
# A unit that begins with one of these symbols, not raised to a power, can take a power of ten into its prefix.
_PREFIXED = re.compile(r"([pnµmkMGT]?)(g|m|s|A|K|V|W|Ω|Hz|Pa|J|N|F|H|S|T|Wb|Bq|Gy|Sv|L|rad|mol|cd|lm|lx|eV)([/ ·].*)?")
_POWER_OF_TEN = re.compile(r"10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)(?: (.+))?")


def digits(number: Decimal) -> str:
    """Without an exponent, with a real minus sign, and with none on zero."""
    return f"{number if number else abs(number):f}".replace("-", "−")


@dataclass(frozen=True)
class Scale:
    """Numbers are divided by 10**exponent, and the label says so.

    >>> Scale.fitting(2.1e-5, "kg").heading("d"), Scale.fitting(0.004, relative=True).heading("d")
    ('d (mg)', 'd (%)')
    """

    exponent: int = 0
    label: str = ""

    @classmethod
    def fitting(cls, size: float, unit: str = "", *, relative: bool = False) -> Self:
        """The scale in which numbers of about this size read best."""
        if relative:
            return cls(-2, "%") if size >= 1e-4 else cls.fitting(size)
        unit = shown_unit(unit)
        if not size > 0 or 0.01 <= size < 1000:
            return cls(0, unit)
        # Powers go in threes, as SI prefixes do. Small numbers then read from 0.1 to 100, and large ones from 1.
        decades = math.log10(size * 10 if size < 1 else size)
        return cls.power(3 * math.floor(decades / 3), unit)

    @classmethod
    def of_ratio(cls, unit: str) -> Self:
        """For relative differences in the unit that a protocol names."""
        return cls(RELATIVE_UNITS[unit], unit)

    @classmethod
    def power(cls, exponent: int, unit: str = "") -> Self:
        """Where the SI has a prefix for it, the label uses that.

        >>> Scale.power(-6, "g").label, Scale.power(-3, "mg/kg").label, Scale.power(-3, "m²").label
        ('µg', 'µg/kg', '10⁻³ m²')
        """
        # µ and Ω each have two code points, which look the same.
        usual = unit.replace("\N{GREEK SMALL LETTER MU}", "µ").replace("\N{OHM SIGN}", "Ω")
        if prefixed := _PREFIXED.fullmatch(usual):
            own_prefix, symbol, rest = prefixed.groups(default="")
            for prefix, size in _PREFIXES.items():
                if size == _PREFIXES[own_prefix] + exponent:
                    return cls(exponent, prefix + symbol + rest)
        shown = exponent
        if with_power := _POWER_OF_TEN.fullmatch(unit):  # a unit such as 10⁻⁶ gets no second power
            own_power, unit = with_power.groups(default="")
            shown += int(own_power.translate(_ORDINARY))
        if not shown:
            return cls(exponent, unit)
        return cls(exponent, f"10{str(shown).translate(_SUPERSCRIPT)} {unit}".strip())

    def apply(self, number: float) -> Decimal:
        return Decimal(repr(float(number))).scaleb(-self.exponent)

    @property
    def bracket(self) -> str:
        return f" ({self.label})" if self.label else ""

    def heading(self, name: str) -> str:
        return name + self.bracket

    def attach(self, number: str) -> str:
        """A number on this scale, as running text states it."""
        times = "× " if _POWER_OF_TEN.fullmatch(self.label) else ""
        # The SI writes a space before every unit but the degree, minute and second of arc.
        space = "" if self.label in {"", "°", "′", "″"} else " "
        return f"{number}{space}{times}{self.label}"
