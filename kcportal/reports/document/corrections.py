"""The corrections that were applied: their formulas, and each value before and after with what went in."""

from collections.abc import Sequence
from string import ascii_lowercase

from analysis.corrections import NORMAL_PRESSURE, NORMAL_TEMPERATURE, NORMAL_VAPOUR_PRESSURE
from kcportal.comparisons.protocol import ANY_CONDITION, CORRECTION_TITLES
from kcportal.documents import Block, Column, Emphasis, Equation, Heading, Ref, Source, Table
from kcportal.findings.layout import FilledColumn, table
from kcportal.findings.words import phrase, say
from kcportal.record.measurand import labelled
from kcportal.record.words import Words

from ..material.structs import CorrectedValue
from .parts import number

QUARTZ = Source(
    "source-quartz",
    "COOMET.PR-S2, Supplementary comparison: angle of rotation of plane of polarization, final report, 2018.",
)
AIR = Source(
    "source-air",
    (
        "K. P. Birch and M. J. Downs, An updated Edlén equation for the refractive index of air, ",
        Emphasis("Metrologia"),
        " 30 (1993) 155–162, and its correction, ",
        Emphasis("Metrologia"),
        " 31 (1994) 315–316.",
    ),
)
SOURCES = {"quartz-temperature": QUARTZ, "quartz-wavelength": QUARTZ, "normal-air": AIR}
FORMULAS: dict[str, list[Block]] = {
    ANY_CONDITION: [
        say(
            "For each condition `q` that was corrected to its reference `q_0`, with the coefficients `α` and `β` in "
            "the unit of the value over that of the condition and over its square, and with independent uncertainties:"
        ),
        Equation("correction-conditions"),
    ],
    "temperature": [
        say("The value changes by `β` for each kelvin between the temperature `t` and the reference `t_0`:"),
        Equation("correction-temperature"),
    ],
    "quartz-temperature": [
        say("With the temperature `t` in °C and the wavelength `λ` in µm {}, and `u` in proportion,", Ref(QUARTZ.key)),
        Equation("correction-quartz-temperature"),
    ],
    "quartz-wavelength": [
        say("From the wavelength `λ` to `λ_0`, both in µm {}, with `u` in proportion,", Ref(QUARTZ.key)),
        Equation("correction-quartz-wavelength"),
        Equation("quartz-dispersion"),
    ],
    "normal-air": [
        say(
            "The value and `u` are divided by the refractive index of air {} at the wavelength `λ` in µm, for `t` = {} "
            "°C, the pressure `p` = {} Pa and the pressure of water vapour `f` = {} Pa:",
            Ref(AIR.key),
            f"{NORMAL_TEMPERATURE:g}",
            f"{NORMAL_PRESSURE:g}",
            f"{NORMAL_VAPOUR_PRESSURE:g}",
        ),
        Equation("correction-air"),
        Equation("normal-air"),
        Equation("standard-air"),
    ],
}
INPUTS = {
    "temperature": "`t` (°C)",
    "reference_temperature": "`t_0` (°C)",
    "u_temperature": "`u`(`t`) (K)",
    "coefficient": "`β`",
    "u_coefficient": "`u`(`β`)",
    "wavelength": "`λ` (nm)",
    "reference_wavelength": "`λ_0` (nm)",
}
CONDITION_INPUTS = {
    "measured": "`q`",
    "u_measured": "`u`(`q`)",
    "reference": "`q_0`",
    "coefficient": "`α`",
    "u_coefficient": "`u`(`α`)",
    "quadratic": "`β`",
    "u_quadratic": "`u`(`β`)",
}


def _formulas_of(row: CorrectedValue) -> set[str]:
    """The keys in `FORMULAS` of this value's corrections. The corrections to all conditions share one formula."""
    return {name if name in FORMULAS else ANY_CONDITION for name in row.applied}


def _letters(rows: Sequence[CorrectedValue]) -> dict[str, str]:
    """A letter for each correction that anyone used, in the order in which corrections are applied."""
    used: set[str] = set()
    for row in rows:
        used |= _formulas_of(row)
    in_order = [name for name in FORMULAS if name in used]
    return dict(zip(in_order, ascii_lowercase, strict=False))


def sources(rows: Sequence[CorrectedValue]) -> list[Source]:
    return [SOURCES[name] for name in _letters(rows) if name in SOURCES]


def described(rows: Sequence[CorrectedValue], unit: str, words: Words) -> list[Block]:
    """The formula of each correction that was used, and the tables of the values. Empty if none was corrected."""
    if not rows:
        return []
    letters = _letters(rows)
    order = " Several are applied in the order of their letters." if len(letters) > 1 else ""
    blocks: list[Block] = [say("A correction turns the reported value `y` into `y_0`.{}", order)]
    for name, letter in letters.items():
        blocks += [Heading(f"({letter}) {words.say(CORRECTION_TITLES[name])}"), *FORMULAS[name]]
    if any(row.conditions for row in rows):
        blocks.append(_conditions_table(rows))
    return [*blocks, _values_table(rows, letters, unit)]


def _whose(rows: Sequence[CorrectedValue]) -> list[FilledColumn]:
    """The first three columns of both tables, which say whose value a line is about."""
    return [
        (Column("Laboratory"), [row.lab for row in rows]),
        (Column("Step"), [str(row.step) for row in rows]),
        (Column("Measurand"), [row.measurand for row in rows]),
    ]


def _conditions_table(rows: Sequence[CorrectedValue]) -> Table:
    """A line for each value and each condition that it was corrected to."""
    values, conditions, inputs = [], [], []
    for row in rows:
        for name, condition in row.conditions.items():
            values.append(row)
            conditions.append(condition)
            inputs.append(row.applied[name])
    fields = _whose(values)
    fields.append((Column("Condition"), conditions))
    for key, symbol in CONDITION_INPUTS.items():
        cells = [number(given.get(key, "")) for given in inputs]
        fields.append((Column(phrase(symbol), number=True), cells))
    return table("conditions-table", "The conditions and coefficients of the corrections.", fields, stub=4)


def _values_table(rows: Sequence[CorrectedValue], letters: dict[str, str], unit: str) -> Table:
    """A line for each value: the letters of its corrections, what went into them, and the value before and after."""

    def column(symbol: str, group: str = "") -> Column:
        return Column(phrase(symbol + "{}", labelled("", unit)), number=True, group=group)

    applied = []
    for row in rows:
        formulas = _formulas_of(row)
        applied.append(", ".join(letter for name, letter in letters.items() if name in formulas))
    fields = _whose(rows)
    fields.append((Column("By"), applied))
    for key, symbol in INPUTS.items():
        fields.append((Column(phrase(symbol), number=True), [_input(row, key) for row in rows]))
    fields += [
        (column("`y`", "Reported"), [number(row.reported) for row in rows]),
        (column("`y_0`", "Corrected"), [number(row.corrected) for row in rows]),
        (column("`u`", "Corrected"), [number(row.u) for row in rows]),
    ]
    return table("corrections-table", "Values before and after their corrections.", fields, stub=3)


def _input(row: CorrectedValue, key: str) -> str:
    """The cell of one input, such as the temperature. Two corrections of a value may each have been given their own."""
    different: list[str] = []
    for name in FORMULAS:
        given = number(row.applied.get(name, {}).get(key, ""))
        if given and given not in different:
            different.append(given)
    return "; ".join(different)
