"""The corrections to the protocol's conditions that a protocol may allow. They are applied in this order."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass

from msgspec.structs import replace

import analysis
from kcportal.comparisons.protocol import CORRECTION_TITLES, TEMPERATURE, Point, Protocol

from .content import ArtefactTable, Content, Entry
from .layout import Layout, Sheet

OPTIONAL_INPUTS = ("u_coefficient", "u_temperature")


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


def applied_at(table: ArtefactTable, point: str) -> Iterator[tuple[str, dict[str, str]]]:
    """The name and inputs of each correction of a point. One with no inputs there is not applied there."""
    for name in CORRECTIONS:
        inputs = table.corrections.get(name, {}).get(point)
        if inputs:
            yield name, inputs


def all_inputs(table: ArtefactTable, point: str) -> dict[str, dict[str, str]]:
    """By the name of each correction that is applied: its own inputs, and the measured temperature if it needs that."""
    measured = {"temperature": table.counted.get(point, Entry()).temperature}
    return {
        name: inputs | measured if CORRECTIONS[name].needs_temperature else inputs
        for name, inputs in applied_at(table, point)
    }


def correct(table: ArtefactTable, point: str, value: float, u: float) -> tuple[float, float]:
    """A value and its standard uncertainty after each of the point's corrections in turn."""
    for name, inputs in all_inputs(table, point).items():
        corrected = CORRECTIONS[name].function(value, u, **{keyword: float(text) for keyword, text in inputs.items()})
        value, u = corrected.value, corrected.u
    return value, u


def _known_inputs(name: str, protocol: Protocol, sheet: Sheet, point: Point) -> dict[str, str]:
    """What the protocol and the pilot's list of artefacts say, for the laboratory to check and complete."""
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
    return {keyword: text for keyword in CORRECTIONS[name].inputs if (text := known.get(keyword))}


def with_corrections(layout: Layout, content: Content, names: Collection[str]) -> Content:
    """The content with these corrections and no others, for every artefact. A new one starts from what is known."""
    tables = {}
    for sheet in layout.sheets:
        table = content.table(sheet.key)
        corrections = {}
        for name in names:
            known = {point.key: _known_inputs(name, layout.protocol, sheet, point) for point in sheet.points}
            corrections[name] = table.corrections.get(name, known)
        tables[sheet.key] = replace(table, corrections=corrections)
    return replace(content, artefacts=tables)
