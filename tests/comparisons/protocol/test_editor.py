import re

import pytest
from django.utils.html import escape
from msgspec.structs import replace

from analysis import METHODS
from kcportal.comparisons.actions.protocol import edit_protocol
from kcportal.comparisons.forms.protocol import STEPS
from kcportal.comparisons.forms.protocol.lists import keys_for, read_cells, write_cells
from kcportal.comparisons.forms.protocol.method import MethodFields
from kcportal.comparisons.protocol import Allowances, Method, Protocol, Reporting
from kcportal.comparisons.protocol_templates import TEMPLATES
from tests.support.results import sign


def points(protocol, key="a"):
    return [(point.key, point.label) for point in protocol.artefact_type(key).points]


def test_every_field_and_option_has_a_step():
    assert {name for form in STEPS.values() for name in form.edits} == set(Protocol.__struct_fields__)
    assert set(MethodFields().fields) >= set(Method.__struct_fields__)


@pytest.mark.parametrize("chosen", ["weighted-mean", "reml"])
def test_the_usual_methods_and_the_chosen_one_are_in_sight(chosen):
    in_sight, folded = str(MethodFields(initial={"method": chosen})["method"]).split("<details")
    usual = {name for name, method in METHODS.items() if method.is_usual}
    assert 3 <= len(usual) <= 6
    assert set(re.findall('value="(.+?)"', in_sight)) == usual | {chosen}
    assert set(re.findall('value="(.+?)"', folded)) == set(METHODS) - usual - {chosen}


def test_saving_each_step_untouched_changes_nothing(editor):
    filters, polygons = (TEMPLATES[name].protocol for name in ("spectral-transmittance", "polygon-angles"))
    template = replace(filters, artefact_types=filters.artefact_types + polygons.artefact_types)
    edit_protocol(editor.cast.coordinator, what="all", **{f: getattr(template, f) for f in template.__struct_fields__})
    events = editor.cast.comparison.events.count()
    following = [editor.save(step).url.split("/")[-2] for step in STEPS]
    assert following == ["artefacts", "points", "reporting", "method", *["protocol"] * 7]
    assert editor.protocol == template
    assert editor.cast.comparison.events.count() == events


def test_only_a_coordinator_edits(editor, client):
    cast = editor.cast
    assert client.get(cast.url("protocol/edit/nonsense/")).status_code == 404
    client.force_login(cast.pilot.user)
    for page in ("edit/", "edit/quantity/", "propose/", "agreed/", "discard/", "rename/", "abandon/"):
        assert client.get(cast.url(f"protocol/{page}")).status_code == 403
    assert editor.send("quantity", {"quantity": "mass", "opened": "x"}).status_code == 403
    page = client.get(cast.url("protocol/")).text
    assert "transmittance" in page
    assert "protocol/edit" not in page
    client.force_login(cast.outsider)
    assert client.get(cast.url("protocol/")).status_code == 404


def test_the_editor_starts_where_something_is_missing(editor, client):
    editor.save("artefacts", remove_1="on", remove_2="on")
    assert client.get(editor.cast.url("protocol/edit/")).url.endswith("/artefacts/")
    assert "Add those first" in editor.refusal("points", layout="same", points="1 kHz")["__all__"]
    assert "Add at least one artefact." in client.get(editor.cast.url("protocol/")).text


def test_plain_steps(editor):
    assert editor.save("quantity", quantity="mass", unit="g", finish="").url == editor.cast.url("protocol/")
    editor.save("questions", questions="Balance\r\n\r\n  Air  density ")
    editor.save("reporting", full="True", expanded="True", components="Buoyancy")
    editor.save("allowances", visit_months=0, visit_weeks=1, results_weeks=0)
    editor.save("seal", sealed="True")
    editor.save("prose", handling="Use <tongs>.")
    protocol = editor.protocol
    assert (protocol.quantity, protocol.unit, protocol.questions) == ("mass", "g", ("Balance", "Air density"))
    assert (protocol.reporting, protocol.components) == (Reporting(full=True, expanded=True), ("Buoyancy",))
    assert protocol.allowances == Allowances(visit_months=0, visit_weeks=1, results_weeks=0)
    assert editor.cast.comparison.sealed
    page = editor.client.get(editor.cast.url("protocol/")).text
    for words in ("1 week, for", "At the end of the visit", "Results are sealed", "Use &lt;tongs&gt;."):
        assert words in page


