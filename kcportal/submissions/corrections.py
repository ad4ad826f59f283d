"""The corrections to the protocol's conditions that a protocol may allow. They are applied in this order."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass

from msgspec.structs import replace

import analysis
from analysis.corrections import correct_condition
from kcportal.comparisons.protocol import CORRECTION_TITLES, TEMPERATURE, Condition, Point, Protocol
from kcportal.record.measurand import labelled

from .content import ArtefactTable, Content, Entry
from .layout import Layout, Sheet

OPTIONAL_INPUTS = ("u_coefficient", "u_temperature", "quadratic", "u_quadratic", "u_measured")


@dataclass(frozen=True)
class CorrectionType:
    title: str
    function: Callable[..., analysis.Correction]
    inputs: dict[str, str]  # the label of each keyword of the function
    needs_temperature: bool = False  # that of the measurement, from the table of results


CORRECTIONS = {
    "temperature": CorrectionType(
        CORRECTION_TITLES["temperature"],
        analysis.correct_temperature,
        {
            "reference_temperature": "Reference temperature (°C)",
            "coefficient": "Change of the value per kelvin",
            "u_coefficient": "Standard uncertainty of that change",
            "u_temperature": "Standard uncertainty of the temperature (K)",
        },
        needs_temperature=True,
    ),
    "quartz-temperature": CorrectionType(
        CORRECTION_TITLES["quartz-temperature"],
        analysis.correct_quartz_temperature,
        {"wavelength": "Wavelength of the measurement (nm)"},
        needs_temperature=True,
    ),
    "quartz-wavelength": CorrectionType(
        CORRECTION_TITLES["quartz-wavelength"],
        analysis.correct_quartz_wavelength,
        {"wavelength": "Wavelength of the measurement (nm)", "reference_wavelength": "Reference wavelength (nm)"},
    ),
    "normal-air": CorrectionType(
        CORRECTION_TITLES["normal-air"], analysis.correct_to_normal_air, {"wavelength": "Wavelength (nm)"}
    ),
}


# One for each of the protocol's conditions, named "condition-" and its key. The API gives the two parts apart.
CONDITION = "condition"
TO_A_CONDITION = CorrectionType(
    "To a condition that has left the protocol",
    correct_condition,
    {
        "measured": "Condition as measured",
        "u_measured": "Its standard uncertainty",
        "reference": "Condition to correct to",
        "coefficient": "Linear coefficient α",
        "u_coefficient": "Standard uncertainty of α",
        "quadratic": "Quadratic coefficient β",
        "u_quadratic": "Standard uncertainty of β",
    },
)


def is_correction(name: str) -> bool:
    return name in CORRECTIONS or is_to_a_condition(name)


def is_to_a_condition(name: str) -> bool:
    return bool(re.fullmatch(r"condition-[\w-]{1,40}", name))


def type_of(name: str) -> CorrectionType:
    return CORRECTIONS.get(name, TO_A_CONDITION)


def in_order(names: Iterable[str]) -> list[str]:
    """As they are applied. Those to conditions only add terms, so their order among themselves does not matter."""
    names = set(names)
    to_conditions = sorted(names - CORRECTIONS.keys())
    return to_conditions + [name for name in CORRECTIONS if name in names]


def allowed_by(protocol: Protocol) -> list[str]:
    to_conditions = [condition.correction for condition in protocol.corrected_conditions]
    return to_conditions + [name for name in CORRECTIONS if name in protocol.corrections]


def condition_of(name: str, protocol: Protocol) -> Condition | None:
    return next((condition for condition in protocol.conditions if condition.correction == name), None)


def title_of(name: str, protocol: Protocol) -> str:
    if condition := condition_of(name, protocol):
        return f"{labelled(condition.name, condition.unit)}, by linear and quadratic coefficients"
    return type_of(name).title


def input_units(name: str, protocol: Protocol, value_unit: str) -> dict[str, str]:
    """The units of the inputs of a correction to a condition. The labels of other corrections hold their own."""
    condition = condition_of(name, protocol)
    if condition is None:
        return {}
    linear, quadratic = condition.coefficient_units(value_unit)
    units = dict.fromkeys(("measured", "u_measured", "reference"), condition.unit)
    return units | {"coefficient": linear, "u_coefficient": linear, "quadratic": quadratic, "u_quadratic": quadratic}


def applied_at(table: ArtefactTable, point: str) -> Iterator[tuple[str, dict[str, str]]]:
    """The name and inputs of each correction of a point. One with no inputs there is not applied there."""
    for name in in_order(table.corrections):
        inputs = table.corrections[name].get(point)
        if inputs:
            yield name, inputs


def all_inputs(table: ArtefactTable, point: str) -> dict[str, dict[str, str]]:
    """By the name of each correction that is applied: its own inputs, and the measured temperature if it needs that."""
    measured = {"temperature": table.counted.get(point, Entry()).temperature}
    found = {}
    for name, inputs in applied_at(table, point):
        found[name] = inputs | measured if type_of(name).needs_temperature else inputs
    return found


def correct(table: ArtefactTable, point: str, value: float, u: float) -> tuple[float, float]:
    """A value and its standard uncertainty after each of the point's corrections in turn."""
    for name, inputs in all_inputs(table, point).items():
        corrected = type_of(name).function(value, u, **{keyword: float(text) for keyword, text in inputs.items()})
        value, u = corrected.value, corrected.u
    return value, u


def _known_of_condition(condition: Condition, content: Content, sheet: Sheet, point: Point) -> dict[str, str]:
    """Nothing where the pilot gave no coefficients, so that the correction is not applied there."""
    coefficients = sheet.artefact.condition_coefficients.get(condition.key, {}).get(point.key)
    if not coefficients:
        return {}
    measured = content.facility.conditions.get(condition.key, "")
    if condition.key == TEMPERATURE:
        measured = content.table(sheet.key).counted.get(point.key, Entry()).temperature or measured
    known = {"measured": measured, "reference": condition.nominal, **coefficients}
    return {keyword: text for keyword, text in known.items() if text}


def _known_inputs(name: str, protocol: Protocol, content: Content, sheet: Sheet, point: Point) -> dict[str, str]:
    """What the protocol and the pilot's list of artefacts say, for the laboratory to check and complete."""
    if condition := condition_of(name, protocol):
        return _known_of_condition(condition, content, sheet, point)
    temperature = protocol.condition(TEMPERATURE)
    coefficient = sheet.artefact.temperature_coefficients.get(point.key, {})
    wavelength = re.fullmatch(r"([0-9]+(?:\.[0-9]+)?) ?nm", point.label)
    # A correction of wavelength leads to the point's wavelength. The others are made at it.
    role = "reference_wavelength" if name == "quartz-wavelength" else "wavelength"
    known = {
        "reference_temperature": temperature.nominal if temperature else None,
        "coefficient": coefficient.get("value"),
        "u_coefficient": coefficient.get("u"),
        role: wavelength[1] if wavelength else None,
    }
    inputs = {}
    for keyword in type_of(name).inputs:
        if text := known.get(keyword):
            inputs[keyword] = text
    return inputs


def with_corrections(layout: Layout, content: Content, names: Collection[str]) -> Content:
    """The content with these corrections and no others, for every artefact. A new one starts from what is known."""
    tables = {}
    for sheet in layout.sheets:
        table = content.table(sheet.key)
        corrections = {}
        for name in names:
            known = {point.key: _known_inputs(name, layout.protocol, content, sheet, point) for point in sheet.points}
            corrections[name] = table.corrections.get(name, known)
        tables[sheet.key] = replace(table, corrections=corrections)
    return replace(content, artefacts=tables)
