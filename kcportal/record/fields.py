"""The fields of a result.

The reader of files, the grid, the API, the snapshot, the workbook and results.csv all take their columns from `FIELDS`.
To add one, see "Adding a result field" in docs/architecture.md.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from analysis import Results

FieldKind = Literal[
    "text",
    "flag",  # true or false
    "date",  # kept as text, in ISO form
    "number",
    "count",  # a whole number, 1 or more
    "factor",  # greater than zero
    "uncertainty",  # not negative; stated in the value's unit or in per cent of the value
    "dof",  # degrees of freedom: greater than zero, and may be infinite
]
# The extra fields that one result gives, by name. An uncertainty among them is standard, in the unit of the value.
Extras = Mapping[str, str | float | Decimal]


@dataclass(frozen=True)
class Field:
    """One thing that can be said of a result.

    Attributes:
        name: in files, in the API and in stored JSON, so it is never changed.
        title: in forms and messages.
        headings: what else a file may call it, with commas between. None if it is not read from files.
        pasted: further headings that only a block pasted into the grid may have. They are too vague for a file, but
            whoever pastes sees where each number lands.
        default: what the evaluation takes where it is not given. None leaves that to `analysis.Results`.
        line: its place in tables A.2 and A.3, where a laboratory types it. Such a field is one of `Entry` too.
        asked: which of those tables ask for it: all, the full ones with a budget, or those for expanded
            uncertainties. The others show it only once it is filled.
        help: for the API's reference.
        evaluated: it is a column of `analysis.Results`.
        optional: results.csv and the workbook have that column only if a row differs from its default.
        extra: it has no code of its own. It is read as its kind says, and travels in the `extras` of each row.
        effect: for an evaluated field that the report's equations and the workbook's formulas do not know, a sentence
            on what the statistics do with it. Where it is given, the report prints that and its values, and the
            workbook holds numbers only.
    """

    name: str
    title: str
    kind: FieldKind
    headings: str | None = ""
    pasted: str = ""
    default: object = None
    line: int | None = None
    asked: Literal["always", "full", "expanded", "never"] = "never"
    help: str = ""
    evaluated: bool = False
    optional: bool = False
    extra: bool = False
    effect: str = ""

    @property
    def api_name(self) -> str:
        return "uncertainty" if self.name == "total" else self.name

    @property
    def file_headings(self) -> str:
        """What a file may call it besides its name. The workbook heads it with its title, and must read back."""
        listed = [self.headings, self.title.casefold() if self.extra else ""]
        return ", ".join(heading for heading in listed if heading)

    @property
    def pasted_headings(self) -> list[str]:
        """All that a block pasted into the grid may call it."""
        listed = f"{self.name}, {self.file_headings}, {self.pasted}".split(",")
        return [heading.strip() for heading in listed if heading.strip()]


# In the order of the columns of results.csv.
_TABLE = (
    Field(
        "artefact", "Artefact", "text", default="", evaluated=True,
        headings="""artefacts, artifact, artefact id, artifact id, sample, material, filter, specimen,
            transfer standard, artefakt, prüfling, probe, filtre, étalon, échantillon, muestra, campione, образец,
            analyte, analyt, analito, element, élément, elemento, measurand, compound, nuclide, messgrösse,
            mesurande""",
    ),
    Field(
        "point", "Point", "text", default="", evaluated=True,
        headings="""measurement point, measuring point, wavelength, frequency, λ, messpunkt, wellenlänge, frequenz,
            longueur d onde, fréquence, punkt, punto, ponto, frecuencia, longitud de onda, точка, частота""",
    ),
    Field("set", "Set", "text", default="", evaluated=True, headings="loop, petal, travelling set, traveling set"),
    Field("step", "Step", "number", default=1, evaluated=True, headings="visit"),
    Field(
        "lab", "Laboratory", "text", evaluated=True,
        headings="""labs, laboratory, laboratories, lab name, laboratory name, lab code, lab id, participant,
            participants, nmi, nmi di, institute, institution, laboratoire, labor, laboratorio, лаборатория, lab i,
            institut, teilnehmer, laboratorium, laboratório, participante, instituto, участник, 实验室""",
    ),
    Field(
        "value", "Value", "number", evaluated=True, line=1, asked="always", help="In the protocol's unit.",
        headings="""values, result, results, measured value, measured values, reported value, measurement result,
            mean value, mean, x, x i, valeur, wert, messwert, valor, значение, ergebnis, messergebnis, mittelwert,
            résultat, resultado, valore, risultato, valeur mesurée, результат, 测量值, 测量结果""",
    ),
    # A form has one total uncertainty, stated as the protocol says. A file says by its heading which of four it has.
    Field(
        "total", "Total uncertainty", "uncertainty", headings=None, line=6, asked="always",
        help="The total, in the form that `reporting` states.",
        pasted="total uncertainty, uncertainty, combined, u, u c, u total",
    ),
    Field(
        "u", "Standard uncertainty u", "uncertainty", evaluated=True,
        headings="""u c, u i, u x, u xi, se, std unc, std u, standard u, standard unc, std uncertainty, standard error,
            standard uncertainty, standard uncertainties, combined standard uncertainty, total standard uncertainty,
            standardunsicherheit, standardmessunsicherheit, incertitude type, incertidumbre típica,
            incertidumbre estándar, incertezza tipo, incerteza padrão, стандартная неопределенность, 标准不确定度""",
    ),
    # These headings say nothing of their coverage, or say that it is expanded. Either way they need a k.
    Field(
        "U", "Expanded uncertainty U", "uncertainty",
        headings="""u 95, u exp, expanded u, exp unc, expanded unc, expanded uncertainty, uncertainty, uncertainties,
            unc, combined uncertainty, total uncertainty, measurement uncertainty, unsicherheit, messunsicherheit,
            erweiterte unsicherheit, erweiterte messunsicherheit, incertitude, incertitude élargie, incertidumbre,
            incertidumbre expandida, incertezza, incertezza estesa, incerteza, incerteza expandida, неопределенность,
            расширенная неопределенность, 扩展不确定度""",
    ),
    Field(
        "k", "Coverage factor", "factor", line=7, asked="expanded",
        help="The coverage factor, if the uncertainty is expanded.",
        headings="coverage factor, k factor, erweiterungsfaktor, facteur d élargissement, factor de cobertura",
    ),
    Field("u_percent", "u in per cent", "uncertainty"),
    Field("U_percent", "U in per cent", "uncertainty"),
    Field(
        "u_a", "Type A uncertainty", "uncertainty", line=4, asked="full", help="Type A.",
        pasted="random, random part",
        headings="type a, u type a, type a uncertainty, type a standard uncertainty, typ a, unsicherheit typ a",
    ),
    Field(
        "u_b", "Type B uncertainty", "uncertainty", line=5, asked="full", help="Type B.", pasted="total type b",
        headings="type b, u type b, type b uncertainty, type b standard uncertainty, typ b, unsicherheit typ b",
    ),
    Field(
        "u_correlated", "Correlated uncertainty", "uncertainty", evaluated=True, line=9,
        help="The part that all your visits share, if no budget gives it.",
        headings="u corr, correlated, correlated uncertainty",
    ),
    Field(
        "dof", "Degrees of freedom", "dof", evaluated=True, line=8, asked="full",
        help="Degrees of freedom: a number, or `inf`.",
        headings="df, nu, nu eff, ν, ν eff, v eff, degrees of freedom, effective degrees of freedom, freiheitsgrade",
        pasted="v",
    ),
    Field(
        "dof_b", "Degrees of freedom of Type B", "dof", headings=None, line=10, asked="full",
        help="Degrees of freedom of Type B.",
        pasted="degrees of freedom, dof, df, v, nu, ν, freiheitsgrade",
    ),
    Field(
        "included", "Included", "flag", default=True, evaluated=True,
        headings="include, in kcrv, include in kcrv, included in kcrv",
    ),
    Field("excluded", "Excluded", "flag", headings="exclude"),
    Field(
        "n", "Number of measurements", "count", line=2, asked="full", help="The number of measurements.",
        headings="number of measurements, anzahl der messungen, anzahl messungen, nombre de mesures",
        pasted="measurements, repeats",
    ),
    Field("temperature", "Temperature", "number", line=3, asked="full", headings="temp, temperatur, température"),
    Field("unit", "Unit", "text", default="", evaluated=True, optional=True, headings="units, einheit, unité"),
    Field(
        "date", "Date of measurement", "date", default="", evaluated=True, optional=True, extra=True, line=12,
        help="The middle of the measurement, as in 2024-03-31.",
        headings="measurement date, date of measurement, mean date, datum, messdatum, date de mesure",
    ),
    Field(
        "u_transfer", "Transfer uncertainty", "uncertainty", default=0, evaluated=True, optional=True, extra=True,
        line=13, help="For the item's inhomogeneity or instability. It is no part of the total.",
        headings="transfer uncertainty, u trans",
    ),
    Field("variant", "Variant", "text", default="", evaluated=True, optional=True, extra=True, headings="variante"),
)  # fmt: skip

FIELDS = {field.name: field for field in _TABLE}
FILE_FIELDS = [field for field in _TABLE if field.headings is not None]
FORM_FIELDS = sorted((field for field in _TABLE if field.line), key=lambda field: field.line or 0)
EVALUATED_FIELDS = [field for field in _TABLE if field.evaluated]
EXTRA_FIELDS = [field for field in _TABLE if field.extra]


def as_results(rows: Sequence[Any]) -> "Results":
    """The rows of a file or of a comparison as the columns that the statistics take. Other fields stay behind."""
    from analysis import Results  # numpy takes a while to load, and reading a file does not need it

    columns: dict[str, Any] = {}
    for field in EVALUATED_FIELDS:
        if field.extra:
            columns[field.name] = [row.extras.get(field.name, field.default) for row in rows]
        else:
            columns[field.name] = [getattr(row, field.name, field.default) for row in rows]
    return Results(**columns)


def as_columns(results: "Results", extras: Sequence[Extras] = ()) -> dict[str, list[Any]]:
    """The columns of a results table, by name: those that were evaluated, then the extra ones that any row gives."""
    columns = {}
    for field in EVALUATED_FIELDS:
        column = getattr(results, field.name)
        cells = list(column) if isinstance(column, tuple) else column.tolist()
        if not field.optional or any(cell != field.default for cell in cells):
            columns[field.name] = cells
    for field in EXTRA_FIELDS:
        if not field.evaluated and any(field.name in given for given in extras):
            columns[field.name] = [given.get(field.name) for given in extras]
    return columns


def fields_with_effect(results: "Results") -> list[Field]:
    """Those that declare an `effect`, and that any of these results gives."""
    found = []
    for field in EVALUATED_FIELDS:
        if field.effect and any(cell != field.default for cell in getattr(results, field.name)):
            found.append(field)
    return found
