"""What a document says by its styles. files/styled.* are the workbook of `styled`, saved by LibreOffice."""

from pathlib import Path

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from kcportal.sheets import SHEET_NAME, read_correlations
from tests.sheets.reading import read, refusal, triples, warnings, word_document, workbook

HEAD = ["Lab", "Value", "u"]


def styled():
    def adjust(book):
        sheet = book.active
        raised, struck = InlineFont(vertAlign="superscript"), InlineFont(strike=True)
        sheet["B2"] = CellRichText(["A", TextBlock(raised, "a)")])
        sheet["D2"] = CellRichText(["12", TextBlock(raised, "1")])
        sheet["D3"] = CellRichText([TextBlock(struck, "19"), "13"])
        for cell in sheet[4]:
            cell.font = Font(strike=True)
        sheet["B7"].font = Font(strike=True)
        sheet.row_dimensions[6].hidden = True
        sheet.column_dimensions["C"].hidden = True
        for row in range(2, 9):
            sheet.cell(row, 5).number_format = '0.0" mg"'
        sheet["D5"].number_format = "0.0\\ \\g"
        sheet["D8"].number_format = '"< "0.0'

    rows = [
        ["Point", "Lab", "Result", "Value / g", "u"],
        ["p", "A", 9, 0, 2],
        [None, "B", 9, 0, 3],
        ["q", "C", 9, 99, 1],
        [None, "D", 9, 14, 4],
        [None, "E", 9, 99, 1],
        [None, "F", 9, 99, 1],
        [None, "G", 9, 0.5],
    ]
    return workbook({"S": rows}, adjust)


@pytest.mark.parametrize("kind", ["built", "xlsx", "xls", "ods"])
def test_a_workbook_reads_as_it_looks(kind):
    data = styled() if kind == "built" else (Path(__file__).parents[1] / f"files/styled.{kind}").read_bytes()
    sheet = read(data)
    found = [(row.point, row.lab, row.value, float(row.u)) for row in sheet.rows]
    assert found == [("p", "A", 12, 0.002), ("p", "B", 13, 0.003), ("q", "D", 14, 0.004)]
    assert [row.lab for row in sheet.limits] == ["G"]
    for said in ('"19" is struck out', '"C" is struck out', '"E" is hidden', '"F" is struck out', '"12¹" is read as'):
        assert said in warnings(data)
    assert "E" in [row.lab for row in read(data, assume={"hidden": "read"}, columns={"value": "Value"}).rows]


@pytest.mark.parametrize(
    "rows", [[["Lab", "A", "B"], ["Value", 1, 3], ["u", 2, 4]], [["Point", "A", "B"], ["p", "1(2)", "3(4)"]]]
)
def test_a_hidden_column_of_a_laboratory_is_left_out(rows):
    data = workbook({"S": rows}, lambda book: setattr(book.active.column_dimensions["C"], "hidden", True))
    assert triples(data) == [("A", 1, 2)]
    assert '"B" is hidden' in warnings(data)


def test_a_hidden_correlation_is_left_out():
    rows = [["lab", "other", "correlation"], ["A", "B", 0.5], ["A", "C", 0.9]]
    data = workbook({"S": rows}, lambda book: setattr(book.active.row_dimensions[3], "hidden", True))
    assert [row.other for row in read_correlations(data, "correlations").rows] == ["B"]


def test_a_format_that_scales_its_number_is_refused():
    data = workbook({"S": [HEAD, ["A", 1000, 2]]}, lambda book: setattr(book.active["B2"], "number_format", '0,"kΩ"'))
    assert "in thousands" in str(refusal(data))


def test_sheets_are_not_pooled_unless_the_user_says_so():
    data = workbook({"Pb": [HEAD, ["A", 1, 2], ["B", 1, 2]], "Cd": [HEAD, ["C", 3, 4], ["D", 3, 4]]})
    (problem,) = refusal(data).problems
    readings = {choice.answer: read(data, **choice.applied_to({})).rows for choice in problem.choices}
    assert [row.artefact for row in readings[f"artefact={SHEET_NAME}"]] == ["Pb", "Pb", "Cd", "Cd"]
    assert [row.lab for row in readings["Cd"]] == ["C", "D"]
    assert [row.artefact for row in readings["sheets=together"]] == [""] * 4


def test_the_tables_of_a_word_file_are_told_apart_by_their_captions():
    lead, cadmium = [["Lab", "Result"], ["A", "1 ± 4"], ["B", "1 ± 4"]], [HEAD, ["C", "3", "4"], ["D", "3", "4"]]
    rows = read(word_document(["Table 1: Lead", lead, "With k = 2.", "Table 2. Cadmium", cadmium])).rows
    assert [(row.artefact, row.u) for row in rows] == [("Lead", 2)] * 2 + [("Cadmium", 4)] * 2
    for captions in (["Table 1", "Table 2"], ["Results", "Results"]):
        data = word_document([captions[0], lead, "k = 2", captions[1], cadmium])
        assert "Nothing says whether this table has the same measurand" in str(refusal(data))


@pytest.mark.parametrize(("style", "said"), [("strike", "struck out"), ("hidden", "hidden")])
def test_a_row_of_a_word_table_that_is_not_meant(style, said):
    def adjust(document):
        for cell in document.tables[0].rows[2].cells:
            setattr(cell.paragraphs[0].runs[0].font, style, True)

    data = word_document([[HEAD, ["A", "1", "2"], ["B", "3", "4"]]], adjust)
    assert triples(data) == [("A", 1, 2)]
    assert f'"B" is {said}' in warnings(data)
