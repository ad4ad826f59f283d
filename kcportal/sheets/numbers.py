"""Numbers as people type them."""

import math
import re
import sys
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property

from .tables import Cell, Number
from .text import plain, quoted

CellContent = str | Cell | Decimal | float | None

_LONGEST = 100
_NOT_MEASURED = {"", "-", "--", "---"}
_SAYS_NOT_MEASURED = re.compile(
    r"""n[./]?\ ?[admr]\.?|nan|null|none|k\.\ ?a\.|s/o|н/д|withdrawn|missing
    |no\ (data|result|value)|not\ (measured|reported|available|applicable|determined|detected)|nicht\ gemessen""",
    re.IGNORECASE | re.VERBOSE,
)
_SIMPLE = re.compile(r"-?[0-9]{1,30}(?:\.[0-9]{1,30})?")  # nearly every number of a long table, so it has a short cut
_TRAILING_MINUS = re.compile(r"^([0-9][0-9.,]*[0-9]|[0-9])-$")  # as accounting software writes it
_INFINITE = re.compile(r"\+?(∞|inf|infinity|infinite)", re.IGNORECASE)
_NUMBER = re.compile(
    r"""'?(?P<sign>\+/?-|[-+±])?\ ?
    (?P<digits>[.,]?[0-9](?:[0-9.,'’\ ]*[0-9])?\.?)
    (?:\ ?[ed]\ ?(?P<e>[-+]?[0-9]{1,4})
      |\ ?[x×х*·⋅∙•]\ ?10\ ?(?:\^|\*\*|(?=[-+]))\ ?(?P<bracket>[({])?(?P<power>[-+]?[0-9]{1,4})(?(bracket)[)}]))?
    (?P<percent>\ ?%)?""",
    re.IGNORECASE | re.VERBOSE,
)
_DIGITS = re.compile(
    r"""(?P<whole>[0-9]*|[1-9][0-9]{0,2}(?P<group>[.,'’\ ])[0-9]{3}(?:(?P=group)[0-9]{3})*)
    (?:(?!(?P=group))(?P<mark>[.,])(?P<fraction>[0-9]*|(?:[0-9]{3}\ )+[0-9]{1,4}))?""",
    re.VERBOSE,
)
_THOUSANDS_OR_DECIMAL = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


class NumberError(ValueError):
    """Text that is not a number. The message gives the cause and the way out."""


class AmbiguousMarkError(NumberError):
    """A number such as 1,234, whose mark may be decimal or may group thousands."""


class NumberReader:
    """Reads numbers that were typed together, such as a table or a grid, so that they settle the decimal mark.

    >>> NumberReader(["1,234", "0,0020"]).read("1,234").value
    Decimal('1.234')
    """

    def __init__(self, group: Iterable[CellContent], *, mark: str | None = None) -> None:
        """`mark` is the decimal mark, if the user has said which it is."""
        self._mark = mark
        self._group = list(group)

    @cached_property
    def _settled(self) -> dict[str, bool]:
        """For each mark, whether it is known to be decimal. Only a number such as 1,234 asks, and most do not."""
        marks: Counter[str] = Counter()
        for entry in self._group:
            text = entry.text if isinstance(entry, Cell) and not entry.number else entry
            number = _parse(text) if isinstance(text, str) else None  # a stored number has no mark
            if number and not number.may_be_thousands:
                marks[number.mark] += 1
        # A point is the usual mark, so it needs only a tie. A comma needs that nothing speaks against it.
        return {
            ",": self._mark == "," or (marks[","] > 0 and marks["."] == 0),
            ".": self._mark == "." or marks["."] >= marks[","],
        }

    def read(self, entry: CellContent, *, infinite: bool = False) -> Number | None:
        """The number, or None for an empty entry or a dash. `infinite` allows ∞, as for degrees of freedom."""
        if isinstance(entry, Cell):
            if entry.fault:
                raise NumberError(entry.fault)
            if entry.number:
                return _within_range(entry.number, entry.text)
            return self._read_text(entry.text, infinite)
        if entry is None or isinstance(entry, str):
            return self._read_text(entry or "", infinite)
        number = _parse(str(entry))
        return _within_range(number, str(entry)) if number else _read_word(str(entry), infinite)

    def _read_text(self, text: str, infinite: bool) -> Number | None:
        number = _parse(text)
        if number is None:
            return _read_word(text, infinite)
        if number.may_be_thousands and self._mark not in (None, number.mark):
            return Number(shifted(number.value, 3), number.percent)
        if number.may_be_thousands and not self._settled[number.mark]:
            raise AmbiguousMarkError(_doubt(text, number))
        return _within_range(number, text)


