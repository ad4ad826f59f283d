"""Units that differ by a power of ten, so that converting a number never changes its digits."""

import re
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from .text import plain

RATIOS = {"%": -2, "‰": -3, "ppm": -6, "ppb": -9}

_PREFIXES = {
    "T": 12, "G": 9, "M": 6, "k": 3, "h": 2, "d": -1, "c": -2, "m": -3, "μ": -6, "u": -6, "n": -9, "p": -12, "f": -15,
    "a": -18,
}  # fmt: skip
_SYMBOLS = "g m s A K V W Ω Hz Pa J N F H S T C Wb Bq Gy Sv L rad sr mol cd lm lx eV bar kat °C"
# These take no prefix. Without this list "min" and "h" would not be known for units at all.
_UNPREFIXED = ("°", "′", "′′", "arcsec", "min", "h", "dB", "dBm", "°F", "HV", "HRC")
# A symbol that is another one, raised to an exponent, times a power of ten.
_DEFINED = {"L": ("m", 3, -3), "bar": ("Pa", 1, 5)}
_SPELLINGS = (
    (r"(?i:ohms?)\b", "Ω"),
    (r"(?:° ?|\bdeg ?|(?<![a-z])o)C\b", "°C"),
    (r"\b([mμudcn]?)l\b", r"\1L"),
    (r"\bmcg\b", "μg"),
    (r"\bper ?cent\b", "%"),
    (r" per ", "/"),
)
_PREFIX_NAMES = {"": "", "mega": "M", "kilo": "k", "centi": "c", "milli": "m", "micro": "μ", "mikro": "μ", "nano": "n"}
_UNIT_NAMES = {"gram": "g", "gramm": "g", "gramme": "g", "metre": "m", "meter": "m", "kelvin": "K", "volt": "V"}
_SPELT_OUT = re.compile(rf"\b({'|'.join(_PREFIX_NAMES)})({'|'.join(_UNIT_NAMES)})s?\b", re.IGNORECASE)
_CYRILLIC = {"г": "g", "кг": "kg", "мг": "mg", "мкг": "μg", "нг": "ng", "мм": "mm", "мкм": "μm", "нм": "nm"}
_FACTOR = re.compile(r"(?P<symbol>[^0-9^+-]+)(?:\^?(?P<exponent>[-+]?[1-9]))?")
_LONGEST = 60


class _Unit(NamedTuple):
    """A unit without its prefixes. Nothing is cancelled, so that g/g is not mol/mol."""

    above: frozenset[tuple[str, int]]  # the symbols of the numerator, with their exponents
    below: frozenset[tuple[str, int]]
    power: int
    is_known: bool


def conversion(unit: str, to: str, *, difference: bool = False) -> int | None:
    """The power of ten that takes a number in one unit to another, or None if there is none.

    Args:
        difference: the number is an uncertainty or a difference, for which a degree Celsius is a kelvin.

    >>> conversion("µg/kg", "mg/kg"), conversion("µg/g", "mg kg⁻¹"), conversion("K", "mm")
    (-3, 0, None)
    >>> conversion("mK", "°C"), conversion("mK", "°C", difference=True)
    (None, -3)
    """
    if plain(unit) == plain(to):
        return 0
    given, wanted = _parse(unit, difference), _parse(to, difference)
    if given is None or wanted is None or (given.above, given.below) != (wanted.above, wanted.below):
        return None
    return given.power - wanted.power


def is_unit(text: str) -> bool:
    """Whether the text is made of known symbols alone, and so is a unit even where nothing else says so."""
    unit = _parse(text, False)
    return unit is not None and unit.is_known


def ratio_power(text: str) -> int | None:
    """The power of ten that a unit such as µV/V, g/100 g or % stands for. None for a unit that is no pure ratio."""
    unit = _parse(text, False)
    return unit.power if unit and unit.above == unit.below else None


@lru_cache(maxsize=1024)
def _parse(text: str, difference: bool) -> _Unit | None:
    text = _in_symbols(text) if len(text) <= _LONGEST else ""
    if not text:
        return None
    if text in RATIOS:
        return _Unit(frozenset(), frozenset(), RATIOS[text], True)
    above: Counter[str] = Counter()
    below: Counter[str] = Counter()
    power, is_known = 0, True
    numerator, _, denominator = text.partition("/")
    for sign, side in ((1, numerator), (-1, denominator)):
        for word in re.findall(r"10+|[^\s·⋅*./()]+", side):
            if sign < 0 and re.fullmatch("10+", word):  # as in g/100 g
                power -= len(word) - 1
                continue
            if word == "1" and numerator.strip() == "1":  # as in 1/s
                continue
            factor = _FACTOR.fullmatch(word)
            if factor is None:
                return None
            symbol, prefix = _without_prefix(factor["symbol"])
            is_known = is_known and prefix is not None
            exponent = sign * int(factor["exponent"] or 1)
            symbol, order, size = _DEFINED.get(symbol, (symbol, 1, 0))
            power += ((prefix or 0) + size) * exponent
            # Only a temperature itself has the offset of the Celsius scale: µm/°C is µm/K.
            if symbol == "°C" and (difference or exponent < 0):
                symbol = "K"
            symbols = above if exponent > 0 else below
            symbols[symbol] += abs(exponent) * order
    if not above and not below:
        return None
    return _Unit(frozenset(above.items()), frozenset(below.items()), power, is_known)


def _in_symbols(text: str) -> str:
    text = plain(text)
    text = _SPELT_OUT.sub(lambda name: _symbol_of(name[1], name[2]), text)
    text = re.sub("[а-я]+", lambda word: _CYRILLIC.get(word[0], word[0]), text)
    for spelling, symbol in _SPELLINGS:
        text = re.sub(spelling, symbol, text)
    return text


def _symbol_of(prefix: str, name: str) -> str:
    return _PREFIX_NAMES.get(prefix.lower(), prefix) + _UNIT_NAMES.get(name.lower(), name)


def _without_prefix(word: str) -> tuple[str, int | None]:
    """The symbol and its prefix's power of ten. A word that is not known has None, and equals only itself."""
    symbols = _SYMBOLS.split()
    if word in symbols or word in _UNPREFIXED:
        return word, 0
    if word[0] in _PREFIXES and word[1:] in symbols and word not in ("as", "am", "pH"):
        return word[1:], _PREFIXES[word[0]]
    return word, None
