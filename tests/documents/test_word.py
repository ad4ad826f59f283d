import io
from dataclasses import replace

import pytest
from PIL import Image

from kcportal.documents import Column, Figure, Items, Prose, Section, Table, to_docx
from kcportal.documents.word import pictures
from tests.documents.reading import word, word_rows
from tests.documents.samples import MARKUP, REPORT, SCRIPTS, grid, paper, svg


@pytest.fixture(scope="module")
def report():
    return word(to_docx(REPORT))


def styled(document, *styles):
    return [" ".join(paragraph.text.split()) for paragraph in document.paragraphs if paragraph.style.name in styles]


def test_headings_are_words_own_and_the_contents_list_them(report):
    assert styled(report, "Heading 1") == ["1 Introduction", "2 Analysis", "3 References", "Appendix A Budgets"]
    assert styled(report, "toc 1", "toc 2") == styled(report, "Heading 1", "Heading 2")


def test_captions_are_numbered_by_fields(report):
    assert styled(report, "Caption")[1:] == ["Figure 1 Graph of equivalence", "Figure A.1 The facility"]
    assert {r" SEQ Table \* ARABIC ", r" SEQ Figure_A \* ARABIC "} < set(report.element.xpath("//w:instrText/text()"))


def test_every_link_and_style_exists(report):
    bookmarks = report.element.xpath("//w:bookmarkStart/@w:name")
    assert len(set(bookmarks)) == len(bookmarks)
    assert set(report.element.xpath("//w:hyperlink/@w:anchor")) < set(bookmarks)
    used = report.element.xpath("//w:pStyle/@w:val | //w:rStyle/@w:val | //w:tblStyle/@w:val")
    assert set(used) <= {style.style_id for style in report.styles}


def test_a_table_holds_the_bare_numbers_under_repeating_headings(report):
    (table,) = [table for table in report.tables if table.style.name == "Report Table"]
    assert word_rows(table)[:5] == [
        ["", "Equivalence", "Equivalence", ""],
        ["Laboratory", "di", "U", "En"],
        ["Filter A"] * 4,
        ["Lab A", "−0.125", "12.5", "0.01"],
        ["Lab B", "10.5", "3", "3.50*"],
    ]
    assert len(table._tbl.xpath(".//w:tblHeader")) == 2


def test_a_form_can_be_filled_in_and_read_back():
    form = word(to_docx(paper(Table("a2", "", [Column("Point"), Column("Value")], [["500 nm", ""]], form=True))))
    form.tables[0].cell(1, 1).text = "0.50012"
    saved = io.BytesIO()
    form.save(saved)
    assert word_rows(word(saved.getvalue()).tables[0]) == [["Point", "Value"], ["500 nm", "0.50012"]]


def test_a_wide_table_is_continued():
    assert styled(word(to_docx(paper(grid(1, 24)))), "Caption") == [
        "Table 1 Every value",
        "Table 1 (continued) Every value",
    ]


def test_the_mark_and_page_number_are_on_every_page(report):
    (section,) = report.sections
    assert section.header.paragraphs[0].text == "DEMO.PR-K6\tConfidential draft"
    assert section.footer._element.xpath("//w:instrText/text()") == [" PAGE ", " NUMPAGES "]


def test_text_stays_as_typed():
    typed = f"{MARKUP}\n  {' '.join(SCRIPTS)}"
    document = word(to_docx(paper(sections=[Section("s", "<w:p>", [Prose(f"{typed}\n\nbell\x07")])], title="a\x00&")))
    assert [paragraph.text for paragraph in document.paragraphs] == ["a[U+0000]&", "<w:p>", typed, "bell[U+0007]"]


def test_each_numbered_list_starts_again():
    document = word(to_docx(paper(Items(["a", "b"], numbered=True), Items(["c"], numbered=True))))
    assert document.element.xpath("//w:numId/@w:val") == ["2", "2", "3"]


def test_graphs_keep_their_order_across_batches(monkeypatch):
    monkeypatch.setattr(pictures, "BATCH", 2)
    inches = [1, 2, 3]
    figures = [Figure(str(size), "", svg().replace(b"300pt", b"%dpt" % (72 * size)), f"{size} in") for size in inches]
    document = word(to_docx(paper(*figures)))
    images = [document.part.related_parts[key].blob for key in document.element.xpath("//a:blip/@r:embed")]
    assert [Image.open(io.BytesIO(image)).width for image in images] == [200, 400, 600]
    assert document.element.xpath("//wp:docPr/@descr") == ["1 in", "2 in", "3 in"]


def test_the_same_document_gives_the_same_bytes():
    assert to_docx(REPORT) == to_docx(REPORT)


def test_a_paragraph_takes_the_direction_of_its_first_letter():
    *_, hebrew, english = word(to_docx(paper(Prose("(1) מכון NPL\n\nNPL מכון")))).paragraphs
    assert [len(each._p.xpath(".//w:bidi")) for each in (hebrew, english)] == [1, 0]


def test_many_affiliations_share_a_paragraph():
    assert styled(word(to_docx(replace(paper(), affiliations=list("ABCDEFGHI")))), "Affiliation") == [
        "A; B; C; D; E; F; G; H; I"
    ]
