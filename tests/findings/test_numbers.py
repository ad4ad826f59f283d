import math

import pytest

from kcportal.figures import Scale
from kcportal.findings.numbers import as_given, beside, given_uncertainty, probability, uncertainty

MICRO = Scale.power(-6)


@pytest.mark.parametrize(
    ("value", "U", "scale", "printed"),
    [
        (1000.000123456, 2e-5, Scale(), ("1000.000123", "0.000020")),
        (-3.14159e-5, 4.44e-6, MICRO, ("−31.4", "4.4")),
        (-1e-9, 4.44e-6, MICRO, ("0.0", "4.4")),
        (1.234, 0.0996, Scale(), ("1.23", "0.10")),
        (0.125, 0.125, Scale(), ("0.13", "0.13")),
        (123456, 4560, Scale(), ("123500", "4600")),
        (12, 4560, Scale(), ("0", "4600")),
        (0.0042, 0.0017, Scale(-2, "%"), ("0.42", "0.17")),
        (6.62607015e-34, 1.2e-41, Scale(), ("6.62607015 × 10⁻³⁴", "1.2 × 10⁻⁴¹")),
        (0, 0, Scale(), ("0", "0")),
        (math.nan, math.nan, Scale(), ("", "")),
    ],
)
def test_U_has_two_digits_and_its_value_the_same_place(value, U, scale, printed):
    assert (beside(value, U, scale), uncertainty(U, scale)) == printed


@pytest.mark.parametrize(
    ("typed", "printed"),
    [("1.60", "1.60"), ("1,600", "1.600"), ("160e-2", "1.60"), (None, "1.6"), ("3.20", "1.6"), ("n/a", "1.6")],
)
def test_typed_digits_are_kept_only_if_they_are_the_number(typed, printed):
    assert as_given(1.6, Scale(), typed) == printed


def test_a_derived_uncertainty_does_not_show_its_whole_quotient():
    assert given_uncertainty(1e-5 / 1.96, MICRO) == "5.10"
    assert given_uncertainty(1.95e-6, MICRO) == "1.95"


def test_a_small_probability_is_not_printed_as_zero():
    assert [probability(p) for p in (1e-9, 0.0512)] == ["< 0.001", "0.051"]
