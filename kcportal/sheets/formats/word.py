"""The tables of a Word document, as they read with its tracked changes accepted."""

import io
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from ..limits import Allowance
from ..tables import Cell, Row, Table
from ..text import raised, tidy
from .cells import Grid

_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_EQUATION = "{http://schemas.openxmlformats.org/officeDocument/2006/math}oMath"
_WRAPPERS = {
    f"{_W}{name}" for name in ("sdt", "sdtContent", "customXml", "ins", "moveTo", "hyperlink", "smartTag", "fldSimple")
}
_SIGNS = {f"{_W}tab": " ", f"{_W}br": " ", f"{_W}cr": " ", f"{_W}noBreakHyphen": "-"}
# The Symbol font's own codes, which Word stores in the private use area.
_SYMBOLS = str.maketrans("\uf02d\uf0b1\uf0b4\uf0d7\uf0a5\uf0b0\uf06d\uf06e\uf06c\uf073\uf074\uf025", "−±×·∞°μνλστ%")


def read(data: bytes) -> list[Table]:
    with ZipFile(io.BytesIO(data)) as archive:
        main = min((name for name in archive.namelist() if name.startswith("word/document")), key=len)
        document = fromstring(archive.read(main))
    allowance = Allowance()
    return [
        Table(f"Table {count}", _rows(table, Grid(allowance)), caption, preamble)
        for count, (table, caption, preamble) in enumerate(_tables(document, ""), 1)
    ]


def _tables(parent: Element, caption: str) -> Iterator[tuple[Element, str, tuple[str, ...]]]:
    preamble: list[str] = []
    for element in parent:
        if element.tag == f"{_W}p":
            if text := tidy(_paragraph(element)):
                caption = text
                preamble.append(text)
            continue
        if element.tag == f"{_W}tbl":
            yield element, caption, tuple(reversed(preamble))
            preamble = []
        yield from _tables(element, caption)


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


def _rows(table: Element, grid: Grid) -> tuple[Row, ...]:
    above: dict[int, Cell] = {}
    for row, line in enumerate(_children(table, "tr"), 1):
        column = 1 + int(_setting(line, "trPr", "gridBefore") or 0)
        for element in _children(line, "tc"):
            if _setting(element, "tcPr", "vMerge") in ("", "continue") and column in above:
                cell = above[column]._replace(row=row, merged=True)
            else:
                cell = above[column] = _cell(element, row, column)
            width = int(_setting(element, "tcPr", "gridSpan") or 1)
            grid.add(cell)
            if width > 1:
                grid.merge(row, column, row, column + width - 1)
            column += width
    return grid.rows()


def _cell(element: Element, row: int, column: int) -> Cell:
    text = tidy(" ".join(map(_paragraph, _children(element, "p"))))
    has_equation = element.find(f"{_W}p//{_EQUATION}") is not None
    return Cell(
        text, row, column, fault="The cell holds an equation. Type it as ordinary text." if has_equation else ""
    )


def _paragraph(paragraph: Element) -> str:
    return "".join(map(_run, _children(paragraph, "r")))


def _run(run: Element) -> str:
    if any(_setting(run, "rPr", name) in ("", "1", "true", "on") for name in ("vanish", "strike", "dstrike")):
        return ""
    text = "".join(map(_characters, run)).translate(_SYMBOLS)
    return raised(text) if _setting(run, "rPr", "vertAlign") == "superscript" else text


def _characters(element: Element) -> str:
    if element.tag == f"{_W}sym":
        return chr(int(element.attrib[f"{_W}char"], 16))
    return element.text or "" if element.tag == f"{_W}t" else _SIGNS.get(element.tag, "")
