"""What holds for every route: tokens, throttling, pages, and bad input."""

import json

from django.test import Client

from kcportal.accounts import authentication
from kcportal.comparisons.actions.members import remove_member
from kcportal.submissions.models import Revision
from tests.support.api import ROOT, Api
from tests.support.cast import make_cast
from tests.support.results import begin

ROW = '{"artefact": "A", "point": "500 nm", "uncertainty": 1, "value": %s}'


def test_only_a_token_opens_the_api(cast):
    signed_in = Client()
    signed_in.force_login(cast.pilot.user)
    for client in (Client(), signed_in, Client(headers={"Authorization": "Bearer wröng"})):
        for url in (ROOT, f"{ROOT}comparisons/{cast.comparison.slug}/results/", f"{ROOT}nothing/"):
            response = client.get(url)
            assert (response.status_code, response["WWW-Authenticate"]) == (401, "Bearer")


def test_what_is_hidden_looks_like_what_is_missing(cast, administrator):
    api, other = Api(cast.coordinator), make_cast(identifier="DEMO.T-K2").start()
    missing = api.get(f"{ROOT}comparisons/none/", 404)

    assert Api(cast.outsider).get(api.base, 404) == Api(administrator).get(api.base + "visits/", 404) == missing
    assert api.get(f"visits/{other.visit(1).pk}/", 404) == api.get("visits/1/", 404) == missing
    assert api.post(f"visits/{cast.visit(1).pk}/sign", {}, 404) == missing
    assert Api(cast.outsider).items("comparisons/") == []


def test_removing_a_member_ends_their_tokens_access_at_once(cast):
    api, user = Api(cast.participant), cast.participant.user
    assert api.get("")["my_lab"] == "ALPHA"

    remove_member(cast.coordinator, member=cast.comparison.members.get(user=user))

    api.get("", 404)
    assert api.items(f"{ROOT}comparisons/") == api.items(f"{ROOT}tasks/") == []
    assert user.email not in [each["email"] for each in Api(cast.rival).items("members/")]


def test_a_token_has_so_many_requests_in_a_minute(user, settings, monkeypatch):
    settings.API_REQUESTS_A_MINUTE, api = 2, Api(user)
    monkeypatch.setattr(authentication.time, "time", lambda: 1_800_000_045)

    responses = [api.send("GET", "me/") for _ in range(3)]

    assert [each.status_code for each in responses] == [200, 200, 429]
    assert responses[2]["Retry-After"] == "15"
    assert Api(user).get("me/")["email"] == user.email
    monkeypatch.setattr(authentication.time, "time", lambda: 1_800_000_060)
    assert [api.send("GET", "me/").status_code for _ in range(3)] == [200, 200, 429]


def test_lists_come_in_pages_and_take_filters(signed):
    api = Api(signed.pilot)
    assert len(api.get("results/?page_size=5")["results"]) == 5
    assert api.items("results/?page_size=5") == api.items("results/")
    assert [each["step"] for each in api.items("visits/?lab=PILOT&page_size=1")] == [1, 4]
    assert list(api.get("visits/?set=1", 400)["errors"]) == ["set"]
    assert api.items("visits/?lab=PILOT%20") == api.items("visits/?status=lost") == api.items("results/?visit=1") == []
    assert api.items("visits/?lab=&set=") == api.items(f"visits/?set={signed.visit(1).set_id}") == api.items("visits/")
    assert "NUL" in api.get("visits/?lab=%00", 400)["detail"]
    api.get(f"history/?page={10**30}", 404)


def test_bad_input_is_refused_with_its_cause(cast, settings):
    api, url = Api(cast.participant), f"visits/{begin(cast.visit(2)).pk}/sign/"
    causes = {
        "{": "not valid JSON",
        b'{"reason": "\xff"}': "not valid JSON",
        "[" * 100_000: "not valid JSON",
        '{"results": ' + "[" * 20 + "]" * 20 + "}": "nested too deeply",
        "[]": "must be a JSON object",
        '{"results": [], "results": []}': "given twice",
        '{"\\ud800": 1}': "cannot be stored",
        '{"results": [%s]}' % (ROW % "NaN"): "not a number in JSON",
        "": "Check results.",
        '{"results": {}}': "Check results.",
        '{"results": [1, null, [], ""]}': "Check results.0, results.1, results.2 and 1 more.",
        '{"results": [], "reason": 1}': "Check reason.",
        '{"results": [], "reason": "\\u0000"}': "Check reason.",
        '{"results": [], "facility": {"answers": {"a": "\\udc00"}}}': "Check facility.answers.a.",
        '{"results": [], "facility": {"diagram": false}}': "Check facility.diagram.",
    }
    for value in ("true", "[1]", "{}", "1e999", "9" * 5000, '"\\u0000"'):
        causes['{"results": [%s]}' % (ROW % value)] = "Check results.0.value."
    for body, cause in causes.items():
        assert cause in api.post(url, body, 400)["detail"], body[:80]
    assert list(api.put(url.replace("sign", "draft"), {"results": [], "version": 10**30}, 400)["errors"]) == ["version"]
    assert api.client.post(api.base + url, {"results": "x"}).status_code == 415
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 100
    api.post(url, json.dumps({"reason": "x" * 100}), 413)
    assert not Revision.objects.exists()
