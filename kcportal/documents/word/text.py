"""Runs and paragraphs of WordprocessingML."""

import hashlib
from html import escape

from kcportal.documents.numbering import Label, Numbering
from kcportal.documents.spans import Span, clean, spans
from kcportal.documents.tables import Cell

TAB = "<w:r><w:tab/></w:r>"
KEEP_WITH_NEXT = "<w:keepNext/>"
SCRIPTS = {"": "", "sub": '<w:vertAlign w:val="subscript"/>', "sup": '<w:vertAlign w:val="superscript"/>'}


def twips(points: float) -> int:
    """A length in Word's unit, the twentieth of a point."""
    return round(points * 20)


def paragraph(content: str, style: str, properties: str = "") -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{properties}</w:pPr>{content}</w:p>'


def run(text: str, properties: str = "") -> str:
    lines = escape(clean(text), quote=False).replace("\n", '</w:t><w:br/><w:t xml:space="preserve">')
    if properties:
        properties = f"<w:rPr>{properties}</w:rPr>"
    return f'<w:r>{properties}<w:t xml:space="preserve">{lines}</w:t></w:r>'


def text_xml(text: Cell, numbering: Numbering) -> str:
    return run(text) if isinstance(text, str) else "".join(_span(span) for span in spans(text, numbering))


def field(instruction: str, shown: str) -> str:
    return open_field(instruction) + run(shown) + field_mark("end")


def open_field(instruction: str) -> str:
    code = f'<w:r><w:instrText xml:space="preserve"> {instruction} </w:instrText></w:r>'
    return field_mark("begin") + code + field_mark("separate")


def field_mark(kind: str) -> str:
    return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'


def bookmark_name(anchor: str) -> str:
    """Word allows 40 letters and digits."""
    return "_Ref" + hashlib.sha256(anchor.encode()).hexdigest()[:20]


def link(anchor: str, content: str) -> str:
    return f'<w:hyperlink w:anchor="{bookmark_name(anchor)}">{content}</w:hyperlink>'


class Bookmarks:
    def __init__(self) -> None:
        self.placed: set[str] = set()

    def around(self, label: Label, content: str) -> str:
        """An equation that is printed twice has its bookmark only the first time."""
        if label.anchor in self.placed:
            return content
        self.placed.add(label.anchor)
        number, name = len(self.placed), bookmark_name(label.anchor)
        return f'<w:bookmarkStart w:id="{number}" w:name="{name}"/>{content}<w:bookmarkEnd w:id="{number}"/>'


def _span(span: Span) -> str:
    properties = ""
    if span.code:
        properties += '<w:rStyle w:val="Code"/>'
    elif span.anchor:
        properties += '<w:rStyle w:val="CrossReference"/>'
    if span.bold:
        properties += "<w:b/>"
    if span.italic:
        properties += "<w:i/>"
    xml = run(span.text, properties + SCRIPTS[span.script])
    return link(span.anchor, xml) if span.anchor else xml
