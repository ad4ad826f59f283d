"""The names of columns, and the other headings that people give them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from .headings import Heading
from .units import RATIOS

UNCERTAINTIES = ("u", "U", "u_percent", "U_percent")
TEXT_COLUMNS = ("artefact", "point", "lab", "set", "unit", "included", "excluded")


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


_LABELS = {
    "artefact": """artefacts, artifact, artefact id, artifact id, sample, material, filter, specimen, transfer standard,
        artefakt, prüfling, probe, filtre, étalon""",
    "point": """measurement point, measuring point, wavelength, frequency, λ, messpunkt, wellenlänge, frequenz,
        longueur d onde, fréquence""",
    "lab": """labs, laboratory, laboratories, lab name, laboratory name, lab code, lab id, participant, participants,
        nmi, nmi di, institute, institution, laboratoire, labor, laboratorio, лаборатория, lab i,
        institut, teilnehmer""",
}

RESULTS = Vocabulary(
    headings={
        **_LABELS,
        "set": "loop, petal, travelling set, traveling set",
        "step": "visit",
        "value": """values, result, results, measured value, measured values, reported value, measurement result,
            mean value, mean, x, x i, valeur, wert, messwert, valor, значение, ergebnis, messergebnis, mittelwert,
            résultat""",
        "u": """u c, u i, u x, u xi, se, std unc, std u, standard u, standard unc, std uncertainty, standard error,
            standard uncertainty, standard uncertainties, combined standard uncertainty, total standard uncertainty,
            standardunsicherheit, standardmessunsicherheit, incertitude type""",
        # These say nothing of their coverage, or say that it is expanded. Either way they need a k.
        "U": """u 95, u exp, expanded u, exp unc, expanded unc, expanded uncertainty, uncertainty, uncertainties, unc,
            combined uncertainty, total uncertainty, measurement uncertainty, unsicherheit, messunsicherheit,
            erweiterte unsicherheit, erweiterte messunsicherheit, incertitude, incertitude élargie""",
        "u_percent": "",
        "U_percent": "",
        "k": "coverage factor, k factor, erweiterungsfaktor",
        "u_correlated": "u corr, correlated, correlated uncertainty",
        "u_a": "type a, u type a, type a uncertainty, type a standard uncertainty, typ a, unsicherheit typ a",
        "u_b": "type b, u type b, type b uncertainty, type b standard uncertainty, typ b, unsicherheit typ b",
        "dof": "df, nu, nu eff, ν, ν eff, v eff, degrees of freedom, effective degrees of freedom, freiheitsgrade",
        "included": "include, in kcrv, include in kcrv, included in kcrv",
        "excluded": "exclude",
        "n": "number of measurements, anzahl der messungen, anzahl messungen, nombre de mesures",
        "temperature": "temp, temperatur, température",
        "unit": "units, einheit, unité",
    },
    key="value",
    required=(("lab",), ("value",), UNCERTAINTIES),
)

LINKS = Vocabulary(
    headings={
        **_LABELS,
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
