"""Relative uncertainties in an absolute form, as for an accelerometer's magnitude beside its phase."""

import lxml.html
import pytest
from msgspec.structs import replace

from kcportal.comparisons.flaws import per_cent_of_zero
from kcportal.comparisons.protocol import ArtefactType, Point, Protocol, Reporting
from kcportal.submissions.budgets import budget_of
from kcportal.submissions.content import ArtefactTable, BudgetRow, Content, Entry
from kcportal.submissions.plausibility import doubts
from kcportal.submissions.results import signed_tables
from kcportal.submissions.validation import validate
from tests.submissions.files.uploader import Uploader, filled_workbook
from tests.submissions.protocols import measuring
from tests.submissions.test_units import RESISTORS, checked, entry_in
from tests.submissions.test_validation import laid_out, said
from tests.submissions.typist import Typist, at

MAGNITUDES = tuple(Point(key=f"m{n}", label=f"{hertz} Hz") for n, hertz in enumerate((40, 160, 5000)))
PHASES = tuple(
    Point(key=f"f{n}", label=f"Phase {name}", unit="°", nominal="0") for n, name in enumerate(("low", "high"))
)


def vibration(nominal="0.125", **form):
    kind = ArtefactType(key="a", name="BB", nominal=nominal, points=MAGNITUDES + PHASES)
    return Protocol(quantity="sensitivity", unit="pC/(m/s²)", artefact_types=(kind,), reporting=Reporting(**form))


def understood(protocol, points, **more):
    """The table as it would be signed, and the doubts about it."""
    layout = laid_out(protocol)
    (sheet,) = layout.sheets
    validated = validate(layout, Content(artefacts={sheet.key: ArtefactTable(points=points, **more)}))
    assert not validated.problems
    assert validate(layout, validated.content) == validated
    table = validated.content.table(sheet.key)
    return table, said(doubts(sheet, table, protocol, protocol.reporting))


def in_unit(unit, **cells):
    return checked(0, laid_out(replace(RESISTORS, unit=unit)), **cells)


@pytest.mark.parametrize(
    ("unit", "value", "typed", "total"),
    [
        ("V", "0.12520", "0.4 %", "0.00050080"),
        ("V", "-2,5", "0,4%", "0.0100"),
        ("V", "2500 mV", "12 ppm", "0.000030000"),
        ("Hz", "429228004229873.01234567890123", "2 ppm", "858456008.45974602469135780246"),
        ("mg/kg", "50", "2 %", "1.00"),
        ("%", "50", "2 %", "2"),
        ("%", "50", "2 % rel", "1.00"),
        ("ppm", "50", "2 ppm", "2"),
        ("1", "0.5", "2 % relative", "0.010"),
    ],
)
def test_a_relative_uncertainty_is_converted_exactly(unit, value, typed, total):
    assert entry_in(in_unit(unit, value=value, total=typed)).total == total


@pytest.mark.parametrize(
    ("unit", "value", "typed", "cause"),
    [
        ("°", "0.00", "2 %", "the value is zero"),
        ("V", "", "2 %", "there is no value"),
        ("V", "1", "-2 %", "greater than zero"),
        ("V", "1e300", "1e300 %", "too large"),
        *[(unit, "5", "2 %", "Write “2 % rel”") for unit in ("", "1", "% RH", "g/100 g")],
        *[(unit, "5", "2 ppm", "Write “2 ppm rel”") for unit in ("µV/V", "mg/L", "10^-6")],
    ],
)
def test_what_cannot_be_converted_is_refused(unit, value, typed, cause):
    assert cause in said(in_unit(unit, value=value, total=typed).problems)


def test_the_parts_are_converted_and_their_rounding_in_per_cent_is_allowed_for():
    budget = (BudgetRow(name="Laser", u={"m0": "0.3 %"}),)
    entry = Entry(value="0.1252", u_a="0.3 %", u_b="0.3 %", total="0.4 %")  # 0.424 % unrounded
    table, doubted = understood(vibration(full=True), {"m0": entry}, budget=budget)
    assert (table.points["m0"].u_a, table.points["m0"].u_b, table.budget[0].u["m0"]) == ("0.0003756",) * 3
    assert not doubted
    _, doubted = understood(vibration(full=True), {"m0": replace(entry, total="0.6 %")})
    assert "plain sum" in doubted


