"""OpenDocument spreadsheets, read from their XML: the libraries hide per cent, errors or merged cells."""

import io
import re
from collections.abc import Iterator
from itertools import product
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from .. import limits
from ..tables import Cell, CellTable
from .cells import (
    ERRORS,
    SheetBuilder,
    TextRun,
    date_cell,
    error_cell,
    parse_xml,
    stored_cell,
    struck_out,
    text_cell,
    uncomputed_cell,
)

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_SPACES = {f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"}
_SHOWN_NUMBER = re.compile(r"(?P<before>[^0-9]*)[0-9][0-9.,'’\s]*(?:[eE][-+]?[0-9]+)?(?P<after>[^\"]*)")


def read(data: bytes) -> list[CellTable]:
    with ZipFile(io.BytesIO(data)) as archive:
        return _Spreadsheet(parse_xml(archive.read("content.xml"))).tables()


class _Spreadsheet:
    def __init__(self, content: Element) -> None:
        self.content = content
        self.allowance = limits.Allowance()
        self.hidden_styles: set[str] = set()
        self.raised_styles: set[str] = set()
        self.strikes: dict[str, bool] = {}  # for the styles that say whether text is struck out
        for style in content.iter(f"{_STYLE}style"):
            name = style.get(f"{_STYLE}name", "")
            if style.find(f"{_STYLE}table-properties[@{_TABLE}display='false']") is not None:
                self.hidden_styles.add(name)
            for font in style.iterfind(f"{_STYLE}text-properties"):
                if line := font.get(f"{_STYLE}text-line-through-style") or font.get(f"{_STYLE}text-line-through-type"):
                    self.strikes[name] = line != "none"
                if re.match("super|[1-9]", font.get(f"{_STYLE}text-position", "")):
                    self.raised_styles.add(name)

    def tables(self) -> list[CellTable]:
        sheets = list(self.content.iter(f"{_TABLE}table"))
        limits.check_count(len(sheets), limits.MAX_SHEETS, "sheets")
        tables = []
        for sheet in sheets:
            hidden = sheet.get(f"{_TABLE}style-name") in self.hidden_styles
            tables.append(CellTable(sheet.get(f"{_TABLE}name", ""), self._sheet(sheet).rows(), hidden=hidden))
        return tables

    def _sheet(self, sheet: Element) -> SheetBuilder:
        builder = SheetBuilder(self.allowance)
        column_styles: dict[int, str] = {}
        for element, columns in _repeated(sheet.iter(f"{_TABLE}table-column"), "columns"):
            if _is_hidden(element):
                builder.hide_columns(columns.start, columns.stop - 1)
            for column in range(columns.start, min(columns.stop, limits.MAX_COLUMNS + 1)):
                column_styles[column] = element.get(f"{_TABLE}default-cell-style-name", "")
        for line, rows in _repeated(sheet.iter(f"{_TABLE}table-row"), "rows"):
            for element, columns in _repeated(iter(line), "columns"):
                style = element.get(f"{_TABLE}style-name", column_styles.get(columns.start, ""))
                cell = self._cell(element, style, rows.start, columns.start)
                if element.tag != f"{_TABLE}table-cell" or not (cell.text or cell.fault or cell.struck):
                    continue
                self.allowance.take(0, row=rows.stop - 1, column=columns.stop - 1)
                limits.check_count(len(rows) * len(columns), limits.MAX_CELLS, "cells")
                if _is_hidden(line):
                    builder.hidden_rows.update(rows)
                height, width = _count(element, "rows-spanned"), _count(element, "columns-spanned")
                for row, column in product(rows, columns):
                    builder.add(cell._replace(row=row, column=column))
                    if height > 1 or width > 1:
                        builder.merge(row, column, row + height - 1, column + width - 1)
        return builder

    def _cell(self, element: Element, style: str, row: int, column: int) -> Cell:
        kind = element.get(f"{_OFFICE}value-type")
        is_struck = self.strikes.get(style, False)
        runs: list[TextRun] = []
        for paragraph in element.iterfind(f"{_TEXT}p"):
            runs += [*self._runs(paragraph, TextRun("", is_struck)), TextRun(" ")]
        shown = "".join(run.text for run in runs).strip()
        if element.get(f"{_CALC}value-type") == "error" or shown in ERRORS:
            return error_cell(shown, row, column)
        if kind in ("float", "percentage", "currency"):
            number_format = "0%" if kind == "percentage" else _format_of(shown)
            cell = stored_cell(float(element.attrib[f"{_OFFICE}value"]), number_format, row, column)
        elif kind in ("date", "time"):
            cell = date_cell(element.get(f"{_OFFICE}date-value", shown), row, column)
        elif kind == "boolean":
            cell = stored_cell(element.get(f"{_OFFICE}boolean-value") == "true", "", row, column)
        elif kind is None and not runs and f"{_TABLE}formula" in element.attrib:
            return uncomputed_cell(row, column)
        else:
            return text_cell(runs, row, column)
        return struck_out(cell) if is_struck else cell

    def _runs(self, element: Element, around: TextRun) -> Iterator[TextRun]:
        """The text in an element. `around` has the style of what encloses it."""
        name = element.get(f"{_TEXT}style-name", "")
        own = TextRun("", self.strikes.get(name, around.is_struck), around.is_raised or name in self.raised_styles)
        yield own._replace(text=" " if element.tag in _SPACES else element.text or "")
        for child in element:
            yield from self._runs(child, own)
            yield own._replace(text=child.tail or "")


def _format_of(shown: str) -> str:
    """A number format that puts round a number what this text has round it."""
    around = _SHOWN_NUMBER.fullmatch(shown)
    return f'"{around["before"]}"0"{around["after"]}"' if around else ""


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _repeated(elements: Iterator[Element], what: str) -> Iterator[tuple[Element, range]]:
    """Each element with the rows or columns that it stands for."""
    start = 1
    for element in elements:
        places = range(start, start + _count(element, f"{what}-repeated"))
        yield element, places
        start = places.stop


def _count(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)
