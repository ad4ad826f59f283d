import unicodedata
from collections import Counter
from itertools import product

import pytest

from kcportal.documents import Equation, html_blocks, to_docx, to_pdf
from kcportal.documents.equations import EQUATIONS, lines
from kcportal.documents.equations.notation import Atom, Bracketed, Fraction, NotationError, Scripts, SumOrProduct, parse
from tests.documents.reading import pdf_pages, texts, tree, word
from tests.documents.samples import paper
from tests.findings.entries import equations_of_every_method

ALL = list(dict.fromkeys([*map(Equation, EQUATIONS), *equations_of_every_method()]))


def letters(text):
    """Mathematical italics count as the plain letters."""
    return Counter(letter for letter in unicodedata.normalize("NFKC", text) if letter.isalnum())


def test_the_notation_keeps_the_structure():
    i, two = (Atom("variable", "i"),), (Atom("number", "2"),)
    x, ref = Atom("variable", "x"), (Atom("label", "ref"),)
    difference = Bracketed("(", (Scripts(x, i, ()), Atom("operator", "−"), Scripts(x, ref, ())), ")")
    term = Fraction((Scripts(difference, (), two),), (Scripts(Atom("variable", "u"), i, two),))
    chi = Scripts(Atom("variable", "χ"), (), two)
    assert lines(EQUATIONS["chi-squared"]) == [(chi, Atom("operator", "="), SumOrProduct("∑", i, (term,)))]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("(a+b", "“(” is never closed"),
        ("|a", "“|” is never closed"),
        ("x_{i", "“{” is never closed"),
        ("a+b)", "“)” closes nothing"),
        ("a} + b", "“}” closes nothing"),
        ("[a+b)", "“[” is closed by “)”"),
        (r"\frac{a}", r"“\frac” lacks an argument"),
        (r"(\sqrt)", r"“\sqrt” lacks an argument"),
        ("∑_i", "“∑” lacks an argument"),
        ("x^", "“^” lacks an argument"),
        ("x_^2", "“_” lacks an argument"),
        ("x_i_j", "one symbol has “_” twice"),
        ("^2", "“^” follows no symbol"),
        ("a{b}", "“{” follows nothing that takes an argument"),
        ("x_{}", "“{}” holds nothing"),
        (" ", "it is empty"),
        ("x_'ref", "a label's quotation mark is never closed"),
        ("x_''", "a label is empty"),
        (r"\fraq{a}{b}", r"“\fraq” is no known command or function"),
        ("a \\", "“\\” is no known command or function"),
        ("#a", "the character '#' is not allowed"),
        ("'a\"b'", "the character '\"' is not allowed"),
        pytest.param("(" * 5000, "it is nested too deeply", id="deep"),
    ],
)
def test_a_malformed_equation_is_quoted_with_its_fault(line, cause):
    with pytest.raises(NotationError) as refusal:
        parse(line)
    assert str(refusal.value) == f"The equation “{line}” cannot be read: {cause}."


def test_any_four_tokens_are_refused_or_read_to_the_end():
    for tokens in product(["a", "(", ")", "|", "{", "}", "_", "∑", r"\frac ", "'"], repeat=4):
        try:
            formula = parse("".join(tokens) + "z")
        except NotationError:
            continue
        assert "text='z'" in repr(formula)


def test_scripts_come_in_either_order():
    assert parse("u^2_i") == parse("u_i^2")


@pytest.fixture(scope="module")
def on_the_page():
    return texts(tree(html_blocks(ALL)), "//div[@class='doc-equation']")


def test_word_has_the_symbols_of_the_page(on_the_page):
    tables = word(to_docx(paper(*ALL))).tables
    in_word = ["".join(table._tbl.xpath(".//m:t/text() | .//w:t/text()")) for table in tables]
    assert len(in_word) == len(ALL)
    assert [list(filter(str.isalnum, text)) for text in in_word] == [
        list(filter(str.isalnum, text)) for text in on_the_page
    ]


def test_the_pdf_has_the_symbols_of_the_page(on_the_page):
    pages = pdf_pages(to_pdf(paper(*ALL, title="")))
    footers = "".join(f"9 March 2026 Page {number} of {len(pages)}" for number in range(1, len(pages) + 1))
    # Not equality: pypdf reads the pieces of a tall bracket as letters.
    assert letters("".join(pages)) >= letters("".join(on_the_page) + footers)
