import pytest
from django.urls import resolve
from jsonschema import Draft202012Validator

from kcportal.evaluation.actions.claims import claim
from kcportal.portal.api.reference import openapi
from tests.support.api import Api, crawl


def assert_as_in_the_schema(answers):
    """Returns the paths of the schema that these answers came from."""
    schema, reached = openapi(), set()
    for url, answer in answers.items():
        route = url.removeprefix("http://testserver").partition("?")[0]
        for name, value in resolve(route).kwargs.items():
            route = route.replace(f"/{value}/", "/{id}/" if name == "pk" else f"/{{{name}}}/")
        reached.add(route)
        if not isinstance(answer, bytes):
            shape = schema["paths"][route]["get"]["responses"]["200"]["content"]["application/json"]["schema"]
            Draft202012Validator(shape | {"components": schema["components"]}).validate(answer)
    return reached


@pytest.mark.slow
def test_a_report_goes_from_draft_a_to_final_and_links_lead_to_everything(checking, run_jobs):
    cast = checking
    coordinator, api, reviewer = Api(cast.coordinator), Api(cast.participant), Api(cast.reviewer)

    def finished(job):
        run_jobs()
        return coordinator.get(coordinator.get(job["url"])["report"])

    draft = finished(coordinator.post(coordinator.get("")["actions"]["generate_report"], status=202))
    assert (draft["name"], draft["issued_at"], list(draft["actions"])) == ("Draft A-1", None, ["issue"])
    assert api.items("reports/") == []
    api.get(draft["files"]["pdf"], 404)
    assert list(coordinator.errors(draft["actions"]["issue"], {})) == ["skip_reason"]
    coordinator.post(draft["actions"]["issue"], {"skip_reason": "Done by e-mail.", "note": "Please read."}, 200)

    (draft,) = api.items("reports/")
    assert (draft["note"], draft["evaluation"]) == ("Please read.", None)
    assert api.get(draft["files"]["pdf"]).startswith(b"%PDF-")
    assert list(api.errors(draft["actions"]["comment"], {"section": "?", "text": "Good."})) == ["section"]
    comment = api.post(draft["actions"]["comment"], {"section": draft["sections"][0]["key"], "text": "Good."})
    api.post(comment["url"] + "answer/", {"text": "Thanks."}, 403)
    coordinator.post(coordinator.get(comment["url"])["actions"]["answer"], {"text": "Thanks."}, 200)
    assert [each["answer"] for each in api.items(draft["comments"])] == ["Thanks."]
    assert reviewer.items("reports/") == reviewer.items("comments/") == reviewer.items("exclusions/") == []

    claim(cast.participant, laboratory=cast.lab("ALPHA"), relative=False, overall="", each={("b", "p2"): "0.001"})
    own = api.items(api.get(api.get("")["my_laboratory"])["equivalence"])
    weights = 1 / 0.00021**2, 1 / 0.00032**2
    assert own[3]["d"] == pytest.approx((0.50137 - 0.50113) * weights[0] / sum(weights))
    assert [(each["claimed"], each["supported"]) for each in own[2:]] == [(None, None), (0.001, True)]
    api.get(f"laboratories/{cast.lab('BETA').pk}/equivalence/", 404)
    assert [each["reason"] for each in api.items("exclusions/") + api.items("drops/")] == ["A known fault.", "Dusty."]

    Api(cast.pilot).post("invitations/", {"email": "newcomer@example.org", "role": "pilot", "lab": "PILOT"})
    readable = {path for path, operations in openapi()["paths"].items() if "get" in operations}
    unreached = readable - assert_as_in_the_schema(crawl(Api(cast.pilot)))
    # The crawl leaves out receipts, and nothing here has a picture.
    assert {path.partition("{slug}/")[2] for path in unreached} == {"revisions/{id}/receipt/", "files/{id}/"}

    for voter in (api, Api(cast.rival), Api(cast.pilot)):
        voter.post(voter.get(draft["ballot"])["actions"]["vote"], {"agrees": True}, 200)
    run_jobs()
    (draft_b,) = reviewer.items("reports/")
    approved = reviewer.post(draft_b["actions"]["approve"], status=200)
    assert (approved["name"], [each["who"] for each in approved["approvals"]]) == ("Draft B-1", ["Reviewer"])
    final = finished(coordinator.post(coordinator.get(draft_b["url"])["actions"]["make_final"], status=202))
    assert (final["name"], api.get("")["stage"]) == ("Final", "final")
