"""What surrounds the sections: the title page, the contents, and the header and footer."""

from kcportal.documents.model import Document
from kcportal.documents.numbering import outline
from kcportal.documents.page import CONTENTS_DEPTH, affiliations, edition, running_title
from kcportal.documents.word.blocks import NEW_PAGE, WordWriter
from kcportal.documents.word.text import (
    TAB,
    bookmark_name,
    field,
    field_mark,
    link,
    open_field,
    paragraph,
    run,
    title_anchor,
)


def page_setup(*, landscape: bool) -> str:
    """For the pages before it: A4, with the margins of the PDF, in twentieths of a point."""
    size = 'w:w="16838" w:h="11906" w:orient="landscape"' if landscape else 'w:w="11906" w:h="16838"'
    return (
        '<w:sectPr><w:headerReference w:type="default" r:id="header"/>'
        f'<w:footerReference w:type="default" r:id="footer"/><w:pgSz {size}/>'
        '<w:pgMar w:top="1531" w:right="1417" w:bottom="1417" w:left="1417" w:header="850" w:footer="794"'
        ' w:gutter="0"/></w:sectPr>'
    )


def front(document: Document, writer: WordWriter) -> str:
    lines = [
        (document.title, "Title"),
        (document.subtitle, "Subtitle"),
        (edition(document) if document.title_page else "", "Edition"),
        (", ".join(document.authors), "Authors"),
    ]
    for affiliation in affiliations(document):
        lines.append((affiliation, "Affiliation"))
    titles = "".join(writer.line(text, style) for text, style in lines if text)
    abstract = "".join(writer.blocks(document.abstract))
    if not document.title_page:
        return titles + abstract
    cover = writer.line(document.identifier, "Identifier") + titles
    if abstract:
        abstract = writer.line("Abstract", "AbstractHeading") + abstract
    return cover + abstract


def header(document: Document) -> str:
    return paragraph(
        run(running_title(document)) + TAB + run(document.mark, '<w:rStyle w:val="CaptionLabel"/>'), "Header"
    )


def footer(document: Document) -> str:
    pages = run("Page ") + field("PAGE", "1") + run(" of ") + field("NUMPAGES", "1")
    return paragraph(run(edition(document)) + TAB + pages, "Footer")


def _for_word(xml: str) -> str:
    """Hidden from LibreOffice, which fills in page numbers only outside a contents field."""
    return f'<mc:AlternateContent><mc:Choice Requires="w15">{xml}</mc:Choice><mc:Fallback/></mc:AlternateContent>'


def contents(document: Document, writer: WordWriter) -> str:
    """Only the word processor knows the page numbers; it fills them in on opening the file."""
    listed = [(level, section) for level, section in outline(document.sections) if level <= CONTENTS_DEPTH]
    entries = []
    for index, (level, section) in enumerate(listed):
        anchor = title_anchor(writer.numbering[section])
        entry = link(anchor, writer.title(section) + TAB + field(rf"PAGEREF {bookmark_name(anchor)} \h", ""))
        # One field encloses all the entries.
        if index == 0:
            entry = _for_word(open_field(rf'TOC \o "1-{CONTENTS_DEPTH}" \h')) + entry
        if index == len(listed) - 1:
            entry += _for_word(field_mark("end"))
        entries.append(paragraph(entry, f"TOC{level}"))
    listing = writer.line("Contents", "TOCHeading") + "".join(entries) if entries else ""
    return listing + paragraph("", "AfterEquation", NEW_PAGE)
