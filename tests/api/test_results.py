import hashlib
import io

import pytest
from msgspec.structs import replace
from pypdf import PdfReader

from kcportal.comparisons.models import Comparison
from kcportal.comparisons.protocol import ArtefactType, Condition, Point
from kcportal.comparisons.stages import Stage
from kcportal.submissions.actions.signing import attach_scan
from kcportal.submissions.drafts import work_on
from kcportal.submissions.models import Revision
from tests.support.api import Api, from_the_manual, picture
from tests.support.cast import PROTOCOL, make_cast
from tests.support.results import RING, begin

ROW = {"artefact": "A", "point": "500 nm", "value": "0.920100", "uncertainty": "0.00030"}


@pytest.fixture
def api(cast):
    return Api(cast.participant)


@pytest.fixture
def visit(cast):
    return f"visits/{begin(cast.visit(2)).pk}/"


def test_the_manuals_full_example_keeps_every_digit_of_its_json_numbers(api, visit):
    revision = api.post(visit + "sign/", from_the_manual("json"))

    assert revision["content"]["results"] == [
        ROW
        | {"uncertainty": "0.00100", "k": "2", "u_a": "0.00030", "u_b": "0.00040"}
        | {"n": "10", "temperature": "23.1", "dof": "69", "dof_b": "inf"}
    ]
    assert revision["content"]["budget"][1] == {
        "artefact": "A",
        "name": "Stray light",
        "u": {"500 nm": "0.00024"},
        "rho": "0",
    }
    (result,) = api.items("results/")
    assert (result["value"], result["x"], result["u"], result["revision"]) == (
        "0.920100",
        0.9201,
        0.0005,
        revision["url"],
    )
    assert api.items("budgets/")[0]["components"][0] == {
        "name": "Nonlinearity",
        "by_point": {"500 nm": "0.00032"},
        "rho": "1",
    }
    assert hashlib.sha256(api.get(revision["hashed"])).hexdigest() == revision["sha256"]
    assert "0.920100" in PdfReader(io.BytesIO(api.get(revision["receipt"]))).pages[0].extract_text()


def test_the_same_submission_twice_makes_one_revision_and_a_change_needs_a_reason(api, visit):
    first = api.post(visit + "sign/", {"results": [ROW]})
    assert api.post(visit + "sign/", {"results": [ROW]}, 200) == first
    changed = {"results": [ROW | {"value": "92.01"}]}
    assert list(api.errors(visit + "sign/", changed)) == ["reason"]

    second = api.post(visit + "sign/", changed | {"reason": "A slip."})

    assert second["content"]["warnings"][0]["field"] == "results.0.value"
    assert [each["url"] for each in api.items(api.get(visit)["revisions"])] == [first["url"], second["url"]]


def test_all_of_forms_a1_to_a3_come_back_as_they_can_be_sent_again(db):
    single = ArtefactType(key="c", name="3", points=(Point(key="p", label=""),))
    protocol = replace(
        PROTOCOL,
        artefact_types=(*PROTOCOL.artefact_types, single),
        conditions=(Condition(key="humidity", name="Humidity"),),
        questions=("Which detector?",),
        corrections=("temperature",),
    )
    cast = make_cast(protocol).start()
    api, visit = Api(cast.participant), begin(cast.visit(2))
    actions = api.get(f"visits/{visit.pk}/")["actions"]
    diagram = api.post(actions["add_diagram"], picture())
    correction = {"artefact": "A", "point": "500 nm", "name": "temperature"}
    correction["inputs"] = {"reference_temperature": "20", "coefficient": "0.001"}
    serial = visit.artefacts.get(artefact_type="b").serial
    sent = {
        "results": [
            ROW | {"before_cleaning": True, "value": "0.9100"},
            ROW | {"temperature": "22", "u_a": None},
            ROW | {"artefact": serial},
            {"artefact": 3, "value": 7, "uncertainty": "1e-3"},
        ],
        "cleaning": {"A": "after"},
        "corrections": [correction],
        "facility": {"answers": {"Which detector?": "Si"}, "conditions": {"humidity": 45}, "diagram": diagram["id"]},
    }

    content = api.post(actions["sign"], sent)["content"]

    named = [(row["artefact"], row["value"]) for row in content["results"]]
    assert named == [("A", "0.9100"), ("A", "0.920100"), ("B", "0.920100"), ("3", "7")]
    assert (content["corrections"], content["diagram"]) == ([correction], diagram["url"])
    assert api.get(content["diagram"]).startswith(b"\x89PNG")
    assert api.items("results/?artefact=A")[0]["x"] == pytest.approx(0.9201 - 2 * 0.001)
    assert api.post(actions["sign"], content, 200)["number"] == 1
    assert list(api.errors(actions["sign"], sent | {"corrections": [correction] * 2})) == ["corrections.1"]
    Api(cast.rival).get(diagram["url"], 404)


