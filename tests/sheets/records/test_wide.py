"""Points across the top, and artefacts that only a title names."""

import pytest

from kcportal.sheets import Expected
from tests.sheets.reading import read, refusal, warnings, workbook

KNOWN = {
    "defaults": {"lab": "L"},
    "expected": Expected(
        "transmittance",
        is_artefact=lambda text: text in ("A", "B"),
        is_point=lambda text: text.removesuffix(" nm") in ("500", "600"),
    ),
}


def results(table, **keywords):
    rows = read(table, **KNOWN, **keywords).rows
    return [(row.artefact, row.point.removesuffix(" nm"), float(row.value), float(row.u)) for row in rows]


@pytest.mark.parametrize(
    "table",
    [
        "A\nWavelength / nm;500;600\nValue;1;2\nu;0,1;0,2\n\nB\nWavelength / nm;500;600\nValue;3;-\nu;0,3;-",
        "A;500;600\nTransmittance;1;2\n\nU (k=2);0,2;0,4\nB;500;600\nTransmittance;3\nU (k=2);0,6",
        "Filter;Quantity;500 nm;600 nm\nA;Value;1;2\n;u;0,1;0,2\nB;Value;3;\n;u;0,3;",
        "Value;500;600\nA;1;2\nB;3\n\nu;500;600\nA;0,1;0,2\nB;0,3",
        "Value\nFilter;500;600\nA;1;2\nB;3\nStandard uncertainty\nFilter;500;600\nA;0,1;0,2\nB;0,3",
        "A\n;;500;600\nValue;g;1;2\nu;mg;100;200\nB\n;;500;600\nValue;g;3\nu;mg;300",
        "A;500;600\nValue;1;2\nU;0,2;0,4\nB;500;600\nValue;3\nU;0,6\nAll with k = 2",
        "A\npoint;value;u\n500;1;0,1\n600;2;0,2\nB\npoint;value;u\n500;3;0,3",
        workbook(
            {
                "A": [["Results"], [None, None, 500, 600], [None, "Value", 1, 2], [None, "u", 0.1, 0.2]],
                "B": [["Wavelength", 500], ["Value", 3], ["u", 0.3]],
            }
        ),
    ],
    ids=range(9),
)
def test_shapes(table):
    assert results(table) == [("A", "500", 1, 0.1), ("A", "600", 2, 0.2), ("B", "500", 3, 0.3)]


def test_values_may_equal_their_points():
    assert results("A;500;600\nValue;500;600\nu;1;2") == [("A", "500", 500, 1), ("A", "600", 600, 2)]


def test_problems_have_their_places_in_the_file():
    table = "Results\n\nA;500;600\nValue;x;2\nu;0,1;< 0,1"
    assert [problem.place for problem in refusal(table, **KNOWN).problems] == [
        "row 4, column B (Value)",
        "row 5, column C (u)",
    ]
    twice = refusal("A;500;600\nValue;1;2\nu;1;1\nValue;3;4", **KNOWN)
    assert str(twice).startswith("Row 4, column A (Value): Both this row and row 2 (Value) could be value.")


def test_a_row_can_be_mapped_like_a_column():
    table = "A;500;600\nTau;1;2\nu;0,1;0,2\n;5;6"
    assert {"Tau", "Row 4"} <= set(refusal(table, **KNOWN).headings)
    assert results(table, columns={"value": "Tau"}) == [("A", "500", 1, 0.1), ("A", "600", 2, 0.2)]


def test_a_budget_below_is_left_out_and_a_scale_in_a_title_is_refused():
    table = "A;500;600\nValue;1;2\nu;0,1;0,2\n"
    budget = "Budget;500;600\nTemperature;0,01;0,01"
    assert [row.temperature for row in read(table + budget, **KNOWN).rows] == [None, None]
    assert "Row 4: It lacks the headings needed" in warnings(table + budget, **KNOWN)
    assert "gives a scale that no heading has" in str(refusal(table + "Uncertainties in 10^-6", **KNOWN))


def test_a_line_about_one_point_does_not_make_a_table_wide():
    assert "Tau" in refusal("Wavelength;500 nm\nFilter;Tau;u\nA;1;2", **KNOWN).headings
