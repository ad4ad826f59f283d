"""A version's sections as stored HTML, one to a page, so that reading one computes nothing."""

import io
import re
import zipfile
from typing import TYPE_CHECKING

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


def pack(document: "Document") -> tuple[Outline, bytes]:
    """The key, number and title of each page, and a zip of the pages."""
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
    with zipfile.ZipFile(store.path(version.pages.sha256)) as archive:
        return mark_safe(archive.read(f"{key}.html").decode())
