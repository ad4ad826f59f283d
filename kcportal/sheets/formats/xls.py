"""Excel 97-2003 workbooks. xlrd, unlike faster readers, tells which cells are per cent and which are errors."""

import io

import xlrd
from xlrd.sheet import Sheet

from ..limits import Allowance
from ..tables import Cell, Table
from .cells import Grid, error_cell, stored_cell


def read(data: bytes) -> list[Table]:
    allowance = Allowance()
    with xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()) as book:
        return [_table(book, sheet, Grid(allowance)) for sheet in book.sheets()]


def _table(book: xlrd.Book, sheet: Sheet, grid: Grid) -> Table:
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            grid.add(_cell(book, cell, row + 1, column + 1))
    for top, bottom, left, right in sheet.merged_cells:
        grid.merge(top + 1, left + 1, bottom, right)
    return Table(sheet.name, grid.rows(), hidden=bool(sheet.visibility))


def _cell(book: xlrd.Book, cell: xlrd.sheet.Cell, row: int, column: int) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code[int(cell.value)], row, column)
    if cell.ctype == xlrd.XL_CELL_DATE:
        return stored_cell(xlrd.xldate_as_datetime(float(cell.value), book.datemode), "", row, column)
    value = bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
    number_format = book.format_map[book.xf_list[cell.xf_index or 0].format_key].format_str
    return stored_cell(value, number_format or "", row, column)