def read_number(entry: CellContent, *, infinite: bool = False) -> Number | None:
    """A number that stands alone.

    >>> number = read_number("±0,860 %")
    >>> number.value, number.percent
    (Decimal('0.860'), True)
    """
    return NumberReader(()).read(entry, infinite=infinite)


def number_or_none(text: str) -> Number | None:
    """For a text that may rightly be words in place of a number, such as a protocol's nominal value.

    >>> number_or_none("2,5").value, number_or_none("ambient")
    (Decimal('2.5'), None)
    """
    try:
        return read_number(text)
    except NumberError:
        return None


def is_number(text: str) -> bool:
    return bool(_SIMPLE.fullmatch(text)) or _parse(text) is not None


def is_not_measured(text: str) -> bool:
    """Whether a cell says in words, such as "n/a", that it has no number."""
    return bool(_SAYS_NOT_MEASURED.fullmatch(text))


def is_blank(cell: Cell) -> bool:
    return not cell.fault and plain(cell.text) in _NOT_MEASURED


def shifted(value: Decimal, power: int) -> Decimal:
    """value × 10^power with the same digits. `Decimal.scaleb` would round them to its context."""
    sign, digits, exponent = value.as_tuple()
    return Decimal((sign, digits, int(exponent) + power))


def _parse(text: str) -> Number | None:
    if _SIMPLE.fullmatch(text):
        may_be_thousands = bool(_THOUSANDS_OR_DECIMAL.fullmatch(text.removeprefix("-")))
        return Number(Decimal(text), mark="." if "." in text else "", may_be_thousands=may_be_thousands)
    if len(text) > _LONGEST:
        return None
    match = _NUMBER.fullmatch(_TRAILING_MINUS.sub(r"-\1", plain(text)))
    digits = _DIGITS.fullmatch(match["digits"]) if match else None
    if match is None or digits is None:
        return None
    exponent = match["e"] or match["power"]
    sign = "-" if match["sign"] == "-" else ""
    whole = re.sub("[^0-9]", "", digits["whole"])
    fraction = (digits["fraction"] or "").replace(" ", "")
    value = Decimal(f"{sign}{whole}.{fraction}e{exponent or 0}")
    # Commas between thousands imply a decimal point, and the other way round.
    mark = digits["mark"] or {",": ".", ".": ","}.get(digits["group"], "")
    may_be_thousands = not exponent and bool(_THOUSANDS_OR_DECIMAL.fullmatch(match["digits"]))
    return Number(value, bool(match["percent"]), mark, may_be_thousands)


def _read_word(text: str, infinite: bool) -> Number | None:
    word = plain(text)
    if word in _NOT_MEASURED:
        return None
    if not _INFINITE.fullmatch(word):
        raise NumberError(f"{quoted(text)} {_why_not(word)}")
    if not infinite:
        raise NumberError(f"{quoted(text)} is infinite. Enter a finite number.")
    return Number(Decimal("Infinity"))


def _why_not(word: str) -> str:
    if word.startswith(("<", "≤")):
        return "is a limit, not a number. Enter zero or a number."
    if word.startswith((">", "≥")):
        return "is a limit, not a number. Enter a number."
    if re.search(r"[0-9] ?(±|\+/-|\([0-9.,]+\))", word):
        return "holds a value and its uncertainty. Enter each in its own place."
    if re.fullmatch(r"[-+]?[0-9][0-9.,]* ?[^0-9.,]+", word):
        return "is not a number. Enter the number alone, with no unit or note."
    return "is not a number. Enter one such as 0.5565 or 4.2e-7, or - for not measured."


def _doubt(text: str, number: Number) -> str:
    mark = "comma" if number.mark == "," else "point"
    return (
        f"{quoted(text)} is ambiguous: its {mark} may be a decimal mark or a thousands separator. "
        f"Write {number.value}e0 or {shifted(number.value, 3)}, or use one decimal mark for all the numbers."
    )


def _within_range(number: Number, text: str) -> Number:
    size = abs(float(number.value))
    if not math.isfinite(size) or (number.value and size < sys.float_info.min):
        raise NumberError(
            f"{quoted(text)} is too {'large' if size > 1 else 'small'} to compute with. Check its exponent."
        )
    return number
