import pytest

from tests.sheets.reading import read, refusal, triples, warnings, workbook

HEAD = ["lab", "value", "u"]
BOTH = [("A", 1, 2), ("B", 3, 4)]


@pytest.mark.parametrize(
    "table",
    [
        "Results;of the;comparison\n\n;LAB ; Value;u\n;A;1;2\n;;;\n;B;3;4",
        "Laboratory,Results\nlab,value,u\nA,1,2\nB,3,4",
        "lab,value,u\nA,1,2\nlab,value,u\nB,3,4",
        "lab,value,u\nA,1,2\n\nU (k=2),Result,NMI\n8,3,B",
        "lab,value,u\n,-,-\nA,1,2\nB,3,4\nSee the text\n* Late, but counted, twice",
        "lab,value,u\n,g,[mg]\nA,1,2000\nB,3,4000",
        "lab,value,u\nA,1,2\nC,-,-\nB,3,4\nWeighted mean,2,1",
        "lab,Result,value,u\nA,good,1,2\nB,good,3,4",
    ],
)
def test_what_surrounds_the_results_makes_no_difference(table):
    assert triples(table) == BOTH


def test_every_row_left_out_is_reported():
    sheet = read("lab,value,u\nA,1,2\nC,-,-\nMean,2,1\nSee the text")
    assert sorted(warning.row for warning in sheet.warnings) == [3, 4, 5]


def test_a_row_that_starts_with_a_hash_is_read_with_a_warning():
    assert "although it starts with #" in warnings("lab,value,u\n#A,1,2")


def test_headings_in_two_merged_rows():
    def merge(book):
        for cells in ("A1:A2", "B1:B2", "C1:D1"):
            book["S"].merge_cells(cells)

    rows = [["Lab", "Value", "Uncertainty"], [None, None, "U", "k"], ["A", 1, 4, 2], ["B", 3, 12, 3]]
    assert triples(workbook({"S": rows}, merge)) == BOTH
    rows[0][2] = "Uncertainty / %"
    assert triples(workbook({"S": rows}, merge)) == [("A", 1, 0.02), ("B", 3, 0.12)]


def test_every_sheet_with_headings_is_read():
    data = workbook({"Notes": [["Read me"]], "One": [HEAD, ["A", 1, 2]], "Empty": [], "Two": [HEAD, ["B", 3, 4]]})
    assert triples(data) == BOTH
    assert warnings(data) == (
        'Sheet "Notes": It lacks the headings needed, and is left out.\n'
        'Sheet "Two": It is read as one table with sheet "One".'
    )


def test_sheets_that_repeat_each_other_need_a_choice():
    data = workbook({"Old": [HEAD, ["A", 9, 9]], "New": [HEAD, ["A", 1, 2]]})
    assert 'Sheet "New": It repeats measurands and laboratories of sheet "Old"' in str(refusal(data))
    assert triples(data, sheet="new") == [("A", 1, 2)]
    assert 'The file has "Old", "New"' in str(refusal(data, sheet="Newer"))


@pytest.mark.parametrize(
    ("headings", "columns"),
    [
        ("Labor;Messwert in mm;Erweiterte Messunsicherheit (k=2) in µm", {}),
        ("Lab i;Deviation / mm;U(l) / µm (k=2)", {"value": "Deviation"}),
    ],
)
def test_a_unit_may_follow_brackets(headings, columns):
    assert triples(f"{headings}\nA;1;4000", columns=columns) == [("A", 1, 2)]


def test_unknown_headings_can_be_mapped():
    table = "year,id,value,sigma,step\n2001,A,1,2,x"
    error = refusal(table)
    assert error.headings == ("year", "id", "value", "sigma", "step")
    assert error.columns == {"value": "value", "step": "step"}
    assert [problem.cause.split(",")[0] for problem in error.problems] == [
        "There is no column for the laboratory (lab)",
        "There is no column for the uncertainty (u or U)",
    ]
    sheet = read(table, columns={"lab": "ID", "u": "sigma", "step": ""})
    assert (sheet.columns, sheet.unknown_headings) == ({"lab": "id", "u": "sigma", "value": "value"}, ("year", "step"))


@pytest.mark.parametrize(
    ("table", "columns", "cause"),
    [
        ("lab,value,u\nA,1,2", {"point": "nm"}, 'No column is headed "nm"'),
        ("lab,value,u\nA,1,2", {"colour": "u"}, '"colour" is no column\'s name'),
        ("lab,value,u,u\nA,1,2,3", {}, "Both this column and column C"),
        ("lab,value,u\nA,1,2\nlab,value\nB,1", {}, "Row 3: There is no column for the uncertainty"),
        ("lab,value,u\n", {}, "no row with numbers"),
        ("A,1,2", {}, "There is no column for the value"),
    ],
)
def test_headings_that_do_not_serve(table, columns, cause):
    assert cause in str(refusal(table, columns=columns))


def test_a_label_may_be_written_once_for_the_rows_below():
    table = "artefact,point,lab,value,u\nP,1,A,1,2\n,,B,1,2\n,2,A,1,2\nQ,,A,1,2\n,,B,1,2"
    assert [row.artefact + row.point for row in read(table).rows] == ["P1", "P1", "P2", "Q", "Q"]
    assert "taken as the artefact above" in warnings(table)


@pytest.mark.parametrize(("name", "labels"), [("artefact", ["P", "P", ""]), ("point", ["", "1", "2"]), ("step", "12 ")])
def test_a_label_forgotten_is_not_a_ditto(name, labels):
    rows = "\n".join(f"{label},{lab},1,2" for label, lab in zip(labels, "ABC", strict=True))
    assert f"The {name} is missing here" in str(refusal(f"{name},lab,value,u\n{rows}"))


def test_labels_that_look_alike_earn_a_warning():
    found = warnings("point,lab,value,u\n380,Lab A,1,2\n380.0,LAB A,1,2")
    assert '"380" and "380.0" are kept apart' in found
    assert '"Lab A" and "LAB A" are kept apart' in found
