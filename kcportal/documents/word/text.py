"""Runs and paragraphs of WordprocessingML."""

import hashlib
from html import escape

from kcportal.documents.equations.omml import inline_omml
from kcportal.documents.numbering import Label, Numbering
from kcportal.documents.spans import Span, clean, spans
from kcportal.documents.tables import PrintedCell

TAB = "<w:r><w:tab/></w:r>"
KEEP_WITH_NEXT = "<w:keepNext/>"
FOOTNOTE_MARK = '<w:rStyle w:val="FootnoteReference"/>'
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


def text_xml(text: PrintedCell, numbering: Numbering) -> str:
    return run(text) if isinstance(text, str) else "".join(_span(span) for span in spans(text, numbering))


def field(instruction: str, shown: str, properties: str = "") -> str:
    return open_field(instruction, properties) + run(shown, properties) + field_mark("end")


def counter(label: Label, properties: str = "") -> str:
    """The number of a figure, table, equation or source as a field, so that one that is added renumbers the rest.

    Each appendix has a sequence of its own, such as Figure_A. A field that restarted the count would stay at 1.
    """
    appendix, dot, count = label.number.rpartition(".")
    sequence = "_".join(filter(None, (label.kind.capitalize(), appendix)))
    before = run(appendix + dot, properties) if appendix else ""
    return before + field(rf"SEQ {sequence} \* ARABIC", count, properties)


def open_field(instruction: str, properties: str = "") -> str:
    style = f"<w:rPr>{properties}</w:rPr>" if properties else ""
    code = f'<w:r>{style}<w:instrText xml:space="preserve"> {instruction} </w:instrText></w:r>'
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

    def around(self, anchor: str, content: str) -> str:
        self.placed.add(anchor)
        number, name = len(self.placed), bookmark_name(anchor)
        return f'<w:bookmarkStart w:id="{number}" w:name="{name}"/>{content}<w:bookmarkEnd w:id="{number}"/>'


def title_anchor(label: Label) -> str:
    """The contents lead to a section's whole heading. Its own anchor holds only what a reference repeats."""
    return f"{label.anchor} title"


def reference(label: Label, properties: str = "") -> str:
    """The label's name, with its number as a field that repeats what stands at the target's bookmark."""
    if not label.number:
        return link(label.anchor, run(label.name, properties))
    before, _, after = label.name.rpartition(label.number)
    # CHARFORMAT keeps the style of the sentence, where an update would bring in that of the caption.
    number = field(rf"REF {bookmark_name(label.anchor)} \h \* CHARFORMAT", label.number, properties)
    return run(before, properties) + number + (run(after, properties) if after else "")


def _span(span: Span) -> str:
    if span.formula:
        return inline_omml(span.formula)
    if span.footnote:
        return f'<w:r><w:rPr>{FOOTNOTE_MARK}</w:rPr><w:footnoteReference w:id="{span.text}"/></w:r>'
    if span.target and span.target.kind == "footnote":
        return run(span.text, FOOTNOTE_MARK)  # its second call
    if span.target:
        return reference(span.target, '<w:rStyle w:val="CrossReference"/>')
    properties = ""
    if span.code:
        properties += '<w:rStyle w:val="Code"/>'
    if span.bold:
        properties += "<w:b/>"
    if span.italic:
        properties += "<w:i/>"
    return run(span.text, properties + SCRIPTS[span.script])
