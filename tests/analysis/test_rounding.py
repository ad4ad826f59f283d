from math import nan

import pytest

from analysis import AnalysisError, decimal_places, rounded


@pytest.mark.parametrize(
    ("value", "expanded", "shown"),
    [
        (1.23456, 0.0996, ("1.23", "0.10")),
        (1.23456, 0.1, ("1.23", "0.10")),
        (2.675, 0.125, ("2.68", "0.13")),
        (-0.0004, 0.02, ("0.000", "0.020")),
        (123456, 4560, ("123500", "4600")),
        (1e9 + 0.123, 0.02, ("1000000000.123", "0.020")),
        (nan, 0.5, ("", "0.50")),
        (999.9998569, nan, ("999.9998569", "")),
        (-0.0, 0, ("0", "0")),
    ],
)
def test_u_has_two_digits_and_the_value_the_same_place(value, expanded, shown):
    assert rounded(value, expanded) == shown


def test_no_uncertainty_sets_no_place():
    with pytest.raises(AnalysisError, match="greater than zero"):
        decimal_places(0)
