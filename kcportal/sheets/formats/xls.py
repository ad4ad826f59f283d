"""Excel 97-2003 workbooks. xlrd, unlike faster readers, tells which cells are per cent and which are errors."""

import io
from itertools import pairwise

import xlrd
from xlrd.sheet import Sheet

from .. import limits
from ..tables import Cell, CellTable
from .cells import SheetBuilder, TextRun, error_cell, stored_cell, struck_out, text_cell

_SUPERSCRIPT = 1  # of a font's `escapement`


def read(data: bytes) -> list[CellTable]:
    allowance = limits.Allowance()
    log = io.StringIO()
    with xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=log
    ) as book:
        limits.check_count(book.nsheets, limits.MAX_SHEETS, "sheets")
        tables = []
        for index in range(book.nsheets):
            tables.append(_table(book, book.sheet_by_index(index), SheetBuilder(allowance)))
            book.unload_sheet(index)
        return tables


def _table(book: xlrd.Book, sheet: Sheet, builder: SheetBuilder) -> CellTable:
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                builder.add(_cell(book, sheet, row, column))
    for top, bottom, left, right in sheet.merged_cells:
        builder.merge(top + 1, left + 1, bottom, right)
    builder.hidden_rows = {row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden}
    builder.hidden_columns = {column + 1 for column, info in sheet.colinfo_map.items() if info.hidden}
    return CellTable(sheet.name, builder.rows(), hidden=bool(sheet.visibility))


def _cell(book: xlrd.Book, sheet: Sheet, row: int, column: int) -> Cell:
    """xlrd counts rows and columns from 0."""
    stored = sheet.cell(row, column)
    style = book.xf_list[stored.xf_index or 0]
    if stored.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code[int(stored.value)], row + 1, column + 1)
    if stored.ctype == xlrd.XL_CELL_TEXT:
        text = str(stored.value)
        starts = [(0, style.font_index), *sheet.rich_text_runlist_map.get((row, column), []), (len(text), 0)]
        runs = []
        for (start, font_index), (end, _) in pairwise(starts):
            font = book.font_list[font_index]
            runs.append(TextRun(text[start:end], bool(font.struck_out), font.escapement == _SUPERSCRIPT))
        return text_cell(runs, row + 1, column + 1)
    value: object = stored.value
    if stored.ctype == xlrd.XL_CELL_DATE:
        value = xlrd.xldate_as_datetime(float(stored.value), book.datemode)
    elif stored.ctype == xlrd.XL_CELL_BOOLEAN:
        value = bool(stored.value)
    cell = stored_cell(value, book.format_map[style.format_key].format_str or "", row + 1, column + 1)
    return struck_out(cell) if book.font_list[style.font_index].struck_out else cell
