"""Units that differ by a power of ten."""

from ..text import plain

RATIOS = {"%": -2, "‰": -3, "ppm": -6, "ppb": -9}

_PREFIXES = {"": 0, "G": 9, "M": 6, "k": 3, "c": -2, "m": -3, "μ": -6, "u": -6, "n": -9, "p": -12, "f": -15}
_BASES = ("g", "m", "s", "A", "K", "V", "W", "Ω", "Hz", "Pa", "J", "N", "F", "H", "Bq", "Gy", "Sv", "L", "rad", "mol")
_PREFIXED = {prefix + base: (base, power) for prefix, power in _PREFIXES.items() for base in _BASES}


def conversion(unit: str, to: str) -> int | None:
    """The power of ten that takes a number in one unit to another, or None if it is not known.

    >>> conversion("µg/kg", "mg/kg"), conversion("K", "mm")
    (-3, None)
    """
    (base, power), (other, other_power) = _split(unit), _split(to)
    return power - other_power if base == other else None


def _split(unit: str) -> tuple[str, int]:
    first, slash, rest = plain(unit).partition("/")
    base, power = _PREFIXED.get(first.strip(), (first.strip(), 0))
    return base + slash + rest.strip(), power
