"""Tables as people publish them. Every case holds the same results, so a misread shows as a different number."""

from decimal import Decimal

import pytest

from kcportal.sheets import PASTED, read_results
from tests.sheets.reading import read, refusal, triples, warnings

BOTH = [("A", 12.3, 0.2), ("B", 12.5, 0.3)]
IN_MG = [("A", 12.3, 0.0002), ("B", 12.5, 0.0003)]
ROWS = "A;12.3;0.2\nB;12.5;0.3"
TWO_MEASURANDS = [[("A", 1.5, 0.1), ("B", 2.5, 0.2)], [("A", 3.5, 0.3), ("B", 4.5, 0.4)]]


def measurands(table, **keywords):
    found = {}
    for row in read(table, **keywords).rows:
        found.setdefault((row.artefact, row.point), []).append((row.lab, float(row.value), float(row.u)))
    return sorted(map(sorted, found.values()))


def choices(problems):
    return {choice.answer: choice for problem in problems for choice in problem.choices}


@pytest.mark.parametrize(
    "label",
    [
        *["Mean", "KCRV (k=2)", "Reference value*", "Weighted mean, all", "x_ref", "Std. dev.", "MEDIAN", "Max"],
        *["Gewichteter Mittelwert", "Valeur de référence", "Media ponderada", "Среднее значение", "加权平均值"],
    ],
)
def test_a_summary_is_no_laboratory_wherever_it_stands(label):
    for table in (f"lab;value;u\n{label};12.4;0.1\n{ROWS}", f"lab;value;u\n{ROWS}\n\n{label};12.4;"):
        assert triples(table) == BOTH
        assert label in warnings(table)
    assert triples(f"lab;A;{label};B\nvalue;12.3;12.4;12.5\nu;0.2;0.1;0.3") == BOTH


@pytest.mark.parametrize("lab", ["Max Planck", "Reference Materials Unit", "PTB (mean of 3)", "REF", "NA", "NIM (1)"])
def test_a_laboratory_is_not_taken_for_a_summary(lab):
    assert triples(f"lab;value;u\n{lab};1;2") == [(lab, 1, 2)]


def test_a_summary_in_an_unknown_language_shows_by_its_number():
    table = f"lab;value;u\n{ROWS}\nC;12.1;0.4\nMeðaltal;12.30;0.12"
    assert '"Meðaltal" is read as a laboratory, but its value is the mean' in warnings(table)


@pytest.mark.parametrize(
    "table",
    [
        f"Lab;Value (mg/100 g);u (mg/100 g)\n{ROWS}",
        f"Lab;Value / g/100 g;u\n{ROWS}",
        f"Lab;Deviation from 100 mm / nm;u / nm\n{ROWS}",
        f"Lab;Value at 10^-3 Pa;u\n{ROWS}",
        f"Lab;Value (1000 Hz) / mV;u at 50 % / mV\n{ROWS}",
        f"LABORATORY;VALUE;U\n{ROWS}",
        f"Lab¹;Value* / g;Standard uncertainty² / g\n{ROWS}",
        f"Standard uncertainties\nLab;Value;Uncertainty\n{ROWS}",
        f";Value;u\n{ROWS}",
        f"Magnesium (Mg)\nLab;Value;u\n{ROWS}\nStandard uncertainty;0.1\nNumber of results;2",
        ";A;B\nValue;12.3;12.5\nu;0.2;0.3",
        "Lab;Result ± U (k=2) / mg\nA;12,3 ± 0,4\nB;12,5+/-0,6",
        "Lab;Result (mean ± u)\nA;12.3 ± 0.2\nB;(1.25 ± 0.03)×10^1",
        "Lab;Result;k\nA;12.3* ± 0.4;2\nB;12.5 ± 0.9;3",
        "Lab;Mass\nA;12.3 ± 0.4 (k=2)\nB;12.5 g ± 900 mg, k = 3",
        "Lab;Result*\nA;12.3 ± 0.4\nB;12.5 ± 0.6\n* k = 2",
        "Lab;Value;±;;k=2\nA;12.3;0.4\nB;12.5;0.6",
        "Lab;Value\nA;12.30(20)\nB;1.25(3)e1",
        "Lab;Value (k=2)\nA;12,3(4)\nB;12,5 (0,6)",
        "Lab;A;B\nResult (k=2);12.3 ± 0.4;12.5 ± 0.6",
        "Lab;Value;u\nA;12.3ᵃ;0.2 (b)\nB*;12.5¹⁾;0.3†",
        "Lab;Value;u;dof\nA;12.3;0.2;n/a\nC;N/A;0.1\nD;1;NA\nE;not measured\nF;<LOQ\nB;12.5;0.3",
        "Lab;Value;u\nA (a);12.3;0.2\nB²;12.5;0.3\n(a) late",
        "Lab;Result;;Reference value;\n;x;u;x;u\nA;12.3;0.2;12.4;0.1\nB;12.5;0.3;12.4;0.1",
        "Lab;x;u;d;U(d)\nA;12.3;0.2;-0.1;0.3\nB;12.5;0.3;0.1;0.5",
    ],
)
def test_one_measurand(table):
    assert triples(table) == BOTH


