"""Excel workbooks."""

import io
import warnings
from contextlib import closing
from dataclasses import dataclass, field
from typing import IO, Any
from xml.etree.ElementTree import Element, iterparse

from openpyxl import load_workbook
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.utils.escape import unescape
from openpyxl.worksheet.cell_range import CellRange

from ..limits import Allowance
from ..tables import Cell, Table
from .cells import Grid, error_cell, stored_cell, uncomputed_cell


@dataclass
class _Survey:
    """What openpyxl's streaming mode does not tell. Its other mode builds every cell before a limit can apply."""

    rows: int = 1
    columns: int = 1
    merged: list[CellRange] = field(default_factory=list)
    uncomputed: list[Cell] = field(default_factory=list)


def read(data: bytes) -> list[Table]:
    allowance, area = Allowance(), Allowance()
    with (
        warnings.catch_warnings(action="ignore"),  # of styles and extensions that openpyxl drops
        closing(load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)) as book,
    ):
        return [_table(sheet, Grid(allowance), area) for sheet in book.worksheets]


def _table(sheet: Any, grid: Grid, area: Allowance) -> Table:
    with sheet._get_source() as source:
        survey = _survey(source, area)
    for row in sheet.iter_rows(min_row=1, min_col=1, max_row=survey.rows, max_col=survey.columns):
        for cell in row:
            if cell.value is not None:
                grid.add(_cell(cell))
    for cell in survey.uncomputed:
        grid.add(cell)
    for span in survey.merged:
        grid.merge(span.min_row, span.min_col, span.max_row, span.max_col)
    return Table(sheet.title, grid.rows(), hidden=sheet.sheet_state != "visible")


def _cell(cell: Any) -> Cell:
    if cell.data_type == "e":
        return error_cell(cell.value, cell.row, cell.column)
    value = unescape(cell.value) if isinstance(cell.value, str) else cell.value
    return stored_cell(value, cell.number_format or "", cell.row, cell.column)


def _survey(source: IO[bytes], area: Allowance) -> _Survey:
    survey, row = _Survey(), 0
    for _, element in iterparse(source):
        if element.tag.endswith("}row"):
            row = int(element.get("r", row + 1))
            _survey_row(survey, element, row, area)
            element.clear()
        elif element.tag.endswith("}mergeCell"):
            survey.merged.append(CellRange(element.attrib["ref"]))
    return survey


def _survey_row(survey: _Survey, cells: Element, row: int, area: Allowance) -> None:
    column = 0
    for cell in cells:
        column = coordinate_to_tuple(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
        if len(cell):
            area.take(1, row=row, column=column)
            survey.rows, survey.columns = max(survey.rows, row), max(survey.columns, column)
            parts = {part.tag.rpartition("}")[2]: part.text for part in cell}
            if "f" in parts and not parts.get("v") and not (cell.get("t") == "str" and "v" in parts):
                survey.uncomputed.append(uncomputed_cell(row, column))