def test_errors_name_the_field_that_was_sent(api, visit):
    other = ROW | {"point": "600 nm"}
    cases = {
        "results": {"results": []},
        "results.1": {"results": [ROW, ROW]},
        "results.1.value": {"results": [other, ROW | {"value": "0.92 nm"}]},
        "results.0.uncertainty": {"results": [ROW | {"uncertainty": -1}]},
        "results.0.artefact": {"results": [ROW | {"artefact": "Z"}]},
        "results.0.point": {"results": [ROW | {"point": 500}]},
        "results.0.u_A": {"results": [ROW | {"u_A": 1}]},
        "results.0.k": {"results": [ROW], "reporting": {"relative": False, "expanded": True}},
        "reporting.expanded": {"results": [ROW], "reporting": {"relative": True}},
        "budget.0.u.500 nm": {"results": [ROW], "budget": [{"artefact": "A", "name": "x", "u": {"500 nm": "<1"}}]},
        "budget.0.rho": {"results": [ROW], "budget": [{"artefact": "A", "name": "x", "rho": 2}]},
        "cleaning": {"results": [ROW, ROW | {"before_cleaning": True}]},
        "cleaning.Z": {"results": [ROW], "cleaning": {"Z": "after"}},
        "facility.conditions": {"results": [ROW], "facility": {"conditions": {"wind": 3}}},
    }
    for field, body in cases.items():
        assert list(api.errors(visit + "sign/", body)) == [field]
    assert api.errors(visit + "sign/", cases["results.0.point"])["results.0.point"] == [
        "A has no point “500”. Choose from “500 nm”, “600 nm”."
    ]
    assert not Revision.objects.exists()


def test_a_draft_keeps_what_is_wrong_refuses_a_stale_write_and_is_signed_as_it_was_checked(cast, api, visit):
    draft = api.get(api.get(visit)["draft"])
    assert [(each["artefact"], each["points"]) for each in draft["asked"]] == [(n, ["500 nm", "600 nm"]) for n in "AB"]

    wrong = api.put(draft["url"], draft | {"results": [ROW | {"value": "0.92O1"}]})
    assert (wrong["results"][0]["value"], wrong["problems"][0]["field"]) == ("0.92O1", "results.0.value")
    assert (wrong["sha256"], wrong["actions"]) == (None, {})
    assert list(api.errors(draft["url"] + "sign/", {"sha256": "0"})) == ["results.0.value"]
    Api(cast.colleague).put(draft["url"], draft | {"results": []}, 409)
    assert Api(cast.pilot).get(draft["url"])["results"] == []

    right = api.put(draft["url"], wrong | {"results": [ROW]})
    assert work_on(cast.colleague, cast.visit(2)).version == right["version"] == 2
    assert "changed after you checked" in api.post(right["actions"]["sign"], {"sha256": "0"}, 400)["detail"]
    assert api.post(right["actions"]["sign"], {"sha256": right["sha256"]})["sha256"] == right["sha256"]
    assert api.post(right["actions"]["sign"], {"sha256": right["sha256"]}, 200)["number"] == 1


