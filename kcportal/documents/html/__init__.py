"""The writer for the portal's pages: escaped fragments with no inline style or script, styled by document.css."""

import datetime
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from kcportal.documents.html.blocks import HtmlWriter
from kcportal.documents.model import Block, Document, Section
from kcportal.documents.numbering import Numbering, outline
from kcportal.documents.page import CONTENTS_DEPTH, edition


class Html(str):
    """Escaped already, which a template engine learns from `__html__`."""

    def __html__(self) -> str:
        return self

    def __str__(self) -> str:
        return self


@dataclass(frozen=True)
class HtmlSection:
    """A top-level section with its subsections. `anchor` is the id of its heading."""

    key: str
    number: str
    title: str
    anchor: str
    html: Html


def to_html(document: Document, *, level: int = 2) -> Html:
    """The whole document. Its title and its top-level sections have headings of that `level`."""
    writer = HtmlWriter(Numbering(document))
    front = _front(document, writer, level) + _contents(document, writer) + writer.blocks(document.blocks, level + 1)
    return _wrap(front + "".join(_section(section, writer, level) for section in document.sections))


def html_front(document: Document, *, level: int = 2) -> Html:
    """What comes before the first section, without the contents: title, authors and abstract."""
    writer = HtmlWriter(Numbering(document))
    return _wrap(_front(document, writer, level) + writer.blocks(document.blocks, level + 1))


def html_sections(document: Document, keys: Collection[str] | None = None, *, level: int = 2) -> list[HtmlSection]:
    """Each top-level section by itself, or the sections and subsections with those `keys`, numbered as in the PDF."""
    writer = HtmlWriter(Numbering(document))
    wanted = document.sections
    if keys is not None:
        wanted = [section for _, section in outline(document.sections) if section.key in keys]
    found = []
    for section in wanted:
        label = writer.numbering[section]
        html = _wrap(_section(section, writer, level))
        found.append(HtmlSection(section.key, label.number, section.title, label.anchor, html))
    return found


def html_blocks(blocks: Sequence[Block], within: Document | None = None, *, level: int = 3) -> Html:
    """Blocks for any page. Their captions are numbered only if they come from `within` a document."""
    document = within or Document(title="", date=datetime.date.min, blocks=blocks)
    return _wrap(HtmlWriter(Numbering(document), numbered=within is not None).blocks(blocks, level))


def _wrap(html: str) -> Html:
    return Html(f'<div class="document">{html}</div>')


def _front(document: Document, writer: HtmlWriter, level: int) -> str:
    def line(style: str, text: str) -> str:
        return f'<p class="doc-{style}">{writer.text(text)}</p>' if text else ""

    abstract = f'<h{level + 1} class="doc-minor">Abstract</h{level + 1}>' if document.abstract else ""
    lines = [
        line("mark", document.mark),
        line("identifier", document.identifier),
        f'<h{level} class="doc-title">{writer.text(document.title)}</h{level}>',
        line("subtitle", document.subtitle),
        line("edition", edition(document)),
        line("authors", ", ".join(document.authors)),
    ]
    for affiliation in document.affiliations:
        lines.append(line("affiliation", affiliation))
    return f'<div class="doc-front">{"".join(lines)}</div>{abstract}{writer.blocks(document.abstract, level + 2)}'


def _contents(document: Document, writer: HtmlWriter) -> str:
    if not document.title_page:
        return ""
    entries = ""
    for depth, section in outline(document.sections):
        if depth <= CONTENTS_DEPTH:
            link = f'<a href="#{writer.numbering[section].anchor}">{_title(section, writer)}</a>'
            entries += f'<li class="doc-level-{depth}">{link}</li>'
    return f'<nav class="doc-contents" aria-label="Contents"><ol>{entries}</ol></nav>' if entries else ""


def _title(section: Section, writer: HtmlWriter) -> str:
    number = writer.numbering[section].heading
    title = writer.text(section.title)
    return f'<span class="doc-label">{number}</span> {title}' if number else title


def _section(section: Section, writer: HtmlWriter, level: int) -> str:
    tag = f"h{min(level, 6)}"
    heading = f"<{tag}{writer.anchor(writer.numbering[section])}>{_title(section, writer)}</{tag}>"
    subsections = "".join(_section(subsection, writer, level + 1) for subsection in section.subsections)
    return f"<section>{heading}{writer.blocks(section.blocks, level + 1)}{subsections}</section>"
