"""Marked text: what each mark means, what is refused, and what the three formats make of it."""

import contextlib
import io
import random
import shutil
import subprocess
import unicodedata
import zipfile
from copy import deepcopy
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from kcportal.documents import (
    Document,
    Equation,
    Items,
    Paragraph,
    References,
    Section,
    Styled,
    to_docx,
    to_html,
    to_pdf,
)
from kcportal.documents.equations.latex import from_latex
from kcportal.documents.equations.notation import Atom, NotationError, Scripts, SumOrProduct, parse
from kcportal.documents.markdown import Surroundings, escaped, read
from kcportal.reports.pages import sanitised
from tests.documents.reading import pdf_pages, texts, tree, word, word_rows
from tests.documents.samples import paper
from tests.support.circulation import png

SURROUNDINGS = Surroundings(picture=lambda name: png((300, 100)))
SENTENCE = "in Table 1, Figure 1 and equation (1), as in [1] and section 1.1."
AS_TYPED = "It cost $5 and $6, 2*3*4 <b>times</b> #x."


@pytest.fixture(scope="module")
def report():
    written = read(Path(__file__).with_name("marked.md").read_text(encoding="utf-8"), SURROUNDINGS)
    assert written.problems == []
    sections = [
        Section("own", "Own", written.blocks, written.subsections),
        Section("references", "References", [References(written.sources)]),
    ]
    return Document(title="Marks", date=paper().date, sections=sections)


def test_the_pdf_holds_every_mark(report):
    printed = unicodedata.normalize("NFKC", " ".join(pdf_pages(to_pdf(report))))
    for words in (SENTENCE, AS_TYPED, "1.1.1 Derivation", "3. Third", "Measured with a gauge", "otherwise", "#panic()"):
        assert words.replace(" ", "") in printed.replace(" ", "")


def test_the_page_holds_every_mark_and_keeps_it_when_it_is_served(report):
    html = to_html(report)
    page = tree(sanitised(html))
    assert [(each.tag, dict(each.attrib)) for each in page.iter()] == [
        (each.tag, dict(each.attrib)) for each in tree(html).iter()
    ]
    assert SENTENCE in page.text_content()
    assert AS_TYPED in page.text_content()
    assert texts(page, "//ul/li/ol/li/ul/li") == ["Innermost"]
    assert texts(page, "//strong/i") == ["coloured"]
    assert texts(page, "//p[@id]")[0].startswith("1 Measured with a gauge")
    assert texts(page, "//td[@class='doc-number']") == ["12.5", "0.25a", "−3.25", "1.5"]
    assert {"mroot", "munderover", "msubsup", "mtable", "mover", "mfrac"} < {each.tag for each in page.iter()}
    assert {link[1:] for link in page.xpath("//@href")} <= set(page.xpath("//@id"))


def test_word_holds_every_mark_as_its_own(report):
    data = to_docx(report)
    document = word(data)
    assert any(SENTENCE in each.text and AS_TYPED in each.text for each in document.paragraphs)
    assert word_rows(document.tables[0])[2] == ["B", "−3.25", "1.5", ""]
    assert document.element.xpath("//w:ilvl/@w:val") == ["1", "1", "2", "0", "0"]
    assert document.element.xpath("//w:footnoteReference/@w:id") == ["1"]
    assert b"Measured with a gauge" in zipfile.ZipFile(io.BytesIO(data)).read("word/footnotes.xml")
    assert len(document.element.xpath("//m:oMathPara")) == 5
    targets = [code.split()[1] for code in document.element.xpath("//w:instrText/text()") if code.split()[0] == "REF"]
    assert len(targets) == 5
    assert set(targets) < set(document.element.xpath("//w:bookmarkStart/@w:name"))


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_a_figure_that_is_added_in_a_word_processor_renumbers_the_rest(report, tmp_path):
    document = word(to_docx(report))
    (caption,) = [each._p for each in document.paragraphs if each.text.startswith("Figure 1")]
    added = deepcopy(caption)
    for bookmark in added.xpath("w:bookmarkStart | w:bookmarkEnd"):
        added.remove(bookmark)
    caption.addprevious(added)
    document.save(tmp_path / "edited.docx")
    command = ["soffice", f"-env:UserInstallation={tmp_path.as_uri()}/profile", "--headless", "--convert-to", "pdf"]
    subprocess.run([*command, "edited.docx"], cwd=tmp_path, check=True, capture_output=True)
    printed = " ".join(pdf_pages((tmp_path / "edited.pdf").read_bytes()))
    assert "Figure 1 The bench" in printed
    assert "Figure 2 The bench" in printed
    assert "Table 1, Figure 2 and equation (1)" in printed


