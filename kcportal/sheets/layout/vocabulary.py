"""The names of columns, the other headings that people give them, and the words that name no laboratory."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from kcportal.record.fields import FILE_FIELDS

from ..text import plain, tidy, without_note_mark
from ..units import RATIOS
from .headings import ColumnHeading, parse_heading

SHEET_NAME = "@sheet"  # in place of a heading: each sheet's name holds for all its rows
LABELS = ("artefact", "point", "lab", "set")
UNCERTAINTIES = ("u", "U", "u_percent", "U_percent")
TYPES_A_AND_B = ("u_a", "u_b")  # together they can stand in for a total
TEXT_COLUMNS = ("other", *(field.name for field in FILE_FIELDS if field.kind in ("text", "flag", "date")))

# In capitals these may well be laboratories, so they are read, with a warning.
SUMMARY_OR_ACRONYM = ("REF", "SD", "MAX", "MIN", "ALL", "MW", "WM", "EN", "DOE", "CV", "MAD", "TAU")
# A label with one of these anywhere in it stands for the results of several laboratories.
_SUMMARY_PHRASE = re.compile(
    r"""\b(?:means?|averages?|median[ae]?|médiane|[ks]?crv|consensus|x[ _]?ref|standard\ deviation|std\.?\ ?dev
        |(?:ref(?:erence|\.)?|assigned|certified|nominal|target|true|gravimetric|mean)[ _-]?val(?:ues?)?
        |(?:(?:un)?weighted|arithmetic|robust|grand)_?(?:mean|average)|[ks]crv_\w+|ref\.?[ -]?wert
        |valore?\ m[eé]dio|referenční\ hodnota|referans\ değeri?|átlag|gennemsnit|gjennomsnitt
        |moyennes?|écart.type|valeur\ (?:de\ référence|assignée|certifiée|consensuelle)
        |promedio|média|media\ (?:ponderada|pesata|ponderata|aritm\w+)|desviación
        |valore?\ (?:d[ei]\ r[ei]fer\w+|asignado|de\ consenso)|gemiddelde|średnia|průměr|ortalama|keskiarvo)\b
    |mittelwert|\bmittel\b|durchschnitt|(?:referenz|vergleichs|bezugs|konsens|soll)wert|standardabweichung|referentiewaarde
    |medelvärde|referensvärde|wartość\ odniesienia|средн|медиана|опорное
    |平均|参考值|參考值|参照値|中位|中央値|평균|기준값""",
    re.VERBOSE,
)
# These do so only alone, since a laboratory may be called "Max Planck" or "Reference Materials Unit".
_SUMMARY_WORD = re.compile(
    r"""totals?|sum|summe|somme|итого|min(?:imum)?|max(?:imum)?|range|spread|r?sd|avg|rv|media|overall|all(?:\ labs)?
    |ref|reference|referenz|référence|referencia|riferimento|nominal|target|assigned|certified|birge\ ratio
    |grand\ total|(?:certified|assigned)\ reference|mittelw|mw|moy|number\ of\ \w+|count|chi.?(?:2|squared?)|χ\^2
    |(?:standard\ |expanded\ )?uncertainty|standard\ error|x\u0304|tolerance|wm
    |dersimonian.laird|mandel.paule|paule.mandel""",
    re.VERBOSE,
)
# No laboratory is called so, but an artefact or a point may be.
_STATISTIC = re.compile(
    r"""\|?e[ _]?n\|?(?:[ -](?:numbers?|scores?|values?|ratio))?|(?:z'?|zeta|ζ)[ -]scores?|zeta|ζ
    |normali[sz]ed\ error|coverage\ factor
    |doe|degrees?\ of\ (?:equivalence|freedom)|deviation|difference|bias|drift|variance|stdev|cv|made?|n?iqr
    |p[ -]value|(?:reduced\ )?(?:chi|χ)[ _^-]?(?:2|sq|squared?)(?:[ _]\w+)?|birge|tau|τ|u[ _]?(?:ref|95)
    |(?:dark|combined|transfer|reference)\ uncertainty|(?:upper|lower)\ (?:limit|bound)
    |(?:ref(?:erence|\.)?|assigned|certified|nominal|target|true|conventional)[ _-]
        (?:mass|weight|length|diameter|angle|volume|density|temperature|pressure|force|flow|voltage|current|power
        |resistance|capacitance|frequency|activity|dose|concentration|content|amount|transmittance|result|level)
        (?:\ fraction|\ rate|\ value)?""",
    re.VERBOSE,
)


@dataclass(frozen=True)
class Vocabulary:
    """A kind of table. Headings are compared without case, spaces, punctuation or the order of their words."""

    headings: Mapping[str, str]  # name: its other headings, with commas between them
    key: str  # the column by which a row of headings is known
    required: tuple[tuple[str, ...], ...]  # one name from each
    chosen: Mapping[str, str] = field(default_factory=dict)  # name: the heading that the user chose for it

    def name(self, heading: ColumnHeading) -> str | None:
        """The name that the heading has unless the user says otherwise."""
        words = heading.words
        name = self._names.get("".join(words)) or self._names.get(" ".join(sorted(words)))
        if name is None and len(words) > 1 and words[-1] in ("u", "uc", "x", "k", "n", "ν"):
            name = self._names.get("".join(words[:-1]))  # a name followed by its symbol
        if name not in ("u", "U"):
            return name
        if re.match(r"(?i)d(_?i|oe)?\b", heading.unit):  # U(d) belongs to a degree of equivalence, not to the value
            return None
        is_symbol = "".join(words) in ("u", "uc", "ui", "ux", "uxi")
        if is_symbol and ("U" in heading.stem or heading.probability or heading.k not in (None, 1)):
            name = "U"
        return f"{name}_percent" if heading.relative or heading.unit in RATIOS else name

    def name_of(self, text: str) -> str | None:
        """The name that a cell would have as a heading, by the user's choice or else by its words."""
        if not text:
            return None
        heading = parse_heading(text)
        for name, chosen in self.chosen.items():
            if chosen and tidy(chosen).casefold() in (text.casefold(), heading.stem.casefold()):
                return name
        return self.name(heading)

    def is_from_sheet(self, name: str) -> bool:
        return self.chosen.get(name) == SHEET_NAME and name in LABELS

    @cached_property
    def _names(self) -> dict[str, str]:
        names: dict[str, str] = {}
        for name, others in self.headings.items():
            for heading in (name.replace("_", " "), *others.split(",")):
                if words := heading.split():
                    names.setdefault("".join(words), name)
                    names.setdefault(" ".join(sorted(words)), name)
        return names


@lru_cache(maxsize=4096)
def is_summary(label: str) -> bool:
    """Whether a label such as "Weighted mean" or "KCRV (k=2)" stands where a laboratory's name would."""
    if label in SUMMARY_OR_ACRONYM:
        return False
    if label.startswith(("u(", "U(")):  # the uncertainty of a summary
        label = label[2:].rstrip(")")
    # "PTB (mean of 3)" is a laboratory's own result.
    words = re.sub(r"(?<=.)\(.*", "", plain(without_note_mark(label[:200])[0]).casefold())
    return bool(_SUMMARY_PHRASE.search(words) or _SUMMARY_WORD.fullmatch(words.strip(" :.")))


@lru_cache(maxsize=4096)
def is_statistic(label: str) -> bool:
    """Whether a label in the column of laboratories, such as "En" or "Reference mass / g", names a quantity."""
    if label in SUMMARY_OR_ACRONYM:
        return False
    name = re.split(r"[(\[/,]", plain(without_note_mark(label[:200])[0]))[0]
    return bool(_STATISTIC.fullmatch(name.casefold().strip(" :.")))


RESULTS = Vocabulary(
    headings={field.name: field.file_headings for field in FILE_FIELDS},
    key="value",
    required=(("lab",), ("value",), UNCERTAINTIES),
)

LINKS = Vocabulary(
    headings={
        **{name: RESULTS.headings[name] for name in ("artefact", "point", "lab")},
        "d": "d i, doe, degree of equivalence",
        "u_random": "u rand, random uncertainty",
        "weight": "w, w i",
        "u_reference": "u ref, u kcrv",
        "s": "s kc, transfer term",
        "u_stability": "u stab, stability, stability uncertainty",
    },
    key="d",
    required=(("lab",), ("d",), ("u_random",), ("weight",), ("u_reference",)),
)
