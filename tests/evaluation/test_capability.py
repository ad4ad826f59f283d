import pytest
from django.core.exceptions import ValidationError
from msgspec.structs import replace

from kcportal.comparisons.actions.laboratories import edit_laboratory
from kcportal.comparisons.audit import history
from kcportal.evaluation.actions.claims import claim
from kcportal.evaluation.actions.decisions import exclude
from kcportal.evaluation.actions.evaluations import mark_issued
from kcportal.evaluation.actions.stages import start_checks
from kcportal.evaluation.capability import verdicts
from tests.evaluation.scenes import evaluate, issue, star, words
from tests.submissions.protocols import measuring
from tests.support.cast import PROTOCOL
from tests.support.results import sign


def test_a_participant_sees_only_the_evaluation_of_the_latest_issued_version(checking, visit):
    address = f"equivalence/{checking.lab('BETA').pk}/"
    assert "No evaluation yet" in words(visit(checking.coordinator, address))
    evaluate(checking)
    assert "which is not issued" in words(visit(checking.coordinator, address))
    assert visit(checking.rival, address).status_code == 404
    issue(checking)
    exclude(checking.coordinator, laboratory=checking.lab("BETA"), measurands=[("a", "p1")], reason="Stray light.")
    newer = evaluate(checking)
    assert "A, 500 nm −0.37 0.80" in words(visit(checking.rival, address))
    mark_issued(checking.coordinator, evaluation=newer)
    assert "−0.43 0.93" in words(visit(checking.rival, address))
    edit_laboratory(checking.coordinator, laboratory=checking.lab("BETA"), acronym="GAMMA")
    edit_laboratory(checking.coordinator, laboratory=checking.lab("ALPHA"), acronym="BETA")
    renamed = words(visit(checking.rival, address, {"relative": "no", "overall": "0.002"}, follow=True))
    assert "−0.43 0.93" in renamed
    assert "supports the claim" in renamed
    assert visit(checking.participant, address).status_code == visit(checking.reviewer, address).status_code == 404


def test_a_claim_is_tested_and_stays_private(cast, visit):
    for step, value in {1: "10.0", 2: "10.0", 3: "10.6"}.items():
        sign(cast, step, {("a", "p1"): (value, "0.1"), ("a", "p2"): ("10.0", "0.1")})
    visit(cast.coordinator, "checks/start/", {})
    issue(cast)
    address = f"equivalence/{cast.lab('BETA').pk}/"
    # d = 0.4 and w = 1/3, so with a claim c, U = 2·√((4/9)·(c/2)² + (2/9)·0.01): 0.22 for 0.3, and 0.48 for 0.7.
    page = words(visit(cast.rival, address, {"relative": "no", "overall": "0,3", "at-a/p2": "0.19"}, follow=True))
    assert "A, 500 nm 0.300 0.200 0.40 0.22 Not supported: |d| exceeds U" in page
    assert "0.190 0.200 0.00 0.16 Not supported: smaller than the uncertainty reported" in page
    assert "does not support the claim at 2 of 2" in words(visit(cast.coordinator, address))
    page = words(visit(cast.rival, address, {"relative": "yes", "overall": "7 %"}, follow=True))
    assert "A, 500 nm 0.742 0.200" in page
    assert "supports the claim at every measurand" in page
    for typed, message in {"7 kg": "cannot be converted", "0": "greater than zero", "some": "is not a number"}.items():
        refused = visit(cast.rival, address, {"relative": "no", "at-a/p1": typed})
        assert message in str(refused.context["form"].errors["at-a/p1"])
        assert f'value="{typed}"' in refused.text
    assert visit(cast.coordinator, address, {"relative": "no", "overall": "1"}).status_code == 403
    assert not history(cast.participant).filter(kind="capability.claimed").exists()
    with pytest.raises(ValidationError, match="protocol's measurands"):
        claim(cast.rival, laboratory=cast.lab("BETA"), relative=False, overall="", each={("z", "p1"): "1"})


def test_claims_are_converted_for_relative_differences(db):
    cast = star("relative")
    evaluation = issue(cast)

    def claimed(**form):
        (verdict,) = verdicts(evaluation, claim(cast.participant, laboratory=cast.lab("ALPHA"), each={}, **form))
        return verdict.claimed, verdict.not_smaller

    assert claimed(relative=True, overall="0.04") == (pytest.approx(4e-4), True)
    assert claimed(relative=False, overall="0.0003") == (pytest.approx(0.0003 / 0.92045), False)


@pytest.mark.parametrize(("difference", "offered"), [("relative", "yes"), ("absolute", "no")])
def test_a_first_claim_is_offered_in_the_form_of_the_reported_uncertainties(db, visit, difference, offered):
    cast = star(difference)
    issue(cast)
    page = visit(cast.rival, f"equivalence/{cast.lab('BETA').pk}/")
    assert page.context["form"]["relative"].value() == offered


def test_a_claim_is_set_against_the_laboratorys_own_uncertainty_without_the_pilots_share(db):
    cast = star("absolute")
    evaluation = issue(cast)
    claimed = claim(cast.rival, laboratory=cast.lab("BETA"), relative=False, overall="0.0004", each={})
    (verdict,) = verdicts(evaluation, claimed)
    assert (verdict.reported, verdict.not_smaller) == (pytest.approx(2 * 0.0002), True)


def test_a_relative_claim_on_a_negative_value_is_positive(cast):
    for step in (1, 2, 3):
        sign(cast, step, {("a", "p1"): ("-10.0", "0.1")})
    start_checks(cast.coordinator)
    evaluation = issue(cast)
    (verdict,) = verdicts(
        evaluation, claim(cast.rival, laboratory=cast.lab("BETA"), relative=True, overall="3", each={})
    )
    assert (verdict.claimed, verdict.supported) == (pytest.approx(0.3), True)


@pytest.mark.parametrize(
    ("relative", "overall", "single", "expected"),
    [("no", "0.3", "2 %", [0.3, 0.4]), ("no", "0.3", "500 ppm", [0.3, 0.01]), ("yes", "2", "300 mV", [0.2, 0.3])],
)
def test_a_single_claim_may_have_a_form_of_its_own(db, visit, relative, overall, single, expected):
    cast = measuring(replace(PROTOCOL, unit="V"), route=("PILOT", "ALPHA", "BETA"))
    for step in (1, 2, 3):
        sign(cast, step, {("a", "p1"): ("10.0", "0.1"), ("a", "p2"): ("-20.0", "0.1")})
    start_checks(cast.coordinator)
    evaluation = issue(cast)
    address = f"equivalence/{cast.lab('BETA').pk}/"
    for _ in range(2):  # the second time, as the form offers it again
        page = visit(cast.rival, address, {"relative": relative, "overall": overall, "at-a/p2": single}, follow=True)
        found = verdicts(evaluation, cast.rival.comparison.claims.get())
        assert [verdict.claimed for verdict in found] == pytest.approx(expected)
        single = page.context["form"]["at-a/p2"].value()
