import pytest

from tests.support.api import ROOT, Api
from tests.support.cast import person

ACCEPT = f"{ROOT}accept-invitation/"


def test_only_those_who_may_create_a_comparison_do(planning):
    api, new = Api(planning.coordinator), {"identifier": "DEMO.T-K2", "template": "laser-power"}

    Api(planning.pilot).post(f"{ROOT}comparisons/", new, 403)
    created = api.post(f"{ROOT}comparisons/", new)

    assert created["my_roles"] == ["coordinator"]
    assert api.get(created["protocol"])["content"]["artefact_types"]
    assert list(api.errors(f"{ROOT}comparisons/", new)) == ["identifier"]


def test_a_link_is_shown_once_to_its_sender_and_only_if_no_mail_carries_it(planning, settings):
    api, newcomer = Api(planning.participant), Api(person("newcomer"))
    asked = {"email": "newcomer@example.org", "role": "participant", "lab": "ALPHA"}
    api.post("invitations/", asked | {"lab": "BETA"}, 403)
    api.post("invitations/", asked | {"role": "coordinator"}, 403)
    offer = api.post("invitations/", asked)

    assert "link" not in api.get(offer["url"])
    assert Api(planning.rival).items("invitations/") == []
    Api(planning.rival).post(offer["actions"]["send_again"], status=404)
    Api(planning.rival).post(ACCEPT, {"link": offer["link"]}, 403)
    assert newcomer.get(newcomer.post(ACCEPT, {"link": offer["link"]}, 200)["comparison"])["my_lab"] == "ALPHA"
    for dead in (offer["link"], "http://[", "/nowhere", ROOT):
        assert list(newcomer.errors(ACCEPT, {"link": dead})) == ["link"]

    settings.MAIL_SERVER_SET = True
    mailed = api.post("invitations/", asked | {"email": "other@example.org"})
    assert mailed["link"] is None
    assert api.post(mailed["actions"]["send_again"], status=200)["link"] is None
    assert api.send("POST", mailed["actions"]["withdraw"]).status_code == 204
    assert api.items("invitations/") == []


def test_laboratories_and_members_are_changed_under_the_pages_rules(planning):
    api, own = Api(planning.coordinator), Api(planning.participant)
    alpha, beta = (f"laboratories/{planning.lab(name).pk}/" for name in ("ALPHA", "BETA"))

    assert list(api.errors("laboratories/", {"acronym": "alpha"})) == ["acronym"]
    guest = api.post("laboratories/", {"acronym": "GAMMA", "membership": "guest"})
    assert api.send("POST", guest["actions"]["remove"]).status_code == 204
    assert own.post(alpha + "edit/", {"country": "Utopia"}, 200)["country"] == "Utopia"
    own.post(alpha + "edit/", {"kind": "link"}, 403)
    own.post(beta + "withdraw/", {"reason": "A rival."}, 403)
    assert api.post(beta + "withdraw/", {"reason": "No staff."}, 200)["status"] == "withdrawn"
    assert [each["acronym"] for each in api.items("laboratories/")] == ["PILOT", "ALPHA", "BETA"]
    assert api.send("POST", api.items("members/?lab=ALPHA")[0]["actions"]["remove"]).status_code == 204
    own.get("", 404)


def labs_by_set(schedule):
    return [[stop["lab"] for stop in route["stops"]] for route in schedule["routes"]]


def test_routes_are_planned_and_changed(planning):
    api, plan = Api(planning.pilot), {"pattern": "ring", "start_on": "2026-01-05", "laboratories": ["BETA", "ALPHA"]}
    Api(planning.participant).post("routes/", plan, 403)
    assert list(api.errors("routes/", plan | {"laboratories": ["BETA", "GAMMA"]})) == ["laboratories.1"]

    [ring] = api.post("routes/", plan, 200)["routes"]
    beta, alpha = (api.get(stop["visit"])["actions"] for stop in ring["stops"][1:3])
    api.post(alpha["remove"], status=200)
    api.post(beta["insert_after"], {"lab": "PILOT"}, 200)
    added = api.post("sets/", {"name": 2, "route": ["PILOT", "ALPHA"], "start_on": "2026-01-05"})
    assert labs_by_set(api.get("routes/")) == [["PILOT", "BETA", "PILOT", "PILOT"], ["PILOT", "ALPHA"]]
    assert api.send("POST", added["actions"]["remove"]).status_code == 204
    assert "agree the protocol" in Api(planning.coordinator).post("routes/start/", status=400)["detail"]


def test_samples_go_one_way_and_are_judged_against_assigned_values(planning, run_jobs):
    api = Api(planning.coordinator)
    bottle = {"artefact_types": [{"name": "Bottle"}], "unit": "mg/kg", "method": {"method": "assigned"}}
    api.post("protocol/latest/", bottle, 200)
    plan = {"pattern": "one-way", "start_on": "2026-01-05"}
    assert list(api.errors("routes/", plan)) == ["deadline"]
    assert labs_by_set(api.post("routes/", plan | {"deadline": "2026-06-01"}, 200)) == [["ALPHA"], ["BETA"]]
    ballot = api.post("protocol/latest/propose/", {})
    for lab in ("PILOT", "ALPHA", "BETA"):
        api.post(ballot["actions"]["record_agreement"], {"lab": lab, "comment": "By e-mail."}, 200)
    api.post("routes/start/", status=200)

    receipt = {"signature": "A", "received_on": "2026-01-09", "opened": False, "packaging_damaged": False}
    for visit, serial, value in zip(api.items("visits/"), ("17", "18"), ("10.3", "11.9"), strict=True):
        set_serial = api.get(visit["artefacts"][0])["actions"]["set_serial"]
        assert list(api.errors(set_serial, {"serial": "9" * 500})) == ["serial"]
        api.post(set_serial, {"serial": serial}, 200)
        actions = api.post(visit["actions"]["send_samples"], {"sent_on": "2026-01-05"}, 200)["actions"]
        api.post(actions["form_b1"], receipt | {"damaged": False, "serials": [serial]})
        api.post(actions["sign"], {"results": [{"artefact": "Bottle", "value": value, "uncertainty": "0.1"}]})
    assigned = [{"serial": "17", "value": 10, "u": 0.1}, {"serial": "18", "value": 12, "u": 0.1}]
    api.post("samples/", {"assigned_values": assigned}, 200)
    api.post("evaluations/", status=202)
    run_jobs()

    tables = api.items("evaluations/")[0]["bilateral"]
    [pairs] = api.items(tables)
    # (10.3 − 10) − (11.9 − 12), with four uncertainties of 0.1.
    assert (pairs["labs"], pairs["unit"], pairs["d"][0][0]) == (["ALPHA", "BETA"], "mg/kg", None)
    assert [pairs["d"][0][1], pairs["d"][1][0], pairs["U"][0][1]] == pytest.approx([0.4, -0.4, 0.4])
    Api(planning.participant).get(tables, 404)


def test_one_set_returns_to_the_pilot_after_each_laboratory(planning):
    schedule = Api(planning.pilot).post("routes/", {"pattern": "one-set-star", "start_on": "2026-01-05"}, 200)
    assert labs_by_set(schedule) == [["PILOT", "ALPHA", "PILOT", "BETA", "PILOT"]]
