import pytest

from kcportal.sheets import SheetError, read_links

PLAIN = "lab;d;u_random;weight;u_reference"


def read(table, **keywords):
    return read_links(table.encode(), "links", **keywords)


def headed(scale):
    return f"lab;d / {scale};u_random / {scale};weight / %;U_reference (k=2) / {scale}\nA;-1;2;25;6"


def test_optional_terms_are_zero_and_an_empty_link_is_left_out():
    sheet = read(f"{PLAIN};s\nA;-0,1;0,2;0,25;0,3;\nB;-;-;;;")
    links = sheet.to_links()
    assert (links.lab, links.d[0], links.weight[0], links.s[0], links.u_stability[0]) == (("A",), -0.1, 0.25, 0, 0)
    assert [warning.row for warning in sheet.warnings] == [3]


@pytest.mark.parametrize(
    ("scale", "keywords", "factor"),
    [
        ("%", {"relative": True}, 1e-2),
        ("10^-6", {}, 1e-6),
        ("mg", {"unit": "g"}, 1e-3),
        ("mg", {}, 1),
        ("%", {"unit": "%"}, 1),
    ],
)
def test_scales(scale, keywords, factor):
    links = read(headed(scale), **keywords).to_links()
    assert [links.d[0], links.u_random[0], links.u_reference[0]] == pytest.approx([-factor, 2 * factor, 3 * factor])
    assert links.weight[0] == 0.25


@pytest.mark.parametrize(
    ("table", "keywords", "cause"),
    [
        (headed("%"), {}, "the results' unit"),
        (headed("mg"), {"relative": True}, "Give fractions"),
        ("lab;d / %;u_random;weight;u_reference\nA;1;1;1;1", {"relative": True}, "this one has none"),
        (f"{PLAIN}\nA;1;1;25;1", {}, "a fraction from 0 to 1"),
        (f"{PLAIN}\nA;1;-1;1;", {}, "zero or greater, not -1.\nRow 2, column E .* missing"),
        (f"{PLAIN}\nA;1;1;1;1\nA;1;1;1;1", {}, "already a link for this measurand in row 2"),
        (f"{PLAIN}\nA;1;1;0;1\nB;1;1;1;2", {}, "u_reference is 2, but 1 in row 2"),
        ("lab;d;u_random;weight\nA;1;1;1", {}, "no column for u_reference"),
    ],
)
def test_refusals(table, keywords, cause):
    with pytest.raises(SheetError, match=cause):
        read(table, **keywords)
