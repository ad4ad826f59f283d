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
