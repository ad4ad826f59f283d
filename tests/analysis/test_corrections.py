import math

import pytest

from analysis import (
    AnalysisError,
    correct_quartz_temperature,
    correct_quartz_wavelength,
    correct_temperature,
    correct_to_normal_air,
)
from analysis.corrections import quartz_rotation

WARM = {"temperature": 25, "reference_temperature": 23}


def test_temperature_adds_the_uncertainties_of_coefficient_and_thermometer():
    corrected = correct_temperature(10, 12, **WARM, coefficient=-2, u_coefficient=1.5, u_temperature=2)
    assert (corrected.reported, corrected.u_reported, corrected.value, corrected.u) == (10, 12, 14, 13)
    assert corrected.inputs["coefficient"] == -2


def test_a_relative_temperature_coefficient():
    corrected = correct_temperature(-102, 0.0, **WARM, coefficient=0.01, u_coefficient=1e-6, relative=True)
    assert corrected.value == pytest.approx(-100)
    assert corrected.u == pytest.approx(102 / 1.02 - 102 / 1.020002, rel=1e-5)


def test_quartz_to_another_wavelength():
    assert (round(quartz_rotation(632.8), 5), round(quartz_rotation(546.1), 5)) == (18.70182, 25.54794)
    corrected = correct_quartz_wavelength(25.54794, 2.554794, wavelength=546.1, reference_wavelength=632.8)
    assert (corrected.value, corrected.u) == pytest.approx((18.70182, 1.870182))


def test_quartz_to_20_degrees():
    corrected = correct_quartz_temperature(30, 0.001, temperature=22, wavelength=632.8)
    assert corrected.value == pytest.approx(30 / (1 + 2 * 1.42987e-4), rel=1e-9)


def test_normal_air():
    corrected = correct_to_normal_air(1.6676949, 1e-6, wavelength=632.8)
    assert (round(corrected.inputs["air"], 7), round(corrected.value, 7)) == (1.0002714, 1.6672424)


def test_bad_inputs_are_refused():
    with pytest.raises(AnalysisError, match="from 200 to 2000 nm"):
        correct_to_normal_air(1.5, 1e-6, wavelength=0.6328)
    with pytest.raises(AnalysisError, match="coefficient must be a finite number"):
        correct_temperature(1, 1, **WARM, coefficient=math.nan)
    with pytest.raises(AnalysisError, match="100 % or more"):
        correct_temperature(1, 1, **WARM, coefficient=-0.5, relative=True)
