"""Computed numbers as text, beside those that were typed."""

from decimal import Decimal

import analysis

from .cells import written


def significant(number: float, digits: int = 3) -> str:
    """
    >>> significant(0.000024999), significant(1234.5), significant(0)
    ('0.0000250', '1.23e+3', '0')
    """
    return written(Decimal(f"{number:.{digits - 1}e}")) if number else "0"


def corrected_texts(typed: str, value: float, u: float) -> tuple[str, str]:
    """The corrected value to the last place of the typed one, or further if its uncertainty calls for that.

    >>> corrected_texts("1.6676949", 1.66724239, 0.0000049986)
    ('1.6672424', '0.00000500')
    """
    place = min(int(Decimal(typed).as_tuple().exponent), -analysis.decimal_places(u))
    return significant(value, min(max(Decimal(value).adjusted() - place + 1, 1), 17)), significant(u)
