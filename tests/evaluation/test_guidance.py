"""The pages lead on, and show no more than helps."""

import pytest
from msgspec.structs import replace

from kcportal.comparisons.protocol import Reporting
from kcportal.evaluation.actions.stages import start_checks
from kcportal.evaluation.checks import fingerprint
from kcportal.submissions.building import entry
from tests.evaluation.scenes import words
from tests.support.cast import PROTOCOL, make_cast
from tests.support.results import sign


@pytest.mark.parametrize(
    ("relative", "u", "table"),
    [
        (False, "0.0000652", "Measurand Value Standard uncertainty A, 500 nm 0.500000 0.0000652 Compare"),
        (True, "0.01304", "Standard uncertainty (%) Standard uncertainty A, 500 nm 0.500000 0.01304 0.0000652 Compare"),
    ],
)
def test_confirmation_repeats_only_what_is_converted_and_leads_to_the_next_check(db, visit, relative, u, table):
    cast = make_cast(replace(PROTOCOL, reporting=Reporting(relative=relative))).start()
    sign(cast, 1, {("a", "p1"): ("0.500000", u)})
    start_checks(cast.coordinator)
    page = words(visit(cast.pilot, "checks/results/"))
    assert table in page
    assert ("As evaluated" in page) == relative
    confirmed = visit(cast.pilot, "checks/results/", {"fingerprint": fingerprint(cast.lab("PILOT"))})
    assert confirmed.url == cast.url("checks/")  # there is no budget and no repeated visit to review


def test_nobody_is_offered_to_ask_their_own_laboratory_or_waits_for_one_without_people(checking, visit):
    budgets = f"checks/budgets/{checking.lab('ALPHA').pk}/"
    assert "Ask ALPHA" in words(visit(checking.rival, budgets))
    assert "Ask ALPHA" not in words(visit(checking.participant, budgets))
    checking.lab("BETA").members.all().delete()
    assert "Nobody can answer for BETA." in words(visit(checking.coordinator, "checks/"))
    assert "Confirmation of results PILOT ALPHA Uncertainty" in words(visit(checking.coordinator, ""))


@pytest.mark.parametrize(
    ("relative", "signed", "form"),
    [(False, "0.006 (k = 3) 0.002", "in V"), (True, "0.006 (k = 3) 0.00001", "in per cent")],
)
def test_the_checks_say_in_which_form_an_uncertainty_is_given(db, visit, relative, signed, form):
    cast = make_cast(replace(PROTOCOL, unit="V", reporting=Reporting(relative=relative, expanded=True))).start()
    sign(cast, 1, {("a", "p1"): entry("0.500000", "0.006", k="3")})
    start_checks(cast.coordinator)
    assert f"0.500000 {signed} " in words(visit(cast.pilot, "checks/results/"))
    budgets = words(visit(cast.pilot, f"checks/budgets/{cast.lab('PILOT').pk}/"))
    assert f"standard uncertainties {form}." in budgets
