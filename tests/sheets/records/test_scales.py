from decimal import Decimal

import pytest

from tests.sheets.reading import read, refusal, triples, warnings


@pytest.mark.parametrize(
    ("value", "uncertainty", "u"),
    [
        *[("Value", name, 4) for name in ("u", "u(x)", "u_c", "Std. unc.", "STANDARD UNCERTAINTY", "U (k=1)", "u (±)")],
        *[("Value (x)", name, 4) for name in ("Uncertainty (standard)", "Combined standard uncertainty, u_c", "u / 1")],
        *[("Value", name, 2) for name in ("U (k=2)", "u (k = 2)", "Uncertainty (2σ)", "U95 (k=2,0)", "U (95 %, k=2)")],
        *[("Value", name, 4e-6) for name in ("u × 10^6", "u / 10⁻⁶", "u (×10⁻⁶)", "10⁶ u", "u [1e-6]", "u in 10-6")],
        ("Value", "u x 1000", 4e-3),
        ("Value", "u / 10³", 4000),
        *[("Value", name, 8) for name in ("u_percent", "u / %", "u (%)", "Relative standard uncertainty in per cent")],
        *[("Value", name, 4) for name in ("U (k=2) / %", "U / % (k=2)", "Expanded uncertainty U, k=2, %")],
        *[("Value / g", name, 8e-4) for name in ("u (ppm)", "u_rel / 10^-6")],
        ("Value", "relative u / ppm", 8e-4),
        ("Value / g", "u", 4),
        ("Value / g", "u / mg", 4e-3),
        ("Value [mg/kg]", "u [µg/kg]", 4e-3),
        ("Value / ″", "u / 10^-3 ″", 4e-3),
        ("Value / ppm", "u / ppm", 4),
        ("Value / %", "absolute u / %", 4),
        ("Value / %", "u_percent", 8),
    ],
)
def test_headings_that_are_understood(value, uncertainty, u):
    assert triples(f"lab;{value};{uncertainty}\nA;-200;4") == [("A", -200, u)]


@pytest.mark.parametrize(
    ("value", "uncertainty", "cause"),
    [
        *[("value", name, "No coverage factor") for name in ("U", "Uncertainty", "U / %", "U (95 %)", "u (95 %)")],
        *[("value", name, "both ways") for name in ("u × 10^-6", "u (×10^6)", "u (10^6)", "u / 10^-3 / 10^-3")],
        ("value", "Standard uncertainty (k=2)", "has k = 1"),
        ("value", "U (k=0)", "not a coverage factor"),
        ("value", "u (ppm)", "a fraction of each value"),
        ("value / %", "u / %", "a fraction of each value"),
        ("value", "relative u", "a fraction or per cent"),
        ("value", "u / mg", "values have no unit"),
        ("value", "u/x", "values have no unit"),
        ("value / g", "u / mm", "one unit"),
        ("value / g", "u / 10^-6", "no unit"),
        ("value / 10^-6", "u", "both headings"),
        ("value / 10^400", "u / 10^400", "beyond what can be computed"),
    ],
)
def test_headings_that_leave_a_doubt(value, uncertainty, cause):
    assert cause in str(refusal(f"lab;{value};{uncertainty}\nA;200;4"))


def test_a_power_of_ten_applies_to_the_value_too():
    sheet = read("lab;value / 10^-3 V;u / 10^-6 V\nA;1,50;4")
    assert (str(sheet.rows[0].value), sheet.rows[0].u, sheet.unit) == ("0.00150", Decimal("4e-6"), "V")


@pytest.mark.parametrize(
    ("name", "heading", "u"), [("u", "σ / mg", 4), ("u_percent", "σ", 8), ("u_percent", "σ/ppm", 8e-4)]
)
def test_mapping_settles_a_doubt(name, heading, u):
    assert triples(f"lab;value;{heading}\nA;200;4", columns={name: heading}) == [("A", 200, u)]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("A;1;2 %\nB;1;2", "Some of its cells are in per cent"),
        ("A;92 %;0,001", "this column does not say so"),
        ("A;92 %;0,1 %", "a fraction of each value"),
        ("A;0;2 %", "standard uncertainty of 0"),
    ],
)
def test_per_cent_in_cells(rows, cause):
    assert cause in str(refusal(f"lab;value;u\n{rows}"))


@pytest.mark.parametrize("title", ["All values × 10^-6", "% of the value for u", "u in units of 1e-6"])
def test_a_scale_in_a_title_is_not_ignored(title):
    assert "gives a scale that no heading has" in str(refusal(f"{title}\nlab;value;u\nA;1;2"))


@pytest.mark.parametrize(
    "title", ["Values at 45 % humidity", "An uncertainty of 2×10^-6 is included", "Results at 1000 nm"]
)
def test_a_quantity_in_a_title_is_no_scale(title):
    assert triples(f"{title}\nlab;value;u\nA;1;2") == [("A", 1, 2)]


@pytest.mark.parametrize(
    ("title", "u"),
    [("Uncertainties in %", 0.02), (";;10⁻⁶", 2e-6), ("Values and uncertainties in mg", 2), ("Filter (A)", 2)],
)
def test_a_unit_above_the_headings_is_applied(title, u):
    assert triples(f"{title}\nlab;value;u\nA;1;2") == [("A", 1, u)]


def test_a_unit_from_a_title_is_listed_as_assumed():
    assert 'in mg, as "Mass / g, u / mg" says' in warnings("Mass / g, u / mg\nlab;value;u\nA;1;2")
