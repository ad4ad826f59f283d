import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from kcportal.comparisons.actions.ballots import open_ballot, vote
from kcportal.comparisons.models import Ballot
from kcportal.evaluation.actions.questions import ask, reply
from kcportal.evaluation.actions.stages import start_checks
from kcportal.evaluation.tasks import start_evaluation
from tests.support.api import ROOT, Api, crawl
from tests.support.cast import make_cast
from tests.support.results import RING, ring_values, sign


def test_the_start_is_not_offered_before_the_protocol_is_agreed(planning):
    api = Api(planning.coordinator)
    assert "start" not in api.get("routes/")["actions"]
    assert "must agree the protocol" in str(api.post("routes/start/", status=400))


def test_a_laboratory_answers_the_checks(signed):
    api, rival, coordinator = Api(signed.participant), Api(signed.rival), Api(signed.coordinator)
    assert api.get("")["checks"] is None
    assert api.items("relative-data/") == []
    api.get("checks/", 404)
    api.post("checks/start/", status=403)
    coordinator.post(coordinator.get("checks/")["actions"]["start"], status=200)
    assert any("onfirm" in task["title"] for task in api.items(f"{ROOT}tasks/"))

    checks = api.get("checks/")
    assert "changed after" in api.post(checks["actions"]["confirm"], {"fingerprint": "0"}, 400)["detail"]
    api.post(checks["actions"]["confirm"], {"fingerprint": checks["fingerprint"]}, 200)
    checks = api.post(checks["actions"]["review"], {"step": "budgets", "comment": "Fine."}, 200)

    assert [step["status"] for step in checks["steps"]] == ["Answered", "Answered", "Your answer is due", "", ""]
    assert [answer["comment"] for answer in coordinator.get("checks/")["steps"][1]["answers"]] == ["Fine."]
    assert rival.get("checks/")["steps"][1]["answers"] == []
    # The pilot's 0.92013 and 0.92017, about their mean.
    (series,) = api.items("relative-data/?artefact=A&point=500 nm")
    assert (series["is_pilot"], series["steps"], series["deviations"]) == (True, [1, 4], pytest.approx([-2e-5, 2e-5]))


def test_notices_are_private_and_questions_are_for_all_laboratories(checking):
    api, rival = Api(checking.participant), Api(checking.rival)
    (notice,) = api.items("notices/")
    assert rival.items("notices/") == Api(checking.reviewer).items("questions/") == []
    rival.post(notice["actions"]["answer"], {"text": "None."}, 404)
    assert api.post(notice["actions"]["answer"], {"text": "No error."}, 200)["answer"] == "No error."

    ask_url = rival.get("")["actions"]["ask"]
    assert list(rival.errors(ask_url, {"lab": "OMEGA", "text": "Why?"})) == ["lab"]
    question = rival.post(ask_url, {"lab": "ALPHA", "text": "Why so small?"})
    question = api.post(question["actions"]["reply"], {"text": "It is new."}, 200)
    assert question["answered_at"] == question["replies"][0]["created_at"]


def test_an_evaluation_is_a_job_whose_numbers_only_the_overseers_get(checking, run_jobs):
    api, coordinator = Api(checking.participant), Api(checking.coordinator)
    equivalence = f"laboratories/{checking.lab('ALPHA').pk}/equivalence/"
    assert coordinator.items(equivalence) == []
    api.post("evaluations/", status=403)
    response = coordinator.send("POST", coordinator.get("")["actions"]["evaluate"])
    assert (response.status_code, response.json()["state"], response.json()["evaluation"]) == (202, "waiting", None)

    run_jobs()

    evaluation = coordinator.get(coordinator.get(response["Location"])["evaluation"])
    assert evaluation["options"]["method"] == "weighted-mean"
    (excluded,) = coordinator.items(evaluation["measurands"] + "?artefact=B&point=600+nm")
    weights = 1 / 0.00021**2, 1 / 0.00032**2
    assert excluded["reference"] == pytest.approx(
        (0.50113 * weights[0] + 0.50137 * weights[1]) / sum(weights), abs=1e-12
    )
    assert [(each["lab"], each["included"]) for each in excluded["labs"]] == [
        ("PILOT", True),
        ("ALPHA", True),
        ("BETA", False),
    ]
    assert coordinator.items("exclusions/")[0]["point"] == "600 nm"
    for url in (response["Location"], evaluation["url"], evaluation["measurands"], equivalence):
        api.get(url, 404)
    seen = repr(crawl(api))
    assert RING[2][0][0] in seen
    for secret in (*RING[1][0], *RING[3][0], "A known fault", "Dusty", evaluation["url"], response["Location"]):
        assert secret not in seen


@pytest.mark.slow
def test_no_list_takes_more_queries_for_more_data(db):
    def counts(identifier, sets):
        cast = make_cast(identifier=identifier).start(routes=[("PILOT", "ALPHA", "BETA", "PILOT")] * sets)
        for name in range(1, sets + 1):
            for step in RING:
                sign(cast, step, ring_values(step), set_name=str(name))
        start_checks(cast.coordinator)
        for _ in range(sets):
            reply(cast.pilot, question=ask(cast.pilot, laboratory=cast.lab("ALPHA"), text="Why?"), text="Because.")
            vote(
                cast.pilot,
                ballot=open_ballot(cast.operator, kind=Ballot.Kind.CHANGE, subject="it", subject_path=""),
                agrees=True,
            )
        start_evaluation(cast.coordinator)
        api, found = Api(cast.pilot), {}
        links = api.get("") | {"comparisons": reverse("api:comparisons")}
        for name, url in links.items():
            if isinstance(url, str) and ROOT in url:
                with CaptureQueriesContext(connection) as queries:
                    api.get(url)
                found[name] = len(queries)
        return found

    few, many = counts("DEMO.T-K1", 1), counts("DEMO.T-K2", 2)

    assert few == many
    assert {"visits", "results", "revisions", "ballots", "questions", "history"} < few.keys()