def test_a_nominal_value_brings_its_own_unit(editor):
    editor.save("quantity", quantity="resistance", unit="MΩ")
    editor.save("artefacts", nominal_1="10 MΩ", nominal_2="1 GΩ")
    assert [(kind.nominal, kind.unit) for kind in editor.protocol.artefact_types] == [("10", ""), ("1", "GΩ")]
    assert editor.open("artefacts")["nominal_2"] == "1 GΩ"
    editor.save("points", layout="same", points="Lead; 12 mg/kg\nMercury; ng/g\nPlain")
    assert [each.unit for each in editor.protocol.measurands_by_keys().values()] == [
        *("mg/kg", "ng/g", "MΩ"),
        *("mg/kg", "ng/g", "GΩ"),
    ]
    assert "Lead (nominal 12 mg/kg), Mercury (in ng/g)" in editor.client.get(editor.cast.url("protocol/")).text


def test_bad_input_is_named_at_its_field(editor):
    for step, typed, field, words in [
        ("questions", {"questions": "Lamp\nlamp"}, "questions", "is there twice"),
        ("allowances", {"visit_months": 0}, "visit_weeks", "at least one week"),
        ("artefacts", {"nominal_1": "heavy"}, "nominal_1", "heavy"),
        ("artefacts", {"nominal_1": "92 %"}, "nominal_1", "per cent"),
        ("artefacts", {"name_1": ""}, "name_1", "Give it a name"),
        ("artefacts", {"name_1": "x" * 81}, "name_1", "too long"),
        ("artefacts", {"pasted": "C; 1\nD; much"}, "pasted", "Line 2"),
        ("artefacts", {"pasted": "a"}, "__all__", "is there twice"),
        ("points", {"points": ""}, "points", "List the points"),
        ("points", {"points": "500 nm\n; 3"}, "points", "point's name"),
        ("points", {"layout": "own", "points_b": "1\n1"}, "points_b", "is there twice"),
        ("conditions", {"name_1": "Humidity", "lowest_1": "60", "highest_1": "40"}, "name_1", "lower limit"),
        ("conditions", {"name_1": "Temperature", "unit_1": "K", "corrections": ["temperature"]}, "corrections", "°C"),
        ("method", {"method": "median", "outliers": "3"}, "outliers", "applies only to"),
        ("method", {"method": "model-average"}, "unbiased", "needs the number"),
        ("method", {"pilot_transfer": "on"}, "pilot_transfer", "differences from the pilot"),
        ("method", {"en_k": "two"}, "en_k", "two"),
    ]:
        assert words in editor.refusal(step, **typed)[field]


def test_artefacts_are_renamed_added_and_removed(editor):
    editor.save("quantity", unit="g")
    typed = {"name_1": "Light", "remove_2": "on", "name_3": "Typed", "key_3": "a", "stay": ""}
    response = editor.save("artefacts", **typed, pasted="M1\t1000.000 123 g\tSteel; polished\nM2; 0,5")
    assert response.url.endswith("/artefacts/")
    kinds = editor.protocol.artefact_types
    assert [(kind.name, kind.nominal, kind.description) for kind in kinds] == [
        ("Light", "0.92", ""),
        ("Typed", "", ""),
        ("M1", "1000.000 123", "Steel; polished"),
        ("M2", "0,5", ""),
    ]
    assert kinds[0].key == "a"
    assert len({"b", *(kind.key for kind in kinds)}) == 5
    assert all([point.label for point in kind.points] == ["500 nm", "600 nm"] for kind in kinds)


def test_points_keep_their_keys(editor):
    editor.save("points", points="500.0 nm; 0.91\n600 nm\n700 nm")
    assert points(editor.protocol)[:2] == points(editor.protocol, "b")[:2] == [("p1", "500.0 nm"), ("p2", "600 nm")]
    assert editor.protocol.artefact_type("a").points[0].nominal == "0.91"
    editor.save("points", layout="own", points_a="600 nm", points_b="")
    assert points(editor.protocol) == [("p2", "600 nm")]
    editor.save("points", layout="single")
    assert points(editor.protocol) == [("p2", "")]


