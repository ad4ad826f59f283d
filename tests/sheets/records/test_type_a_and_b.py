"""A table with Type A and Type B, but no total."""

import pytest

from tests.sheets.reading import refusal, triples, warnings


@pytest.mark.parametrize(
    "table",
    [
        "Lab,Value,Type A,Type B\nA,200,0.3,0.4",
        "Lab,Value,Type A / %,Type B / %\nA,200,0.15,0.2",
        "Lab,Value / g,Type A / mg,Type B / %\nA,200,300,0.2",
        "Lab,Value,Type A (k=2),Type B (k=2)\nA,200,0.6,0.8",
        "Lab,Value,Type A,Type B\nA,200,0,0.5",
    ],
)
def test_their_sum_in_quadrature_is_the_total(table):
    assert triples(table) == [("A", 200, 0.5)]
    assert "taken as Type A and Type B in quadrature" in warnings(table)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("Lab,Value,Type A\nA,200,0.3", "no column for the uncertainty"),
        ("Lab,Value,Type A,Type B\nA,200,0.3,", "missing"),
        ("Lab,Value,Type A,Type B\nA,200,0,0", "standard uncertainty of 0"),
        ("Lab,Value,Type A / %,Type B\nA,200,0.3,0.4", "both Type A and Type B"),
        ("Uncertainties in 10^-6\nLab,Value,Type A,Type B\nA,200,3,4", "gives a scale that no heading has"),
    ],
)
def test_a_doubt_about_a_part_is_refused(table, cause):
    assert cause in str(refusal(table))


def test_a_column_k_is_not_applied_to_the_parts():
    table = "Lab,Value,Type A,Type B,k\nA,200,0.3,0.4,2"
    assert triples(table) == [("A", 200, 0.5)]
    assert "It is taken as standard" in warnings(table)
