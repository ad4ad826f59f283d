"""Cells and sentences against small cases worked by hand, chosen so that a wrong sign, factor or index shows."""

import io
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from analysis import Links, Results, evaluate
from kcportal import findings
from kcportal.documents import Marked, Table
from kcportal.findings import Findings
from tests.findings.reading import blocks, made, tables, words

MEDIAN = {"method": "median", "draws": 2000}
ABSOLUTE = {"difference": "absolute", "pilot": "P"}
RELATIVE = {"difference": "relative", "pilot": "P"}
LOOP = {"lab": list("PAP"), "step": [1, 2, 3]}


def two_points(options=None):
    """At p, C lies far below the others. At q all agree, and C is excluded."""
    values, included = [1, 1, 0.4, 2, 2, 2.05], [1, 1, 1, 1, 1, 0]
    return made(values, 0.1, options, lab=list("ABCABC"), point=list("pppqqq"), included=included)


def column(rows, heading):
    return [row[heading] for row in rows]


def test_the_largest_change_may_be_a_fall_in_the_second_set():
    """Set 2 falls by 3 between visits with u = 0.3 and 0.4."""
    route = {"lab": list("PAPAP") * 2, "step": [1, 2, 3, 4, 5] * 2, "set": list("1111122222")}
    values, u = [5, 5, 5.1, 5, 5.2, 5, 5, 6, 5, 3], [0.1] * 7 + [0.3, 0.1, 0.4]
    (row,) = tables(findings.stability(made(values, u, ABSOLUTE, **route)))[0]
    assert list(row.values()) == ["The measurand", "2", "3 to 5", "−3.00", "0.50", "2 of 4"]


@pytest.mark.parametrize(("second", "verdict"), [(5.4, "is within"), (5.5, "exceeds")])
def test_a_single_change_is_judged_against_three_times_its_uncertainty(second, verdict):
    part = findings.stability(made([5, 5, second], 0.1, ABSOLUTE, **LOOP))  # 3 × 0.1 × √2 = 0.42
    assert f"two visits {verdict} three standard uncertainties" in words(part)


@pytest.mark.parametrize(
    ("options", "series", "reference"),
    [(ABSOLUTE, "difference from the pilot over", "is a difference"), (RELATIVE, "ratio to the", "is a relative")],
)
def test_the_words_say_which_kind_of_difference_was_taken(options, series, reference):
    found = made([5, 5.1, 5.2, 5.1, 5], 0.1, options, lab=list("PAPAP"), step=[1, 2, 3, 4, 5])
    assert series in words(findings.stability(found))
    assert reference in words(findings.reference_values(found))


def test_the_reference_value_has_both_its_uncertainties():
    (row,) = tables(findings.reference_values(made([10, 11], [0.3, 0.4])))[0]  # u = 0.3 × 0.4 / 0.5
    assert list(row.values()) == ["The measurand", "10.36", "0.24", "0.48"]


def test_the_consistency_table_counts_only_included_results():
    """χ² = (1 / 0.5)² with one degree of freedom, whose p is that of two standard deviations."""
    part = findings.consistency(made([10, 11, 12], [0.3, 0.4, 0.1], included=[1, 1, 0]))
    assert list(tables(part)[0][0].values()) == ["The measurand", "2", "4.00", "3.84", "0.046", "2.00", "failed"]
    assert "The included results fail" in words(part)


def test_each_measurand_has_its_own_weights():
    rows = tables(findings.weights(two_points()))[1]
    assert column(rows, "p") == ["0.333"] * 3
    assert column(rows, "q") == ["0.500", "0.500", "0.000*"]


def test_the_link_table_repeats_what_was_given():
    links = Links(lab=["A"], d=-0.05, u_random=0.01, u_stability=0.03, s=0.04, weight=0.1, u_reference=0.02)
    (row,) = tables(findings.linking(Findings(evaluate(Results(lab=["A", "B"], value=[1, 2], u=0.1), links=links))))[0]
    given = {"dl": "−0.05", "urandom": "0.01", "ustability": "0.03", "s": "0.04", "uref": "0.02", "wl": "0.100"}
    assert {heading: row[heading] for heading in given} == given


def test_the_tally_counts_discrepant_results_and_finds_a_negative_En():
    """At p, d is 0.2, 0.2 and −0.4, and U is 0.2 √(2/3)."""
    rows = tables(findings.overview(two_points()))[0]
    assert column(rows, "|d| > U") == ["1", "1", "1"]
    assert (rows[2]["Furthest En"], rows[2]["at"]) == ("−2.45", "p")