def test_a_budget_takes_the_value_that_counts():
    after, before = {"m0": Entry(value="0.1", total="1 %")}, {"m0": Entry(value="0.2", total="1 %")}
    budget = (BudgetRow(name="Laser", u={"m0": "1 %"}),)
    table, _ = understood(vibration(), after, before_cleaning=before, counts="before", budget=budget)
    assert (table.points["m0"].total, table.budget[0].u["m0"]) == ("0.001", "0.002")


def test_it_follows_the_value_until_it_is_signed_and_does_not_give_the_value_away(db):
    protocol = vibration(full=True)
    cast = measuring(protocol)
    typist = Typist(cast)
    typist.type(at("m0", value="0.2", u_a="0.3 %", u_b="0.4 %", total="0.5 %"))
    assert typist.computed("total", point="m0") == "0.00100"
    typist.type(at("m0", value="0.12520"))
    assert typist.computed("total", point="m0") == "0.000626"
    assert "0.5 % of 0.12520 is 0.00062600 pC/(m/s²)" in typist.reads("check/")
    typist.sign()
    (signed,) = signed_tables(cast.participant.comparison)
    assert signed.result(MAGNITUDES[0]).u == 0.000626
    assert [line.cells for line in budget_of(signed, protocol, hides_values=True).totals] == [
        ("0.00038",),
        ("0.0005",),
        ("0.00063",),
    ]
    assert budget_of(signed, protocol).totals[0].cells == ("0.00037560",)


@pytest.fixture
def uploader(db):
    cast = measuring(vibration())
    return Uploader(cast.participant, cast.visit(2))


def test_a_filled_form_may_mix_both(uploader):
    typed = {"Sensitivity": ["0.12520", "", "", "0.05"], "Standard": ["0,4 %", "", "", "0.3"]}
    uploader.send(
        filled_workbook(uploader.download("workbook"), lambda name: typed if "results" in name else {}), "form"
    )
    assert "0.00050080" in uploader.text.replace("\u202f", "").replace("\u2009", "")
    assert uploader.accept().results() == {"m0": ("0.12520", "0.4 % rel"), "f0": ("0.05", "0.3")}


def test_an_ordinary_table_may_mix_both_once_its_sender_says_so(uploader):
    uploader.send("point;value;u\n40 Hz;0.12520;0.4 %\nPhase low;0.00;0.3\n")
    (question,) = lxml.html.fromstring(uploader.page.text).xpath("//option[starts-with(., 'Only the cells with %')]")
    answer = {question.getparent().name: question.get("value")}
    uploader.page = uploader.client.get(uploader.address, uploader.page.wsgi_request.GET.dict() | answer)
    assert uploader.accept().results() == {"m0": ("0.12520", "0.00050080"), "f0": ("0.00", "0.3")}


@pytest.mark.parametrize(
    ("nominal", "totals", "doubted"),
    [
        ("0.125", ["0.3"], True),
        ("0.125", ["0.3", "0.3", "0.3"], True),
        ("", ["0.3", "0.0005", "0.0005"], True),
        ("0.125", ["0.03", "0.03"], False),  # 24 %, as in trace analysis
        ("", ["0.3", "0.2", "0.3"], False),  # deviations
        ("100", ["0.3"], False),  # a deviation from the nominal value
    ],
)
def test_per_cent_without_its_sign_is_doubted_and_a_phase_near_zero_is_not(nominal, totals, doubted):
    points = {f"m{n}": Entry(value="0.12520", total=total) for n, total in enumerate(totals)}
    points |= {"f0": Entry(value="0.01", total="0.2"), "f1": Entry(value="-0.02", total="2")}
    _, text = understood(vibration(nominal), points)
    assert ("0.3 is 240 % of the value" in text) == ("% of the value" in text) == doubted
    assert "Phase" not in text


def test_the_protocol_warns_of_per_cent_of_zero(db, client):
    assert not per_cent_of_zero(vibration())
    cast = measuring(vibration(relative=True))
    client.force_login(cast.coordinator.user)
    for page in ("protocol/", "protocol/edit/reporting/"):
        assert "nominal value is zero for BB (Phase low), BB (Phase high)." in client.get(cast.url(page)).text
