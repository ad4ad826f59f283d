"""Tables that look sound, but would give a wrong number if every cell were taken as it stands."""

import pytest

from tests.sheets.reading import read, refusal, triples, warnings

ROWS = "PTB,1.01,0.02\nNPL,1.03,0.03\nNIM,0.98,0.04\n"
THREE = [("PTB", 1.01, 0.02), ("NPL", 1.03, 0.03), ("NIM", 0.98, 0.04)]


@pytest.mark.parametrize(
    "table",
    [
        "lab,value,u,comment\nA,13.70,0.8,\nB,13,7,0.9\nC,13.8,0.9,ok",
        "lab,value,u,comment\nA,13.70,1.8,\nB,13.7,1,9\nC,13.8,1.9,",
        "lab,value,U,k,note\nA,13.70,1.8,2,\nB,13,7,1.9,2\nC,13.8,1.9,2,",
        "lab,value,u,method,note\nA,13.70,1.8,IDMS,\nB,13,7,1.9,IDMS\nC,13.8,1.9,ICP,",
    ],
)
def test_a_split_number_that_pushes_another_among_words_is_refused(table):
    assert str(refusal(table)).startswith("Row 3: A decimal comma may have split")
    assert len(read(table, assume={"commas": "separators"}).rows) == 3


@pytest.mark.parametrize(
    ("table", "joined"),
    [
        ("lab,value,u,dof\nA,13.70,0.8,\nB,13,7,0.9\nC,13.8,0.9,12", "13,7"),
        ("lab,value,u,dof\nA,13.70,0.8,4\nB,13,7,0.9\nC,13.8,0.9,12", "13,7"),
        ("lab,value,u,dof\nA,13.70,1.8,\nB,13.7,1,9\nC,13.8,1.9,12", "1,9"),
        ("lab,value,u,note\nA,13,7,2\nB,14,2,1", "14,2"),
    ],
)
def test_a_number_that_may_have_filled_an_empty_last_column_is_named(table, joined):
    assert f'Row 3: "{joined}" is read as two cells' in warnings(table)
    assert not warnings(table, assume={"commas": "separators"})


@pytest.mark.parametrize(
    "table",
    [
        "lab,value,U,k\nA,13.5,1.2,2\nB,14,1,2",
        "lab,value,u,dof\nA,13.5,1.2,4\nB,14,1,9",
        "lab,value,u,comment\nA,13.5,1.2,\nB,14,1,late",
        "lab,value,u,year\nA,13.5,1.2,2024\nB,14,1,2025",
        "lab,value,u,dof\nA,135,12,\nB,140,10,9",
    ],
)
def test_whole_numbers_alone_raise_no_doubt(table):
    assert not warnings(table)


@pytest.mark.parametrize(
    "label", ["En", "|En|", "E_n number", "z-score", "Reference mass", "Ref. length / mm", "DoE", "χ² obs", "Drift"]
)
def test_a_quantity_is_no_laboratory(label):
    table = f"lab,value,u\n{ROWS}{label},0.5,0.1"
    assert triples(table) == THREE
    assert "is left out" in warnings(table)
    assert len(triples(table, assume={"summaries": "labs"})) == 4


def test_a_quantity_may_be_an_artefact():
    sheet = read("artefact,value,u\nReference mass,1,2\nDrift,3,4", defaults={"lab": "A"})
    assert [row.artefact for row in sheet.rows] == ["Reference mass", "Drift"]


@pytest.mark.parametrize("label", ["EN", "Reference torque", "Referenzmasse", "Best estimate", "Schätzung"])
def test_a_name_that_may_be_a_summary_is_read_and_named_once(label):
    for table in (f"lab,value,u\n{ROWS}{label},0.5,0.1", f"lab,value,u\n{label},0.5,0.1\n{ROWS}"):
        assert len(triples(table)) == 4
        assert warnings(table).count(f'"{label}" is read as a laboratory') == 1


@pytest.mark.parametrize(
    "labs", ["PTB,NPL,Inmetro", "PTB,NPL,BelGIM", "Alpha,Beta,Gamma", "Lab 1,Lab 2", "NMI A,NMI B"]
)
def test_ordinary_names_raise_no_doubt(labs):
    assert not warnings("lab,value,u\n" + "".join(f"{lab},1.5,0.1\n" for lab in labs.split(",")))


