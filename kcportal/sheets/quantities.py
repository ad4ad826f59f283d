"""A number typed with more: its unit, its uncertainty, the mark of a footnote, or the sign of a limit."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from .numbers import NumberError, NumberReader, is_number, shifted
from .text import RAISED_DIGITS, RAISED_LETTERS, plain, quoted, without_note_mark
from .units import RATIOS, conversion, is_unit, ratio_power

_LONGEST = 160
FAR_COARSER = 4  # powers of ten, as from mg/kg to per cent
_STARTS_LIKE_ENTRY = re.compile(r"[\W\d]|[kK] ?=")
_LIMIT = re.compile(r"(?P<sign>[<≤>≥])=? ?(?:[-+]?[.,]?[0-9].*|(?i:lo[dq]|[dq]l|mdl|nwg|bg|l[dq])\b.*)")
_CONCISE = re.compile(r"(?P<value>[-+]?[0-9][0-9., ]*?) ?\((?P<digits>[0-9]{1,9}(?:[.,][0-9]+)?)\)(?P<tail>.*)")
_FACTOR_ALONE = re.compile(r"[kK] ?= ?(?P<k>[0-9]+(?:[.,][0-9]+)?)")
_FACTOR_AT_END = re.compile(r"(?<=.)[ ,;]*\(?\b[kK] ?= ?(?P<k>[0-9]+(?:[.,][0-9]+)?)\)?$")
# Only the first few letters: "1.2e" is a number cut short, and "1.2k" may be 1200.
_LETTERED_MARK = re.compile(r"(?P<number>.*?[0-9)%]) ?(?P<mark>[a-d](?:,[a-d])*\)?|\([a-h]\)|\[(?:[a-h]|[0-9]{1,2})\])")
_SAYS_RELATIVE = re.compile(r" ?(?:rel\.?|relative|of the value)$")
_MARK_BEFORE_PLUS_MINUS = re.compile(rf"[*†‡{RAISED_DIGITS}{RAISED_LETTERS}]+(?= ?±)")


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


def read_relative(text: str, unit: str, *, reader: NumberReader | None = None) -> Decimal | None:
    """An uncertainty that was typed as relative, in per cent, or None if it was not. Raises NumberError.

    `unit` is that of the value. Where the value is itself a ratio, the sign may be its unit, so "rel" must follow it.

    >>> read_relative("12 ppm", "g"), read_relative("0,4 % rel", "%"), read_relative("0.4 %", "%")
    (Decimal('0.0012'), Decimal('0.4'), None)
    """
    digits, written_sign = split_unit(text) or (text, "")
    sign = _SAYS_RELATIVE.sub("", written_sign)
    if not is_relative(text, unit):
        if sign not in RATIOS or conversion(sign, unit) is not None:
            return None
        raise NumberError(
            f"{quoted(text)} may be relative or absolute, since the value is itself a ratio. "
            f"Write “{digits} {sign} rel” if it is relative, or else the number alone, in the unit of the value."
        )
    number = (reader or NumberReader(())).read(digits)
    return shifted(number.value, RATIOS[sign] + 2) if number else None


def is_relative(text: str, unit: str) -> bool:
    """Whether a typed uncertainty is beyond doubt relative to a value in `unit`."""
    _, written_sign = split_unit(text) or (text, "")
    sign = _SAYS_RELATIVE.sub("", written_sign)
    return sign in RATIOS and (sign != written_sign or not _may_be_unit_of_value(sign, unit))


def _may_be_unit_of_value(sign: str, unit: str) -> bool:
    """Whether a sign such as % could be meant as the unit of a value that is in `unit`."""
    unit = plain(unit)
    if unit in ("", "1") or re.search(r"%|‰|pp[mb]|10\^-?[0-9]+$", unit):  # also "% RH", and 10^-6
        return True
    power = ratio_power(unit)
    if power is None:
        power = conversion(unit, "kg/L")  # for water, many write ppm for mg/L
    # Nobody states the uncertainty of a value in mg/kg in so coarse a unit as per cent.
    return power is not None and RATIOS[sign] - power < FAR_COARSER


class CellParts(NamedTuple):
    """What a table's cell holds. Its numbers are still text, since the whole table settles their decimal mark.

    Attributes:
        power: of ten, which follows both numbers, as in "1.234(5)e-3".
        is_concise: the uncertainty stood in brackets.
        mark: of a footnote.
        limit: "below" or "above", for a cell such as "< 0.5".
    """

    number: str
    unit: str = ""
    uncertainty: str = ""
    uncertainty_unit: str = ""
    k: Decimal | None = None
    power: int = 0
    is_concise: bool = False
    mark: str = ""
    limit: str = ""


def is_entry(text: str) -> bool:
    """Whether a cell holds a measurement in any form, rather than a name or a heading."""
    return split_cell(text) is not None


def is_pair(text: str) -> bool:
    """Whether a cell holds a value with its uncertainty."""
    if not any(sign in text for sign in "±(/+"):
        return False
    parts = split_cell(text)
    return parts is not None and bool(parts.uncertainty)


def split_cell(text: str) -> CellParts | None:
    """The parts of a cell, or None if it is in no known form.

    >>> split_cell("(1.01 ± 0.02) mg")[:4], split_cell("1.3*").mark
    (('1.01', 'mg', '0.02', 'mg'), '*')
    """
    if len(text) > _LONGEST or not _STARTS_LIKE_ENTRY.match(text):
        return None
    return CellParts(text) if is_number(text) else _split_marked(text)


@lru_cache(maxsize=4096)
def _split_marked(text: str) -> CellParts | None:
    if parts := _split(text):
        return parts
    bare, mark = without_note_mark(text)
    if not mark and (lettered := _LETTERED_MARK.fullmatch(text)):
        bare, mark = lettered["number"], lettered["mark"]
    if not mark and (inner := _MARK_BEFORE_PLUS_MINUS.search(text)):
        bare, mark = text.replace(inner[0], "", 1), inner[0]
    is_power_of_ten = re.search(r"(?<![0-9.,])10$", bare) and plain(mark).startswith("^")  # 10³ is a thousand
    parts = _split(bare) if mark and not is_power_of_ten else None
    return parts and parts._replace(mark=mark)


def _split(text: str) -> CellParts | None:
    text = re.sub(r"(?<=.)\+ ?/? ?-", "±", plain(text))
    if limit := _LIMIT.fullmatch(text):
        return CellParts("", limit="above" if limit["sign"] in ">≥" else "below")
    if factor := _FACTOR_ALONE.fullmatch(text):
        return CellParts(factor["k"])
    k = None
    if factor := _FACTOR_AT_END.search(text):
        text, k = text[: factor.start()], Decimal(factor["k"].replace(",", "."))
    parts = _split_pair(text) if "±" in text[1:] else _split_concise(text)
    if parts is None:
        parts = _measure(text)
    return parts and parts._replace(k=k)


def _split_pair(text: str) -> CellParts | None:
    """A value with its uncertainty after ±, as in "1.01 ± 0.02 mg" or "(1.01 ± 0.02) mg"."""
    bracketed = re.fullmatch(r"\((?P<pair>[^()]*)\)(?P<tail>.*)", text)
    left, _, right = (bracketed["pair"] if bracketed else text).partition("±")
    value, uncertainty = _measure(left), _measure(right)
    if value is None or uncertainty is None:
        return None
    if bracketed:
        if value.unit or uncertainty.unit:
            return None
        return _with_tail(value.number, uncertainty.number, bracketed["tail"])
    if "10^" in uncertainty.number and "10^" not in value.number:
        return None  # in "1.01 ± 0.02 × 10^-3" the power may belong to one number or to both
    # A unit that is written once holds for both numbers.
    return CellParts(value.number, value.unit or uncertainty.unit, uncertainty.number, uncertainty.unit or value.unit)


def _split_concise(text: str) -> CellParts | None:
    """A value with its uncertainty in brackets, as in "1.234(5) g"."""
    concise = _CONCISE.fullmatch(text)
    if concise is None or not is_number(concise["value"]):
        return None
    # 12.3(1.2) has an uncertainty of 1.2, but some write 1.2345(1.2) for one of 0.00012.
    value_decimals = re.split("[.,]", concise["value"].replace(" ", ""))[-1]
    bracket_decimals = re.split("[.,]", concise["digits"].replace(" ", ""))[-1]
    bracket_has_mark = re.fullmatch("[1-9][0-9]*[.,][0-9]+", concise["digits"])
    if bracket_has_mark and len(value_decimals) > len(bracket_decimals):
        return None
    parts = _with_tail(concise["value"], concise["digits"], concise["tail"])
    return parts and parts._replace(is_concise=True)


def _with_tail(value: str, uncertainty: str, tail: str) -> CellParts | None:
    """A power of ten and a unit after a bracket hold for both numbers."""
    tail = tail.strip()
    scale = split_unit(f"1 {tail}")  # after a 1, the tail reads as any other quantity
    if scale is None or re.match(r"[0-9.,]", tail):
        return None
    factor, unit = scale
    if unit and not is_unit(unit):
        return None
    exponent = re.search(r"[-+]?[0-9]+(?=[)}]?$)", factor[1:])
    return CellParts(value, unit, uncertainty, unit, power=int(exponent[0]) if exponent else 0)


def _measure(text: str) -> CellParts | None:
    """A number with a known unit or with none. Per cent stays with the number."""
    if is_number(text):
        return CellParts(text.strip())
    found = split_unit(text)
    if found is None:
        return None
    number, unit = found
    return CellParts(number, unit) if is_unit(unit) and not unit.startswith(("(", "*", ".", "/")) else None
