"""Excel workbooks, read from their XML.

openpyxl's streaming mode hides merged cells, hidden rows and styles within a cell, and its other mode builds every
cell before a limit can apply.
"""

import io
import posixpath
from typing import NamedTuple
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601
from openpyxl.utils.escape import unescape

from .. import limits
from ..tables import Cell, CellTable
from .cells import (
    SheetBuilder,
    TextRun,
    check_xml,
    error_cell,
    parse_xml,
    stored_cell,
    struck_out,
    text_cell,
    uncomputed_cell,
)


class _Style(NamedTuple):
    number_format: str = ""
    is_date: bool = False
    is_struck: bool = False


def read(data: bytes) -> list[CellTable]:
    with ZipFile(io.BytesIO(data)) as archive:
        return _Workbook(archive).tables()


class _Workbook:
    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self.allowance = limits.Allowance()
        self.tags_left = limits.MAX_STREAMED_TAGS
        main = dict(self._related("").values())["officeDocument"]
        self.book = parse_xml(archive.read(main))
        self.parts = self._related(main)
        paths = dict(self.parts.values())
        self.styles = _styles(parse_xml(archive.read(paths["styles"]))) if "styles" in paths else []
        self.strings = []
        if "sharedStrings" in paths:
            self.strings = [_runs(string) for string in parse_xml(archive.read(paths["sharedStrings"]))]
        is_mac = any(each.get("date1904") in ("1", "true") for each in self.book.iterfind("{*}workbookPr"))
        self.epoch = MAC_EPOCH if is_mac else WINDOWS_EPOCH

    def _related(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that a part refers to, by its id."""
        folder, name = posixpath.split(path)
        parts = {}
        for relation in parse_xml(self.archive.read(posixpath.join(folder, "_rels", f"{name}.rels"))):
            target = posixpath.normpath(posixpath.join(folder, relation.attrib["Target"])).lstrip("/")
            parts[relation.attrib["Id"]] = relation.attrib["Type"].rpartition("/")[2], target
        return parts

    def tables(self) -> list[CellTable]:
        sheets = self.book.findall("{*}sheets/{*}sheet")
        limits.check_count(len(sheets), limits.MAX_SHEETS, "sheets")
        tables = []
        for sheet in sheets:
            (key,) = (text for name, text in sheet.items() if name.endswith("}id"))
            kind, path = self.parts[key]
            if kind == "worksheet":
                rows = self._sheet(self.archive.read(path)).rows()
                tables.append(CellTable(sheet.attrib["name"], rows, hidden=sheet.get("state", "visible") != "visible"))
        return tables

    def _sheet(self, xml: bytes) -> SheetBuilder:
        xml = _without_empty_end(xml)
        check_xml(xml, limits.MAX_STREAMED_TAGS)
        self.tags_left -= xml.count(b"<")
        limits.check_count(limits.MAX_STREAMED_TAGS - self.tags_left, limits.MAX_STREAMED_TAGS, "XML tags")
        limits.check_count(xml.count(b"</row>"), limits.MAX_ROWS, "rows")
        limits.check_count(xml.count(b"</c>"), limits.MAX_CELLS, "cells")
        sheet, row = SheetBuilder(self.allowance), 0
        for _, element in iterparse(io.BytesIO(xml)):
            if element.tag.endswith("}row"):
                row = int(element.get("r", row + 1))
                self._add_row(sheet, element, row)
                element.clear()
            elif element.tag.endswith("}col") and _is_hidden(element, "width"):
                sheet.hide_columns(int(element.attrib["min"]), int(element.attrib["max"]))
            elif element.tag.endswith("}mergeCell"):
                left, top, right, bottom = range_boundaries(element.attrib["ref"])
                sheet.merge(top or 1, left or 1, bottom or 1, right or 1)
        return sheet

    def _add_row(self, sheet: SheetBuilder, cells: Element, row: int) -> None:
        if _is_hidden(cells, "ht"):
            sheet.hidden_rows.add(row)
        column = 0
        for element in cells:
            address = element.get("r")
            column = column_index_from_string(address.rstrip("0123456789")) if address else column + 1
            if len(element):
                sheet.add(self._cell(element, row, column))

    def _cell(self, element: Element, row: int, column: int) -> Cell:
        kind = element.get("t", "n")
        style = self.styles[int(element.get("s", 0))] if self.styles else _Style()
        parts = {part.tag.rpartition("}")[2]: part for part in element}
        stored = (parts["v"].text or "") if "v" in parts else ""
        if "is" in parts or (kind == "s" and stored):
            runs = _runs(parts["is"]) if "is" in parts else self.strings[int(stored)]
            # A stretch with no style of its own has the cell's.
            styled = [TextRun(run, style.is_struck) if isinstance(run, str) else run for run in runs]
            return text_cell(styled, row, column)
        if not stored:
            gives_empty_text = kind == "str" and "v" in parts
            return uncomputed_cell(row, column) if "f" in parts and not gives_empty_text else Cell("", row, column)
        if kind == "e":
            return error_cell(stored, row, column)
        cell = stored_cell(self._value(kind, stored, style), style.number_format, row, column)
        return struck_out(cell) if style.is_struck else cell

    def _value(self, kind: str, stored: str, style: _Style) -> object:
        if kind == "b":
            return stored in ("1", "true")
        if kind == "d":
            return from_ISO8601(stored)
        if kind != "n":
            return unescape(stored)
        number = int(stored) if stored.lstrip("-").isdigit() else float(stored)
        return from_excel(number, self.epoch) if style.is_date and 0 <= number < 2_900_000 else number


def _without_empty_end(xml: bytes) -> bytes:
    """Formatting a whole column can store a million empty rows below the table. Cut them off unread."""
    last_row_end = xml.find(b"</row>", max(xml.rfind(b"</v>"), xml.rfind(b"</is>"), xml.rfind(b"</f>"), 0))
    end = xml.rfind(b"</sheetData>")
    if 0 < last_row_end < end:
        return xml[: last_row_end + len(b"</row>")] + xml[end:]
    return xml


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in ("1", "true") or element.get(size) == "0"


def _is_struck(font: Element) -> bool:
    return any(strike.get("val", "1") in ("1", "true") for strike in font.iterfind("{*}strike"))


def _runs(string: Element) -> list[TextRun | str]:
    runs: list[TextRun | str] = []
    for part in string:
        if part.tag.endswith("}t"):
            runs.append(unescape(part.text or ""))
        elif part.tag.endswith("}r"):
            text, font = unescape(part.findtext("{*}t", "")), part.find("{*}rPr")
            if font is None:
                runs.append(text)
            else:
                is_raised = font.find("{*}vertAlign[@val='superscript']") is not None
                runs.append(TextRun(text, _is_struck(font), is_raised))
    return runs


def _styles(sheet: Element) -> list[_Style]:
    formats = dict(BUILTIN_FORMATS)
    for own in sheet.iterfind("{*}numFmts/{*}numFmt"):
        formats[int(own.attrib["numFmtId"])] = own.attrib["formatCode"]
    struck = {place for place, font in enumerate(sheet.iterfind("{*}fonts/{*}font")) if _is_struck(font)}
    styles = []
    for style in sheet.iterfind("{*}cellXfs/{*}xf"):
        number_format = formats.get(int(style.get("numFmtId", 0)), "")
        # The letters of a unit that is not quoted, as in 0.0 mg, look like those of a date.
        is_date = is_date_format(number_format) and not number_format.startswith(("0", "#"))
        styles.append(_Style(number_format, is_date, int(style.get("fontId", 0)) in struck))
    return styles
