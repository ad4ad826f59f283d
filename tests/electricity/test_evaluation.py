"""From the protocol's choices, through the forms, to the evaluation and its warnings."""

from datetime import date

import pytest
from django.core.exceptions import ValidationError
from msgspec.structs import replace

from kcportal.circulation.actions.routes import add_set, start_measuring
from kcportal.circulation.models import Visit
from kcportal.comparisons.actions.laboratories import add_laboratory, edit_laboratory, remove_laboratory
from kcportal.comparisons.actions.members import add_member
from kcportal.comparisons.actions.protocol import edit_protocol, record_protocol_agreed_elsewhere
from kcportal.comparisons.flaws import flaws
from kcportal.comparisons.models import Role
from kcportal.comparisons.protocol import ArtefactType, Method, Point, Protocol
from kcportal.evaluation.cautions import present_cautions
from kcportal.evaluation.inputs import current_inputs
from kcportal.submissions.building import entry
from tests.comparisons.protocol.conftest import Editor
from tests.documents.reading import pdf_pages
from tests.electricity import cases
from tests.submissions.typist import Typist, at, text_of
from tests.support.cast import make_cast
from tests.support.circulation import START, carry, day, send
from tests.support.reports import generate
from tests.support.results import sign

ONLY = (Point(key="p1", label=""),)
RESISTOR = Protocol(quantity="resistance", unit="Ω", artefact_types=(ArtefactType(key="a", name="R", points=ONLY),))
DIFFERENCES = Method(difference="absolute")
DRIFT = Method(difference="absolute", drift="linear")


def editor_of(cast, client):
    client.force_login(cast.coordinator.user)
    return Editor(cast, client)


def ring(method, u_a="0.1", **more):
    """Visits of ten days, the last of which is over too."""
    cast = make_cast(replace(RESISTOR, method=method, **more)).start(start_on=START)
    carry(cast, 4)
    Visit.objects.filter(pk=cast.visit(4).pk).update(departed_on=day(40))
    for step, value in enumerate(("100", "110.5", "120.5", "130"), 1):
        sign(cast, step, {("a", "p1"): entry(value, "1", u_a=u_a)})
    return cast


def test_the_form_offers_the_middle_of_the_visit_and_the_laboratory_confirms_it(db):
    cast = make_cast(replace(RESISTOR, method=DRIFT)).start(start_on=START)
    carry(cast, 2)
    send(cast, 2, day(20))
    alpha = Typist(cast)
    assert f'value="{day(16)}"' in alpha.get("table/").text
    alpha.type(at(value="100", total="1"))
    assert f"Date of measurement (year-month-day) R 100 1 {day(16)}" in alpha.reads("check/")

    for typed, words in [
        ("", "Enter the date of the middle"),
        ("03/04/2025", "is ambiguous"),
        ("1 March 2025", f"2025-03-01 is after the set left, on {day(20)}"),
        ("2.1.2025", f"2025-01-02 is before the set arrived, on {day(12)}"),
    ]:
        alpha.type(at(date=typed))
        assert words in alpha.reads("check/")
    alpha.sign()
    assert current_inputs(cast.comparison).results.date == ("2025-01-02",)


def test_a_slope_that_the_method_ignores_is_told_before_draft_a_and_an_amendment_mends_it(db, client):
    cast = ring(DIFFERENCES)
    client.force_login(cast.coordinator.user)
    version = generate(cast)
    for address in (cast.url("checks/"), cast.url("evaluation/"), f"{version.get_absolute_url()}issue/"):
        page = client.get(address)
        assert "The values of PILOT have a significant slope" in text_of(page)
        assert cast.url("protocol/edit/method/") in page.text
    client.force_login(cast.participant.user)
    assert "slope" not in client.get(cast.url("checks/")).text

    editor_of(cast, client).save("method", drift="linear")
    record_protocol_agreed_elsewhere(cast.coordinator, comment="Agreed.")
    outcome = current_inputs(cast.comparison).evaluate()
    assert outcome.results.date == tuple(str(day(each)) for each in (5, 36, 16, 26))
    # The pilot's line rises by 30 Ω in 31 days.
    assert outcome.x[0] == pytest.approx([0, 10.5 - 30 * 11 / 31, 20.5 - 30 * 21 / 31])
    assert ["about the curve is unknown" in each.text for each in present_cautions(cast.comparison)] == [True]
    printed = " ".join(pdf_pages(generate(cast).pdf.read()))
    assert "Where PILOT, ALPHA and BETA gave no date, the middle of the visit is taken." in printed


