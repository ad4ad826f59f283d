"""What the caption, titles and footnotes say about a table's numbers: their units and their coverage factor."""

import re
from dataclasses import dataclass
from decimal import Decimal

from ..layout.headings import COVERAGE_FACTOR, POWER, PROBABILITY, RATIO, RELATIVE, UNCERTAINTY_WORD
from ..problems import ReadingChoice
from ..text import plain, quoted
from ..units import RATIOS, is_unit
from .cells import CellReader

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

    def __init__(self, reader: CellReader) -> None:
        self.reader = reader
        subtable, table = reader.block.subtable, reader.table
        lines = subtable.titles[-_MOST:] + subtable.notes[:_MOST]
        own = [table.caption, *map(subtable.words, lines), *table.postscript[:_MOST]]
        # A cell "k = 2" beside the headings is a remark too.
        own += [each.cell.text for each in reader.block.unused if each.heading.k and not each.heading.words]
        general = [subtable.words(line) for line in subtable.general]
        general += [text for text in table.preamble[1:3] if COVERAGE_FACTOR.search(text)]
        self._levels: list[list[str]] = []  # the block's own texts, and then those of the sheet
        self._all: list[str] = []
        if reader.reading.assume.get("remarks") != "ignored":
            for texts in (own, general):
                level = [plain(text[:_LONGEST]) for text in texts if text]
                self._levels.append(level)
                self._all += level

    def coverage_factor(self) -> Decimal | None:
        """The one coverage factor that is given for the whole table, and not for some laboratory."""
        for texts in self._levels:
            found = set()
            for text in texts:
                factors = [k or sigmas for k, sigmas in COVERAGE_FACTOR.findall(text)] + _STATED_FACTOR.findall(text)
                if factors and self._is_for_some_rows(text):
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

    def unit(self, of: str) -> StatedUnit | None:
        """The unit that is stated for "value" or for "uncertainty". Two that differ are refused."""
        for texts in self._levels:
            found: dict[str, StatedUnit] = {}
            for text in texts:
                for stated in _units_in(text).get(of, []):
                    found.setdefault(stated.unit, stated)
            if not found:
                continue
            first = next(iter(found.values()))
            if len(found) == 1 and not self._is_for_some_rows(first.remark):
                return first
            cause = f"{quoted(first.remark)} gives a unit ({', '.join(found)}), but not plainly one for every {of}."
            self.reader.refuse(None, "", f'{cause} Put it in the heading, or in a column "unit".', IGNORE_REMARKS)
            return None
        return None

    def refuse_scales(self, *, ratios_too: bool = True) -> None:
        """Refuse a scale that only a title or a footnote gives, since it does not say for which columns."""
        advice = 'Move it into the heading of each column that it applies to, as in "u / %" or "u / 10^-6".'
        for texts in self._levels:
            for text in texts:
                rest = _QUANTITY.sub("", text)
                has_power = any(power["exponent"] or power["times"] for power in POWER.finditer(rest))
                is_about_numbers = _ABOUT_NUMBERS.search(rest) or UNCERTAINTY_WORD.search(rest)
                if is_about_numbers and (has_power or (ratios_too and RATIO.search(rest))):
                    cause = f"{quoted(text)} gives a scale that no heading has. {advice}"
                    self.reader.refuse(None, "", cause, IGNORE_REMARKS)

    def _is_for_some_rows(self, text: str) -> bool:
        """Whether a remark names a laboratory, or is a footnote whose mark no heading or title has."""
        block = self.reader.block
        if mark := _NOTE_MARK.match(text):
            marked = [*block.heading_texts, *map(block.subtable.words, block.subtable.titles[-_MOST:])]
            return not any(mark[0] in plain(other)[1:] for other in marked)
        if "lab" not in block.columns:
            return False
        labs = {cell.text for cell in block.cells_of(block.columns["lab"])}
        # A sentence may start with "A", and "U" and "V" are symbols.
        labs = {lab for lab in labs if lab in text[1:] or (len(lab) > 1 and lab in text)} - {"U", "V", "K"}
        return any(not lab.isdigit() and re.search(rf"(?<!\w){re.escape(lab)}(?!\w)", text) for lab in labs)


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
        if len(unit) == 1 and unit.isupper() and not (of_uncertainty or (of_value and start[0][0] not in ",;")):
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
