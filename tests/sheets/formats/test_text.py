import pytest

from tests.sheets.reading import read, refusal, triples, warnings

BOTH = [("A", 1.5, 0.25), ("B", 2.5, 0.5)]


@pytest.mark.parametrize(
    "table",
    [
        "lab,value,u\nA,1.5,0.25\nB,2.5,0.5",
        "lab;value;u\r\nA;1,5;0,25\r\nB;2,5;0,5\r\n",
        "lab\tvalue\tu\rA\t1,5\t0,25\rB\t2,5\t0,5\r",
        "sep=:\nlab:value:u\nA:1,5:0,25\nB:2,5:0,5",
        'lab, value, u\nA, "1,5", "0,25"\nB, "2,5", "0,5"',
        'lab,value,u,note\nA,1.5,0.25,"a; b; c; d"\nB,2.5,0.5,"e; f; g; h"',
        'lab,value,u\n="A",1.5,0.25,\nB,2.5,0.5,\n\x1a',
        "lab   value  u\nA     1.5    0.25\nB     2.5    0.5",
        "| lab | value | u |\n|---|---|---|\n| A | 1.5 | 0.25 |\n| B | 2.5 | 0.5 |",
    ],
)
def test_separators(table):
    assert triples(table) == BOTH


@pytest.mark.parametrize(
    ("encoding", "lab"),
    [
        *[(form, "Labor Ö") for form in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")],
        ("cp1251", "Лаборатория А"),
        ("gbk", "上海"),
        ("gbk", "中国计量院"),
        ("cp950", "量測中心"),
        ("cp949", "한국표준과학연구원 광도 측정 결과"),
        ("cp932", "計量の研究所です"),
        ("cp932", "透過表セアズコ"),
    ],
)
def test_encodings(encoding, lab):
    data = f"lab;value;u\n{lab};1;2".encode(encoding)
    assert triples(data) == [(lab, 1, 2)]
    assert (encoding in warnings(data)) == (not encoding.startswith("utf"))


def test_a_short_name_that_fits_several_code_pages_is_not_guessed():
    cause = str(refusal("lab;value;u\n北京;1;2".encode("gbk")))
    assert '"北京". Save it as CSV in UTF-8' in cause


def test_a_stray_byte_in_utf8_is_named():
    assert str(refusal("lab,value,u\nÄÖÜäöü,1,2\n".encode() + b"B\xff,1,2")).startswith("Row 3: The file is UTF-8")


def test_a_sep_line_counts_as_a_row():
    assert read("sep=;\nlab;value;u\nA;1;2").rows[0].row == 3


@pytest.mark.parametrize(
    "rows", ['A,1,2\n"B,1,2\nC,1,2', 'A,1,2\n",1,2\n",1,2\n"C",1,2', "A,1,2\nB,1," + "x" * 140_000], ids=len
)
def test_an_open_quotation_mark_swallows_nothing(rows):
    assert str(refusal(f"lab,value,u\n{rows}")).startswith("Row 3: A quotation mark")


@pytest.mark.parametrize("table", ["lab,value,u\nA,1,5,0,2", "lab,value,u,note\nA,10,5,2,", "lab,value,u,,\nA,1,5,0,2"])
def test_unquoted_decimal_commas_are_refused(table):
    assert "decimal comma may have split" in str(refusal(table))


def test_whole_numbers_in_a_smaller_unit_are_not_taken_for_a_split_number():
    table = "lab,value,u,u_transfer,unit\nA,1.5,0.25,,g\nB,2500,500,50,{}"
    assert triples(table.format("mg")) == BOTH
    assert "decimal comma may have split" in str(refusal(table.format("g")))


def test_an_unquoted_separator_in_a_name_is_refused():
    assert "more cells than there are headings" in str(refusal("lab;value;u\nLab; 2;1,5;0,2"))


def test_consensus_builder():
    sheet = read(
        "NICOB version=1.4\r\nlablabels=A, -B, C\r\nmean=1.5, 2.5, 3\r\nse=0.1,0.2,0.3\r\ndf=4, Inf,\r\nunits=g"
    )
    results = sheet.to_results()
    assert (results.lab, results.included.tolist(), sheet.unit) == (("A", "B", "C"), [True, False, True], "g")
    assert (results.u.tolist(), results.dof.tolist()) == ([0.1, 0.2, 0.3], [4, float("inf"), float("inf")])


def test_consensus_builder_without_labels_or_degrees_of_freedom():
    assert triples("lablabels=\nmean=1.5, 2.5,\nse=0.1, 0.2\ndf=") == [("1", 1.5, 0.1), ("2", 2.5, 0.2)]


def test_consensus_builder_lists_must_be_as_long():
    assert "se has 1 entries and mean has 2" in str(refusal("lablabels=A,B\nmean=1,2\nse=1"))


def test_decision_tree():
    (row,) = read("Laboratory,MeasuredValues,StdUnc,DegreesOfFreedom\nA,1.5,0.25,7").rows
    assert (row.lab, row.value, row.u, row.dof) == ("A", 1.5, 0.25, 7)