@pytest.mark.parametrize(
    "table",
    [
        f";g;mg\nLab;Value;u\n{ROWS}",
        f"Unit;[g];[mg]\n\nLab;Value;u\n{ROWS}",
        f"Lab;Value;Standard\n;;uncertainty\n;(g);(mg)\n{ROWS}",
        f"Lab;Mass / g;Uncertainty / mg\n;x;u\n{ROWS}",
        "Lab;Value / mm;Uncertainty / µm;\n;;U;k\nA;12.3;0.4;2\nB;12.5;0.9;3",
        f"Masse in g, Unsicherheit in mg\nLabor;Wert;u\n{ROWS}",
        f"Lab;Value / g;u\n{ROWS}\nUncertainties are given in milligrams.",
        f"All values in mg/kg\nLab;Value;u / ng/g\n{ROWS}",
        f"Results (values in g; uncertainties in mg)\nLab;Value;u\n{ROWS}",
        f"Length [mm] and uncertainty [µm]\nLab;Value;u\n{ROWS}",
        f"Lab;Value °C;u mK\n{ROWS}",
        "Lab;Value;Unit;u;Unit\nA;12.3;g;0.2;mg\nB;12500;mg;300;µg",
        "Lab;Value;u\nA;12.3 GΩ;0.2 MΩ\nB;12500 MΩ;0.3",
        "Lab;Value;u / mg;Unit\nA;12.3;0.2;g\nB;0.0125;0.3;kg",
        "Lab;Value;u;Unit\nA;12.3;0.0002;°C\nB;12500;0.3;mK",
        "Lab;Unit;A;B\nValue;g;12.3;12.5\nu;mg;0.2;0.3",
    ],
)
def test_units_wherever_they_stand(table):
    assert triples(table) == IN_MG


