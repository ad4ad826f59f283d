from decimal import Decimal

import pytest

from tests.sheets.reading import read, refusal, triples, warnings


def test_each_row_may_use_its_own_form():
    rows = read("lab,value,u,U,k,u_percent\nA,50,0.10,,,\nB,50,,0.50,2.5,\nC,50,,,,0.60").rows
    assert [row.u for row in rows] == [Decimal("0.1"), Decimal("0.2"), Decimal("0.3")]
    stated = [(str(row.stated.number), row.stated.relative, row.stated.k) for row in rows]
    assert stated == [("0.10", False, None), ("0.50", False, 2.5), ("0.60", True, None)]


def test_two_forms_in_a_row_are_compared():
    found = warnings("lab,value,u,U,k\nA,1,0.13,0.25,2\nB,1,0.1,2,2")
    assert found == "Row 3, column D (U): It disagrees with the standard uncertainty 0.1, which is used."


@pytest.mark.parametrize("table", ["Table 1 (k = 2)\n{}", "Coverage factor,2\n{}", "{}\nNote: U is given for k=2,00"])
def test_k_may_stand_beside_the_table(table):
    table = table.format("lab,value,U\nA1,1,4")
    assert triples(table) == [("A1", 1, 2)]
    assert "taken from the text beside the table" in warnings(table)


@pytest.mark.parametrize("note", ["* k = 3", "Lab B used k = 3", "k = 2 or k = 3"])
def test_a_k_for_some_rows_is_not_taken_for_all(note):
    assert "No coverage factor" in str(refusal(f"lab,value,U\nLab A,1,4\nLab B,1,4\n{note}"))


def test_the_callers_k_yields_to_the_files():
    assert triples("value,U,k\n1,4,\n", defaults={"lab": "A", "k": "2"}) == [("A", 1, 2)]
    assert triples("value,U (k=4)\n1,4", defaults={"lab": "A", "k": "2"}) == [("A", 1, 1)]


@pytest.mark.parametrize(
    ("heading", "k", "cause"),
    [
        ("U", "", "is missing"),
        ("U", "95", "not a coverage"),
        ("U", "95 %", "plain number"),
        ("U (k=2)", "3", "says k = 2"),
    ],
)
def test_a_bad_k(heading, k, cause):
    (problem,) = refusal(f"lab,value,{heading},k\nA,1,4,{k}").problems
    assert (problem.row, problem.column) == (2, "D")
    assert cause in problem.cause


def test_u_stays_standard_beside_a_k():
    table = "lab,value,u,k\nA,1,4,2"
    assert triples(table) == [("A", 1, 4)]
    assert "k is not used" in warnings(table)


def test_the_correlated_part():
    results = read("lab,value,u,u_correlated,u_a\nA,1,5,1,3\nB,1,5,,3\nC,1,5,,\nD,1,5,0,").to_results()
    assert results.u_correlated.tolist() == [1, 4, 5, 0]


def test_parts_have_their_own_scale():
    table = "lab,value,u / %,Type A / %,u_b\nA,200,5,3,8"
    (row,) = read(table).rows
    assert (row.u, row.u_a, row.u_b, row.u_correlated) == (10, 6, 8, 8)
    assert "column E (u_b): Its heading has no scale" in warnings(table)


def test_a_part_cannot_exceed_the_whole():
    assert "more than the whole" in str(refusal("lab,value,u,u_a\nA,1,5,6"))
