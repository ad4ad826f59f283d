from datetime import date

from kcportal.circulation.actions.forms import record_departure
from kcportal.circulation.actions.measurands import withdraw_measurands
from kcportal.circulation.actions.schedule import report_delay
from kcportal.circulation.models import Artefact, Calibration
from tests.support.api import Api, picture

B1 = {"received_on": "2026-02-03", "signature": "Alpha", "opened": False, "packaging_damaged": False, "damaged": False}
B2 = {"departed_on": "2026-02-01", "signature": "Pilot", "damaged": False, "cleaned": False, "incomplete": False}


def test_forms_b2_and_b1_move_a_set_on(cast):
    pilot, api = Api(cast.pilot), Api(cast.participant)
    departure = pilot.post(pilot.get(f"visits/{cast.visit(1).pk}/")["actions"]["form_b2"], B2 | {"carrier": "By hand"})
    (visit,) = api.items(api.get("")["my_visits"])
    assert (departure["carrier"], visit["status"], visit["form_b1"]) == ("By hand", "in-transit", None)
    url, damaged = visit["actions"]["form_b1"], B1 | {"damaged": True, "damaged_details": "A scratch."}
    api.get(url, 404)

    assert list(api.errors(url, B1 | {"damaged": True})) == ["damaged_details"]
    assert list(api.errors(url, B1 | {"opened": "no"})) == ["opened"]
    assert list(api.errors(url, B1 | {"received_on": "0001-01-01"})) == ["received_on"]
    assert list(api.errors(url, damaged | {"affected": ["Z"]})) == ["affected"]
    assert list(api.errors(url, B1 | {"photographs": [picture() | {"content": "é"}]})) == ["photographs.0.content"]
    receipt = api.post(url, damaged | {"affected": ["B"], "photographs": [picture()]})

    assert api.post(url, damaged, 200) == api.get(api.get(visit["url"])["form_b1"]) == receipt
    assert (receipt["received_on"], receipt["needs_decision"]) == ("2026-02-03", True)
    assert [api.get(each)["name"] for each in receipt["affected_artefacts"]] == ["B"]
    assert pilot.get(receipt["files"][0]).startswith(b"\x89PNG")
    rival = Api(cast.rival)
    for hidden in (url, receipt["files"][0], departure["url"]):
        rival.get(hidden, 404)
    assert [rival.get(visit["url"])[name] for name in ("status", "form_b1", "awaits_results")] == [
        "arrived",
        None,
        None,
    ]


def test_an_artefacts_earlier_calibrations_are_for_the_pilot(cast):
    artefact = Artefact.objects.get(artefact_type="a")
    artefact.temperature_coefficients = {"p2": {"value": "1.0e-5", "u": "2e-6"}}
    artefact.save()
    earlier = {"measured_on": date(2020, 1, 2), "value": "0.9200", "u": "0.0001"}
    Calibration.objects.create(comparison=cast.comparison, artefact=artefact, point="p1", **earlier)

    own, other = (Api(who).get(f"artefacts/{artefact.pk}/") for who in (cast.pilot, cast.participant))

    assert own["calibrations"] == [earlier | {"point": "500 nm", "measured_on": "2020-01-02"}]
    assert other == own | {"calibrations": None, "actions": {}}
    assert other["temperature_coefficients"] == [{"point": "600 nm", "value": "1.0e-5", "u": "2e-6"}]


def test_the_protocol_links_to_its_withdrawn_measurands(cast):
    withdraw_measurands(cast.coordinator, measurands=[("b", "p2")], reason="Unstable.")
    api = Api(cast.reviewer)

    protocol = api.get("protocol/")

    assert [kind["name"] for kind in protocol["content"]["artefact_types"]] == ["A", "B"]
    assert api.items(protocol["withdrawn"]) == [{"artefact": "B", "point": "600 nm", "reason": "Unstable."}]


def test_a_visit_tells_its_laboratory_of_the_shipment_and_delays(cast):
    record_departure(cast.pilot, visit=cast.visit(1), departed_on=date(2026, 2, 1), signature="Pilot", tracking="T-1")
    report_delay(cast.participant, visit=cast.visit(2), reason="Repairs.", expected_on=date(2099, 1, 1))

    own, other = (Api(who).get(f"visits/{cast.visit(2).pk}/") for who in (cast.participant, cast.rival))

    assert own["incoming"] == [{"carrier": "", "tracking": "T-1", "carnet": ""}]
    assert own["delays"] == [{"reason": "Repairs.", "expected_on": "2099-01-01", "agreed_on": None}]
    assert (other["incoming"], other["delays"]) == (None, None)