def test_a_draft_is_discarded_only_at_its_version(api, visit):
    url = api.put(visit + "draft/", {"version": 0, "results": [ROW]})["url"]

    statuses = [api.send("DELETE", url + query).status_code for query in ("", "?version=0", "?version=1")]

    assert statuses == [400, 409, 204]
    assert api.get(url)["results"] == []


def test_results_wait_until_the_set_is_sent(cast, api):
    visit = api.get(f"visits/{cast.visit(2).pk}/")
    assert (visit["draft"], visit["actions"]) == (None, {})
    api.get(visit["url"] + "draft/", 403)
    assert "has not been sent" in api.post(visit["url"] + "sign/", {"results": [ROW]}, 400)["detail"]


def test_a_rivals_visit_takes_no_write_and_the_pilots_entry_is_on_its_behalf(cast, visit):
    rival = Api(cast.rival)
    for tail in ("sign/", "draft/sign/", "propose/", "diagrams/", "form-b1/", "form-b2/"):
        rival.post(visit + tail, {"results": [ROW]}, 404)
    rival.put(visit + "draft/", {"version": 0, "results": [ROW]}, 404)

    revision = Api(cast.pilot).post(visit + "sign/", {"results": [ROW]})

    assert revision["on_behalf"]
    for link in ("url", "receipt", "hashed"):
        rival.get(revision[link], 404)


def test_budgets_open_in_pre_draft_a_and_values_with_draft_a_after_which_a_change_is_a_ballot(signed):
    api, rival = Api(signed.participant), Api(signed.rival)
    comparison, visit = Comparison.objects.filter(pk=signed.key), f"visits/{signed.visit(2).pk}/"

    def seen():
        return [len({each["lab"] for each in api.items(url)}) for url in ("budgets/", "results/", "revisions/")]

    assert seen() == [1, 1, 1]
    comparison.update(stage=Stage.PRE_DRAFT_A)
    assert seen() == [3, 1, 1]
    comparison.update(stage=Stage.DRAFT_A, draft_a_issued_at=signed.comparison.created_at)
    assert seen() == [3, 3, 1]
    assert {each["revision"] for each in api.items("results/?lab=BETA")} == {None}

    change = {"results": [ROW], "reason": "A slip."}
    api.post(visit + "sign/", change, 403)
    ballot = api.post(api.get(visit)["actions"]["propose"], change)
    changes = rival.items(ballot["proposals"])[0]["changes"]
    assert (changes[0]["old"]["value"], changes[0]["new"]["value"], changes[1]["new"]) == (
        RING[2][0][0],
        "0.920100",
        None,
    )
    assert Api(signed.reviewer).items(ballot["proposals"]) == []
    assert list(rival.errors(ballot["actions"]["vote"], {"agrees": False})) == ["comment"]
    for voter in (api, rival, Api(signed.pilot)):
        ballot = voter.post(ballot["actions"]["vote"], {"agrees": True}, 200)
    assert (ballot["state"], len(ballot["votes"]), ballot["actions"]) == ("agreed", 3, {})
    assert [each["value"] for each in rival.items("results/?lab=ALPHA")] == ["0.920100"]


def test_a_revision_lists_its_signed_scan(signed):
    revision = signed.visit(2).revisions.get()
    attach_scan(signed.participant, revision=revision, name="signed.pdf", content=b"%PDF-1.7")
    api = Api(signed.participant)

    [file] = api.get(f"revisions/{revision.pk}/")["files"]

    assert (file["name"], api.get(file["url"])) == ("signed.pdf", b"%PDF-1.7")


def test_a_single_uncertainty_may_be_sent_as_relative(api, visit):
    sent = {"results": [ROW | {"value": "0.92", "uncertainty": "0.5 % rel"}]}
    assert api.post(visit + "sign/", sent)["content"]["results"][0]["uncertainty"] == "0.00460"
