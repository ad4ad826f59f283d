"""What a heading says besides its name: a unit, a power of ten, a coverage factor."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from ..text import plain

COVERAGE_FACTOR = re.compile(r"\b[kK]_?p? ?= ?([0-9]+(?:[.,][0-9]+)?)|\b([1-3]) ?-?(?:σ|(?i:sigma))")
PROBABILITY = re.compile(r"(?:\bp ?= ?)?(?<![0-9.,])(?:68|9[059])(?:[.,][0-9]+)? ?%|\bp ?= ?0[.,][0-9]+", re.IGNORECASE)
RATIO = re.compile(r"%|‰|(?<![a-z])(?:per ?cent|pct|ppm|ppb)(?![a-z])", re.IGNORECASE)
POWER = re.compile(
    r"""(?P<times>[×*·⋅]|(?<![a-z])x)?\ ?(?<![0-9.^-])(?:
        (?:10\ ?(?:\^|\*\*|(?=-))\ ?[({]?|1e|(?<![a-z])e(?=[-+]))(?P<exponent>[-+]?[0-9]{1,3})
        |(?P<plain>100+|0\.0+1)(?![0-9]))""",
    re.IGNORECASE | re.VERBOSE,
)
_RELATIVE = re.compile(r"(?<![a-z])rel(?:ative)?(?![a-z])\.?|_(?:percent|pct)$", re.IGNORECASE)
_ABSOLUTE = re.compile(r"(?<![a-z])abs(?:olute)?(?![a-z])\.?", re.IGNORECASE)
# u(x), and u(T) where a unit follows: alone, T may be the unit. u(A) and u(B) are parts, and not the whole.
_ARGUMENT = re.compile(r"\b([uU](?:_?c)?)(?: ?\([xXyY]_?i?\)|\([^\W\d_ABab]{1,2}\)(?= ?(?:[/\[]|in )))")
# Words in brackets or after a comma that belong to the name, and are no unit.
_QUALIFIER = re.compile(r"(?<=[(\[,]) ?((?i:standard|std|expanded|combined|type [ab]|u|u_?c)|x|k|n)\.? ?(?=[)\],/]|$)")
_FOOTNOTE = re.compile(r" ?\([a-e]\) ?(?=,)")
_OWN_SYMBOL = re.compile(r"(?<=[Uu]ncertainty), u[_ ]?(?:[AB]|total)(?= ?[(\[/]|$)")  # "Type A uncertainty, uA"
_TAIL = re.compile(r"[(\[/,]| in(?: |$)", re.IGNORECASE)


@dataclass(frozen=True)
class Heading:
    """`Relative U (k=2) / 10⁻⁶` has the stem U, is relative, has k = 2, and its numbers are to be taken × 10⁻⁶."""

    stem: str
    unit: str
    power: int | None  # None if its power of ten can be read both ways
    k: Decimal | None
    probability: bool
    relative: bool
    absolute: bool

    @property
    def words(self) -> list[str]:
        return re.findall(r"[^\W_]+", re.sub(r"\bu_c\b", "uc", self.stem.casefold()))


@lru_cache(maxsize=4096)
def parse_heading(text: str) -> Heading:
    text = _ARGUMENT.sub(r"\1", _without_asides(plain(text[:200])))
    k, probability = COVERAGE_FACTOR.search(text), PROBABILITY.search(text)
    relative, absolute = _RELATIVE.search(text), _ABSOLUTE.search(text)
    text = PROBABILITY.sub(" ", COVERAGE_FACTOR.sub(" ", text))
    ratio, powers = RATIO.search(text), list(POWER.finditer(text))
    for pattern in (RATIO, POWER, _RELATIVE, _ABSOLUTE):
        text = pattern.sub(" ", text)
    text = " ".join(text.replace("±", " ").split())
    stem, *tail = _TAIL.split(_QUALIFIER.sub("", text), maxsplit=1)
    unit = " ".join(filter(None, (ratio and _ratio(ratio[0]), _unit("".join(tail)))))
    return Heading(
        stem=" ".join([stem.strip(), *_QUALIFIER.findall(text)]),
        unit=unit,
        power=0 if not powers else _power(powers[0], unit) if len(powers) == 1 else None,
        k=Decimal((k[1] or k[2]).replace(",", ".")) if k else None,
        probability=bool(probability),
        relative=bool(relative),
        absolute=bool(absolute),
    )


def _without_asides(text: str) -> str:
    text = _FOOTNOTE.sub("", text)
    return _OWN_SYMBOL.sub("", text) if re.match("(?i)type [ab]|total", text) else text


def _ratio(word: str) -> str:
    return word.lower() if word.lower() in ("‰", "ppm", "ppb") else "%"


def _unit(tail: str) -> str:
    unit = " ".join(re.sub(r"[()\[\]{},;]", " ", tail).split()).strip("/ ")
    unit = re.sub(r"^in (?=\S)", "", unit)  # "U (k=2) in µm"
    return "" if unit in ("1", "-") else unit


def _power(match: re.Match[str], unit: str) -> int | None:
    """`u / 10⁻⁶`, `u (×10⁻⁶)`, `u × 10⁶` and `10⁶ u` all list millionths. Other forms are used in both senses."""
    power = int(match["exponent"]) if match["exponent"] else Decimal(match["plain"]).adjusted()
    before = match.string[: match.start()].strip()
    if not before or (match["times"] and not before.endswith(("(", "[", "/", ",", " in"))):
        return -power if power > 0 else None
    return power if power < 0 or (not match["times"] and (unit or before.endswith("/"))) else None
