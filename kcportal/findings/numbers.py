"""Numbers as a report prints them. What does not apply is an empty cell."""

import math
import re
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal, InvalidOperation

import numpy as np
from numpy.typing import ArrayLike

from analysis import decimal_places
from analysis.arrays import Floats
from analysis.rounding import as_decimal
from kcportal.figures import Scale, digits

PLAIN = Scale()
MOST_ZEROS = 12  # before a number takes a power of ten of its own


def _print(number: Decimal) -> str:
    if number and abs(number.adjusted()) > MOST_ZEROS:
        exponent = number.adjusted()
        return f"{digits(number.scaleb(-exponent))} × {Scale.power(exponent).label}"
    return digits(number)


def fixed(number: float, places: int, scale: Scale = PLAIN) -> str:
    """Rounded to this many decimals of the unit itself, and then put on the scale."""
    if not math.isfinite(number):
        return ""
    # In decimal arithmetic, so that 0.125 and 0.145 both round up, as they do by hand.
    whole = as_decimal(number).scaleb(places).to_integral_value(ROUND_HALF_UP)
    return _print(Decimal(int(whole)).scaleb(-places - scale.exponent))


def beside(value: float, U: float, scale: Scale) -> str:
    """A value, to the place of the second significant digit of its uncertainty `U`.

    Further digits would mean nothing. Without an uncertainty, the value itself gets two significant digits.
    """
    if 0 < U < math.inf:
        return fixed(value, decimal_places(U), scale)
    return uncertainty(value, scale)


def uncertainty(u: float, scale: Scale) -> str:
    """To two significant digits."""
    if not math.isfinite(u):
        return ""
    return fixed(u, decimal_places(abs(u)), scale) if u else "0"


def print_alike(values: ArrayLike, limits: ArrayLike, U: ArrayLike) -> bool:
    """Whether any value, rounded as its `U` calls for, is in size the same as its limit."""
    sizes, limits, U = np.abs(np.ravel(values)), np.ravel(limits), np.ravel(U)
    near = np.flatnonzero(np.abs(sizes - limits) <= U / 9)  # the last digit is at most about a tenth of U
    return any(beside(sizes[at], U[at], PLAIN) == beside(limits[at], U[at], PLAIN) for at in near)


def as_given(number: float, scale: Scale, typed: str | None = None) -> str:
    """With the digits that were typed, if they are this number; otherwise with all that it has."""
    exact = _typed(number, typed)
    if exact is None:
        exact = Decimal(f"{number:.15g}")  # a float holds 15 digits for certain; more would show its binary rounding
    return _print(exact.scaleb(-scale.exponent))


def given_uncertainty(u: float, scale: Scale, typed: str | None = None) -> str:
    """As given, unless it was derived (from U and k, say) and has more digits than anyone typed.

    >>> given_uncertainty(0.1, PLAIN, "0.20"), given_uncertainty(0.15, PLAIN, "0.3"), given_uncertainty(0.2 / 3, PLAIN)
    ('0.10', '0.15', '0.0667')
    """
    in_four_digits = float(f"{u:.4g}")
    if not math.isclose(in_four_digits, u, rel_tol=1e-12):
        return fixed(u, decimal_places(u) + 1, scale)  # three significant digits
    has_one_digit = u > 0 and float(f"{u:.1g}") == in_four_digits
    typed_digits = re.split("[eE]", typed or "")[0].replace(".", "").replace(",", "").lstrip("0")
    if has_one_digit and len(typed_digits) > 1 and _typed(in_four_digits, typed) is None:
        return uncertainty(in_four_digits, scale)  # the conversion must not cost it the second digit that was typed
    return as_given(in_four_digits, scale, typed)


def is_typed(number: float, typed: str) -> bool:
    """Whether this is the very number that was typed, and not one that was computed from it."""
    return _typed(number, typed) is not None


def typed_places(typed: str) -> int:
    """The decimals of a typed number, negative if it ends before the units.

    >>> typed_places("0.920"), typed_places("1.2e3")
    (3, -2)
    """
    return -int(Decimal(typed).as_tuple().exponent)


def computed_uncertainty(u: float, places: int, scale: Scale = PLAIN) -> str:
    """A u that nobody typed, beside a value with so many decimals.

    It ends where the value does, as long as that leaves it two or three significant digits, or all that it has.

    >>> computed_uncertainty(0.0125, 3), computed_uncertainty(0.0125, 4), computed_uncertainty(2.0, 0)
    ('0.013', '0.0125', '2')
    >>> computed_uncertainty(0.0125, 1), computed_uncertainty(0.2 / 3, 9)
    ('0.013', '0.0667')
    """
    two_digits = decimal_places(u)
    loses_nothing = math.isclose(round(u, places), u, rel_tol=1e-12)
    if places < two_digits and not loses_nothing:
        places = two_digits
    return fixed(u, min(places, two_digits + 1), scale)


def _typed(number: float, typed: str | None) -> Decimal | None:
    """The typed text as a decimal with its trailing zeros, or None if it is not this very number."""
    try:
        exact = Decimal((typed or "").replace(",", ".").replace("−", "-"))
    except InvalidOperation:
        return None
    return exact if exact.is_finite() and float(exact) == number else None


def probability(p: float) -> str:
    return "< 0.001" if p < 0.001 else fixed(p, 3)


def _sizes(numbers: ArrayLike) -> Floats:
    """The absolute values that are finite and not zero, or one zero if there are none."""
    sizes = np.abs(np.asarray(numbers, float))
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    return sizes if sizes.size else np.zeros(1)


def typical(numbers: ArrayLike) -> float:
    """The median size of those that apply, or 0."""
    return float(np.median(_sizes(numbers)))


def smallest(numbers: ArrayLike) -> float:
    """The least size of those that apply, or 0."""
    return float(_sizes(numbers).min())


def value_scale(values: ArrayLike, u: ArrayLike, unit: str) -> Scale:
    """Measured values stay in their own unit unless they are very large or very small."""
    size = max(typical(values), typical(u))
    return Scale.fitting(1 if 1e-3 <= size < 1e10 else size, unit)


def rows_by_unit(units: Sequence[str]) -> dict[str, list[int]]:
    """The places at which each unit stands."""
    rows: dict[str, list[int]] = {}
    for row, unit in enumerate(units):
        rows.setdefault(unit, []).append(row)
    return rows


def value_scales(values: ArrayLike, u: ArrayLike, units: Sequence[str]) -> list[Scale]:
    """A scale for each value. Those in one unit share it."""
    shared = {}
    for unit, rows in rows_by_unit(units).items():
        shared[unit] = value_scale(np.asarray(values)[rows], np.asarray(u)[rows], unit)
    return [shared[unit] for unit in units]


def uncertainty_scales(u: ArrayLike, units: Sequence[str]) -> list[Scale]:
    """A scale for each standard uncertainty, and for differences of its size. Those in one unit share it."""
    shared = {}
    for unit, rows in rows_by_unit(units).items():
        shared[unit] = Scale.fitting(2 * typical(np.asarray(u)[rows]), unit)
    return [shared[unit] for unit in units]


def relative_scale(size: float, unit: str) -> Scale:
    """For relative differences: the unit that the protocol names, or else one that fits this size."""
    return Scale.of_ratio(unit) if unit else Scale.fitting(size, relative=True)
