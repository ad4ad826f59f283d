from datetime import date

from kcportal.circulation.actions.routes import plan_routes
from kcportal.comparisons.actions.ballots import vote
from kcportal.comparisons.actions.lifecycle import abandon_comparison
from kcportal.comparisons.actions.protocol import propose_protocol
from kcportal.evaluation.actions.checks import confirm_results
from kcportal.evaluation.actions.stages import start_checks
from kcportal.evaluation.checks import fingerprint
from tests.support.people import be
from tests.support.reports import draft_b, final, issue


def waits(client, cast):
    return {wait.what: wait.who for wait in client.get(cast.url()).context["waits"]}


def test_the_checklist_follows_the_planning(planning, client):
    def next_step():
        return [step.title for step in client.get(planning.url()).context["checklist"] if step.is_current]

    be(client, planning.coordinator)
    assert next_step() == ["Plan the routes"]
    plan_routes(planning.coordinator, pattern="ring", start_on=date(2027, 1, 4))
    assert next_step() == ["Agree the protocol"]
    ballot = propose_protocol(planning.coordinator)
    vote(planning.rival, ballot=ballot, agrees=True)
    assert waits(client, planning) == {"To agree to the protocol": {"PILOT": False, "ALPHA": False}}
    for actor in (planning.pilot, planning.participant):
        vote(actor, ballot=ballot, agrees=True)
    assert next_step() == ["Start the measurements"]
    for step in client.get(planning.url()).context["checklist"]:
        assert client.get(step.url).status_code == 200


def test_only_those_who_oversee_learn_whose_results_are_missing(cast, client):
    holding = {"To measure and send on": {"PILOT": True}}
    assert waits(be(client, cast.coordinator), cast) == {**holding, "To sign results": {"PILOT": True}}
    assert waits(be(client, cast.participant), cast) == holding
    assert "Abandon" not in client.get(cast.url()).text
    client.force_login(cast.outsider)
    assert client.get(cast.url()).status_code == 404


def test_an_abandoned_comparison_asks_nothing(cast, client):
    abandon_comparison(cast.coordinator, reason="The filters broke.")
    page = be(client, cast.pilot).get(cast.url())
    assert "The comparison is abandoned" in page.text
    assert [page.context[name] for name in ("stages", "rows", "waits")] == [[], [], []]


def test_the_checks_and_the_review_name_who_is_waited_for(small_ring, no_typesetting, client):
    start_checks(small_ring.coordinator)
    confirm_results(small_ring.rival, fingerprint=fingerprint(small_ring.lab("BETA")))
    assert list(waits(be(client, small_ring.coordinator), small_ring)["Confirmation of results"]) == ["PILOT", "ALPHA"]
    assert "Confirmation of results" not in waits(be(client, small_ring.participant), small_ring)

    draft_a = issue(small_ring)
    vote(small_ring.participant, ballot=draft_a.issue.ballot, agrees=True)
    assert "Read the report (Draft A-1)" in client.get(small_ring.url()).text
    assert "Read the report" not in be(client, small_ring.reviewer).get(small_ring.url()).text
    draft_b(small_ring, draft_a)
    assert waits(client, small_ring)["To approve Draft B-1"] == {"Reviewer": False}


def test_the_coordinator_learns_that_the_final_report_is_not_published_yet(small_ring, no_typesetting, client):
    final(small_ring)
    page = be(client, small_ring.coordinator).get(small_ring.url("")).text
    assert ("publish it" in page, "Nothing for you to do" in page) == (True, False)
    assert "publish it" not in be(client, small_ring.participant).get(small_ring.url("")).text
