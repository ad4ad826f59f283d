"""OpenDocument spreadsheets, read from their XML: the libraries hide per cent, errors or merged cells."""

import io
from collections.abc import Iterator
from itertools import product
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from ..limits import Allowance
from ..tables import Cell, Table
from .cells import ERRORS, Grid, date_cell, error_cell, stored_cell, uncomputed_cell

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_SPACES = {f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"}


def read(data: bytes) -> list[Table]:
    with ZipFile(io.BytesIO(data)) as archive:
        content = fromstring(archive.read("content.xml"))
    hidden = {
        style.get(f"{_STYLE}name")
        for style in content.iter(f"{_STYLE}style")
        if style.find(f"{_STYLE}table-properties[@{_TABLE}display='false']") is not None
    }
    allowance = Allowance()
    return [
        Table(
            sheet.get(f"{_TABLE}name", ""),
            _grid(sheet, allowance).rows(),
            hidden=sheet.get(f"{_TABLE}style-name") in hidden,
        )
        for sheet in content.iter(f"{_TABLE}table")
    ]


def _grid(sheet: Element, allowance: Allowance) -> Grid:
    grid = Grid(allowance)
    for line, rows in _repeated(sheet.iter(f"{_TABLE}table-row"), "rows"):
        for element, columns in _repeated(iter(line), "columns"):
            cell = _cell(element, rows.start, columns.start)
            if element.tag == f"{_TABLE}table-cell" and (cell.text or cell.fault):
                allowance.take(0, row=rows.stop - 1, column=columns.stop - 1)
                height, width = _count(element, "rows-spanned"), _count(element, "columns-spanned")
                for row, column in product(rows, columns):
                    grid.add(cell._replace(row=row, column=column))
                    grid.merge(row, column, row + height - 1, column + width - 1)
    return grid


def _repeated(elements: Iterator[Element], what: str) -> Iterator[tuple[Element, range]]:
    """Each element with the rows or columns that it stands for."""
    start = 1
    for element in elements:
        places = range(start, start + _count(element, f"{what}-repeated"))
        yield element, places
        start = places.stop


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _cell(element: Element, row: int, column: int) -> Cell:
    kind = element.get(f"{_OFFICE}value-type")
    paragraphs = element.findall(f"{_TEXT}p")
    shown = " ".join(map(_text, paragraphs))
    if element.get(f"{_CALC}value-type") == "error" or shown in ERRORS:
        return error_cell(shown, row, column)
    if kind in ("float", "percentage", "currency"):
        number_format = "0%" if kind == "percentage" else '0"%"' if shown.endswith("%") else ""
        return stored_cell(float(element.attrib[f"{_OFFICE}value"]), number_format, row, column)
    if kind in ("date", "time"):
        return date_cell(element.get(f"{_OFFICE}date-value", shown), row, column)
    if kind == "boolean":
        return stored_cell(element.get(f"{_OFFICE}boolean-value") == "true", "", row, column)
    if kind is None and not paragraphs and f"{_TABLE}formula" in element.attrib:
        return uncomputed_cell(row, column)
    return stored_cell(shown, "", row, column)


def _text(element: Element) -> str:
    inner = "".join(_text(child) + (child.tail or "") for child in element)
    return " " if element.tag in _SPACES else (element.text or "") + inner