@pytest.mark.parametrize(
    ("labels", "kept"),
    [("cba", "321"), ("axc", "123"), ("ac", "13"), ("xabc", "-123"), ("axyc", "1--3"), ("xca", "-31"), ("xyz", "123")],
)
def test_only_a_line_rewritten_in_its_place_is_a_new_name(labels, kept):
    keys = keys_for(list(labels), {"a": "1", "b": "2", "c": "3"})
    assert "".join(key if len(key) == 1 else "-" for key in keys) == kept


def test_a_label_may_hold_a_semicolon():
    rows = [["1 V; 1 kHz", ""], ["2 V", "2.0"]]
    assert read_cells(write_cells(rows), 2) == rows


def test_what_has_signed_results_can_be_renamed_but_not_removed(editor):
    editor.save("seal", sealed="True")
    sign(editor.cast.start(), 1)
    assert "cannot be removed" in editor.refusal("points", points="500 nm")["__all__"]
    assert "B is in circulation" in editor.refusal("artefacts", remove_2="on")["__all__"]
    assert "unit cannot change" in editor.refusal("quantity", unit="%")["__all__"]
    assert "cannot be lifted" in editor.refusal("seal", sealed="False")["__all__"]
    editor.save("points", points="0.5 µm\n0.6 µm")
    assert points(editor.protocol) == [("p1", "0.5 µm"), ("p2", "0.6 µm")]
    changes = editor.client.get(editor.cast.url("protocol/versions/2/")).context["changes"]
    assert [change[1:] for change in changes if "renamed" in change.label] == [
        ("500 nm", "0.5 µm"),
        ("600 nm", "0.6 µm"),
    ]


def test_the_temperature_is_known_by_its_name(editor):
    humidity = {"name_1": "Humidity", "unit_1": "%", "highest_1": "60 %"}
    editor.save("conditions", **humidity, name_2="Air temperature", nominal_2="20", corrections=["temperature"])
    first, second = editor.protocol.conditions
    assert (first.highest, second.key, editor.protocol.corrections) == ("60", "temperature", ("temperature",))
    editor.save("conditions", name_2="Pressure")
    assert editor.protocol.conditions[0] == first
    assert editor.protocol.condition("temperature") is None


def test_every_method_is_explained_and_its_options_are_saved(editor):
    page = editor.client.get(editor.cast.url("protocol/edit/method/")).text
    assert all(escape(method.explanation) in page for method in METHODS.values())
    editor.save(
        "method", method="cutoff-mean", outliers="2,5", include_s="on", difference="relative", pilot_transfer="on"
    )
    chosen = Method(method="cutoff-mean", outliers=2.5, include_s=True, difference="relative", pilot_transfer=True)
    assert editor.protocol.method == chosen
    editor.save("method", method="median", outliers="", include_s="", draws="500", seed="0", en_k="1")
    assert editor.protocol.method == replace(
        chosen, method="median", outliers=None, include_s=False, draws=500, seed=0, en_k=1
    )


def test_a_stale_tab_shows_what_it_would_overwrite(editor):
    stale = editor.open("quantity") | {"unit": "%"}
    other_step = editor.open("questions") | {"questions": "Lamp"}
    editor.save("quantity", quantity="reflectance")
    assert editor.send("questions", other_step).status_code == 302
    response = editor.send("quantity", stale)
    assert "Someone changed the quantity" in response.text
    assert response.context["overwritten"] == [("Quantity", "reflectance", "transmittance"), ("Unit", "", "%")]
    assert (editor.protocol.quantity, editor.protocol.unit) == ("reflectance", "")
    assert editor.send("quantity", response.context["form"].data.dict()).status_code == 302
    assert (editor.protocol.quantity, editor.protocol.unit) == ("transmittance", "%")


def test_one_changed_number_moves_an_artefact(editor):
    def keys():
        return [kind.key for kind in editor.protocol.artefact_types]

    editor.save("artefacts", order_2="1")
    assert keys() == ["b", "a"]
    editor.save("artefacts", order_1="2")
    assert keys() == ["a", "b"]
    assert "whole number" in editor.refusal("artefacts", order_1="last")["order_1"]