def test_latex_gives_the_tree_of_the_reports_own_notation():
    assert from_latex(r"x_\mathrm{ref} = \sum_i w_i x_i") == parse("x_{'ref'} = ∑_i{w_i x_i}")
    assert from_latex(r"\sqrt{\frac{\bar{c}^2}{n-1}}") == parse(r"\sqrt{\frac{\bar{c}^2}{n − 1}}")
    assert from_latex(r"u_{\mathrm{B}}") == (Scripts(Atom("variable", "u"), (Atom("label", "B"),), ()),)
    total, plus, _ = from_latex(r"\sum (a+b)^2 + c")
    assert (type(total), len(total.body), plus.text) == (SumOrProduct, 5, "+")
    assert from_latex("5 % x")[1] == Atom("operator", "%")
    assert len(from_latex(r"a &= b \\ &= c")[0].rows) == 2


@pytest.mark.parametrize(
    ("latex", "cause"),
    [
        (r"\fraq{a}{b}", r"“\fraq” is no known command"),
        ("{a", "“{” is never closed"),
        ("a}", "“}” closes nothing"),
        (r"\left( a }", r"“\left” is closed by “}”"),
        ("x^", "lacks"),
        ("x_a_b", "twice"),
        (r"\begin{tikzpicture}\end{tikzpicture}", "no known environment"),
        (r"\newcommand{\a}{\a\a}\a", r"“\newcommand” cannot be used"),
        (r"\input{secret}", r"“\input” cannot be used"),
        (r"\boxed{a}", "cannot set"),
        ("{}", "it is empty"),
        ("a\u202eb", "U+202E"),
        pytest.param("{" * 13 + "a" + "}" * 13, "more than 12 deep", id="braces"),
        pytest.param(r"\sqrt" * 300 + " a", "nested too deeply", id="roots"),
        pytest.param("a+" * 1001, "longer than 2000", id="long"),
    ],
)
def test_bad_latex_is_named(latex, cause):
    with pytest.raises(NotationError) as refusal:
        from_latex(latex)
    assert cause in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("One.\nTwo.\nNow $\\oops$.", "Line 3: the equation “\\oops”"),
        ("| a |\n|---|\n| b |\n| $x^$ |", "Line 4: the equation"),
        ("A\n\n$$a\n\nB", "Line 3: the equation that begins with $$ has no $$"),
        ("| a |\n|---|\n| b | lost |", "Line 3: this row has more cells"),
        ("A\n\n\\begin{equation}\na = b\n\\end{equation}", "Line 3: write $$ before and after an equation"),
        ("\\[ a^2 \\]", "Line 1: write $$ before and after an equation"),
        ("Call[^a]", "Line 1: the footnote [^a] has no text"),
        ("A\n\n[^a]: Unheard.", "Line 3: no [^a] in the text"),
        ("A[^a]\n\n[^a]: One.\n[^a]: Two.", "Line 4: the footnote [^a] has two texts"),
        ("A[^a]\n\n[^a]: Itself[^a]", "Line 3: a heading, footnote or source cannot have a footnote"),
        ("$$a$$ {#a}\n\n# B {#a}", "Line 3: the name “a” is given twice"),
        ("# The $x$", "a heading holds plain words"),
        ("#", "the heading has no words"),
        ("- ![a](b.png)", "a picture stands by itself"),
        ("- a\n\n  $$b$$", "Line 3: an item holds only its words"),
        ("![](b.png) {#b}", "needs a caption"),
        ("Table: {#b}\n\n| a |\n|---|", "needs a caption"),
        ("{{reference value}}", "live numbers cannot be used here"),
        ("# a\n## b\n### c\n#### d", "Line 4: headings are nested more than 3 deep"),
        ("- " * 5 + "a", "lists are nested more than 4 deep"),
        pytest.param("a\n\n" * 40_000, "more than 100,000 characters", id="text"),
        pytest.param("![" * 15_000, "a paragraph has more than 20,000", id="paragraph"),
        pytest.param("| a " * 41 + "|", "more than 40 columns", id="columns"),
        pytest.param("a|" * 41 + "\n" + "---|" * 41, "more than 40 columns", id="columns without an edge"),
        pytest.param("|a" * 20 + "|\n" + "|-" * 20 + "|\n" + "|b|\n" * 500, "more than 10,000 cells", id="cells"),
        pytest.param("![a](b.png)\n\n" * 51, "more than 50 pictures", id="pictures"),
        pytest.param("# a\n" * 201, "more than 200 headings", id="headings"),
        pytest.param("$a$ " * 1001, "more than 1000 formulas", id="formulas"),
    ],
)
def test_a_problem_names_its_line(text, problem):
    assert problem in read(text, SURROUNDINGS).problems[0]