def test_the_missing_random_part_has_a_remedy_and_a_field(db):
    cast = ring(DIFFERENCES, u_a=None)
    missing = next(each for each in present_cautions(cast.comparison) if "states no random part" in each.text)
    assert ("Type A" in missing.remedy, missing.url) == (True, cast.url("results/"))
    for step in (1, 4):
        pilot = Typist(cast, step, "pilot")
        pilot.type(at(u_a="0.1"))
        pilot.sign(reason="Type A added.")
    assert not any("random part" in each.text for each in present_cautions(cast.comparison))


@pytest.mark.slow
def test_joined_loops_with_a_declared_correlation_give_the_expected_values(db, client):
    rows = cases.table("joined-loops", "results")
    names = dict.fromkeys(row["artefact"] for row in rows)
    kinds = tuple(ArtefactType(key=name, name=name, points=ONLY) for name in ("1 mm", "100 mm"))
    assert [kind.name for kind in kinds] == list(names)
    cast = make_cast(Protocol(quantity="deviation", unit="nm", artefact_types=kinds))
    for old, new in (("PILOT", "A"), ("ALPHA", "B"), ("BETA", "C")):
        edit_laboratory(cast.coordinator, laboratory=cast.lab(old), acronym=new)
    for acronym in ("D", "E", "F", "L1", "L2"):
        add_laboratory(cast.coordinator, acronym=acronym)
    for name, route in cases.routes_of(rows).items():
        add_set(cast.coordinator, name=name, route=list(map(cast.lab, route)), start_on=date(2025, 1, 6))
    editor_of(cast, client).save("method", method="least-squares", correlations="a; B; 0,6")
    assert "A and B: 0.6" in client.get(cast.url("protocol/")).text
    with pytest.raises(ValidationError, match="has a correlation"):
        remove_laboratory(cast.coordinator, laboratory=cast.lab("B"))
    record_protocol_agreed_elsewhere(cast.coordinator, comment="Agreed.")
    start_measuring(cast.coordinator)
    visits = {}
    for row in rows:
        result = entry(row["value"], row["u"], u_a=cases.type_a(row))
        visits.setdefault((row["set"], int(row["step"])), {})[row["artefact"], "p1"] = result
    for (name, step), values in visits.items():
        sign(cast, step, values, set_name=name, by=cast.pilot)

    version = generate(cast)
    options = "--method least-squares --correlations correlations.csv"
    cases.assert_gives(version.evaluation.outcome, cases.expected("joined-loops", options))
    assert not flaws(cast.comparison)
    printed = " ".join(" ".join(pdf_pages(version.pdf.read())).split())
    assert "--method least-squares --correlations DEMO.T-K1-correlations.csv" in printed
    assert client.get(cast.url("protocol/technical-protocol.pdf")).status_code == 200


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({"correlations": "ALPHA; GAMMA; 0.5"}, "no laboratory is called"),
        ({"correlations": "ALPHA; BETA"}, "give two acronyms and a number"),
        ({"correlations": "ALPHA; BETA; 0.5; Z"}, "no artefact is called"),
        ({"correlations": "ALPHA; BETA; 1.5"}, "from −1 to 1"),
        ({"correlations": "ALPHA; BETA; 0.9\nALPHA; PILOT; 0.9\nBETA; PILOT; -0.9"}, "contradict each other"),
        ({"correlations": "ALPHA; BETA; 0.5", "method": "median"}, "only to a method with weights"),
    ],
)
def test_impossible_correlations_are_refused_when_they_are_typed(planning, client, typed, words):
    assert words in editor_of(planning, client).refusal("method", **typed)["correlations"]


@pytest.mark.slow
def test_every_new_option_is_saved_and_stated(planning, client):
    editor = editor_of(planning, client)
    for typed, words in [
        ({"difference": "relative", "drift": "quadratic", "relative_unit": "ppm"}, ["A parabola", "ppm", "the date"]),
        ({"method": "hierarchical-gauss", "prior": "centred"}, ["Centred on the mean"]),
        ({"method": "dersimonian-laird", "prior": "", "bootstrap": "on"}, ["parametric bootstrap"]),
        ({"method": "algorithm-a", "bootstrap": "", "leave_one_out": "on"}, ["without that laboratory"]),
        ({"method": "reference-lab", "reference_lab": "BETA", "leave_one_out": ""}, ["Reference laboratory BETA"]),
    ]:
        editor.save("method", **typed)
        page = text_of(client.get(planning.url("protocol/")))
        assert all(each in page for each in words)
        assert client.get(planning.url("protocol/technical-protocol.pdf")).status_code == 200
    edit_laboratory(planning.coordinator, laboratory=planning.lab("BETA"), acronym="GAMMA")
    assert (planning.comparison.protocol.method.reference_lab, flaws(planning.comparison)) == ("GAMMA", [])
    remove_laboratory(planning.coordinator, laboratory=planning.lab("GAMMA"))
    assert "none of that name takes part" in flaws(planning.comparison)[0].text


