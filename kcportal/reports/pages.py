"""A version's sections as stored HTML, one to a page, so that reading one computes nothing."""

import io
import re
import zipfile
import zlib
from typing import TYPE_CHECKING

import nh3
from django.utils.safestring import SafeString, mark_safe

from kcportal.comparisons import store

if TYPE_CHECKING:
    from kcportal.documents import Document

    from .models import Version

FRONT = "front"
Outline = list[dict[str, str]]

# People's text cannot look like either, because the writer escapes its quotation marks.
ANCHOR = re.compile(r' id="([^"]+)"')
LINK = re.compile(r' href="#([^"]+)"')
BARE_GRAPH = re.compile(r'(<figure [^<>]*>)(<img src="data:image/svg[^<>]*>)')

# A stored page may have come in an archive from another site. Only what a report needs is let through.
TEXT_TAGS = """
    a aside b blockquote br caption code dd div dl dt em figcaption figure h2 h3 h4 h5 h6 hr i img li nav ol p pre
    section small span strong sub sup table tbody td tfoot th thead tr ul
"""
MATH_TAGS = """
    math mfrac mi mmultiscripts mn mo mover mpadded mphantom mprescripts mroot mrow mspace msqrt mstyle msub msubsup
    msup mtable mtd mtext mtr munder munderover
"""
PLAIN_ATTRIBUTES = """
    accent accentunder alt aria-label colspan columnalign data-pad dir display displaystyle fence form height lang
    largeop linethickness lspace mathvariant movablelimits role rowspan rspace scope start stretchy symmetric width
"""
# An address stays within the report or holds its picture, and a class or an id cannot pose as part of the portal.
CHECKED_ATTRIBUTES = {
    "href": re.compile(r"(\.\./[\w-]+/)?#[^\s]*\Z"),
    "src": re.compile(r"data:image/(png|jpeg|svg\+xml);base64,"),
    "class": re.compile(r"document\Z|(doc-[\w-]+ )*doc-[\w-]+\Z"),
    "id": re.compile(r"[a-z]+-"),
    "tabindex": re.compile(r"0\Z"),
}
LARGEST_PAGE = 200 * 2**20  # bytes, unpacked
UNREADABLE = '<p class="notice warning">This section cannot be shown. Read it in the PDF.</p>'


def pack(document: "Document") -> tuple[Outline, bytes]:
    """The outline, which has the key, number and title of each page, and a zip of the pages."""
    from kcportal.documents import html_front, html_sections

    sections = html_sections(document)
    pages = {FRONT: html_front(document)} | {section.key: section.html for section in sections}
    # A reference to a table or a source may lead to another page, so each link gets its anchor's page in front.
    page_of_anchor = {}
    for key, html in pages.items():
        for anchor in ANCHOR.findall(html):
            page_of_anchor[anchor] = key
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for key, html in pages.items():
            linked = LINK.sub(lambda link: f' href="../{page_of_anchor[link[1]]}/#{link[1]}"', html)
            archive.writestr(zipfile.ZipInfo(f"{key}.html"), linked, zipfile.ZIP_DEFLATED)
    outline = [{"key": each.key, "number": each.number, "title": each.title} for each in sections]
    return [{"key": FRONT, "number": "", "title": "Title and abstract"}, *outline], file.getvalue()


def page(version: "Version", key: str) -> SafeString:
    """One section, safe to put into a page."""
    try:
        with zipfile.ZipFile(store.path(version.pages.sha256)) as archive, archive.open(f"{key}.html") as entry:
            stored = entry.read(LARGEST_PAGE + 1)
    except (zipfile.BadZipFile, zlib.error, KeyError, EOFError, RuntimeError):
        return mark_safe(UNREADABLE)
    if len(stored) > LARGEST_PAGE:
        return mark_safe(UNREADABLE)
    return sanitised(with_framed_graphs(stored.decode(errors="replace")))


def with_framed_graphs(html: str) -> str:
    """The pages of earlier releases have no frame around a graph. They get it as they are shown."""
    from kcportal.documents.html.blocks import sliding

    return BARE_GRAPH.sub(lambda found: found[1] + sliding(found[2]), html)


def sanitised(html: str) -> SafeString:
    """The markup without anything that runs, loads, sends or leads elsewhere. An SVG in an `img` does none."""
    cleaned = nh3.clean(
        html,
        tags={*TEXT_TAGS.split(), *MATH_TAGS.split()},
        attributes={"*": {*PLAIN_ATTRIBUTES.split(), *CHECKED_ATTRIBUTES}},
        attribute_filter=_checked,
        url_schemes={"data"},
        link_rel=None,
    )
    return mark_safe(cleaned)


def _checked(tag: str, attribute: str, value: str) -> str | None:
    rule = CHECKED_ATTRIBUTES.get(attribute)
    return value if rule is None or rule.match(value) else None
