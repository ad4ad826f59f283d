import math
import pickle
from datetime import date

import pytest

from kcportal import sheets
from tests.sheets.reading import read, refusal, warnings, workbook


def test_what_is_absent_takes_its_default():
    results = read("lab,value,u\nA,1.5,0.25").to_results()
    assert (results.artefact, results.point, results.set) == (("",), ("",), ("",))
    assert (results.step[0], results.u_correlated[0], results.dof[0], results.included[0]) == (1, 0.25, math.inf, True)


def test_every_problem_is_listed_by_row_and_column():
    error = refusal(
        "lab,value,u,step,dof,included\n"
        "A,1,2,1,,true\nB,?,0,1.5,-1,maybe\n,,-1,1,∞,true\nA,1,2,1,,true\nD,#REF!,,1,,true\nE,1,<0.1,1,,true"
    )
    places = [f"{problem.column}{problem.row}" for problem in error.problems]
    assert places == ["B3", "C3", "D3", "E3", "F3", "A4", "B4", "C4", "5", "B6", "C6", "C7"]
    assert "Row 3, column C (u): It must be greater than zero, not 0." in str(error)
    assert 'Row 5: "A" already has a result for this measurand, set and step in row 2.' in str(error)
    assert pickle.loads(pickle.dumps(error)).problems == error.problems


def test_a_thousands_comma_among_points_is_refused():
    assert str(refusal('lab,value,u\nA,"1,234",0.5')).startswith('Row 2, column B (value): "1,234" is ambiguous')


def test_a_point_turned_into_a_date_is_refused():
    data = workbook({"S": [["point", "lab", "value", "u"], [date(2020, 2, 1), "A", 1, 2]]})
    assert 'Sheet "S", row 2, column A (point): The spreadsheet has made this cell a date' in str(refusal(data))


def test_included_and_excluded():
    table = "lab,value,u,included\nA,1,2,YES\nB,1,2,0\nC,1,2,"
    assert [row.included for row in read(table).rows] == [True, False, True]
    assert "empty cell is taken as true" in warnings(table)
    assert [row.included for row in read("lab,value,u,excluded\nA,1,2,yes\nB,1,2,").rows] == [False, True]


def test_conditions_are_read_but_stop_nothing():
    sheet = read("lab,value,u,N,Temperature / °C\nA,1,2,10,23.0\nB,1,2,1.5,warm")
    assert [(row.n, str(row.temperature)) for row in sheet.rows] == [(10, "23.0"), (None, "None")]
    assert len(sheet.warnings) == 2
    assert read("lab,value,u,Temperature / K\nA,1,2,296").rows[0].temperature is None


def test_a_measurand_has_one_unit():
    assert read("artefact,lab,value,u,unit\nP,A,1,2,g\nQ,A,1,2,mg").unit == ""
    assert 'The unit is "mm", but "g" in row 2' in str(refusal("lab,value,u,unit\nA,1,2,g\nB,1,2,mm"))
    assert 'but the values are in "g"' in str(refusal("lab,value / g,u,unit\nA,1,2,mg"))


def test_a_table_that_gives_no_result_says_why_each_row_is_left_out():
    with pytest.raises(sheets.SheetError) as refused:
        sheets.read_results(b"lab,value,u\nA,<1,\nB,n.m.,n.m.\nMean,2,0.1", "results.csv")
    assert [problem.row for problem in refused.value.problems] == [None, 2, 3, 4]
