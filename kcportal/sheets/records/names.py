"""The names of columns, and the other headings that people give them."""

from collections.abc import Mapping
from dataclasses import dataclass

from .headings import Heading
from .units import RATIOS

UNCERTAINTIES = ("u", "U", "u_percent", "U_percent")
TEXT_COLUMNS = ("artefact", "point", "lab", "set", "unit", "included", "excluded")


@dataclass(frozen=True)
class Vocabulary:
    """A kind of table. Headings are compared without case, spaces or punctuation."""

    headings: Mapping[str, str]  # name: its other headings
    key: str  # the column by which a row of headings is known
    required: tuple[tuple[str, ...], ...]  # one name from each

    def name(self, heading: Heading) -> str | None:
        names = (
            name for name, others in self.headings.items() if heading.key in (name.replace("_", ""), *others.split())
        )
        name = next(names, None)
        return _uncertainty_name(name, heading) if name in ("u", "U") else name


def _uncertainty_name(name: str, heading: Heading) -> str:
    symbol = heading.key in ("u", "uc")
    if symbol and ("U" in heading.stem or heading.probability or heading.k not in (None, 1)):
        name = "U"
    return f"{name}_percent" if heading.relative or heading.unit in RATIOS else name


_LABELS = {
    "artefact": "artefacts artifact artefactid artifactid sample material filter specimen item transferstandard",
    "point": "measurementpoint measuringpoint wavelength frequency λ",
    "lab": "labs laboratory laboratories labname laboratoryname labcode labid participant participants nmi institute "
    "institution laboratoire labor laboratorio лаборатория",
}

RESULTS = Vocabulary(
    headings={
        **_LABELS,
        "set": "loop petal travellingset travelingset",
        "step": "visit",
        "value": "values result results measuredvalue measuredvalues reportedvalue measurementresult meanvalue mean x xi "
        "valeur wert messwert valor значение",
        "u": "uc ui ux uxi se stdunc stdu standardu standardunc stduncertainty standarduncertainty standarduncertainties "
        "standarduncertaintyu combinedstandarduncertainty combinedstandarduncertaintyuc totalstandarduncertainty "
        "standarderror",
        "U": "u95 uexp uexpanded expandedu expunc expandedunc expandeduncertainty expandeduncertaintyu "
        "uncertainty uncertainties unc uncertaintyu combineduncertainty totaluncertainty",
        "u_percent": "",
        "U_percent": "",
        "k": "coveragefactor coveragefactork kfactor",
        "u_correlated": "ucorr correlated correlateduncertainty",
        "u_a": "typea utypea typeauncertainty typeastandarduncertainty",
        "u_b": "typeb utypeb typebuncertainty typebstandarduncertainty",
        "dof": "df nu nueff ν νeff veff degreesoffreedom effectivedegreesoffreedom",
        "included": "include inkcrv includeinkcrv includedinkcrv",
        "excluded": "exclude",
        "n": "numberofmeasurements",
        "temperature": "temp",
        "unit": "units",
    },
    key="value",
    required=(("lab",), ("value",), UNCERTAINTIES),
)

LINKS = Vocabulary(
    headings={
        **_LABELS,
        "d": "di doe degreeofequivalence",
        "u_random": "urand randomuncertainty",
        "weight": "w wi",
        "u_reference": "uref ukcrv",
        "s": "skc transferterm",
        "u_stability": "ustab stability stabilityuncertainty",
    },
    key="d",
    required=(("lab",), ("d",), ("u_random",), ("weight",), ("u_reference",)),
)
