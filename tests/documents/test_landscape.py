"""A table that only a landscape page holds whole, and a section before the contents."""

import datetime
import io

from pypdf import PdfReader

from kcportal.documents import Column, Document, Paragraph, Section, Table, to_docx, to_pdf
from tests.documents.reading import word


def wide(key, count):
    columns = [Column("Name"), *(Column(f"C{place}", number=True) for place in range(count))]
    return Table(key, f"The {key} table.", columns, [["Row", *["1.234567"] * count]])


DOCUMENT = Document(
    title="Report",
    date=datetime.date(2026, 1, 1),
    sections=[
        Section("summary", "Summary", [Paragraph("The outcome.")], before_contents=True),
        Section("narrow", "Narrow", [wide("narrow", 3)]),
        Section("wide", "Wide", [Paragraph("It leads in."), wide("first", 14), wide("second", 14)]),
        Section("after", "After", [wide("endless", 40)]),
    ],
)


def test_in_the_pdf():
    pages = PdfReader(io.BytesIO(to_pdf(DOCUMENT))).pages
    assert [page.mediabox.width > page.mediabox.height for page in pages] == [False] * 4 + [True, False]
    _, summary, contents, _, turned, last = (page.extract_text() for page in pages)
    assert "The outcome." in summary
    assert "Contents" in contents
    assert all(words in turned for words in ("Wide", "It leads in.", "first", "second", "Page 5 of 6"))
    assert "continued" not in turned
    assert "continued" in last


def test_in_word():
    document = word(to_docx(DOCUMENT))
    assert [each.page_width > each.page_height for each in document.sections] == [False, True, False]
    turned = list(document.sections[1].iter_inner_content())
    assert turned[0].text.endswith("Wide")
    assert [len(each.columns) for each in turned if hasattr(each, "columns")] == [15, 15]
    lines = [paragraph.text for paragraph in document.paragraphs]
    assert lines.index("The outcome.") < lines.index("Contents")