@pytest.mark.parametrize(
    "table",
    [
        "Lab;Point;Value;u\nA;p;1.5;0.1\n;q;3.5;0.3\n;Mean;2.5;0.2\nB;p;2.5;0.2\n;q;4.5;0.4",
        "Lab;Point;Value;u\nA\n;p;1.5;0.1\n;q;3.5;0.3\nB\n;p;2.5;0.2\n;q;4.5;0.4",
        "Point;Lab;Value;u\np;KCRV;2;0.1\n;A;1.5;0.1\n;B;2.5;0.2\nq;KCRV;4;0.1\n;A;3.5;0.3\n;B;4.5;0.4",
        'Point;Lab;Value;U;k\np;A;1.5;0.2;2\n";B;2.5;0.4;"\nq;A;3.5;0.6;〃\nidem;B;4.5;0.8;”',
        "Artefact;Point;Lab;Value;u\nF;p;A;1.5;0.1\nG;;B;2.5;0.2\nF;q;A;3.5;0.3\nG;;B;4.5;0.4".replace("G", "F"),
        "Sample;Analyte;Lab;Value;u\nS;Pb;A*;1.5;0.1\nS;Pb*;B;2.5;0.2\nS;Cd;A;3.5;0.3\nS;Cd;B;4.5;0.4",
        "Point;A;u;B;u\n1 kHz;1.5;0.1;2.5;0.2\n2 kHz;3.5;0.3;4.5;0.4",
        "f / Hz;A;u(A);B;u(B);KCRV;u\n100;1.5;0.1;2.5;0.2;2;0.1\n200;3.5;0.3;4.5;0.4;4;0.1",
        "Point;A value;A U;A k;B value;B U;B k\np;1.5;0.2;2;2.5;0.6;3\nq;3.5;0.6;2;4.5;1.2;3",
        "Lab;Pb / mg/kg;u / µg/kg;Cd / ng/g;u\nA;1.5;100;3.5;0.3\nB;2.5;200;4.5;0.4",
        ";100 mm;u;200 mm;u\nA;1.5;0.1;3.5;0.3\nB;2.5;0.2;4.5;0.4",
        "k = 2\nPoint;A;B\np;1.5 ± 0.2;2.5 ± 0.4\nq;3.5 ± 0.6;4.5 ± 0.8",
        "Lab;Pb;Cd\n;mg/kg;µg/kg\nA;1.5(1);3.5(3)\nB;2.5(2);4.5(4)",
        "Point;Value;;u;\n;A;B;A;B\np;1.5;2.5;0.1;0.2\nq;3.5;4.5;0.3;0.4",
        "Lab;A;;B;\nPoint;Value;U;Value;U\n;g;mg, k=2;g;mg, k=2\np;1.5;200;2.5;400\nq;3.5;600;4.5;800",
        "Point;Quantity;A;B\np;Value;1.5;2.5\n;u;0.1;0.2\nq;Value;3.5;4.5\n;u;0.3;0.4",
        "Lab;;500;600\nA;Value;1.5;3.5\nA;u;0.1;0.3\nB;Value;2.5;4.5\nB;u;0.2;0.4",
        "Pb;;;;Cd\nLab;Value;u;;Lab;Value;u\nA;1.5;0.1;;B;4.5;0.4\nB;2.5;0.2;;A;3.5;0.3",
        "Study, k = 2\nLead\nLab;Value;U\nA;1.5;0.2\nB;2.5;0.4\nLate.\n\nCadmium\n\nU;Lab;Value\n0.6;A;3.5\n0.8;B;4.5",
        "Analyte:;Pb\nLab;Value;u\nA;1.5;0.1\nB;2.5;0.2\n\nAnalyte:;Cd\nLab;Value;u\nA;3.5;0.3\nB;4.5;0.4",
        "Lab;Value;u\nLead\nA;1.5;0.1\nB;2.5;0.2\nCadmium\nA;3.5;0.3\nB;4.5;0.4",
        "A\nPoint;Value;u\np;1.5;0.1\nq;3.5;0.3\nB\nPoint;Value;u\np;2.5;0.2\nq;4.5;0.4",
        "Pb\nLab;Value;u\nA;1.5;0.1\nPb (continued)\nLab;Value;u\nB;2.5;0.2\nCd\nLab;Value;u\nA;3.5;0.3\nB;4.5;0.4",
    ],
)
def test_two_measurands(table):
    assert measurands(table) == TWO_MEASURANDS
    assert measurands(table.replace(";", "\t").replace(".", ",")) == TWO_MEASURANDS


