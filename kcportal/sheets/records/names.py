"""The names of columns, and the other headings that people give them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from kcportal.record.fields import FILE_FIELDS

from ..units import RATIOS
from .headings import Heading

UNCERTAINTIES = ("u", "U", "u_percent", "U_percent")
TEXT_COLUMNS = ("other", *(field.name for field in FILE_FIELDS if field.kind in ("text", "flag", "date")))


@dataclass(frozen=True)
class Vocabulary:
    """A kind of table. Headings are compared without case, spaces, punctuation or the order of their words."""

    headings: Mapping[str, str]  # name: its other headings, with commas between them
    key: str  # the column by which a row of headings is known
    required: tuple[tuple[str, ...], ...]  # one name from each

    def name(self, heading: Heading) -> str | None:
        words = heading.words
        name = self._names.get("".join(words)) or self._names.get(" ".join(sorted(words)))
        if name is None and len(words) > 1 and words[-1] in ("u", "uc", "x", "k", "n", "ν"):
            name = self._names.get("".join(words[:-1]))  # a name followed by its symbol
        return _uncertainty_name(name, heading) if name in ("u", "U") else name

    @cached_property
    def _names(self) -> dict[str, str]:
        names: dict[str, str] = {}
        for name, others in self.headings.items():
            for words in filter(None, map(str.split, (name.replace("_", " "), *others.split(",")))):
                names.setdefault("".join(words), name)
                names.setdefault(" ".join(sorted(words)), name)
        return names


def _uncertainty_name(name: str, heading: Heading) -> str:
    symbol = "".join(heading.words) in ("u", "uc", "ui", "ux", "uxi")
    if symbol and ("U" in heading.stem or heading.probability or heading.k not in (None, 1)):
        name = "U"
    return f"{name}_percent" if heading.relative or heading.unit in RATIOS else name


RESULTS = Vocabulary(
    headings={field.name: field.headings or "" for field in FILE_FIELDS},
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
