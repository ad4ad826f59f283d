import pytest

from kcportal.documents import Column, Equation, Paragraph, Ref, Section, Table, to_html
from kcportal.documents.numbering import Numbering
from tests.documents.samples import REPORT, RESULTS, paper


@pytest.mark.parametrize(
    ("key", "name"),
    [
        ("introduction", "section 1"),
        ("findings", "section 2.2"),
        ("budgets", "Appendix A"),
        ("lab-a", "section A.1"),
        ("results", "Table 1"),
        ("graph", "Figure 1"),
        ("diagram", "Figure A.1"),
        ("reference-value", "equation (1)"),
        ("reference-uncertainty", "equation (2)"),
        ("gum", "[1]"),
    ],
)
def test_things_are_numbered_in_reading_order(key, name):
    assert Numbering(REPORT).find(key).name == name


def test_appendices_go_on_after_z():
    appendices = [Section(str(number), "Budget", appendix=True) for number in range(1, 29)]
    numbering = Numbering(paper(sections=appendices, title_page=True))
    assert [numbering.find(key).number for key in ("26", "27", "28")] == ["Z", "AA", "AB"]


def test_a_short_paper_refers_to_a_section_by_its_title():
    assert Numbering(paper(sections=[Section("b1", "Condition")])).find("b1").name == "“Condition”"


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Table("t", "", [], []), "'t' has no columns"),
        (lambda: Table("t", "", [Column("a")], [["1"], ["1", "2"]]), "Row 2 of table 't' has 2 cells for 1 columns"),
        (lambda: Equation("ohm"), "no equation named 'ohm'"),
        (lambda: to_html(paper(RESULTS, RESULTS)), "More than one table has the key 'results'"),
        (lambda: to_html(paper(Paragraph(Ref("lost")))), "'lost' points to nothing"),
        (
            lambda: to_html(paper(RESULTS, Paragraph(Ref("results")), sections=[Section("results", "Results")])),
            "'results' points to “Results” and Table 1",
        ),
    ],
)
def test_a_faulty_document_is_refused_with_the_cause(make, message):
    with pytest.raises(ValueError, match=message):
        make()