def test_a_result_below_the_reference_value_is_marked_and_the_mark_explained():
    part = findings.measurand(two_points(), 0)
    assert column(tables(part)[0], "En") == ["1.22†", "1.22†", "−2.45†"]
    assert "† |d| is greater than U." in words(part)
    assert "Bars are expanded uncertainties." in words(part)
    assert "†" not in words(findings.measurand(two_points(), 1))


def test_uneven_intervals_are_printed_judged_and_named_as_such():
    found = two_points(MEDIAN)
    e, part = found.evaluation, findings.measurand(found, 0)
    row = tables(part)[0][2]
    printed = [float(row[end].replace("−", "-")) for end in ("dlow", "dhigh")]
    assert printed == pytest.approx([e.d_low[0, 2], e.d_high[0, 2]], abs=0.005)
    assert row["En"].endswith("†")
    assert "† The 95 % interval does not hold zero." in words(part)
    assert "Bars are 95 % intervals." in words(part)
    assert "All degrees of equivalence" not in words(findings.overview(found))


def test_a_bilateral_difference_stands_out_on_both_sides_of_the_diagonal():
    (table,) = blocks([findings.bilateral_table(made([10, 11.5], [0.3, 0.4]), 0)], Table)
    assert [cell for row in table.rows for cell in row if isinstance(cell, Marked)] == [Marked("−1.5"), Marked("1.5")]


def test_the_workbook_has_the_bilateral_uncertainty():
    book = findings.workbook(replace(made([10, 11.5], [0.3, 0.4]), bilateral=True))
    _, row = openpyxl.load_workbook(io.BytesIO(book), data_only=True)["Bilateral"].values
    assert row[-2:] == pytest.approx((-1.5, 1.0))


def test_the_parts_of_a_differences_uncertainty():
    """The pilot's random 0.2 enters as the mean of two visits, and its change of 0.6 as 0.6 / (2√3)."""
    found = made([5, 5, 5.6], [0.2, 0.4, 0.2], ABSOLUTE, u_correlated=0, **LOOP)
    row = tables(findings.measurand(found, 0))[0][1]
    assert [row[part] for part in ("uown", "upilot", "utransfer", "u")] == ["0.40", "0.14", "0.17", "0.46"]


def test_an_uncertainty_below_the_cut_off_is_shown_raised():
    """The cut-off is the mean of the uncertainties up to the median: 0.15."""
    rows = tables(findings.measurand(made([1, 1, 1], [0.1, 0.2, 0.4], {"method": "cutoff-mean"}), 0))[0]
    assert column(rows, "uadj") == ["0.15", "0.20", "0.40"]


def test_an_alternative_has_its_own_U():
    """With B excluded, its U is twice the root of 0.4² + 0.3² / 2."""
    official, other = (made([10, 11, 10], [0.3, 0.4, 0.3], included=included) for included in (True, [1, 0, 1]))
    rows = tables(findings.measurand(replace(official, alternative=other.evaluation), 0))[0]
    assert column(rows, "Alternative U") == ["0.42", "0.91", "0.42"]


def test_a_negative_En_crosses_1_too():
    methods = "weighted-mean", "paule-mandel"
    both = {method: made([10, 10, 9.6], options={"method": method}).evaluation for method in methods}
    (row,) = tables(findings.side_by_side(both))[1]
    assert list(row.values()) == ["The measurand", "C", "−1.63", "−0.71"]


def test_reported_uncertainties_of_negative_values():
    rows = tables(findings.reported(made([-5, -4, -5], 0.1, RELATIVE, u_correlated=0.06, **LOOP)))[0]
    assert column(rows, "u (%)") == ["2", "2.5", "2"]
    assert column(rows, "Correlated part c") == ["0.06"] * 3


def test_a_result_that_was_not_evaluated_is_not_counted():
    found = made([1, 1, 2, 3], lab=list("ABCA"), point=list("pppq"), included=[1, 1, 0, 1])
    assert "Of 3 results, 1 is excluded" in findings.conclusions(found)


def test_no_laboratory_is_singled_out_from_others_with_as_many_discrepant_results():
    text = findings.conclusions(made([0, -1, 1, -2, 2, -3, 3, -4, 4]))
    assert "The others belong to B, C, D, E, F, G, H and I." in text


def test_the_abstract_leaves_the_names_to_the_conclusions():
    found = two_points()
    for detail in ("The included results fail it for p.", "The others belong to"):
        assert detail in findings.conclusions(found)
        assert detail not in findings.abstract(found)


@pytest.mark.parametrize(("factor", "divided"), [(29, False), (31, True)])
def test_a_laboratorys_graph_is_divided_by_U_beyond_a_factor_of_30(factor, divided):
    found = made([1, 1.1] * 2, np.repeat([0.1, 0.1 * factor], 2), lab=list("ABAB"), point=list("ppqq"))
    assert ("divided by" in words(findings.laboratory(found, "A"))) == divided
