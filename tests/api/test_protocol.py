import pytest
from msgspec import to_builtins

from analysis import METHODS
from kcportal.comparisons.protocol_templates import TEMPLATES
from tests.support.api import Api, from_the_manual

LATEST = "protocol/latest/"


def test_the_manuals_protocol_chooses_units_a_drift_and_a_prior(planning):
    api = Api(planning.coordinator)
    api.post(LATEST, from_the_manual("json", 1), 200)

    protocol = planning.comparison.protocol
    assert (protocol.units, protocol.quantity, protocol.relative_unit) == (["MΩ", "GΩ"], "transmittance", "ppm")
    assert (protocol.method.prior, protocol.method.drift, protocol.is_dated) == ("centred", "linear", True)
    # Sent again, it finds its artefacts by their names.
    api.post(LATEST, from_the_manual("json", 1), 200)
    assert planning.comparison.protocol == protocol


def test_a_new_word_gets_its_own_plural(planning):
    words = Api(planning.coordinator).post(LATEST, {"words": {"point": "frequency"}}, 200)["content"]["words"]
    assert (words["points"], words["artefacts"]) == ("frequencies", "artefacts")


@pytest.mark.slow
def test_every_method_can_be_chosen(planning):
    api = Api(planning.coordinator)
    options = {"reference-lab": {"reference_lab": "ALPHA"}, "dersimonian-laird": {"bootstrap": True, "seed": 7}}
    options["model-average"] = {"unbiased": 2}
    blank = api.get(LATEST)["content"]["method"]
    for name in METHODS:
        chosen = {"method": name, **options.get(name, {})}
        saved = api.post(LATEST, {"method": blank | chosen}, 200)["content"]["method"]
        assert saved == blank | chosen


def without_keys(part):
    if isinstance(part, dict):
        return {name: without_keys(inner) for name, inner in part.items() if name != "key"}
    return [without_keys(inner) for inner in part] if isinstance(part, list | tuple) else part


@pytest.mark.slow
def test_every_template_can_be_sent_whole(planning):
    api = Api(planning.coordinator)
    for number, template in enumerate(TEMPLATES.values()):
        blank = api.post("/api/v1/comparisons/", {"identifier": f"DEMO.T-S{number}"})
        sent = without_keys(to_builtins(template.protocol))
        assert without_keys(api.post(blank["url"] + LATEST, sent, 200)["content"]) == sent


def test_links_and_correlations_name_laboratories_by_their_id(planning):
    api, alpha, beta = Api(planning.coordinator), str(planning.lab("ALPHA").pk), str(planning.lab("BETA").pk)
    pair = {"laboratory": alpha, "other": beta, "correlation": 0.5}
    link = {"artefact_type": "a", "point": "p1", "laboratory": alpha, "d": 1e-05, "u_random": "0.00020"}
    link |= {"weight": 0.1, "u_reference": 0.0001}

    assert api.post(LATEST, {"correlations": [pair]}, 200)["content"]["correlations"][0]["correlation"] == "0.5"
    assert list(api.errors(LATEST, {"correlations": [pair | {"correlation": 2}]})) == ["correlations"]
    linked = {"correlations": [], "linked_to": "DEMO.T-K0"}
    for wrong in ({"d": "x"}, {"weight": ""}, {"point": "p9"}, {"laboratory": str(planning.key)}):
        assert list(api.errors(LATEST, linked | {"links": [link | wrong]})) == [f"links.0.{next(iter(wrong))}"]
    assert list(api.errors(LATEST, linked | {"links": [link | {"u_random": -1}]})) == ["links"]
    [saved] = api.post(LATEST, linked | {"links": [link]}, 200)["content"]["links"]
    assert (saved["d"], saved["u_random"]) == ("0.00001", "0.00020")
    assert list(api.errors(LATEST, {"method": {"method": "median"}})) == ["method.method"]


