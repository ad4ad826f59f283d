import pytest

from kcportal.documents import Column, Table
from kcportal.documents.fonts import width
from kcportal.documents.layout import paddings, parts, spaces
from kcportal.documents.numbering import Numbering
from kcportal.documents.page import WIDTH
from tests.documents.samples import RESULTS, grid, paper


def fitted(table):
    return parts(table, Numbering(paper(table)))


def headings(part):
    return [measured.column.heading for measured in part.columns]


def test_padding_brings_decimal_marks_into_line():
    numbers = {"−0.125": ".125", "10.5": ".5", "3": "", "1\u202f200.25*": ".25*", "1.5 × 10⁻³": ".5 × 10⁻³"}
    after_the_units = [
        width(tail + spaces(padding)) for tail, padding in zip(numbers.values(), paddings(list(numbers)), strict=True)
    ]
    assert max(after_the_units) - min(after_the_units) < 0.11


def test_what_is_not_a_number_is_not_padded():
    assert paddings(["1.25", "—", "∞", "2026-03-09", ""]) == [0, 0, 0, 0, 0]


@pytest.mark.parametrize(
    "table",
    [
        RESULTS,
        grid(2, 0),
        grid(2, 12),
        grid(2, 40),
        Table("long", "", [Column("x" * 300)] * 9, [["y" * 500] * 9], stub=8),
        Table("empty", "", [Column(""), Column("", number=True)], []),
    ],
)
def test_every_table_is_as_wide_as_the_text(table):
    assert all(sum(part.outer_widths()) == pytest.approx(WIDTH, abs=0.5) for part in fitted(table))


def test_a_wide_table_is_set_smaller_before_it_is_split():
    assert [[part.size for part in fitted(grid(2, count))] for count in (5, 12)] == [[8.5], [7.5]]


def test_a_split_table_repeats_its_stub_and_loses_no_column():
    assert [part.landscape for part in fitted(grid(2, 16))] == [True]
    found = [headings(part) for part in fitted(grid(2, 30))]
    assert found == [["Laboratory", *(f"P{column}" for column in range(start, start + 10))] for start in (0, 10, 20)]


def test_a_group_of_columns_is_not_split():
    columns = [Column(name, number=True, group=f"Lab {lab}") for lab in range(9) for name in ("d", "U", "En")]
    table = Table("groups", "", [Column("Point"), *columns], [["500 nm", *["−0.1234"] * 27]])
    assert [span for part in fitted(table) for group, span in part.groups() if group] == [3] * 9
