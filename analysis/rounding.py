"""Rounding for display. Nothing that is stored or computed with is ever rounded."""

import math
from decimal import ROUND_HALF_UP, Context, Decimal

from analysis.errors import require

TWO_DIGITS = Context(prec=2, rounding=ROUND_HALF_UP)  # enough for an uncertainty: JCGM 100:2008, 7.2.6
ANY_FLOAT = Context(prec=700, rounding=ROUND_HALF_UP)  # room for the largest float, to the place of the smallest


def as_decimal(number: float) -> Decimal:
    """The decimal text that a float stands for, which is what gets rounded.

    A typed 1.25 can come out of a square root or a change of unit as 1.2499999999999998, and must still round up.

    >>> as_decimal(1.2499999999999998), as_decimal(429228004229873.1)
    (Decimal('1.25'), Decimal('429228004229873.1'))
    """
    number = float(number)
    short = f"{number:.12g}"
    is_noise = float(short) != number and abs(float(short) - number) <= 4 * math.ulp(number)
    return Decimal(short if is_noise else repr(number))


def to_digits(number: float, digits: int) -> float:
    """Rounded to so many significant digits as it is by hand: a half goes away from zero.

    >>> to_digits(1.25, 2), to_digits(-0.145, 2)
    (1.3, -0.15)
    """
    return float(Context(prec=digits, rounding=ROUND_HALF_UP).create_decimal(as_decimal(number)))


def decimal_places(U: float) -> int:
    """The decimal places that leave U with two significant digits. Negative for tens, hundreds and so on.

    >>> decimal_places(0.0123), decimal_places(0.0996), decimal_places(4560)
    (3, 2, -2)
    """
    require(0 < U < math.inf, "U", "Only an uncertainty greater than zero sets a decimal place.")
    return 1 - TWO_DIGITS.create_decimal(as_decimal(U)).adjusted()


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
    return f"{ANY_FLOAT.quantize(as_decimal(number), place):zf}"


def _unrounded(number: float) -> str:
    return f"{number:z.12g}" if math.isfinite(number) else ""
