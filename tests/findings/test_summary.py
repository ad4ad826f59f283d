from dataclasses import replace

import numpy as np
import pytest

from analysis import Links, Results, evaluate
from kcportal import findings
from kcportal.findings import Findings
from kcportal.record.snapshot import Snapshot
from kcportal.record.words import Words
from tests.findings.reading import example, made


def test_one_consistent_measurand():
    assert findings.abstract(replace(made([1, 1.1]), snapshot=Snapshot(quantity="mass"))) == (
        "The mass was measured by A and B. The reference value is the weighted mean. The results pass the chi-squared "
        "test of consistency at the 5\xa0% level. Both degrees of equivalence are consistent with zero within their "
        "expanded uncertainties (k\xa0=\xa02)."
    )


@pytest.mark.parametrize(
    ("artefacts", "sets", "sentence"),
    [
        (["NE 2571"], "11", "The chamber was “NE 2571”."),
        (["NE 2571", "FC65"], "11", "The chambers were “NE 2571” and “FC65”."),
        (["NE 2571"], "12", "The chambers were of one kind: “NE 2571”."),
        (list("abcdefg"), "11", "There were 7 chambers."),
        (list("abcdefg"), "12", "The chambers were of 7 kinds."),
    ],
)
def test_the_abstract_names_the_artefacts(artefacts, sets, sentence):
    count = len(artefacts)
    found = made([1, 1.1] * count, lab=["A", "B"] * count, set=list(sets) * count, artefact=np.repeat(artefacts, 2))
    words = Words(artefact="chamber", artefacts="chambers")
    text = findings.abstract(replace(found, snapshot=Snapshot(quantity="the air kerma"), words=words))
    assert text.startswith("The air kerma was measured by A and B")
    assert f". {sentence} " in text


def test_the_findings_of_euramet_l_k3_1():
    text = findings.conclusions(Findings(example("euramet-l-k3.1", en_k=1)))
    assert "for 18 measurands. The artefacts were “" in text
    assert "pass the chi-squared test of consistency at the 5\xa0% level for all 18 measurands" in text


def test_the_test_of_all_results_counts_a_failed_measurand_that_excludes_none():
    found = made([1, 1, 2, 1, 1, 2], lab=list("ABCABC"), point=list("aaabbb"), included=[1, 1, 0, 1, 1, 1])
    assert "for 1 of 2 measurands. With the excluded results too, the test fails for a and b." in findings.abstract(
        found
    )


def test_failed_measurands_are_named():
    text = findings.conclusions(Findings(example("coomet-pr-s2", method="cutoff-mean")))
    assert "for 1 of 3 measurands. They fail it for PZ06033, 632.8 nm; PZ07035, 632.8 nm." in text
    assert "For 2 measurands, a between-laboratory term s changes the weights, but is not added to the" in text


def test_a_linked_star_tests_only_its_links_and_names_its_biased_laboratory():
    e = example("star-simulated", linked=True, difference="absolute", pilot="PILOT")
    text = findings.conclusions(Findings(e, Snapshot(linked_to="CCPR-K6")))
    assert "Each reference value is that of CCPR-K6, reached through PILOT and LINK. The link laboratories" in text
    assert "Of 640 degrees" in text
    assert "most often to LAB-07 (40 results)" in text
    assert "test of consistency" not in text


@pytest.mark.parametrize(
    ("found", "sentence"),
    [
        (lambda: made([1, 2]), "none is consistent with zero within its expanded uncertainty (k\xa0=\xa02)."),
        (lambda: made([1, 2]), "The results fail the chi-squared test"),
        (lambda: made([1, 1, 2], included=[1, 1, 0]), "Of 3 results, 1 is excluded"),
        (lambda: made([1, 1, 2], included=[1, 1, 0]), "The other belongs to C."),
        (lambda: made([1]), "No measurand could be evaluated."),
        (lambda: made([1] * 9, lab=["B", *"A" * 8], point=["a", *"abcdefgh"]), "possible for 7 measurands."),
        (lambda: replace(made([1, 1]), snapshot=Snapshot(quantity="pH")), "pH was measured"),
    ],
)
def test_each_sentence_follows_the_results(found, sentence):
    assert sentence in findings.conclusions(found())


def test_a_linked_bilateral_has_one_degree_of_equivalence():
    links = Links(lab=["A"], d=0.01, u_random=0.01, weight=0.1, u_reference=0.02)
    found = Findings(evaluate(Results(lab=["A", "B"], value=[1, 2], u=0.1), links=links))
    assert "The degree of equivalence is not consistent with zero" in findings.abstract(found)
