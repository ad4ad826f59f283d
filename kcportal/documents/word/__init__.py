"""The Word writer."""

from kcportal.documents.model import Document
from kcportal.documents.numbering import Numbering, outline
from kcportal.documents.word.blocks import WordWriter
from kcportal.documents.word.package import package
from kcportal.documents.word.pages import PAGE, footer, front, header
from kcportal.documents.word.styles import lists, styles

UPDATE_FIELDS = '<w:updateFields w:val="true"/>'
FOOTNOTE_RULES = '<w:footnotePr><w:footnote w:id="-1"/><w:footnote w:id="0"/></w:footnotePr>'
CURRENT_WORD = (
    '<w:compat><w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word"'
    ' w:val="15"/></w:compat>'
)


def to_docx(document: Document) -> bytes:
    """The document as a Word file that can be edited: styles, tables, captions and equations are Word's own."""
    writer = WordWriter(Numbering(document))
    body = [front(document, writer), *writer.blocks(document.blocks)]
    for level, section in outline(document.sections, 1 if document.title_page else 2):
        body += [writer.heading(section, level), *writer.blocks(section.blocks)]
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
    return package(document, [*body, PAGE], parts, writer.pictures)
