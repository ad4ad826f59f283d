"""Corrections of a reported value to the protocol's conditions. Temperatures are in °C and wavelengths in nm."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from analysis.errors import require

NORMAL_TEMPERATURE = 20.0
NORMAL_PRESSURE = 101_325.0  # Pa
NORMAL_VAPOUR_PRESSURE = 0.5 * 2339.0  # Pa: 50 % of saturation at 20 °C
WAVELENGTHS = 200, 2000  # refuses micrometres and metres typed by mistake


@dataclass(frozen=True)
class Correction:
    """A corrected value and its standard uncertainty, beside the reported ones and what went into the correction."""

    name: str
    reported: float
    u_reported: float
    value: float
    u: float
    inputs: Mapping[str, float]

    def __post_init__(self) -> None:
        for field, number in {**self.inputs, "value": self.value, "u": self.u}.items():
            require(math.isfinite(number), field, f"{self.name}: {field} must be a finite number.")


def correct_temperature(
    value: float,
    u: float,
    *,
    temperature: float,
    reference_temperature: float,
    coefficient: float,
    u_coefficient: float = 0,
    u_temperature: float = 0,
    relative: bool = False,
) -> Correction:
    """value − β·Δt, with Δt = temperature − reference_temperature, and u² increased by (Δt·u(β))² + (β·u(t))².

    The coefficient β is in the value's unit per kelvin. If `relative` it is a fraction per kelvin, and the corrected
    value is value / (1 + β·Δt).

    >>> corrected = correct_temperature(0.5, 3e-4, temperature=25, reference_temperature=23, coefficient=1e-3,
    ...                                 u_coefficient=2e-4)
    >>> corrected.value, round(corrected.u, 9)
    (0.498, 0.0005)
    """
    excess = temperature - reference_temperature
    added = math.hypot(excess * u_coefficient, coefficient * u_temperature)
    inputs = {
        "temperature": temperature,
        "reference_temperature": reference_temperature,
        "coefficient": coefficient,
        "u_coefficient": u_coefficient,
        "u_temperature": u_temperature,
    }
    if not relative:
        return Correction("Temperature", value, u, value - coefficient * excess, math.hypot(u, added), inputs)
    factor = 1 + coefficient * excess
    require(factor > 0, "coefficient", "The relative temperature correction is 100 % or more. Check the coefficient.")
    corrected = value / factor
    return Correction("Temperature, relative", value, u, corrected, math.hypot(u, corrected * added) / factor, inputs)


def correct_condition(
    value: float,
    u: float,
    *,
    measured: float,
    reference: float,
    coefficient: float = 0,
    quadratic: float = 0,
    u_coefficient: float = 0,
    u_quadratic: float = 0,
    u_measured: float = 0,
) -> Correction:
    """value − α·Δ − β·Δ², for any condition, such as a voltage, that was Δ = measured − reference off its reference.

    α is the `coefficient` and β the `quadratic` one, in the value's unit over the condition's and over its square.
    Their errors and that of the condition are taken as independent, so u² grows by

        (Δ·u(α))² + (Δ²·u(β))² + ((α + 2βΔ)·u(measured))²

    >>> corrected = correct_condition(100, 3, measured=25, reference=23, coefficient=1, quadratic=0.5, u_quadratic=1)
    >>> corrected.value, corrected.u
    (96.0, 5.0)
    """
    excess = measured - reference
    slope = coefficient + 2 * quadratic * excess
    u_corrected = math.hypot(u, excess * u_coefficient, excess**2 * u_quadratic, slope * u_measured)
    inputs = {
        "measured": measured,
        "reference": reference,
        "coefficient": coefficient,
        "quadratic": quadratic,
        "u_coefficient": u_coefficient,
        "u_quadratic": u_quadratic,
        "u_measured": u_measured,
    }
    corrected = value - coefficient * excess - quadratic * excess**2
    return Correction("Condition", value, u, corrected, u_corrected, inputs)


def correct_quartz_wavelength(value: float, u: float, *, wavelength: float, reference_wavelength: float) -> Correction:
    """A quartz plate's optical rotation at another wavelength, by the dispersion formula of COOMET.PR-S2."""
    factor = quartz_rotation(reference_wavelength) / quartz_rotation(wavelength)
    inputs = {"wavelength": wavelength, "reference_wavelength": reference_wavelength}
    return Correction("Quartz rotation to another wavelength", value, u, value * factor, u * factor, inputs)


def correct_quartz_temperature(value: float, u: float, *, temperature: float, wavelength: float) -> Correction:
    """A quartz plate's optical rotation at 20 °C: value / (1 + γ·(t − 20)), with γ(λ) from COOMET.PR-S2, appendix A."""
    # Quartz changes its crystal form at 573 °C.
    require(-273.15 < temperature < 573, "temperature", "The temperature must be in °C, and one that quartz can have.")
    wavenumber = _wavenumber(wavelength)
    coefficient = 1.280924e-4 + 1.0852636e-5 * wavenumber - 9.0311692e-7 * wavenumber**2
    factor = 1 + coefficient * (temperature - NORMAL_TEMPERATURE)
    inputs = {"temperature": temperature, "wavelength": wavelength, "coefficient": coefficient}
    return Correction("Quartz rotation to 20 °C", value, u, value / factor, u / factor, inputs)


def correct_to_normal_air(value: float, u: float, *, wavelength: float) -> Correction:
    """An absolute refractive index made relative to air at 20 °C, 101325 Pa and 50 % humidity.

    >>> round(correct_to_normal_air(1.6676949, 1e-6, wavelength=632.8).value, 7)
    1.6672424
    """
    air = normal_air(wavelength)
    inputs = {"wavelength": wavelength, "air": air}
    return Correction("Refractive index to normal air", value, u, value / air, u / air, inputs)


def quartz_rotation(wavelength: float) -> float:
    """The specific rotation α(λ) of quartz, in degrees a millimetre, from COOMET.PR-S2, appendix A."""
    square = _wavenumber(wavelength) ** 2
    return -0.1963657 + 7.262667 * square + 0.1171867 * square**2 + 0.0019554 * square**3


def normal_air(wavelength: float) -> float:
    """The refractive index of normal air, by Edlén's formula as updated by Birch and Downs, Metrologia 31 (1994) 315.

    n − 1 is found for standard air, scaled to dry air at the temperature t and pressure p, and lowered for humidity.
    """
    square = _wavenumber(wavelength) ** 2
    t, p = NORMAL_TEMPERATURE, NORMAL_PRESSURE
    standard = 1e-8 * (8342.54 + 2406147 / (130 - square) + 15998 / (38.9 - square))
    dry = standard * p / 96095.43 * (1 + 1e-8 * (0.601 - 0.00972 * t) * p) / (1 + 0.003661 * t)
    return 1 + dry - 1e-10 * NORMAL_VAPOUR_PRESSURE * (3.7345 - 0.0401 * square)


def _wavenumber(wavelength: float) -> float:
    """In 1/µm."""
    shortest, longest = WAVELENGTHS
    require(shortest <= wavelength <= longest, "wavelength", f"The wavelength must be from {shortest} to {longest} nm.")
    return 1000 / wavelength
