"""A simulated ring in which everything happens. Words that start with SECRET must stay out of its report."""

from msgspec.structs import replace

from kcportal.circulation.actions import artefacts, measurands, replacements, schedule
from kcportal.circulation.actions.forms import Photograph
from kcportal.comparisons.actions.laboratories import add_laboratory, disqualify_laboratory
from kcportal.comparisons.protocol import Condition, ProtocolTexts
from kcportal.evaluation.actions.decisions import drop, exclude
from kcportal.submissions.actions.drafts import attach_diagram
from kcportal.submissions.actions.signing import sign_results
from kcportal.submissions.building import content_of, entry
from kcportal.submissions.content import BudgetRow, Facility
from tests.support.cast import PROTOCOL, make_cast
from tests.support.circulation import START, day, png, receive, send
from tests.support.results import begin, ring_values, sign

AWKWARD = "#let x = $y$ <b>=SUM(A1)</b> Измерение 測定"
STORY = replace(
    PROTOCOL,
    conditions=(Condition(key="temperature", name="Temperature", unit="°C", nominal="23", lowest="21", highest="25"),),
    questions=("Make of the spectrophotometer",),
    corrections=("temperature",),
    prose=ProtocolTexts(introduction="Filters were last compared in 2016 [1].", references="[1] The report of 2016."),
)


def budget(component):
    rows = [BudgetRow(name=component, u={"p1": "0.00011", "p2": "0.00012"}, rho="1")]
    return {"a": [*rows, BudgetRow(name="Stray light", u={"p1": "0.00005", "p2": "0.00006"}, rho="0")]}


def eventful():
    cast = make_cast(STORY)
    gone = add_laboratory(cast.coordinator, acronym="GONE", name="Laboratory Gone")
    cast.start(routes=[("PILOT", "ALPHA", "BETA", "PILOT", "GONE")], start_on=START)
    _circulate(cast)
    _sign(cast)
    facility = Facility(technique="SECRET technique")
    sign(cast, 5, {("a", "p1"): ("0.77777", "0.001")}, by=cast.pilot, facility=facility)
    drop(cast.coordinator, visit=cast.visit(5), reason="SECRET drop")
    exclude(cast.coordinator, laboratory=gone, measurands=[("a", "p1")], reason="SECRET exclusion")
    disqualify_laboratory(cast.coordinator, laboratory=gone, reason="SECRET disqualification")
    exclude(cast.coordinator, laboratory=cast.lab("BETA"), measurands=[("a", "p2")], reason="Its lamp failed.")
    old = cast.comparison.artefacts.get(artefact_type="b", replaces=None)
    drop(cast.coordinator, artefact=old, visit=cast.visit(1), reason="It had not settled.")
    measurands.withdraw_measurands(cast.coordinator, measurands=[("b", "p2")], reason="No source is stable.")
    return cast


def _circulate(cast):
    first, second = cast.comparison.artefacts.order_by("artefact_type")
    artefacts.set_picture(cast.pilot, artefact=first, picture=Photograph("filter.png", png((300, 200))))
    send(cast, 1, day(10))
    receive(cast, 2, day(12), opened=True, opened_details="SECRET customs")
    visit = cast.visit(2)
    schedule.report_delay(cast.participant, visit=visit, reason="SECRET delay", expected_on=day(250))
    send(cast, 2, day(20), cleaned=True, cleaned_details="SECRET cleaning")
    receive(cast, 3, day(22))
    send(cast, 3, day(30))
    receive(cast, 4, day(32))
    replacements.replace_artefact(cast.pilot, artefact=second, serial="B-new", reason="It was scratched.")


def _sign(cast):
    sign(cast, 1, budgets=budget("SECRET earlier budget"))
    sign(cast, 2, {("a", "p1"): ("0.98765", "0.00032")})
    visit = begin(cast.visit(2))
    facility = Facility(
        answers={"Make of the spectrophotometer": "Built in house"},
        technique=AWKWARD,
        diagram=attach_diagram(cast.participant, visit=visit, name="bench.png", content=png((400, 200))).pk,
        conditions={"temperature": "24"},
        notes="SECRET note",
    )
    values = ring_values(2) | {("a", "p1"): entry("0.92037", "0.00032", temperature="24")}
    content = content_of(visit, values, budgets=budget("Non-linearity"), facility=facility)
    key = visit.artefacts.get(artefact_type="a").pk
    corrections = {"temperature": {"p1": {"reference_temperature": "23", "coefficient": "0.0001"}}}
    content = replace(
        content, artefacts=content.artefacts | {key: replace(content.table(key), corrections=corrections)}
    )
    sign_results(cast.participant, visit=visit, content=content, reason="SECRET slip")
    sign(cast, 3, by=cast.pilot)
    sign(cast, 4, ring_values(4) | {("a", "p1"): ("0.92071", "0.00021")})
    sign(cast, 4, budgets=budget("Wavelength"), reason="Digits were swapped.")
