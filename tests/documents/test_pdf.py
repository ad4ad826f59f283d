import io
import re

import pypdf
import pytest

from kcportal.documents import Code, Column, Facts, Figure, Paragraph, Prose, Section, Table, pdf, to_pdf
from kcportal.documents.page import MM
from tests.documents.reading import pdf_pages, pdf_places
from tests.documents.samples import MARKUP, REPORT, RESULTS, SCRIPTS, grid, paper, svg


@pytest.fixture(scope="module")
def report():
    return to_pdf(REPORT)


def test_it_is_tagged_pdf_a_and_always_the_same_bytes(report):
    reader = pypdf.PdfReader(io.BytesIO(report))
    assert (reader.xmp_metadata.pdfaid_part, reader.xmp_metadata.pdfaid_conformance) == ("2", "B")
    assert reader.metadata.title == REPORT.title
    assert "/StructTreeRoot" in reader.root_object
    assert to_pdf(REPORT) == report


def test_the_title_page_and_contents_come_first(report):
    cover, contents, *_ = pdf_pages(report)
    for text in ("DEMO.PR-K6", REPORT.title, "Draft A-2 · 9 March 2026", "Link laboratory", "measured two filters"):
        assert text in cover
    assert re.search(r"2\.2 Findings[ .]+3 .* Appendix A Budgets[ .]+4", contents)


def test_every_page_has_the_mark_and_its_number(report):
    pages = pdf_pages(report)
    assert all("Confidential draft" in page for page in pages)
    assert all(f"Page {number} of 5" in pages[number - 1] for number in range(2, 6))


def test_cross_references_print_their_numbers(report):
    assert "SeeTable1,FigureA.1,AppendixA,section2.1and[1]" in pdf_pages(report)[2].replace(" ", "")


def test_a_short_paper_is_one_page_with_its_hash_unbroken():
    digest = "0123456789abcdef" * 4
    (page,) = pdf_pages(to_pdf(paper(sections=[Section("s", "Signature", [Facts([("SHA-256", Code(digest))])])])))
    assert f"Signature SHA-256 {digest}" in page


def test_markup_prints_as_typed():
    table = Table("t", MARKUP, [Column("Name")], [[MARKUP]])
    (page,) = pdf_pages(to_pdf(paper(Prose(MARKUP), table, authors=[MARKUP])))
    assert page.count(MARKUP) == 4


def test_every_script_has_a_font_in_text_and_in_graphs():
    names = " ".join(SCRIPTS)
    labels = [svg(names), svg("計量"), svg("A\x07\u0f40 &#x5d0;").replace(b"<text", b'<text text-anchor="end"')]
    figures = [Figure(str(number), "", label, names) for number, label in enumerate(labels)]
    (page,) = pdf_pages(to_pdf(paper(Paragraph(names), *figures, title=names)))
    assert "[U+" not in page
    for name in SCRIPTS[:4]:
        assert page.count(name) == 4


def test_what_no_font_has_is_spelled_out():
    (page,) = pdf_pages(to_pdf(paper(Prose("bell\x07 \u0f40 \ue000 a\u0e31 \ud800"))))
    assert "bell[U+0007] [U+0F40] [U+E000] a[U+0E31] [U+D800]" in page


def test_a_long_word_wraps_without_gaining_a_character():
    name = "Laboratory" * 30
    written = to_pdf(paper(Paragraph(name), Table("t", "", [Column("a"), Column("b")], [[name, "1"]])))
    assert pdf_pages(written)[0].replace(" ", "").count(name) == 2
    assert name not in pdf_pages(written)[0]
    assert max(pdf_places(written).values()) < 185 * MM


@pytest.mark.parametrize("most_tagged", [0, 5000])
def test_a_long_table_repeats_its_headings_and_loses_no_row(monkeypatch, most_tagged):
    monkeypatch.setattr(pdf, "MOST_TAGGED_CELLS", most_tagged)
    table = grid(70, 3)
    pages = pdf_pages(to_pdf(paper(table)))
    assert [page.count("Every value Laboratory P0 P1 P2") for page in pages] == [1, 1]
    assert all(" ".join(row) in " ".join(pages) for row in table.rows)


def test_spaced_lines_stand_where_cells_would(monkeypatch):
    mixed = Table("mixed", "", [Column("a"), Column("b"), Column("c")], [["計量", "", ""], ["Lab", "", "ends"]])
    document = paper(RESULTS, mixed)
    cells = to_pdf(document)
    monkeypatch.setattr(pdf, "MOST_TAGGED_CELLS", 0)
    lines = to_pdf(document)
    assert pdf_pages(lines) == pdf_pages(cells)
    for text in ("−", "0.125", "12.5", "0.01", "0.75", "ends"):
        assert pdf_places(lines)[text] == pytest.approx(pdf_places(cells)[text], abs=0.5)


def test_a_right_to_left_paragraph_starts_at_the_right_margin():
    places = pdf_places(to_pdf(paper(Prose("מכון NPL\n\nPTB"))))
    assert places["PTB"] == pytest.approx(25 * MM, abs=1)
    assert next(x for text, x in places.items() if "NPL" in text) > 150 * MM


def test_an_acronym_among_the_authors_is_not_broken_at_its_hyphen():
    authors = [f"{'A' * letters} (NMI-D)" for letters in range(1, 30)]
    (page,) = pdf_pages(to_pdf(paper(authors=authors)))
    assert page.count("(NMI-D)") == len(authors)


def test_a_heading_stays_over_numbers_whose_units_differ_in_length():
    rows = [["a", "0.18 × 10⁻³ pC/(m/s²)"], ["b", "0.14°"]]
    places = pdf_places(to_pdf(paper(Table("t", "", [Column("Point"), Column("Step", number=True)], rows))))
    assert abs(places["Step"] - places["0.14°"]) < 5 * MM
