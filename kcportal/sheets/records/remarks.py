"""What the caption, titles and footnotes say about a table's numbers."""

import re
from decimal import Decimal

from ..text import plain, quoted
from .fields import Fields
from .headings import COVERAGE_FACTOR, POWER, RATIO

_QUANTITY = re.compile(r"(?<![0-9^-])[0-9][0-9.,]* ?(%|pp[mb]|[×x*·] ?10\^?-?[0-9]+|(?<!\b1)e-?[0-9]+)")
_ABOUT_NUMBERS = re.compile(r"uncertaint|\b(values?|results|units?|u)\b|^\W*(in |x ?)?(10|1e|pp[mb]|$)", re.IGNORECASE)
_UNIT_OF_UNCERTAINTY = re.compile(r"(uncertaint\w+|\bu)\b.*( in |relative)|relative.*uncertaint", re.IGNORECASE)
_STATED_FACTOR = re.compile(r"coverage factor(?: k)?(?: of| is)?[ :=,;]+([0-9]+(?:[.,][0-9]+)?)", re.IGNORECASE)


def check_remarks(fields: Fields) -> None:
    """Refuse a scale that only a title or a footnote gives, since it does not say for which columns."""
    advice = 'Move it into the heading of each column that it applies to, as in "u / %" or "u / 10^-6".'
    for text in _remarks(fields):
        if _gives_scale(_QUANTITY.sub("", text)):
            fields.refuse(None, "", f"{quoted(text)} gives a scale that no heading has. {advice}")
        elif _UNIT_OF_UNCERTAINTY.search(text):
            fields.warn(None, "", f"{quoted(text)} is not applied: uncertainties are taken in the value's unit.")


def remarked_k(fields: Fields) -> Decimal | None:
    """The one coverage factor that is given for the whole table, and not for some laboratory."""
    labs = {fields.cell(row, "lab").text for row in fields.block.rows}
    found = set()
    for text in _remarks(fields):
        factors = [k or sigmas for k, sigmas in COVERAGE_FACTOR.findall(text)] + _STATED_FACTOR.findall(text)
        if factors and (text.startswith(("*", "†", "‡", "^")) or any(_mentions(text, lab) for lab in labs)):
            return None
        found |= {Decimal(factor.replace(",", ".")) for factor in factors}
    return found.pop() if len(found) == 1 else None


def _remarks(fields: Fields) -> list[str]:
    block = fields.block
    return [plain(text[:1000]) for text in (fields.table.caption, *map(block.words, block.titles + block.notes))]


def _gives_scale(text: str) -> bool:
    has_power = any(power["exponent"] or power["times"] for power in POWER.finditer(text))
    return bool((has_power or RATIO.search(text)) and _ABOUT_NUMBERS.search(text))


def _mentions(text: str, lab: str) -> bool:
    return bool(lab and not lab.isdigit() and re.search(rf"(?<!\w){re.escape(lab)}(?!\w)", text))
