"""Word files, made with python-docx, read by the real pandoc."""

import io
import zipfile
from pathlib import Path

import docx
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from kcportal.documents import Equation, Figure, Table, to_docx
from kcportal.documents.equations.notation import parse
from kcportal.documents.markdown import Surroundings, from_word, read
from kcportal.documents.numbering import outline
from tests.documents.samples import paper
from tests.support.circulation import png

needs_pandoc = pytest.mark.skipif(not from_word.can_read_word(), reason="needs pandoc")


def saved(document):
    file = io.BytesIO()
    document.save(file)
    return file.getvalue()


def convert(content):
    """The conversion, and its text as the report reads it."""
    kept = {}

    def keep(name, picture):
        kept[name] = picture
        return name

    converted = from_word.from_word(content, keep)
    written = read(converted.text, Surroundings(picture=kept.__getitem__))
    assert written.problems == [], converted.text
    assert written.dangling(written.names.__contains__) == []
    return converted, written


def section_in_word():
    document = docx.Document()
    document.add_heading("3.1 The bath", 2)
    paragraph = document.add_paragraph("Water, H")
    paragraph.add_run("2").font.subscript = True
    paragraph.add_run("O, is ")
    paragraph.add_run("stirred ").italic = True
    paragraph.add_run("at 5*k* $a$ <b> (Figure 4, Table 2, Table 9).")
    document.add_paragraph("Fill it", "List Number")
    document.add_paragraph("Wait", "List Number")
    document.add_picture(io.BytesIO(png((300, 200))))
    document.add_paragraph("Figure 4: The bath [open].", "Caption")
    caption = document.add_paragraph()
    caption.add_run("Table 2.").bold = True
    caption.add_run(" Its drift")
    table = document.add_table(3, 2)
    for cell, text in zip(table._cells, ["Day", "Drift | K", "1", "0.25", "Not measured", ""], strict=True):
        cell.text = text
    table.cell(2, 0).merge(table.cell(2, 1))
    upright = '<m:sub><m:r><m:rPr><m:sty m:val="p"/></m:rPr><m:t>ref</m:t></m:r></m:sub>'
    formula = f"<m:sSub><m:e><m:r><m:t>x</m:t></m:r></m:e>{upright}</m:sSub>"
    document.add_paragraph()._p.append(
        parse_xml(f"<m:oMathPara {nsdecls('m')}><m:oMath>{formula}</m:oMath></m:oMathPara>")
    )
    return document


@needs_pandoc
def test_pictures_tables_and_equations_come_over_with_their_captions():
    converted, written = convert(saved(section_in_word()))
    (section,) = written.subsections
    assert section.title == "The bath"
    assert r"Water, H~2~O, is *stirred* at 5\*k\* \$a\$ <b> ([@figure-" in converted.text
    assert "1. Fill it\n2. Wait" in converted.text
    figure, table, equation = (block for block in section.blocks if isinstance(block, Figure | Table | Equation))
    assert (figure.caption, figure.image) == (("The bath [open].",), png((300, 200)))
    assert (table.caption, [column.heading for column in table.columns]) == (("Its drift",), ["Day", "Drift | K"])
    assert table.rows == [["1", "0.25"], ["Not measured", ""]]
    assert equation.notation == parse("x_{'ref'}")
    assert [reference.key for reference in written.references] == [figure.key, table.key]
    assert [loss.split()[0] for loss in converted.losses] == ["Merged", "“Table"]


@needs_pandoc
def test_what_is_left_out_is_told():
    document = docx.Document()
    words = document.add_paragraph().add_run("Kept")
    words.underline = True
    document.add_comment(words, "A remark.")
    document.add_paragraph().add_run()._r.append(parse_xml(f"<w:object {nsdecls('w')}/>"))
    document.add_picture(io.BytesIO(png((30, 20))))

    def refuse(name, picture):
        raise ValueError

    converted = from_word.from_word(saved(document), refuse)
    assert converted.text == "Kept"
    for lost in ("underlined", "Comments", "Embedded objects", "image1.png is left out"):
        assert any(lost in loss for loss in converted.losses), lost


@needs_pandoc
def test_the_reports_own_word_file_can_be_read_again():
    marked = Path(__file__).with_name("marked.md").read_text(encoding="utf-8")
    first = read(marked, Surroundings(picture=lambda name: png((300, 100))))
    converted, written = convert(to_docx(paper(*first.blocks, sections=first.subsections)))
    assert "Measured with a gauge of $u_{i}$ = 2 %." in converted.text
    assert "\n     - Innermost" in converted.text
    blocks = [block for _, section in outline(written.subsections) for block in section.blocks]
    assert sum(isinstance(block, Equation) for block in blocks) == 5, converted


@needs_pandoc
def test_what_is_no_word_file_or_too_large_is_refused(monkeypatch):
    def zipped(name, content):
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(name, content)
        return file.getvalue()

    for content, cause in (
        (b"\xd0\xcf\x11\xe0 an old .doc", "not a Word file"),
        (zipped("xl/workbook.xml", "<a/>"), "not a Word file"),
        (zipped("word/document.xml", "<broken"), "not a Word file"),
        (zipped("word/document.xml", " " * (from_word.LARGEST_XML + 1)), "too large when it is unpacked"),
    ):
        with pytest.raises(from_word.WordError, match=cause):
            convert(content)
    monkeypatch.setattr(from_word, "LONGEST_TEXT", 50)
    with pytest.raises(from_word.WordError, match="more than 50 characters"):
        convert(saved(section_in_word()))


def test_without_pandoc_it_says_so(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(from_word.WordError, match="pandoc is not installed"):
        convert(b"")
