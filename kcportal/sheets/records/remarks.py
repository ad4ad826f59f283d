"""What the caption, titles and footnotes say about a table's numbers: their units and their coverage factor."""

import re
from dataclasses import dataclass
from decimal import Decimal

from ..layout.blocks import RecordBlock
from ..layout.headings import COVERAGE_FACTOR, POWER, PROBABILITY, RATIO, RELATIVE, UNCERTAINTY_WORD
from ..problems import ReadingChoice
from ..text import plain
from ..units import RATIOS, is_unit

IGNORE_REMARKS = ReadingChoice("That text says nothing about the numbers", "assume", "remarks=ignored")

# A number with its own scale, as in "at 45 % humidity", is no scale of the table.
_QUANTITY = re.compile(r"(?<![0-9^-])[0-9][0-9.,]* ?(%|pp[mb]|[×x*·] ?10\^?-?[0-9]+|(?<!\b1)e-?[0-9]+)")
_ABOUT_NUMBERS = re.compile(r"\b(values?|results|units?)\b|^\W*(in |x ?)?(10|1e|pp[mb]|$)", re.IGNORECASE)
_VALUE_WORD = re.compile(
    r"\b(values?|results?|units?|all|\w*werte?|einheit|valeurs?|unités?|valor\w*)\b", re.IGNORECASE
)
_CONDITION_WORD = re.compile(r"wavelength|frequenc|ambient|humidity|nominal|points?\b|wellenlänge", re.IGNORECASE)
_STATED_FACTOR = re.compile(
    r"(?:coverage factor|erweiterungsfaktor|facteur d.élargissement|factor de cobertura|^k)(?: k)?(?: of| is)?[ :=,;]+"
    r"([0-9]+(?:[.,][0-9]+)?)",
    re.IGNORECASE,
)
_UNIT_STARTS = re.compile(r"^(?=[^\s;,]+(?:$|[;,]))|[(\[]|(?:\b(?i:in|en|em|units? of|as|are)|\b[вw]) |[:/,;] ?")
_AND = re.compile(r" (and|or|und|bzw\.|et|y|и) (in |en )?(?=[^\s,;]+(?:$|[,;.)]| resp))")
_EXPANDED = re.compile("expanded|erweitert|élargie", re.IGNORECASE)
_RELATIVE_UNCERTAINTY = re.compile(r"\brelative (\w+ ){0,2}(uncertaint|\w*unsicherheit)", re.IGNORECASE)
_STANDARD_UNCERTAINTY = re.compile("standard uncertaint|standard(mess)?unsicherheit|incertitudes?.type", re.IGNORECASE)
_NOTE_MARK = re.compile(r"[*†‡]+|\^[0-9]")
_LONGEST = 1000
_MOST = 40


@dataclass(frozen=True)
class StatedUnit:
    unit: str
    remark: str  # that states it
    relative: bool = False


