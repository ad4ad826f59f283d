"""files/saved.* are one workbook, saved by LibreOffice in each format."""

import io
from decimal import Decimal
from pathlib import Path
from zipfile import ZipFile

import pytest

from kcportal.sheets import read_tables
from tests.sheets.reading import read, refusal, warnings, workbook


@pytest.fixture(params=["xlsx", "xls", "ods"])
def saved(request):
    return (Path(__file__).parents[1] / f"files/saved.{request.param}").read_bytes()


def test_stored_values_count_and_merged_cells_fill(saved):
    rows = read(saved).rows
    assert {(row.artefact, row.point) for row in rows} == {("Filter A", "380")}
    assert [str(row.value) for row in rows] == ["0.556512345", "0.5", "0.5570"]
    assert [(row.row, row.included) for row in rows] == [(4, True), (5, False), (6, True)]


def test_a_cell_shown_as_per_cent_is_per_cent(saved):
    stated = [row.stated for row in read(saved).rows]
    assert stated == [(Decimal(number), True, None, False) for number in ("0.186", "0.43", "0.2")]


def test_errors_and_dates_are_marked(saved):
    faults = read_tables(saved, "saved")[1]
    error, date, empty, *sevens = faults.rows[0]
    assert "#DIV/0!" in error.fault
    assert "date or time (2020-02-01)" in date.fault
    assert (empty.text, empty.fault) == ("", "")
    assert [cell.text for cell in (*sevens, faults.cell(2, 1), faults.cell(3, 1))] == ["7", "7", "7", "x", "x"]


def test_a_hidden_sheet_is_left_out(saved):
    assert warnings(saved) == 'Sheet "Faults": It is hidden, and is left out.'


def test_a_formula_with_no_stored_result_is_not_an_empty_cell():
    data = workbook({"S": [["lab", "value", "u", "dof"], ["A", 1, 2, "=2*3"], ["=A2", 1, 2]]})
    problems = refusal(data).problems
    assert [(problem.row, problem.column) for problem in problems] == [(2, "D"), (3, "A")]
    assert all("formula with no stored result" in problem.cause for problem in problems)


def test_the_same_in_ods():
    file = io.BytesIO()
    with ZipFile(file, "w") as archive:
        cell = '<t:table-row><t:table-cell t:formula="of:=1"/></t:table-row>'
        archive.writestr(
            "content.xml", f'<t:table xmlns:t="urn:oasis:names:tc:opendocument:xmlns:table:1.0">{cell}</t:table>'
        )
    assert "no stored result" in read_tables(file.getvalue(), "a.ods")[0].cell(1, 1).fault
