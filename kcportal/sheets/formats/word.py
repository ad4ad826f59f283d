"""The tables of a Word document, as they read with its tracked changes accepted."""

import io
from collections.abc import Iterator
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from .. import limits
from ..tables import Cell, CellRow, CellTable
from .cells import SheetBuilder, TextRun, parse_xml, text_cell

_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_EQUATION = "{http://schemas.openxmlformats.org/officeDocument/2006/math}oMath"
_WRAPPERS = {
    f"{_W}{name}" for name in ("sdt", "sdtContent", "customXml", "ins", "moveTo", "hyperlink", "smartTag", "fldSimple")
}
_SIGNS = {f"{_W}tab": " ", f"{_W}br": " ", f"{_W}cr": " ", f"{_W}noBreakHyphen": "-"}
# The Symbol font's own codes, which Word stores in the private use area.
_SYMBOLS = str.maketrans("\uf02d\uf0b1\uf0b4\uf0d7\uf0a5\uf0b0\uf06d\uf06e\uf06c\uf073\uf074\uf025", "−±×·∞°μνλστ%")
_MOST_NOTES = 3  # paragraphs after a table that may be its notes


def read(data: bytes) -> list[CellTable]:
    with ZipFile(io.BytesIO(data)) as archive:
        main = min((name for name in archive.namelist() if name.startswith("word/document")), key=len)
        document = parse_xml(archive.read(main))
    elements: list[Element] = []
    paragraphs: list[list[str]] = [[]]  # those before each table, and those after the last
    for element in _contents(document):
        if element.tag == f"{_W}tbl":
            elements.append(element)
            paragraphs.append([])
        elif text := text_cell(_runs(element), 0, 0).text:
            paragraphs[-1].append(text)
    limits.check_count(len(elements), limits.MAX_SHEETS, "tables")

    allowance = limits.Allowance()
    tables, caption = [], ""
    for index, element in enumerate(elements):
        before, after = paragraphs[index], paragraphs[index + 1]
        if before:
            caption = before[-1]
        if index + 1 < len(elements):
            after = after[:-1]  # the last is the next table's caption
        rows = _rows(element, SheetBuilder(allowance))
        tables.append(
            CellTable(f"Table {index + 1}", rows, caption, tuple(reversed(before)), tuple(after[:_MOST_NOTES]))
        )
    return tables


def _contents(parent: Element, *, in_table: bool = False) -> Iterator[Element]:
    """The tables, also those within a table, and the paragraphs between them, in the order of the document."""
    for element in parent:
        is_table = element.tag == f"{_W}tbl"
        if is_table or (element.tag == f"{_W}p" and not in_table):
            yield element
        if element.tag != f"{_W}p":
            yield from _contents(element, in_table=in_table or is_table)


def _children(parent: Element, name: str) -> Iterator[Element]:
    """Children of one kind, also inside content controls (but not their prompts) and tracked insertions."""
    for element in parent:
        if element.tag == f"{_W}{name}":
            yield element
        elif element.tag in _WRAPPERS and not (name in ("p", "r") and _shows_prompt(element)):
            yield from _children(element, name)


def _shows_prompt(element: Element) -> bool:
    return _setting(element, "sdtPr", "showingPlcHdr") is not None


def _setting(element: Element, group: str, name: str) -> str | None:
    setting = element.find(f"{_W}{group}/{_W}{name}")
    return None if setting is None else setting.get(f"{_W}val", "")


def _is_on(run: Element, name: str) -> bool:
    return _setting(run, "rPr", name) in ("", "1", "true", "on")


def _rows(table: Element, sheet: SheetBuilder) -> tuple[CellRow, ...]:
    above: dict[int, Cell] = {}
    for row, line in enumerate(_children(table, "tr"), 1):
        column = 1 + int(_setting(line, "trPr", "gridBefore") or 0)
        # A row whose text is all hidden is kept as a hidden row, so that a warning can name it.
        runs = [run for run in line.iter(f"{_W}r") if run.find(f"{_W}t") is not None]
        is_hidden = bool(runs) and all(_is_on(run, "vanish") for run in runs)
        if is_hidden:
            sheet.hidden_rows.add(row)
        for element in _children(line, "tc"):
            if _setting(element, "tcPr", "vMerge") in ("", "continue") and column in above:
                cell = above[column]._replace(row=row, merged=True)
            else:
                cell = above[column] = _cell(element, row, column, is_hidden)
            width = int(_setting(element, "tcPr", "gridSpan") or 1)
            sheet.add(cell)
            if width > 1:
                sheet.merge(row, column, row, column + width - 1)
            column += width
    return sheet.rows()


def _cell(element: Element, row: int, column: int, with_hidden: bool) -> Cell:
    runs: list[TextRun] = []
    for paragraph in _children(element, "p"):
        runs += [*_runs(paragraph, with_hidden=with_hidden), TextRun(" ")]
    cell = text_cell(runs, row, column)
    if element.find(f"{_W}p//{_EQUATION}") is not None:
        return cell._replace(fault="The cell holds an equation. Type it as ordinary text.")
    return cell


def _runs(paragraph: Element, *, with_hidden: bool = False) -> Iterator[TextRun]:
    for run in _children(paragraph, "r"):
        if with_hidden or not _is_on(run, "vanish"):
            text = "".join(map(_characters, run)).translate(_SYMBOLS)
            is_struck = _is_on(run, "strike") or _is_on(run, "dstrike")
            yield TextRun(text, is_struck, _setting(run, "rPr", "vertAlign") == "superscript")


def _characters(element: Element) -> str:
    if element.tag == f"{_W}sym":
        return chr(int(element.attrib[f"{_W}char"], 16))
    if element.tag == f"{_W}t":
        return element.text or ""
    return _SIGNS.get(element.tag, "")