def test_the_method_step_shows_what_fits_the_design(planning, client):
    def shown():
        return editor_of(planning, client).client.get(planning.url("protocol/edit/method/")).text

    assert 'value="least-squares"' in shown()
    edit_protocol(planning.coordinator, what="the link", linked_to="EARLIER")
    assert [each in shown() for each in ('"weighted-mean"', 'value="median"', '"outliers"')] == [True, False, False]
    edit_protocol(planning.coordinator, what="the link", linked_to="", identical_sets=False)
    planning.start()
    assert [each in shown() for each in ('value="least-squares"', '"identical_sets"')] == [False, False]


def test_the_guide_advises_only_those_who_see_all_results(db, client):
    cast = make_cast(replace(RESISTOR, sealed=True))

    add_member(cast.operator, user=cast.coordinator.user, role=Role.PARTICIPANT, laboratory=cast.lab("BETA"))
    cast.start()
    editor = editor_of(cast, client)
    for step, value in ((1, "100.0"), (2, "100.3"), (3, "100.7")):
        assert "What the guide advises" not in client.get(cast.url("protocol/edit/method/")).text
        sign(cast, step, {("a", "p1"): (value, "1")})
    page = text_of(editor.client.get(cast.url("protocol/edit/method/")))
    assert "R: The results are consistent, and look normal. Suggested: DerSimonian" in page
    assert "never choose one for the answer that it gives" in page


def test_the_drifting_standards_give_the_expected_values_under_each_option(db):
    rows = cases.table("drift", "results")
    units = {row["artefact"]: row["unit"] for row in rows}
    kinds = [ArtefactType(key=unit, name=name, unit=unit, points=ONLY) for name, unit in units.items()]
    cast = make_cast(Protocol(quantity="value", artefact_types=tuple(kinds), method=DRIFT))
    for old, new in (("ALPHA", "A"), ("BETA", "B")):
        edit_laboratory(cast.coordinator, laboratory=cast.lab(old), acronym=new)
    for acronym in "CDEF":
        add_laboratory(cast.coordinator, acronym=acronym)
    cast.start(cases.routes_of(rows).values())
    visits = {}
    for row in rows:
        result = entry(row["value"], row["u"], u_a=cases.type_a(row), date=row["date"])
        visits.setdefault((row["set"], int(row["step"])), {})[row["unit"], "p1"] = result
    for (name, step), values in visits.items():
        sign(cast, step, values, set_name=name, by=cast.pilot)

    inputs = current_inputs(cast.comparison)
    for difference, drift in (("absolute", "linear"), ("absolute", "quadratic"), ("relative", "linear")):
        outcome = inputs.evaluate_by(Method(difference=difference, drift=drift))
        cases.assert_gives(outcome, cases.expected("drift", f"--difference {difference} --pilot PILOT --drift {drift}"))


def test_the_reference_laboratory_stays_so_under_a_new_acronym(db):
    cast = ring(Method(method="reference-lab", reference_lab="ALPHA"))
    edit_laboratory(cast.coordinator, laboratory=cast.lab("ALPHA"), acronym="GAMMA")
    assert flaws(cast.comparison) == []
    assert current_inputs(cast.comparison).evaluate().reference[0] == pytest.approx(110.5)


@pytest.mark.parametrize(("second", "is_offered"), [(("PILOT", "BETA", "PILOT"), True), (("BETA", "ALPHA"), False)])
def test_differences_are_offered_only_if_every_loop_comes_to_the_pilot(db, client, second, is_offered):
    cast = make_cast(RESISTOR)
    for name, route in (("1", ("PILOT", "ALPHA", "PILOT")), ("2", second)):
        add_set(cast.coordinator, name=name, route=list(map(cast.lab, route)), start_on=START)
    client.force_login(cast.coordinator.user)
    assert ('name="difference"' in client.get(cast.url("protocol/edit/method/")).text) == is_offered
