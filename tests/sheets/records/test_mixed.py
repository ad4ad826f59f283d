"""Tables whose rows are not all written alike."""

import pytest

from kcportal.sheets import Expected, SheetError, read_links
from tests.sheets.reading import read, refusal, triples, warnings


def test_a_pair_stands_in_for_an_empty_uncertainty():
    table = "lab;value;U (k=2)\nA;1,01 ± 0,02\nB;1,02;0,06"
    assert triples(table) == [("A", 1.01, 0.01), ("B", 1.02, 0.03)]
    assert "the number after the value's ±" in warnings(table)
    assert "missing" in str(refusal("lab;value / g;u / mg\nA;1,01 ± 0,02;\nB;1,02;6"))


def test_a_laboratory_s_own_headings():
    sheet = read("Lab;Standard;Deviation;U (k=2);Date\nA;1 kg;0,12;0,04;2026-02-03\nA;20 g;0,01;0,02;2026-02-04")
    assert [(row.artefact, float(row.value)) for row in sheet.rows] == [("1 kg", 0.12), ("20 g", 0.01)]
    expected = Expected("gain", is_artefact=lambda text: False, is_point=lambda text: text in ("1", "2"))
    sheet = read("Range;Error;u\n1;0,5;0,1\n2;0,6;0,1", expected=expected, defaults={"lab": "A"})
    assert [(row.point, float(row.value)) for row in sheet.rows] == [("1", 0.5), ("2", 0.6)]


def test_a_trailing_minus():
    assert triples("lab;value;u\nA;0,12-;0,02\nB;3−;1") == [("A", -0.12, 0.02), ("B", -3, 1)]


def test_links_come_in_the_unit_of_each_measurand():
    table = b"artefact,lab,d / mg,u_random / mg,weight,u_reference / mg\nBig,A,2,1,0.5,1\nSmall,A,3,1,0.5,1"
    links = read_links(table, "links", units={("Big", ""): "g", ("Small", ""): "µg"})
    assert [float(row.d) for row in links.rows] == [0.002, 3000]
    with pytest.raises(SheetError, match="Give numbers in the results"):
        read_links(table, "links", units={("Big", ""): "g", ("Small", ""): "cm³"})


@pytest.mark.parametrize(
    "table",
    [
        "Lab;Value;;u;\nA;1.01;g;20;mg\nB;1050;mg;0.03;g",
        "Lab;Value;Unit;u;Unit of u\nA;1.01;g;20;mg\nB;1.05;g;30;mg",
        "Lab;Value;Unidad;u;Unidad\nA;1.01;g;20;mg\nB;1.05;g;30;mg",
        "lab,value,u,value_unit,u_unit\nA,1.01,20,g,mg\nB,1.05,30,g,mg",
        "Lab;Value / g;u;\nA;1.01;20;mg\nB;1.05;30;mg",
        "Values in g\nLab;Value;u;\nA;1.01;20;mg\nB;1.05;30;mg",
        "Lab;Value;u;\nA;1.01;0.02;g\nB;1050;30;mg",
    ],
)
def test_units_in_a_column_with_another_heading_or_none(table):
    assert triples(table) == [("A", 1.01, 0.02), ("B", 1.05, 0.03)]
    assert "It is taken as the unit of the" in warnings(table)


def test_other_columns_give_no_unit():
    assert read("Lab;Value;u;Method\nA;1;2;MS").unit == ""
    assert read("Lab;Point;Point unit;Value;u\nA;500;nm;1;2").unit == ""
    assert read("Lab;Value;u;\nA;1;2;g", columns={"unit": ""}).unit == ""
    assert triples("Lab;Value;u;\nA;50;2;%") == [("A", 50, 1)]


@pytest.mark.parametrize(
    "label", ["RV", "weighted_mean", "RefValue", "KCRV_1", "u(KCRV)", "Valor medio", "Átlag", "x̄", "DerSimonian-Laird"]
)
def test_summaries_as_programs_and_other_languages_name_them(label):
    assert triples(f"Lab;Value;u\nA;1;2\n{label};3;4") == [("A", 1, 2)]


def test_an_acronym_that_may_be_a_summary_is_named():
    assert '"MW" is read as a laboratory' in warnings("Lab;Value;u\nA;1;2\nMW;3;4")


def test_two_apostrophes_are_a_ditto_mark():
    assert [row.point for row in read("Point;Lab;Value;u\n1 V;A;1;2\n'';B;1;2").rows] == ["1 V", "1 V"]


def test_a_bracketed_mark_at_some_points_makes_no_second_laboratory():
    def labs(*rows):
        return [row.lab for row in read("Point;Lab;Value;u\n" + "".join(f"{row};1;2\n" for row in rows)).rows]

    assert labs("1;PTB (a)", "2;PTB", "3;PTB [1]") == ["PTB"] * 3
    assert labs("1;NIM", "1;NIM (2)") == ["NIM", "NIM (2)"]
    assert labs("1;NIM", "2;NIM (1)", "2;NIM (2)") == ["NIM", "NIM (1)", "NIM (2)"]


def test_two_units_in_one_place_of_a_title_are_refused():
    for title in ("Values in g and mg respectively", "Value and uncertainty are in g and mg, respectively"):
        assert "not plainly one" in str(refusal(f"{title}\nLab;Value;u\nA;1.01;20"))
    assert triples("Wartość w g, niepewność w mg\nLab;Value;u\nA;1.01;20") == [("A", 1.01, 0.02)]


@pytest.mark.parametrize("heading", ["Value (dry mass) / g", "Value (m - 1 kg) (g)"])
def test_a_bracket_before_the_unit_describes_the_value(heading):
    assert triples(f"Lab;{heading};u / mg\nA;1.01;20") == [("A", 1.01, 0.02)]


@pytest.mark.parametrize(
    "table",
    [
        ";Unit;PTB;NPL\nValue;g;1.01;1.05\nu;mg;20;30",
        ";PTB;NPL;Unit\nValue;1.01;1.05;g\nu;20;30;mg",
        "Labor;Einheit;PTB;NPL\nMesswert;g;1.01;1.05\nU;mg;40;60\nk;-;2;2",
    ],
)
def test_a_column_of_units_beside_laboratories_across_the_top(table):
    assert triples(table) == [("PTB", 1.01, 0.02), ("NPL", 1.05, 0.03)]