@pytest.mark.parametrize(
    "table",
    [
        "Point;Artefact;Lab;Value;u\n1;F;A;1;1\n;G;A;1;1\n2;F;B;1;1\n;G;B;1;1",
        "Artefact;Point;Lab;Value;u\nF;1;A;1;1\nG;;A;1;1\nF;2;B;1;1\nG;;B;1;1",
        "Lab;Value;u\nPb\nA;1;1\nB;1;1\nCd\nC;1;1\nD;1;1".replace("\nB;1;1\nCd", "\nB;1;1\n\nCd"),
    ],
)
def test_measurands_with_different_laboratories_are_not_pooled(table):
    assert all(len({lab in "AB" if "Pb" in table else lab for lab, _, _ in each}) == 1 for each in measurands(table))


@pytest.mark.parametrize(
    ("table", "cause", "answer", "expected"),
    [
        ("Lab;Result\nA;12.3 ± 0.4", "coverage factor", "k=2", ("A", 12.3, 0.2)),
        ("Expanded uncertainties\nLAB;VALUE;U\nA;12.3;0.4", "coverage factor", "k=2", ("A", 12.3, 0.2)),
        ("Lab;Value / µV/V;u / ppm\nA;12.3;0.2", "ppm may be", "ratio=absolute", ("A", 12.3, 0.2)),
        ("Lab;Value / mg/g;u / %\nA;200;0.2", "% may be", "ratio=absolute", ("A", 200, 2)),
        ("Lab;Value;u / %;Unit\nA;50;2;g/100 g", "% may be", "ratio=relative", ("A", 50, 1)),
        ("Lab;x ± u\nA;50 ± 2 %", "% may be", "ratio=relative", ("A", 50, 1)),
        ("Lab;Value;u\nA;1,234;5", "thousands", "decimal=point", ("A", 1234, 5)),
        ("Uncertainties in mg\nLab;Value;u\nA;1;2", "no unit", "unit=mg", ("A", 1, 2)),
        ("Lab;Value;u\nPTB;1;2\nPTB gave its values in mg", "not plainly", "remarks=ignored", ("PTB", 1, 2)),
        (";Pb;u;Cd;u\nA;1;2;3;4", "may be", "across=point", ("A", 1, 2)),
        ("Lab;Tau;u\nA;1;2", "no column for the value", "value=Tau", ("A", 1, 2)),
        ("lab,value,u,dof\nA,13,2,8\nB,13.5,0.3", "decimal comma", "commas=separators", ("A", 13, 2)),
        ("lab;value;u\nA;429228004229873.03;0.03", "more digits", "digits=offset", ("A", 3.03, 0.03)),
    ],
)
def test_what_is_ambiguous_is_refused_with_a_choice_that_settles_it(table, cause, answer, expected):
    error = refusal(table)
    assert cause in str(error)
    assert triples(table, **choices(error.problems)[answer].applied_to({}))[0] == expected


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("lab,value,u,dof\nA,13,75,0.2\nB,13.5,0.3,\nC,13.6,0.3,8", "decimal comma"),
        ("lab,value,u,dof,n\nA,13,05,1,2", "decimal comma"),
        ("lab,value,u,dof\nA,13.5,1,2\nB,13.5,1.3", "decimal comma"),
        ("lab,value,u,note\nA,13,75,2\nB,13.5,3,", "decimal comma"),
        (";lb;oz\nlab;value;u\nA;1;2", "one unit"),
        (";g;mg\nA title\nlab;value;u\nA;1;2", "not plainly"),
        ("Relative uncertainties\nlab;value;u\nA;1;2", "speaks of relative"),
        ("lab;value / %RH;u / %\nA;50;2", "% may be"),
        ("lab;value / mg/L;u / ppm\nA;50;2", "ppm may be"),
        ("lab;value;u\nA;10³;1", "not a number"),
        ("lab;value;u\nA;1.2k;1", "not a number"),
        ("lab;x ± u\nA;1.01 ± 0.02 × 10^-3\nB;1 ± 1", "own place"),
        ("lab;value\nA;1.2345(1.2)\nB;1.2(1)", "own place"),
        ("lab;value / g;u\nA;12 mg;1", "said to be in"),
        ("LAB;VALUE / V;U (K=2) / MV\nA;1;2", "milli or mega"),
        ("lab;value;u;unit\nA;20;1;°C\nB;293;1;K", "one unit"),
        ("point;lab;value;u\n1;A;1;1\n1;B;1;1\n2;;1;1\n2;A;1;1", "name is missing"),
        ("lab;value;u;included\nA;1;1;1\nA;2;1;1\nA;3;1;0", "already has a result"),
    ],
)
def test_what_cannot_be_settled_is_refused(table, cause):
    assert cause in str(refusal(table))