def test_nothing_is_fetched_and_no_markup_acts():
    (problem,) = read("![a](https://example.org/a.png)", Surroundings()).problems
    assert "no picture of this name has been uploaded" in problem
    typed = '<img src=x onerror=a()> [b](javascript:c()) <https://example.org> &amp; #read("d")\n> 5'
    assert read(typed, Surroundings()).blocks == [Paragraph((typed,))]


def test_lists_and_scripts():
    (items,) = read("- a\n  - b~*i*~ c^2\\ k^", Surroundings()).blocks
    inner = ("b", Styled("i", italic=True, script="sub"), " c", Styled("2 k", script="sup"))
    assert items == Items([("a",), Items([inner])])


def test_a_heading_keeps_its_key_when_another_is_added():
    (bath,) = read("# Bath", Surroundings()).subsections
    assert read("# Oven\n# Bath\n# Bath", Surroundings()).subsections[1].key == bath.key


PIECES = [*"*_`$~^|\\[]{}()!#@-+.:1a \n", "{{", "[^", "[@", "$$", "![", "Table:", "---", "1. "]


@settings(max_examples=300, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join))
@example("a[^b]\n[^b]: c")
def test_escaped_text_prints_as_it_was_typed(typed):
    written = read(escaped(typed), Surroundings())
    assert written.problems == []
    assert " ".join(run for block in written.blocks for run in block.text).split() == typed.split()
    anyhow = read(typed, SURROUNDINGS)
    to_html(paper(*anyhow.blocks, References(anyhow.sources), sections=anyhow.subsections))


LATEX = r"""
x 2 _ ^ { } ( ) [ ] | & ' + {} \\ \frac \sqrt \left( \right) \right. \sum \int \hat \bar \text{a} \mathrm \, \lim
\begin{cases} \end{cases} \begin{pmatrix}a\end{pmatrix} \binom \underbrace \not
"""


def test_whatever_latex_is_accepted_can_be_set():
    dice, accepted = random.Random(1), []
    while len(accepted) < 300:
        latex = " ".join(dice.choices(LATEX.split(), k=dice.randint(1, 7)))
        with contextlib.suppress(NotationError):
            accepted.append(Equation(str(len(accepted)), from_latex(latex)))
    document = paper(*accepted)
    assert "(300)" in pdf_pages(to_pdf(document))[-1]
    assert (
        len(word(to_docx(document)).element.xpath("//m:oMathPara"))
        == len(tree(to_html(document)).xpath("//math"))
        == 300
    )


def test_a_footnote_stays_on_the_page_of_its_call():
    filler = "Line.\n\n" * 22
    written = read(
        f"{filler}Called[^a]\n\n![Tall](a.png)\n\n[^a]: The footnote.",
        Surroundings(picture=lambda name: png((600, 600))),
    )
    first, second = pdf_pages(to_pdf(paper(*written.blocks)))
    assert ("Called" in first, "The footnote" in first, "Tall" in second) == (True, True, True)
