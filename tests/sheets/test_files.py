import io
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from kcportal.sheets import MAX_FILE_BYTES, Cell, SheetError, limits, read_pasted, read_tables
from tests.sheets.reading import refusal, triples, with_part, workbook


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (b" \r\n,,\r\n", "is empty"),
        (b"%PDF-1.7", "not a table"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", "damaged"),
        (b"\xff\x00\x01\x02\x03\x04\x05\x06\x07\x08\x09", "known encoding"),
    ],
)
def test_what_is_no_table_is_refused(data, cause):
    assert cause in str(refusal(data))


def test_the_content_decides_the_format():
    data = (Path(__file__).parent / "files/saved.xls").read_bytes()
    assert read_tables(data, "misnamed.csv")[0].name == "Results"


def test_limit_on_size():
    assert "limit of 20 MB" in str(refusal(bytes(MAX_FILE_BYTES + 1)))


def test_limit_on_unpacked_size(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2**20)
    file = io.BytesIO()
    with ZipFile(file, "w", ZIP_DEFLATED) as archive:
        archive.writestr("content.xml", bytes(2**20 + 1))
    assert "unpacks to more than the limit of 1 MB" in str(refusal(file.getvalue()))


@pytest.mark.parametrize(("address", "what"), [("A1048576", "rows"), ("XFD1", "columns")])
def test_a_far_cell_is_refused_before_the_grid_is_built(address, what):
    data = workbook({"S": [{"A": 1}]}, lambda book: book["S"].__setitem__(address, 1))
    with pytest.raises(SheetError, match=f"limit of [0-9]+ {what}"):
        read_tables(data, "far.xlsx")


def test_limit_on_the_size_of_the_evaluation():
    rows = "".join(f"{number // 2},L{number},1,2\n" for number in range(1500))
    assert "750 measurands and 1500 laboratories" in str(refusal(f"point,lab,value,u\n{rows}"))


def test_empty_styled_rows_below_a_table_do_not_count(monkeypatch):
    monkeypatch.setattr(limits, "MAX_STREAMED_TAGS", 200)
    empty = b"".join(b'<row r="%d"><c r="A%d" s="0"/></row>' % (row, row) for row in range(3, 300))
    table, part = workbook({"S": [["lab", "value", "u"], ["A", 1, 2]]}), "xl/worksheets/sheet1.xml"
    assert triples(with_part(table, part, lambda xml: xml.replace(b"</sheetData>", empty + b"</sheetData>")))
    above = with_part(table, part, lambda xml: xml.replace(b"<sheetData>", b"<sheetData>" + empty))
    assert "limit of 200 XML tags" in str(refusal(above))


def test_entities_are_not_expanded():
    table = workbook({"S": [["lab", "value", "u"], ["A", 1, 2]]})
    declared = b'<!DOCTYPE worksheet [<!ENTITY a "1">]><worksheet'
    assert "damaged" in str(
        refusal(with_part(table, "xl/worksheets/sheet1.xml", lambda xml: xml.replace(b"<worksheet", declared)))
    )


def test_limit_on_cells(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 5)
    assert "limit of 5 cells" in str(refusal("a,b,c\n1,2,3"))


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("1,5\t\t2,5\r\n\t3\t4\r\n", [["1,5", "", "2,5"], ["", "3", "4"]]),
        ("1,5\n-\n\n2,5\n", [["1,5"], ["-"], [], ["2,5"]]),
        ("1,5\n< 0,1\n∞\n1 234,5", [["1,5"], ["< 0,1"], ["∞"], ["1 234,5"]]),
        ('"two\nlines"\t1', [["two lines", "1"]]),
    ],
)
def test_a_pasted_block_keeps_its_shape(text, cells):
    assert [[cell.text for cell in row] for row in read_pasted(text).rows] == cells


def test_cells_know_their_address():
    table = read_pasted("a\tb")
    assert table.cell(9, 28) == Cell("", 9, 28)
    assert table.cell(9, 28).address == "AB9"
    assert str(table.problem(table.cell(1, 2), "Wrong.", "u")) == "Row 1, column B (u): Wrong."
