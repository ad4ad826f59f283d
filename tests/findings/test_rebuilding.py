"""A referee can follow every number from the printed tables, and no verdict passes for more than it is."""

from dataclasses import replace

import pytest

from kcportal import findings
from kcportal.findings.compact import figures_and_tables, reduced_results
from kcportal.record.snapshot import Snapshot
from kcportal.record.words import Words
from tests.findings.reading import blocks, made, tables, words


def loop(pilot=(10.0, 10.2), other=10.4, **more):
    """The pilot P before and after A, at four points."""
    points = [point for point in "abcd" for _ in range(3)]
    return made([pilot[0], other, pilot[1]] * 4, lab=list("PAP") * 4, step=[1, 2, 3] * 4, point=points, **more)


@pytest.mark.parametrize(
    "how", [{"options": {"method": "lcs"}}, {"options": {"outliers": 1}}, {"included": [1, 1, 1, 0]}]
)
def test_the_test_is_given_with_the_excluded_results_too(how):
    found = made([1, 1, 1, 2], **how)
    _, (row,) = tables(findings.consistency(found))
    # About the mean 1.25: (3 × 0.25² + 0.75²)/0.1², with three degrees of freedom.
    assert (row["n"], row["χ2"], row["Critical value"], row["Test"]) == ("4", "75.00", "7.81", "failed")
    for text in (findings.abstract(found), words(findings.opening(found))):
        assert "With the excluded results too, the test fails." in text
        assert ("passes it by construction" in text) == (found.evaluation.options.method == "lcs")


def test_an_exclusion_that_changes_no_verdict_stays_out_of_the_abstract():
    found = made([1, 1, 1.1], included=[1, 1, 0])
    assert tables(findings.consistency(found))[1][0]["Test"] == "passed"
    assert "too" not in findings.abstract(found)
    assert len(tables(findings.consistency(made([1, 1.1])))) == 1


def test_a_second_variant_is_not_tested_beside_the_one_that_counts():
    found = made([1, 1, 2], lab=["A", "B", "B"], variant=["", "x", "y"], included=[1, 1, 0])
    assert len(tables(findings.consistency(found))) == 1


def test_the_largest_consistent_subset_has_its_source():
    assert "44 (2007) 187–200" in str(findings.sources(made([1, 1], options={"method": "lcs"})))


def test_the_mean_of_several_visits_is_printed():
    (rows,) = tables(reduced_results(loop()))
    assert rows[0] == {"Measurand": "a", "P x": "10.10", "P u": "0.10"}
    assert reduced_results(made([1.0] * 8, lab=list("AB") * 4, point=list("aabbccdd"))) is None


@pytest.mark.parametrize(("kind", "heading"), [("absolute", "P + xref"), ("relative", "P (1 + xref)")])
def test_differences_are_printed_and_taken_back_to_values(kind, heading):
    found = loop(pilot=(10.0, 10.0), options={"difference": kind, "pilot": "P", "method": "mean"})
    (rows,) = tables(reduced_results(found))
    x, u = list(rows[0].values())[3:5]
    assert x == ("0.40" if kind == "absolute" else "4.00")
    assert len(x) == len(u)
    row = tables(findings.reference_values(found))[1][0]
    assert (row["P"], row[heading]) == ("10.00", "10.20")


def test_several_sets_have_no_one_value():
    options = {"difference": "absolute", "pilot": "P"}
    found = made([1, 1.1, 2, 2.1], lab=list("PAPB"), set=list("1122"), step=[1, 2, 1, 2], options=options)
    assert len(tables(findings.reference_values(found))) == 1


def test_the_method_says_where_the_parts_of_an_uncertainty_come_from():
    whole = findings.method(loop())
    assert "no result has a random part" in words(whole)
    assert "'own'" not in str(blocks(whole))
    parted = loop(u_correlated=0.08)
    assert "What remains of the stated total, in quadrature, is rm." in words(findings.method(parted))
    correlated, random = tables(findings.uncertainty_details(parted))
    assert (correlated[0]["A"], random[0]["A"]) == ("0.08", "0.060")


def test_an_alternative_with_a_cut_off_defines_its_symbol():
    other = loop(options={"method": "cutoff-mean"}).evaluation
    assert "also written uown" in words(findings.alternative(replace(loop(), alternative=other)))


def test_a_converted_uncertainty_keeps_its_second_digit():
    found = replace(made([1, 1.1]), snapshot=Snapshot(typed_u=("0.20", "0.1")))
    assert [row["u"] for row in tables(findings.reported(found))[0]] == ["0.10", "0.1"]


def test_a_long_unit_stands_once_over_many_visits():
    found = made([41.0] * 20, lab=list("ABCDE") * 4, point=[point for point in "abcd" for _ in range(5)])
    part = findings.reported(replace(found, snapshot=Snapshot(unit="mGy/nC")))
    assert "Reported results: values in mGy/nC, standard uncertainties in mGy/nC." in words(part)
    assert list(tables(part)[0][0])[1:3] == ["A Value", "A u"]


def test_a_figure_uses_the_protocols_word():
    found = replace(loop(artefact=["BB"] * 12), words=Words(artefact="accelerometer"))
    assert "Degrees of equivalence for accelerometer BB." in words(figures_and_tables(found))
