"""Rounding for display. Nothing that is stored or computed with is ever rounded."""

import math
from decimal import ROUND_HALF_UP, Context, Decimal

from analysis.errors import require

TWO_DIGITS = Context(prec=2, rounding=ROUND_HALF_UP)  # enough for an uncertainty: JCGM 100:2008, 7.2.6
ANY_FLOAT = Context(prec=700, rounding=ROUND_HALF_UP)  # room for the largest float, to the place of the smallest


def decimal_places(U: float) -> int:
    """The decimal places that leave U with two significant digits. Negative for tens, hundreds and so on.

    >>> decimal_places(0.0123), decimal_places(0.0996), decimal_places(4560)
    (3, 2, -2)
    """
    require(0 < U < math.inf, "U", "Only an uncertainty greater than zero sets a decimal place.")
    return 1 - TWO_DIGITS.create_decimal(repr(float(U))).adjusted()


def rounded(value: float, U: float) -> tuple[str, str]:
    """U to two significant digits, and the value to the same place. NaN gives "".

    >>> rounded(29.757116, 0.000482)
    ('29.75712', '0.00048')
    """
    if not 0 < U < math.inf:
        return _unrounded(value), _unrounded(U)
    place = Decimal(1).scaleb(-decimal_places(U))
    return _to_place(value, place), _to_place(U, place)


def _to_place(number: float, place: Decimal) -> str:
    if not math.isfinite(number):
        return ""
    # From its shortest decimal form, so that 0.125 and 0.135 both round up, whatever their binary values.
    decimal = Decimal(repr(float(number)))
    return f"{ANY_FLOAT.quantize(decimal, place):zf}"


def _unrounded(number: float) -> str:
    return f"{number:z.12g}" if math.isfinite(number) else ""
