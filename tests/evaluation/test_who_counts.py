"""Associates and guests, laboratories that leave a measurand out, and checks with nothing to check."""

import pytest

from kcportal import documents, findings
from kcportal.circulation.actions.editing import excuse_visit
from kcportal.comparisons.actions.laboratories import edit_laboratory
from kcportal.comparisons.forms.roster import read_roster
from kcportal.evaluation import checks
from kcportal.evaluation.actions import decisions, stages
from kcportal.evaluation.inputs import current_inputs
from kcportal.evaluation.models import Step
from kcportal.evaluation.omissions import omissions
from kcportal.submissions.content import BudgetRow
from tests.support import reports
from tests.support.cast import make_cast
from tests.support.circulation import take_mail
from tests.support.results import sign
from tests.support.samples import BOTTLES, LEAD, MERCURY, send_all, start_one_way


@pytest.fixture
def bottles(db):
    """All three have signed, but BETA no mercury."""
    cast = send_all(start_one_way(make_cast(BOTTLES), pilot_measures=True))
    sign(cast, 1, {LEAD: ("1.30", "0.01"), MERCURY: ("52", "2")})
    sign(cast, 1, {LEAD: ("1.00", "0.01")}, set_name="2")
    sign(cast, 1, {LEAD: ("1.02", "0.01"), MERCURY: ("50", "2")}, set_name="3")
    return cast


def table_of(cast, m):
    inputs = current_inputs(cast.comparison)
    return documents.html_blocks(findings.measurand(findings.Findings(inputs.evaluate(), inputs.snapshot), m))


def named(cast):
    return omissions(cast.comparison, current_inputs(cast.comparison))


@pytest.mark.parametrize(("membership", "words"), [("associate", "an Associate"), ("guest", "a guest")])
def test_one_that_is_no_member_has_a_degree_of_equivalence_and_no_weight(bottles, membership, words):
    edit_laboratory(bottles.coordinator, laboratory=bottles.lab("ALPHA"), membership=membership)
    e = current_inputs(bottles.comparison).evaluate()
    assert (e.reference[0], e.d[0, e.labs.index("ALPHA")]) == pytest.approx((1.01, 0.29))
    assert f"ALPHA takes part as {words}." in table_of(bottles, 0)

    edit_laboratory(bottles.coordinator, laboratory=bottles.lab("ALPHA"), admitted=True)
    assert current_inputs(bottles.comparison).evaluate().reference[0] == pytest.approx(3.32 / 3)
    assert f"ALPHA takes part as {words}." in table_of(bottles, 0)


def test_a_laboratory_cannot_make_itself_a_member(client, bottles):
    edit_laboratory(bottles.coordinator, laboratory=bottles.lab("ALPHA"), membership="guest")
    client.force_login(bottles.participant.user)
    client.post(f"{bottles.lab('ALPHA').get_absolute_url()}edit/", {"membership": "member", "admitted": "on"})
    assert not bottles.lab("ALPHA").enters_reference_value


@pytest.mark.parametrize("text", ["Acronym;Status\nA;Guest", "Acronym;Role\nA;guest", "A;guest"])
def test_a_pasted_list_gives_the_membership(text):
    assert read_roster(text)[0].details == {"acronym": "A", "kind": "participant", "membership": "guest"}


def test_a_measurand_that_is_left_out_is_not_called_excluded(bottles):
    table = table_of(bottles, 1)
    assert "BETA did not report this measurand." in table
    assert "xcluded" not in table


def test_the_coordinator_is_told_first_who_would_drop_out(client, bottles, no_typesetting):
    assert named(bottles) == ["BETA did not report Fish tissue, Mercury."]
    version = reports.generate(bottles)
    client.force_login(bottles.coordinator.user)
    for page in (bottles.url("evaluation/"), bottles.url("checks/start/"), f"{version.get_absolute_url()}issue/"):
        assert "BETA did not report Fish tissue, Mercury." in client.get(page).text

    decisions.drop(bottles.coordinator, visit=bottles.visit(1), reason="The bottle leaked.")
    _, dropped, alone = named(bottles)
    assert dropped.startswith("ALPHA gets no degree of equivalence for Fish tissue, Lead; Fish tissue, Mercury: all")
    assert alone.startswith("PILOT gets no degree of equivalence for Fish tissue, Mercury. ")


def test_a_laboratory_that_is_excused_is_named_but_no_host(db):
    cast = send_all(start_one_way(make_cast(BOTTLES)))
    excuse_visit(cast.pilot, visit=cast.visit(1))
    assert named(cast) == ["ALPHA takes part, but has no visit from which results are expected."]


def test_identical_sets_bring_no_warning(bottles):
    assert current_inputs(bottles.comparison).evaluate().warnings == ()


def test_budgets_are_reviewed_only_if_there_are_any(client, bottles):
    take_mail()
    stages.start_checks(bottles.coordinator)
    client.force_login(bottles.participant.user)
    assert "budget" not in "".join(body for _, _, body in take_mail())
    assert "Review the uncertainty budgets" not in client.get("/").text
    assert "No uncertainty budgets were collected" in checks.summary(bottles.comparison)[1][1]

    budgets = {"bottle": [BudgetRow(name="Blank", u={"pb": "0.01"})]}
    sign(bottles, 1, {LEAD: ("1.00", "0.01")}, set_name="2", budgets=budgets, reason="With the budget.")
    assert checks.progress_of(bottles.comparison, Step.BUDGETS).is_outstanding
    assert "Review the uncertainty budgets" in client.get("/").text