class Remarks:
    """The text round a block. Its own titles and notes go before those of the whole sheet."""

    def __init__(self, block: RecordBlock, *, are_ignored: bool) -> None:
        table = block.table
        titles = [block.words(line) for line in block.titles[-_MOST:]]
        notes = [block.words(line) for line in block.notes[:_MOST]]
        own = [table.caption, *titles, *notes, *table.postscript[:_MOST]]
        # A cell "k = 2" beside the headings is a remark too.
        own += [each.cell.text for each in block.unused if each.heading.k and not each.heading.words]
        general = [block.words(line) for line in block.general]
        general += [text for text in table.preamble[1:3] if COVERAGE_FACTOR.search(text)]
        self._levels: list[list[str]] = []  # the block's own texts, and then those of the sheet
        self._all: list[str] = []
        if not are_ignored:
            for texts in (own, general):
                level = [plain(text[:_LONGEST]) for text in texts if text]
                self._levels.append(level)
                self._all += level

        # What a remark may refer to.
        self._headings_and_titles = block.heading_texts + titles
        self._labs: set[str] = set()
        if "lab" in block.columns:
            self._labs = {cell.text for cell in block.cells_of(block.columns["lab"])}

    def coverage_factor(self) -> Decimal | None:
        """The one coverage factor that is given for the whole table, and not for some laboratory."""
        for texts in self._levels:
            found = set()
            for text in texts:
                factors = [k or sigmas for k, sigmas in COVERAGE_FACTOR.findall(text)] + _STATED_FACTOR.findall(text)
                if factors and self.is_for_some_rows(text):
                    return None
                found |= {Decimal(factor.replace(",", ".")) for factor in factors}
            if found:
                return found.pop() if len(found) == 1 else None
        return None

    def says_expanded(self) -> bool:
        return self._says(PROBABILITY) or self._says(_EXPANDED)

    def says_relative(self) -> bool:
        return self._says(_RELATIVE_UNCERTAINTY)

    def says_standard(self) -> bool:
        return self._says(_STANDARD_UNCERTAINTY) and not self.says_expanded()

    def _says(self, words: re.Pattern[str]) -> bool:
        return any(words.search(text) for text in self._all)

    def units(self, of: str) -> list[StatedUnit]:
        """The different units that are stated for "value" or for "uncertainty"."""
        for texts in self._levels:
            found: dict[str, StatedUnit] = {}
            for text in texts:
                for stated in _units_in(text).get(of, []):
                    found.setdefault(stated.unit, stated)
            if found:
                return list(found.values())
        return []

    def with_scale(self, *, ratios_too: bool) -> list[str]:
        """Those that give the numbers a power of ten, or with `ratios_too` put them in per cent or ppm."""
        found = []
        for text in self._all:
            rest = _QUANTITY.sub("", text)
            has_power = any(power["exponent"] or power["times"] for power in POWER.finditer(rest))
            has_ratio = ratios_too and RATIO.search(rest)
            is_about_numbers = _ABOUT_NUMBERS.search(rest) or UNCERTAINTY_WORD.search(rest)
            if is_about_numbers and (has_power or has_ratio):
                found.append(text)
        return found

    def is_for_some_rows(self, text: str) -> bool:
        """Whether a remark names a laboratory, or is a footnote whose mark no heading or title has."""
        if mark := _NOTE_MARK.match(text):
            return not any(mark[0] in plain(other)[1:] for other in self._headings_and_titles)
        for lab in self._labs:
            if lab.isdigit() or lab in ("U", "V", "K"):  # these are symbols
                continue
            searched = text[1:] if len(lab) == 1 else text  # a sentence may start with "A"
            if lab in searched and re.search(rf"(?<!\w){re.escape(lab)}(?!\w)", text):
                return True
        return False


def _units_in(remark: str) -> dict[str, list[StatedUnit]]:
    """The units in "Mass (g) with standard uncertainty (mg)". The words before each say what it is the unit of."""
    text = COVERAGE_FACTOR.sub("", PROBABILITY.sub("", remark))
    found: dict[str, list[StatedUnit]] = {}
    position = 0
    for start in _UNIT_STARTS.finditer(text):
        unit = _unit_at_start(text[start.end() :]) if start.start() >= position else ""
        before = text[position : start.start()]
        if not unit or (start[0] == "/" and not before.endswith(" ") and not UNCERTAINTY_WORD.search(before)):
            continue
        of_uncertainty, of_value = UNCERTAINTY_WORD.search(before), _VALUE_WORD.search(before)
        # In "Filter (A)" and "Results, part C" a capital names something.
        is_capital = len(unit) == 1 and unit.isupper()
        follows_comma = start[0].startswith((",", ";"))
        is_plainly_a_unit = of_uncertainty or (of_value and not follows_comma)
        if is_capital and not is_plainly_a_unit:
            continue
        if unit in ("Mg", "Tm"):  # magnesium and thulium
            continue
        position = start.end() + len(unit)
        stated = StatedUnit(unit, remark, bool(RELATIVE.search(before)))
        # "In g and mg, respectively" has two units in one place, and so is refused.
        joint = _AND.match(text, position)
        if joint and (second := _unit_at_start(text[joint.end() :])) and (of_value or of_uncertainty):
            found.setdefault("uncertainty" if of_uncertainty else "value", []).append(StatedUnit(second, remark))
        if of_uncertainty:
            found.setdefault("uncertainty", []).append(stated)
            # "Values and uncertainties in mg", but not "All uncertainties in mg" or "Results with uncertainties in %".
            is_for_both = re.search(r"\b(and|und|et|y|и)\b|±", before) and "value" not in found
            if is_for_both and not stated.relative and unit not in RATIOS:
                found.setdefault("value", []).append(stated)
        elif not _CONDITION_WORD.search(before) and (unit not in RATIOS or of_value):
            found.setdefault("value", []).append(stated)
    return found


def _unit_at_start(text: str) -> str:
    """The longest run of words at the start of a text that is a unit."""
    words = re.split(r"[)\],;:(]|\.(?: |$)", text, maxsplit=1)[0].split()[:3]
    for count in range(len(words), 0, -1):
        if is_unit(" ".join(words[:count])):
            return " ".join(words[:count])
    return ""
