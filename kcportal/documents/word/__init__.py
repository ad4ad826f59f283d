"""The Word writer."""

from collections.abc import Sequence

from kcportal.documents.layout import on_landscape
from kcportal.documents.model import Block, Document, Section
from kcportal.documents.numbering import Numbering, before_and_after_contents, outline
from kcportal.documents.word.blocks import WordWriter
from kcportal.documents.word.package import package
from kcportal.documents.word.pages import contents, footer, front, header, page_setup
from kcportal.documents.word.styles import lists, styles
from kcportal.documents.word.text import paragraph

UPDATE_FIELDS = '<w:updateFields w:val="true"/>'
FOOTNOTE_RULES = '<w:footnotePr><w:footnote w:id="-1"/><w:footnote w:id="0"/></w:footnotePr>'
CURRENT_WORD = (
    '<w:compat><w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word"'
    ' w:val="15"/></w:compat>'
)


class _BodyXml:
    """The document's XML so far, and which way its last page lies."""

    def __init__(self, writer: WordWriter, start: str, top_level: int) -> None:
        self.writer = writer
        self.pieces = [start]
        self.top_level = top_level
        self.landscape = False

    def add(self, blocks: Sequence[Block], sections: Sequence[Section]) -> None:
        items: list[Section | Block] = [*blocks]
        pieces = list(self.writer.blocks(blocks))
        for level, section in outline(sections, self.top_level):
            items += [section, *section.blocks]
            pieces += [self.writer.heading(section, level), *self.writer.blocks(section.blocks)]
        for piece, landscape in zip(pieces, on_landscape(items, self.writer.wide), strict=True):
            self.turn(landscape=landscape)
            self.pieces.append(piece)

    def turn(self, *, landscape: bool) -> None:
        """Word states how pages lie at their end, in a paragraph that also begins the next page."""
        if landscape != self.landscape:
            self.pieces.append(paragraph("", "AfterEquation", page_setup(landscape=self.landscape)))
            self.landscape = landscape


def to_docx(document: Document) -> bytes:
    """The document as a Word file that can be edited: styles, tables, captions and equations are Word's own."""
    writer = WordWriter(Numbering(document))
    opening, rest = before_and_after_contents(document.sections)
    body = _BodyXml(writer, front(document, writer), top_level=1 if document.title_page else 2)
    body.add((), opening)
    if document.title_page:
        body.turn(landscape=False)
        body.pieces.append(contents(document, writer))
    body.add(document.blocks, rest)
    settings = CURRENT_WORD
    if writer.numbering.footnotes:
        settings = FOOTNOTE_RULES + settings
    if document.title_page:  # it has contents, whose page numbers Word must fill in
        settings = UPDATE_FIELDS + settings
    parts = {
        "styles": styles(),
        "numbering": lists(writer.numbered_lists),
        "settings": settings,
        "header": header(document),
        "footer": footer(document),
    }
    if writer.numbering.footnotes:
        parts["footnotes"] = writer.footnotes()
    return package(document, [*body.pieces, page_setup(landscape=body.landscape)], parts, writer.pictures)
