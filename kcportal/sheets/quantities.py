"""A number typed with its unit."""

import re

from .numbers import NumberError, NumberReader, is_number, shifted
from .text import plain, quoted
from .units import conversion

_LONGEST = 160


def split_unit(text: str) -> tuple[str, str] | None:
    """The number that a text starts with and what follows it, or None if it starts with no number.

    >>> split_unit("1.000 21 GΩ"), split_unit("5e-3m²")
    (('1.000 21', 'GΩ'), ('5e-3', 'm^2'))
    """
    text = plain(text[:_LONGEST])
    ends = [digits.end() for digits in re.finditer(r"[0-9]+[)}]?", text)]
    for end in reversed(ends):
        if is_number(text[:end]):
            return text[:end], text[end:].strip()
    return None


def read_quantity(text: str, unit: str, *, difference: bool = False, reader: NumberReader | None = None) -> str:
    """A typed quantity as a plain decimal number in `unit`, with the digits that were typed. Raises NumberError.

    A number with no unit is in `unit` already. An empty text or a dash gives "".

    Args:
        difference: it is an uncertainty or a difference, so that mK may be given for °C.
        reader: of the numbers that were typed with this one, if they are to settle its decimal mark.

    >>> read_quantity("1.000 21 GΩ", "MΩ"), read_quantity("2,50 mK", "°C", difference=True)
    ('1000.21', '0.00250')
    """
    digits, typed_unit = split_unit(text) or (text, "")
    if re.match(r"[-+±(0-9.,^]", typed_unit) and not typed_unit.startswith("1/"):
        digits, typed_unit = text, ""  # no unit starts so, and the reader of numbers says what is wrong
    number = (reader or NumberReader(())).read(digits)
    if number is None:
        return ""
    power = conversion(typed_unit, unit, difference=difference) if typed_unit else 0
    if power is None:
        advice = f"Enter it in {unit}." if unit else "Enter the number alone."
        raise NumberError(f"{quoted(text)} is in {quoted(typed_unit)}, which cannot be converted. {advice}")
    return f"{shifted(number.value, power):f}"