@pytest.mark.parametrize("pair", [("A (old)", "A (new)"), ("A", "A revised"), ("VSL-1", "VSL-2"), ("VSL", "VSL2")])
def test_two_results_under_one_name_are_named(pair):
    table = "lab,value,u,included\n{},1.5,0.1,{included}\n{},1.6,0.1,yes"
    assert '"{}" and "{}" are read as independent'.format(*pair) in warnings(table.format(*pair, included="yes"))
    assert not warnings(table.format(*pair, included="no"))


@pytest.mark.parametrize(
    "table",
    [
        "Lab;Value;u;Status\nA;1;2;OK\nB;3;4;Withdrawn\nC;5;6;excluded from KCRV\nD;7;8;",
        "Lab;A;B;C;D\nValue;1;3;5;7\nu;2;4;6;8\nStatus;OK;Withdrawn;excluded;",
    ],
)
def test_a_status_is_applied(table):
    sheet = read(table)
    assert [(row.lab, row.included) for row in sheet.rows] == [("A", True), ("C", False), ("D", True)]
    assert not sheet.unknown_headings
    assert '"B" is marked "Withdrawn", and is left out' in warnings(table)
    assert "stays out of the reference value" in warnings(table)
    assert [row.included for row in read(table, assume={"status": "ignored"}).rows] == [True] * 4


def test_a_superseded_result_is_no_repeat():
    assert triples("Lab;Value;u;Status\nA;1;2;superseded\nA;3;4;final") == [("A", 3, 4)]


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("Status", "A;1;2;not withdrawn"),
        ("Status", "A;1;2;pending"),
        ("Comment", "A;1;2;withdrawn in May"),
        ("Drift correction", "A;1;2;not included"),
        ("Comment", "A (withdrawn);1;2;"),
    ],
)
def test_a_remark_that_is_no_plain_status_is_named_and_not_applied(heading, row):
    table = f"Lab;Value;u;{heading}\n{row}"
    assert read(table).rows[0].included
    assert "is not applied" in warnings(table)


@pytest.mark.parametrize(
    "heading", ["2u", "2 u", "2*u", "2·u_c", "±2u", "U = 2u", "U (2u)", "2u(x)", "Expanded uncertainty (2uc)"]
)
def test_twice_u_is_expanded(heading):
    assert triples(f"Lab;Value;{heading}\nA;1.01;0.04") == [("A", 1.01, 0.02)]


def test_a_multiple_of_u_keeps_its_unit_and_is_never_standard():
    assert triples("Lab;Value / g;3u / mg\nA;1.01;60") == [("A", 1.01, 0.02)]
    assert triples("Lab;Value;2u (%)\nA;50;4") == [("A", 50, 1)]
    assert triples("Lab;x ± 2u\nA;1.01 ± 0.04") == [("A", 1.01, 0.02)]
    assert "has k = 1" in str(refusal("Lab;Value;2u\nA;1;2", columns={"u": "2u"}))
    assert "no column for the uncertainty" in str(refusal("Lab;Value;2U\nA;1;2"))


@pytest.mark.parametrize(
    "units", ["[-];[g];[mg];[-]", "name;g;mg;1", "();(g);(mg);()", "SI unit;g;mg;none", ";g;mg;[1]"]
)
def test_a_row_of_units_with_something_for_the_columns_that_have_none(units):
    sheet = read(f"Lab;Value;U;k\n{units}\nA;1.01;40;2")
    assert [(row.lab, float(row.value), float(row.u), row.unit) for row in sheet.rows] == [("A", 1.01, 0.02, "g")]


def test_a_row_of_units_for_a_quantity_that_has_none():
    assert triples("Lab;Value;u\n;1;%\nA;50;2") == [("A", 50, 1)]
    assert triples("Lab;Value;u\n[-];[1];[1]\nA;50;2") == [("A", 50, 2)]


def test_a_record_is_not_taken_for_a_row_of_units():
    assert triples("Lab;Value;u;Unit\n1;1;1;g\n2;3;4;g") == [("1", 1, 1), ("2", 3, 4)]
    for lab in ("NPL", "A", "1"):
        assert '"g" is not a number' in str(refusal(f"Lab;Value;u;k\n{lab};g;g;1\nB;1;2;1"))


@pytest.mark.parametrize(("heading", "u"), [("u", 2), ("u / %", 1)])
def test_a_small_u_beside_k_can_be_declared_expanded(heading, u):
    table = f"lab;value;{heading};k\nA;50;4;2"
    (choice,) = next(warning.choices for warning in read(table).warnings if "k is not used" in warning.cause)
    assert triples(table) == [("A", 50, 2 * u)]
    assert triples(table, **choice.applied_to({})) == [("A", 50, u)]
