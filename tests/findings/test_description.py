from dataclasses import replace

import pytest

from kcportal import findings
from kcportal.findings import Findings
from kcportal.record.snapshot import Snapshot
from tests.findings.reading import equations, example, made, words

VALUES = [1, 1.1, 1.3]
PILOTED = {"difference": "absolute", "pilot": "PILOT"}


def test_a_plain_weighted_mean_has_only_its_own_equations():
    assert equations(findings.method(made(VALUES))) == {
        *("weights-weighted-mean", "reference-value", "reference-uncertainty", "variance"),
        *("chi-squared", "consistency", "birge-ratio"),
        *("equivalence", "equivalence-uncertainty", "expanded-uncertainty", "en"),
    }


@pytest.mark.parametrize(
    ("options", "used", "unused"),
    [
        ({"method": "cutoff-mean"}, {"cutoff", "s-cutoff-mean", "variance"}, {"variance-with-s", "outlier-rule"}),
        (
            {"method": "cutoff-mean", "include_s": True, "outliers": 3},
            {"variance-with-s", "outlier-rule"},
            {"variance"},
        ),
        ({"method": "paule-mandel"}, {"s-paule-mandel", "variance-with-s"}, {"cutoff"}),
        ({"method": "dersimonian-laird"}, {"s-dersimonian-laird", "variance-with-s"}, {"s-paule-mandel"}),
        ({"method": "reml"}, {"s-reml", "variance-with-s"}, {"s-paule-mandel"}),
        ({"method": "power-moderated-mean"}, {"s-paule-mandel", "variance"}, {"reference-uncertainty"}),
        ({"method": "median", "draws": 1000}, {"median", "median-equivalence"}, {"expanded-uncertainty"}),
        ({"method": "model-average", "unbiased": 2}, {"model-average-equivalence"}, {"equivalence"}),
    ],
)
def test_the_equations_follow_the_options(options, used, unused):
    shown = equations(findings.method(made(VALUES, options=options)))
    assert used <= shown
    assert not unused & shown


def test_the_options_numbers_are_stated():
    text = words(findings.method(made(VALUES, options={"outliers": 2.5, "en_k": 1})))
    assert "K = 2.5" in text
    assert "k = 1:" in text


def test_covariance_appears_only_where_visits_are_shared():
    loops = equations(findings.method(Findings(example("loops-simulated", **PILOTED))))
    assert {"covariance", "reference-uncertainty-covariance", "equivalence-uncertainty-covariance"} <= loops
    e = example("coomet-pr-s7", difference="relative", pilot="VNIIOFI", pilot_transfer=True)
    bilateral = equations(findings.method(Findings(e)))
    assert {"difference-relative", "transfer-relative", "pilot-transfer"} <= bilateral
    assert not any("covariance" in name for name in bilateral)


def test_repeated_visits_are_averaged_only_where_there_are_any():
    assert "direct-reduction" in equations(findings.method(Findings(example("coomet-pr-s7"))))


def test_a_linked_report_states_its_formula_and_cites_the_earlier_comparison():
    found = Findings(example("loops-simulated", linked=True, **PILOTED))
    section = findings.method(found)
    assert {"link-variance-difference", "link-variance-pilot", "link-uncertainty-covariance"} <= equations(section)
    assert not {"chi-squared", "reference-value"} & equations(section)
    assert "link-agreement" in equations(section)
    assert "equation 8" not in words(section)
    named = Findings(found.evaluation, Snapshot(linked_to="CCM.M-K1"))
    assert "CCM.M-K1, the comparison to which this one is linked." in [each.text for each in findings.sources(named)]
    ring = equations(findings.method(Findings(example("ring-simulated", linked=True))))
    assert {"link-variance", "link-uncertainty"} <= ring
    assert [source.key for source in findings.sources(found)] == ["source-gum", "source-euramet-pr-k6"]


def test_an_alternative_brings_its_own_method_and_source():
    other = made(VALUES, options={"method": "model-average", "unbiased": 2}).evaluation
    found = replace(made(VALUES, options={"method": "cutoff-mean", "outliers": 3}), alternative=other)
    assert "model-average-probability" in equations(findings.alternative(found)) - equations(findings.method(found))
    keys = [source.key.removeprefix("source-") for source in findings.sources(found)]
    assert keys == ["gum", "ccpr-g2", "elster-toman", "coomet-pr-s3"]
