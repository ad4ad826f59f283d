"""What a heading says besides its name: a unit, a power of ten, a coverage factor."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache

from ..text import RAISED_DIGITS, RAISED_LETTERS, plain
from ..units import is_unit

# "k = 2", "kp=2,1" or "2σ".
COVERAGE_FACTOR = re.compile(r"\b[kK]_?p? ?= ?([0-9]+(?:[.,][0-9]+)?)|\b([1-3]) ?-?(?:σ|(?i:sigma))")
# "95 %" or "p = 0.95".
PROBABILITY = re.compile(r"(?:\bp ?= ?)?(?<![0-9.,])(?:68|9[059])(?:[.,][0-9]+)? ?%|\bp ?= ?0[.,][0-9]+", re.IGNORECASE)
# "× 10^-6", "1e-6" or "× 100". `_is_scale` says whether it scales the column.
POWER = re.compile(
    r"""(?P<times>[×*·⋅]|(?<![a-z])x)?\ ?(?<![0-9.^-])(?:
        (?:10\ ?(?:\^|\*\*|(?=-))\ ?[({]?|1e|(?<![a-z])e(?=[-+]))(?P<exponent>[-+]?[0-9]{1,3})
        |(?P<plain>100+|0\.0+1)(?![0-9]))""",
    re.IGNORECASE | re.VERBOSE,
)
RELATIVE = re.compile(r"(?<![a-z])rel(?:ati(?:ve?|va))?(?![a-z])\.?|_(?:percent|pct)$|относительн\w+", re.IGNORECASE)
UNCERTAINTY_WORD = re.compile(
    r"\bunc\b|uncertaint|unsicherheit|incertitud|incertid|incertez|onzeker|неопредел|不确定|不確か|\bu(?:_?c)?\b"
    r"|niepewno|nejistot|belirsizl|osäkerhet|usikkerhe|epävarmuu|bizonytalans|불확도",
    re.IGNORECASE,
)
RATIO = re.compile(r"%|‰|(?<![a-z])(?:per ?cent|pct|ppm|ppb)(?![a-z])", re.IGNORECASE)

_ABSOLUTE = re.compile(r"(?<![a-z])abs(?:olute?)?(?![a-z])\.?", re.IGNORECASE)
# u(x), and u(T) where a unit follows: alone, T may be the unit. u(A) and u(B) are parts, and not the whole.
_ARGUMENT = re.compile(r"\b([uU](?:_?c)?)(?: ?\([xXyY]_?i?\)|\([^\W\d_ABabDd]{1,2}\)(?= ?(?:[/\[]|in )))")
# Words in brackets or after a comma that belong to the name, and are no unit.
_QUALIFIER = re.compile(r"(?<=[(\[,]) ?((?i:standard|std|expanded|combined|type [ab]|u|u_?c)|x|k|n)\.? ?(?=[)\],/]|$)")
_LETTERED_NOTE = re.compile(r" ?\([a-e]\) ?(?=,)")
# A raised digit after a short symbol is its exponent (m², u²). After a word, a bracket or k = 2 it marks a footnote.
_NOTE_MARK = re.compile(
    rf"[†‡{RAISED_LETTERS}]|(?<!\*)\*+(?=\)|\s*$|\s*[/(\[])(?!\()|(?:(?<=[^\W\d]{{3}})|(?<=[)\]1-9]))[{RAISED_DIGITS}]+⁾?"
)
_OWN_SYMBOL = re.compile(r"(?<=[Uu]ncertainty), u[_ ]?(?:[AB]|total)(?= ?[(\[/]|$)")  # "Type A uncertainty, uA"
# In "Value (dry mass) / mg/kg" the bracket says what was measured, and is no part of the unit.
_DESCRIPTION = re.compile(r"(?P<name>[^(/]+)\((?P<words>[^()/]{5,})\) ?(?P<tail>[/(\[].+)")
_TAIL = re.compile(r"[(\[/,]| (?:in|en|в)(?: |$)", re.IGNORECASE)
# "Deviation from 100 mm" and "Value at 50 %" say what was measured. Their numbers scale nothing.
_CONDITION = re.compile(
    r"(?<!units )(?<!unit )(?:\b(?:at|from|of|for|bei|von|à|de|a|при|от) |@ ?)"
    r"[-+]?[0-9][0-9.,^e-]* ?(?P<unit>[^\s()\[\],]*)",
    re.IGNORECASE,
)
_BRACKETED_CONDITION = re.compile(r"[(\[] ?(?!10 ?[-^*]|1e|1 ?/)[0-9][0-9.,]* ?(?P<unit>[^0-9()\[\]]+)[)\]]")
_BARE_UNIT = re.compile(r"(?P<name>.*(?:value|result|uncertainty|wert|\bu))[ _](?P<unit>g|\S\S+)", re.IGNORECASE)
_PARTS_IN = re.compile(r"parts? (?:in|per) (?:10\^?(?P<power>[69])|million)", re.IGNORECASE)
# "Result ± U", or "Value(u)".
_PAIR = re.compile(r"(?P<value>[^±]*\w[^±]*?)(?:(?:\( ?(?:x|mean|value)? ?)?±(?P<rest>.*\w.*)|\((?P<u>[uU]c?\).*))")
# "2u" and "U = 2·uc" are U with k = 2. Only a small u is known to be standard, so "2U" is not read.
_MULTIPLE_OF_U = re.compile(r"(?:\bU ?= ?)?(?<![\w.,^/-])(?P<k>[1-3](?:[.,][0-9]+)?) ?[*·⋅×x]? ?u(?:_?c)?\b")
_LONGEST = 200


@dataclass(frozen=True)
class ColumnHeading:
    """`Relative U (k=2) / 10⁻⁶` has the stem U, is relative, has k = 2, and its numbers are to be taken × 10⁻⁶."""

    stem: str
    unit: str
    power: int | None  # None if its power of ten can be read both ways
    k: Decimal | None
    probability: bool
    relative: bool
    absolute: bool
    paired: "ColumnHeading | None" = None  # the second half of "Result ± U"

    @property
    def words(self) -> list[str]:
        return re.findall(r"[^\W_]+", re.sub(r"\bu_c\b", "uc", self.stem.casefold()))


@lru_cache(maxsize=4096)
def parse_heading(text: str) -> ColumnHeading:
    text = plain(_NOTE_MARK.sub("", text[:_LONGEST])).replace("+/-", "±")
    if text.startswith("±") and not _parse(text).stem:
        return _parse(f"U {text}")
    pair = _PAIR.fullmatch(text)
    if pair is None or UNCERTAINTY_WORD.search(pair["value"]):
        return _parse(text)
    value, uncertainty = _parse(pair["value"]), _parse(pair["rest"] or pair["u"])
    # A unit that is written once, before or after the sign, holds for both halves.
    if not value.unit and value.power == 0 and not uncertainty.relative:
        value = replace(value, unit=uncertainty.unit, power=uncertainty.power)
    elif not uncertainty.unit and uncertainty.power == 0 and value.power:
        uncertainty = replace(uncertainty, unit=value.unit, power=value.power)
    return replace(value, paired=uncertainty)


def parse_addition(text: str) -> ColumnHeading:
    """A cell above or below a heading that adds to it, such as "mg", "[%]" or "(k=2)"."""
    return parse_heading(f"x ({text})")


def is_addition(text: str) -> bool:
    """Whether the text gives a unit, a power of ten or a coverage, and nothing else."""
    added = parse_addition(text)
    if added.stem != "x":
        return False
    if added.unit:
        return is_unit(added.unit)
    return added.power != 0 or added.k is not None or added.probability or added.relative or added.absolute


def _parse(text: str) -> ColumnHeading:
    """Take out each thing that a heading may say. What is left is its stem, and after a bracket or a slash its unit."""
    if multiple := _MULTIPLE_OF_U.search(text):
        before, after = text[: multiple.start()], text[multiple.end() :]
        if not before.strip("± "):
            text = f"U{after} k={multiple['k']}"
        elif UNCERTAINTY_WORD.search(before):
            text = f"{before}k={multiple['k']}{after}"
    text = _ARGUMENT.sub(r"\1", _LETTERED_NOTE.sub("", text))
    if re.match("(?i)type [ab]|total", text):
        text = _OWN_SYMBOL.sub("", text)
    text = _PARTS_IN.sub(lambda parts: "ppb" if parts["power"] == "9" else "ppm", text)

    k = None
    if stated := COVERAGE_FACTOR.search(text):  # as "k = 2", or else as "2σ"
        k = Decimal((stated[1] or stated[2]).replace(",", "."))
    probability = PROBABILITY.search(text)
    text = PROBABILITY.sub(" ", COVERAGE_FACTOR.sub(" ", text))
    text = _CONDITION.sub(_without_condition, text)
    text = _BRACKETED_CONDITION.sub(_without_bracketed_condition, text)
    relative, absolute, ratio = RELATIVE.search(text), _ABSOLUTE.search(text), RATIO.search(text)
    powers = [power for power in POWER.finditer(text) if _is_scale(power)]
    text = POWER.sub(lambda power: " " if _is_scale(power) else power[0], text)
    for pattern in (RATIO, RELATIVE, _ABSOLUTE):
        text = pattern.sub(" ", text)
    text = " ".join(text.replace("±", " ").split())

    described = _DESCRIPTION.fullmatch(text)
    # "u (repeatability) / mg" is not the whole uncertainty, and "Result (uncertainty) / mg" is not only a value.
    is_plain = described and not UNCERTAINTY_WORD.search(text) and not _QUALIFIER.search(text)
    if described and is_plain and is_unit(_unit(described["tail"])) and not is_unit(described["words"]):
        text = f"{described['name']} {described['tail']}"

    bare = _BARE_UNIT.fullmatch(text)
    if bare and is_unit(bare["unit"]) and not bare["unit"].startswith(("(", "/")):
        text = f"{bare['name']} / {bare['unit']}"
    stem, *tail = _TAIL.split(_QUALIFIER.sub("", text), maxsplit=1)
    unit = _unit("".join(tail))
    if ratio:
        sign = ratio[0].lower() if ratio[0].lower() in ("‰", "ppm", "ppb") else "%"
        unit = f"{sign} {unit}".strip()

    power: int | None = 0
    if powers:
        power = _power(powers[0], unit) if len(powers) == 1 else None
    return ColumnHeading(
        stem=" ".join([stem.strip(), *_QUALIFIER.findall(text)]),
        unit=unit,
        power=power,
        k=k,
        probability=bool(probability),
        relative=bool(relative),
        absolute=bool(absolute),
    )


def _without_condition(condition: re.Match[str]) -> str:
    return " " if is_unit(condition["unit"]) else f" {condition['unit']}"


def _without_bracketed_condition(condition: re.Match[str]) -> str:
    return " " if is_unit(condition["unit"]) else condition[0]


def _is_scale(power: re.Match[str]) -> bool:
    """A plain 100 scales a column in "u × 100" and "u / 100", but not in "g/100 g" or "Gauge 100 mm"."""
    if power["exponent"] or power["times"]:
        return True
    before = power.string[: power.start()].strip()
    after = power.string[power.end() :].strip()
    if not before:
        return bool(UNCERTAINTY_WORD.match(after))
    return before.endswith(("/", "(", "[", " in", " of")) and not after.strip(")]")


def _unit(tail: str) -> str:
    unit = " ".join(re.sub(r"[()\[\]{},;]", " ", tail).split()).strip("/ ")
    unit = re.sub(r"^in (?=\S)", "", unit)  # "U (k=2) in µm"
    return "" if unit in ("1", "-") else unit


def _power(match: re.Match[str], unit: str) -> int | None:
    """`u / 10⁻⁶`, `u (×10⁻⁶)`, `u × 10⁶` and `10⁶ u` all list millionths. Other forms are used in both senses."""
    power = int(match["exponent"]) if match["exponent"] else Decimal(match["plain"]).adjusted()
    before = match.string[: match.start()].strip()
    multiplies_the_quantity = not before or (match["times"] and not before.endswith(("(", "[", "/", ",", " in")))
    if multiplies_the_quantity:
        return -power if power > 0 else None
    is_part_of_the_unit = not match["times"] and (unit or before.endswith("/"))
    return power if power < 0 or is_part_of_the_unit else None
