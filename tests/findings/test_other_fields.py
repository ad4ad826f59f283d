"""What a report says of drift, sets, correlations, variants and stated terms."""

from dataclasses import replace

import pytest

from analysis import Assigned, Correlations, Links, Options, Results, evaluate
from kcportal import findings
from kcportal.documents import Figure, to_html
from kcportal.figures.axis import periods
from kcportal.findings import Findings
from kcportal.findings.description import bilateral_formula
from kcportal.record.snapshot import Snapshot
from tests.analysis.tables import ABSOLUTE, route
from tests.findings.reading import blocks, equations, example, made, tables, words
from tests.findings.test_sections import document

A_FROM_B = Correlations(lab="A", other="B", correlation=0.6)


@pytest.mark.parametrize(("difference", "drift"), [("absolute", "linear"), ("relative", "quadratic")])
def test_a_drift_is_described_by_its_own_equations(difference, drift):
    found = Findings(example("drift-simulated", difference=difference, pilot="PILOT", drift=drift))
    printed = equations(findings.method(found))
    assert {f"drift-{drift}", f"drift-transfer-{difference}", "drift-pilot-uncertainty", "drift-covariance"} <= printed
    assert not {"pilot-mean", f"transfer-{difference}", "pilot-uncertainty", "covariance"} & printed
    assert len(blocks(findings.drift(found), Figure)) == 6


def test_the_table_of_slopes():
    """Two values 4 years apart, with r = 0.6 each: the slope is 2 ± 0.6·√2/4 a year."""
    results = route("PAP", [10, 15, 18], u_correlated=0.8, date=["2020-01-01", "2022-01-01", "2024-01-01"])
    section = findings.drift(Findings(evaluate(results, Options(**ABSOLUTE, drift="linear"))))
    (row,) = tables(section)[0]
    assert list(row.values())[1:] == ["2", "2021-12-31", "14.00", "2.00", "0.21"]
    assert "τ is unknown" in words(section)


@pytest.mark.parametrize(
    ("first", "last", "names"),
    [
        (0, 1.5, ["1 Jan 1970", "2 Jan 1970"]),
        (20, 40, ["Jan 1970", "Feb 1970"]),
        (-1, 1100, ["1969", "1970"]),
        (0, 5000, ["1970–1971", "1972–1973"]),
    ],
)
def test_the_axis_of_time_covers_its_dates(first, last, names):
    slots, edges = periods(first, last)
    assert slots[:2] == names
    assert edges[0] <= first < last < edges[-1]
    assert len(edges) == len(slots) + 1


def test_each_set_has_its_reference_value_and_each_laboratory_is_set_beside_its_own():
    results = route("ABC", [10.1, 20.3, 19.9], u=0.1, set=list("122"), included=[1, 1, 0])
    assigned = Assigned(set=["1", "2"], value=[10.125, 20], u=[0, 0.2])
    found = Findings(evaluate(results, Options("assigned"), assigned=assigned))
    assert [(row["Set"], row["xref"]) for row in tables(findings.reference_values(found))[0]] == [
        ("1", "10.125"),
        ("2", "20.00"),
    ]
    rows = tables(findings.measurand(found, 0))[0]
    assert [(row["Laboratory"], row["xref"], row["d"]) for row in rows[1:]] == [
        ("B", "20.00", "0.30"),
        ("C*", "20.00", "−0.10"),
    ]
    assert equations(bilateral_formula(found.evaluation)) == {"bilateral-assigned"}
    assert "Each reference value is an assigned value" in findings.abstract(found)


def test_least_squares_states_its_own_test_and_its_correlations():
    results = route("ABBC", [1, 2, 8, 9], set=list("1122"), u_correlated=0.8)
    method = findings.method(Findings(evaluate(results, Options("least-squares"), correlations=A_FROM_B)))
    assert {"least-squares", "chi-squared-least-squares", "consistency-dof"} <= equations(method)
    assert not {"chi-squared", "consistency", "correlation", "covariance"} & equations(method)
    assert tables(method)[0] == [{"Laboratory": "A", "Other laboratory": "B", "Measurands": "All", "ρ": "0.6"}]
    weighted = equations(findings.method(Findings(evaluate(results, correlations=A_FROM_B))))
    assert {"correlation", "equivalence-uncertainty-covariance"} <= weighted


def test_the_side_by_side_view_says_why_a_measurand_has_no_answer():
    results = route("ABBC" + "ABBC", 1, point=list("ppppqqqq"), set=list("11221122"), u_correlated=[1] * 4 + [0.8] * 4)
    both = {"W": evaluate(results), "L": evaluate(results, Options("least-squares"))}
    references, (problem,) = tables(findings.side_by_side(both))
    assert [list(row.values())[3] for row in references] == ["not evaluated", "one for each set"]
    assert (problem["Measurand"], problem["Evaluation"]) == ("p", "L")
    assert "must state a random part" in problem["Reason"]


def test_links_that_disagree_are_named():
    links = Links(lab=list("ABAB"), point=list("ppqq"), d=[0, 1, 0, 9], u_random=1, weight=0, u_reference=1)
    found = Findings(evaluate(route("ABCABC", 0, point=list("pppqqq")), links=links))
    section = findings.linking(found)
    assert [(row["χ2"], row["Test"]) for row in tables(section)[1]] == [("0.50", "passed"), ("40.50", "failed")]
    assert "for 1 of 2 measurands. They do not for q." in words(section)


@pytest.mark.parametrize("points", ["p", "pqrs"])
@pytest.mark.parametrize("included", [True, False])
def test_variants_dates_and_stated_terms_reach_a_whole_report(points, included):
    n = len(points)
    results = Results(
        point=[point for point in points for _ in range(4)],
        lab=list("PPAP") * n,
        variant=["IDMS", "ICP", "", "IDMS"] * n,
        step=[1, 1, 2, 3] * n,
        included=[True, included, True, True] * n,
        date=["2020-01-01", "2020-01-02", "2020-02-03", "2020-03-04"] * n,
        value=[1, 1.2, 1.1, 1] * n,
        u=0.3,
        u_transfer=0.4,
    )
    found = Findings(evaluate(results, Options("cutoff-mean", leave_one_out=True)), Snapshot(pilot="P"), bilateral=True)
    page = to_html(document(replace(found, alternative=evaluate(results, Options("algorithm-a")))))
    assert all(text in page for text in ("P (ICP)", "2020-02-03", "excluded too", "inhomogeneity"))
    row = tables(findings.measurand(found, 0))[0][2]
    assert (row["uown"], row["utransfer"], row["u"]) == ("0.30", "0.40", "0.50")
    assert "reported by P and A" in findings.abstract(found)


def test_the_reference_laboratory_is_told_why_it_has_no_degree_of_equivalence():
    found = made([1, 2], options={"method": "reference-lab", "reference_lab": "A"})
    assert "Its result is the reference value" in words(findings.laboratory(found, "A"))