REFUSED = [
    ({"quantity": ""}, "quantity"),
    ({"colour": "red"}, "colour"),
    ({"words": {"artefact": ""}}, "words.artefact"),
    ({"words": {"point": "artefact"}}, "words.point"),
    ({"sealed": "yes"}, "sealed"),
    ({"questions": ["Make", "make"]}, "questions"),
    ({"questions": ["Two\nlines"]}, "questions"),
    ({"corrections": ["magic"]}, "corrections"),
    ({"allowances": {"visit_months": 99}}, "allowances.visit_months"),
    ({"artefact_types": [{"name": "A"}, {"name": "a"}]}, "artefact_types"),
    ({"artefact_types": [{"name": "A", "nominal": "much"}]}, "artefact_types.0.nominal"),
    ({"artefact_types": [{"name": "A", "key": "mine"}]}, "artefact_types.0.key"),
    ({"artefact_types": [{"name": "A", "points": [{"label": "1"}, {"label": "1"}]}]}, "artefact_types.0.points"),
    ({"conditions": [{"name": "Humidity", "lowest": 60, "highest": 40}]}, "conditions.0.name"),
    ({"method": {"method": "guess"}}, "method.method"),
    ({"method": {"drift": "linear"}}, "method.drift"),
    ({"method": {"en_k": "inf"}}, "method.en_k"),
    ({"method": {"prior": "centred"}}, "method.prior"),
    ({"relative_unit": "ppm"}, "relative_unit"),
]


def test_what_the_editor_would_refuse_or_change_is_refused_at_its_field(planning):
    api, before = Api(planning.coordinator), planning.comparison.protocol

    found = [list(api.errors(LATEST, {"unit": "1"} | sent)) for sent, _ in REFUSED]

    assert found == [[field] for _, field in REFUSED]
    assert planning.comparison.protocol == before
    Api(planning.pilot).post(LATEST, {"unit": "1"}, 403)


def test_odd_values_are_refused_or_saved_and_never_crash(planning):
    api, alpha = Api(planning.coordinator), str(planning.lab("ALPHA").pk)
    link = {"artefact_type": "a", "point": "p1", "laboratory": alpha, "u_random": 1, "weight": 0, "u_reference": 1}
    for odd in (None, True, [], "", "1e999", "sNaN", 10**400, "a;b\tc"):
        for sent in (
            {"artefact_types": [{"name": odd, "unit": odd, "points": [{"label": odd, "nominal": odd}]}]},
            {"conditions": [{"name": "Voltage", "key": odd, "nominal": odd}], "questions": [odd]},
            {"method": {"method": "dersimonian-laird", "bootstrap": True, "seed": odd}},
            {"method": {"en_k": odd}},
            {"correlations": [{"laboratory": alpha, "other": alpha, "correlation": odd}]},
            {"linked_to": "DEMO.T-K0", "links": [link | {"d": odd}]},
        ):
            assert api.send("POST", LATEST, sent).status_code in (200, 400), sent


@pytest.mark.parametrize("ending", ["agreed", "discard"])
def test_an_edit_of_the_agreed_protocol_is_an_amendment(cast, ending):
    api = Api(cast.coordinator)
    seen = api.send("GET", LATEST)["ETag"]
    amendment = api.post(LATEST, {"artefact_types": [{"key": "a", "name": "Clear"}, {"name": "B"}]}, 200)

    assert (amendment["state"], len(amendment["content"]["artefact_types"][0]["points"])) == ("amendment", 2)
    assert api.client.post(api.base + LATEST + "discard/", headers={"If-Match": seen}).status_code == 412
    assert list(api.errors(amendment["actions"]["propose"], {})) == ["reason"]
    assert list(api.errors(amendment["actions"]["propose"], {"reason": "Why", "due_on": "2020-01-01"})) == ["due_on"]
    api.post(f"{LATEST}{ending}/", {"comment": "At the meeting."}, 200)
    assert cast.comparison.protocol.artefact_type("a").name == ("Clear" if ending == "agreed" else "A")
