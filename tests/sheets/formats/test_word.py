import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from kcportal.sheets import read_tables
from tests.sheets.reading import read, word_document


def document(rows, adjust):
    return word_document(["All with k = 2", rows], lambda word: adjust(word.tables[0]))


def test_merged_cells_superscripts_and_the_caption():
    def adjust(table):
        table.cell(0, 0).merge(table.cell(0, 3))
        table.cell(2, 0).merge(table.cell(3, 0))
        table.cell(2, 3).paragraphs[0].add_run("-3").font.superscript = True

    rows = [["Title", "", "", ""], ["Artefact", "Lab", "Value", "U"], ["P", "A", "1,5", "4×10"], ["", "B", "2", "1"]]
    found = [(row.sheet, row.artefact, float(row.u)) for row in read(document(rows, adjust)).rows]
    assert found == [("Table 1", "P", 0.002), ("Table 1", "P", 0.5)]


def run(text, style=""):
    return f"<w:r><w:rPr>{style}</w:rPr><w:t>{text}</w:t></w:r>"


@pytest.mark.parametrize(
    ("content", "text"),
    [
        (f"<w:del><w:r><w:delText>1</w:delText></w:r></w:del><w:ins>{run(2)}</w:ins>", "2"),
        (run(1, "<w:strike/>") + run(2), "2"),
        ('<w:r><w:sym w:font="Symbol" w:char="F02D"/></w:r>' + run(2), "−2"),
        ("<w:r><w:noBreakHyphen/></w:r>" + run(2), "-2"),
        (f"<w:sdt><w:sdtContent>{run(2)}</w:sdtContent></w:sdt>", "2"),
        (f"<w:sdt><w:sdtPr><w:showingPlcHdr/></w:sdtPr><w:sdtContent>{run('Type')}</w:sdtContent></w:sdt>", ""),
        (run(2) + "<m:oMath><m:r><m:t>×10</m:t></m:r></m:oMath>", "2"),
    ],
)
def test_a_cell_reads_as_it_looks(content, text):
    paragraph = parse_xml(f"<w:p {nsdecls('w', 'm')}>{content}</w:p>")
    data = document([["", "x"]], lambda table: table.cell(0, 0)._tc.append(paragraph))
    cell = read_tables(data, "form.docx")[0].cell(1, 1)
    assert (cell.text, "equation" in cell.fault) == (text, "oMath" in content)
