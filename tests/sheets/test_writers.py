import io
import math
from decimal import Decimal

import numpy as np
from openpyxl import load_workbook

from kcportal.sheets import read_tables, sheet_title, write_csv, write_xlsx

FORMULAS = ["=1+1", "+1", "-A", "@SUM(1)", "\t=1", " =1"]


def test_text_in_a_csv_never_starts_a_formula():
    data = write_csv([text] for text in FORMULAS)
    assert data.decode("utf-8-sig").splitlines() == [f"'{text}" for text in FORMULAS]


def test_numbers_in_a_csv_stay_numbers():
    data = write_csv([[-1.5, np.float64(0.1), Decimal("0.50"), None, math.nan, True, "\ud800"]])
    assert data.decode("utf-8-sig") == "-1.5,0.1,0.50,,,true,?\r\n"


def test_text_in_a_workbook_stays_text():
    sheet = load_workbook(io.BytesIO(write_xlsx({"S": [[*FORMULAS, "#N/A"]]}))).active
    assert [(cell.value, cell.data_type) for cell in sheet[1]] == [(text, "s") for text in (*FORMULAS, "#N/A")]


def test_a_workbook_takes_any_value():
    data = write_xlsx({"a/b": [["x"], ["a\x00\x1b\uffff", "", math.nan, math.inf, Decimal("0.5"), False]]})
    (table,) = read_tables(data, "out.xlsx")
    assert table.name == "a b"
    assert [cell.text for cell in table.rows[1]] == ["a\ufffd\ufffd\ufffd", "", "", "inf", "0.5", "FALSE"]


def test_sheet_titles_are_legal_and_distinct():
    assert sheet_title("x" * 40, ["X" * 31]) == "x" * 29 + " 2"
    assert (sheet_title("'[?]'"), sheet_title("History")) == ("Sheet", "History 2")
