"""Results that stand side by side."""

import pytest

from kcportal.sheets import SHEET_NAME, Expected
from tests.sheets.reading import read, refusal, triples, warnings, workbook

LABS_ACROSS = "Wavelength;A;;B;\n;value;u;value;u\n500;1;2;3;4\n600;5;6;7;8"


def results(table, **keywords):
    return {(row.artefact, row.point, row.lab): (row.value, row.u) for row in read(table, **keywords).rows}


def test_laboratories_above_their_columns():
    assert results(LABS_ACROSS) == {
        ("", "500", "A"): (1, 2),
        ("", "600", "A"): (5, 6),
        ("", "500", "B"): (3, 4),
        ("", "600", "B"): (7, 8),
    }
    assert 'such as "A", is taken as the lab' in warnings(LABS_ACROSS)


def test_each_group_keeps_its_own_units_and_shares_the_other_columns():
    def merge(book):
        for cells in ("A2:A3", "B2:D2", "E2:G2"):
            book.active.merge_cells(cells)

    rows = [
        ["Results"],
        ["Lab", "1 kg", None, None, "20 g", None, None, "k"],
        [None, "Date", "Value / g", "U / mg", "Date", "Value / mg", "U / mg"],
        ["A", "May", 1, 4000, "June", 3, 8, 2],
        ["B", "May", 5, 18000, None, None, None, 3],
        ["Mean", None, 3, 1, None, 3, 8],
    ]
    data = workbook({"S": rows}, merge)
    assert results(data) == {("", "1 kg", "A"): (1, 2), ("", "1 kg", "B"): (5, 6), ("", "20 g", "A"): (3, 4)}
    assert "row 5, column F (Value / mg): There is no value" in warnings(data)
    assert 'row 6: "Mean' in warnings(data)


def test_a_footnote_holds_for_every_group():
    table = LABS_ACROSS.replace(";u", ";U") + "\nAll uncertainties have k = 2"
    assert [u for _, _, u in triples(table)] == [1, 3, 2, 4]


def test_a_laboratorys_own_artefacts_above_their_columns():
    expected = Expected("Transmittance", lambda text: text in ("A", "B"), str.isdigit)
    assert results(LABS_ACROSS, defaults={"lab": "L"}, expected=expected)["B", "600", "L"] == (7, 8)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (LABS_ACROSS.replace(";7;", ";x;"), "Row 4, column D (value)"),
        (LABS_ACROSS.replace("B", "A"), "no column for the laboratory"),
        (LABS_ACROSS.replace("B", ""), "no column for the laboratory"),
        (f"{LABS_ACROSS}\n{LABS_ACROSS.replace('A', 'C')}", '"B" already has a result'),
        (LABS_ACROSS.replace(";", ",") + ",5", "decimal comma"),
        ("Length;lab;value;u\n1;A;1;2\n2;A;1;2", 'If "Length" tells them apart'),
        (";;;X;;Y;\nlab;artefact;point;value;u;value;u\nA;a;1;1;2;3;4", "Both this column and column D"),
        ("Lab;A;B\nValue;1;x\nu;2;4", "Row 2, column C (Value)"),
        ("Uncertainties in 10^-6\nLab;A;B\nValue;1;3\nu;2;4", "gives a scale"),
    ],
)
def test_what_is_not_clear_is_refused_at_its_place(table, cause):
    assert cause in str(refusal(table))


def test_a_column_for_each_laboratory():
    assert triples("Results, k = 2\nLab;A;B\nValue;1;3\nU;4;8") == [("A", 1, 2), ("B", 3, 4)]


def test_a_sheet_for_each_laboratory():
    data = workbook({"A": [["value", "u"], [1, 2]], "B": [["value", "u"], [3, 4]]})
    assert triples(data, columns={"lab": SHEET_NAME}) == [("A", 1, 2), ("B", 3, 4)]