def test_a_ratio_of_units_beside_a_plain_unit_is_relative():
    assert triples("lab;value / Ω;U (k=2) / µΩ/Ω\nA;100;4") == [("A", 100, 2e-4)]


def test_an_answer_that_is_not_known_is_not_ignored():
    error = refusal("lab;value;u\nA;1;2", assume={"colour": "red", "ratio": "yes"})
    assert ["cannot be assumed" in str(error), "relative or absolute" in str(error)] == [True, True]


def test_a_limit_is_shown_and_stays_out():
    sheet = read(f"lab;value;u\n{ROWS}\nC;< 0.5;\nD;≥ 20;1")
    assert [(row.lab, row.text) for row in sheet.limits] == [("C", "< 0.5"), ("D", "≥ 20")]
    assert [row.lab for row in sheet.rows] == ["A", "B"]
    assert '"C" is below a limit' in str(sheet.warnings[0])


@pytest.mark.parametrize("others", ["0", "", "no"])
def test_the_one_included_result_supersedes_the_others(others):
    table = f"lab;value;u;included\nA;9;9;{others}\nA;12.3;0.2;1\nB;12.5;0.3;1\nA;8;8;{others}"
    assert triples(table) == BOTH
    assert 'Row 5: This result of "A" is superseded by the included one in row 3' in warnings(table)


def test_results_at_different_steps_stay_and_a_warning_says_what_becomes_of_them():
    table = "lab;step;value;u;included\nA;1;9;9;0\nA;2;12.3;0.2;1\nB;1;12.5;0.3;1"
    sheet = read(table)
    assert len(sheet.rows) == 3
    assert "left out of the reference value" in warnings(table)
    assert triples(table, **choices(sheet.warnings)["visits=included"].applied_to({})) == BOTH
    assert '"A" at different steps are combined' in warnings(table.replace(";0\n", ";1\n"))


def test_ticks_and_marks_say_what_is_included():
    assert [row.included for row in read("lab;value;u;included\nA;1;2;x\nB;1;2;").rows] == [True, False]
    table = "lab;value;u\nA;1;2\nB*;1;2\n* an outlier"
    assert 'Its footnote "* an outlier" is not applied' in warnings(table)
    assert [row.included for row in read(table, assume={"marks": "excluded"}).rows] == [True, False]


def test_converted_rows_keep_their_digits_and_their_parts():
    row = read("lab;value;u;u_a;u_transfer;unit\nA;1;1;;;mg/kg\nB;1001.0;5;3;2;ng/g").rows[1]
    assert (str(row.value), row.unit, row.stated.number) == ("1.0010", "mg/kg", Decimal("0.005"))
    assert [row.u_a, row.u_correlated, row.extras["u_transfer"]] == [Decimal(n) / 1000 for n in (3, 4, 2)]


def test_a_pasted_block_is_read_like_a_file():
    (row,) = read_results(b"Deviation\tu\n5,1 ng/g\t0,2", PASTED, defaults={"lab": "A"}).rows
    assert (row.value, row.u, row.unit) == (Decimal("5.1"), Decimal("0.2"), "ng/g")
