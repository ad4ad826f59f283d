"""Two whole circulations in Chromium. Results are signed through the action: their pages have tests of their own."""

import csv
from datetime import date
from importlib.resources import files

import pytest
from msgspec.structs import replace
from playwright.sync_api import expect

from kcportal.circulation.actions.routes import plan_routes, start_measuring
from kcportal.comparisons.actions.ballots import record_emailed_agreement
from kcportal.comparisons.actions.laboratories import add_laboratory
from kcportal.comparisons.actions.lifecycle import create_comparison
from kcportal.comparisons.actions.members import add_member
from kcportal.comparisons.actions.protocol import record_protocol_agreed_elsewhere
from kcportal.comparisons.models import Comparison, Role
from kcportal.comparisons.protocol import Allowances, Reporting
from kcportal.comparisons.protocol_templates import TEMPLATES
from kcportal.evaluation.inputs import current_inputs
from tests.support.browser import DESKTOP, PHONE, assert_accessible, assert_fits_phone, give_addresses, sign_in
from tests.support.cast import Cast, person
from tests.support.circulation import png, receive, send, take_mail
from tests.support.results import sign


def check(page):
    assert_accessible(page)
    assert_fits_phone(page)


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()
    page.wait_for_load_state()


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name).click()
    assert not page.locator(".error-summary").count(), page.locator(".error-summary").inner_text()


def open_form(page, visit, name, on):
    """Form B.1 or B.2, dated, with no to every question."""
    page.goto(f"{visit.get_absolute_url()}{name}/")
    page.get_by_label("Date of").fill(on)
    page.locator("input[value=no]").evaluate_all("answers => answers.forEach(no => no.click())")
    give_addresses(page)


def record(page, visit, name, on):
    open_form(page, visit, name, on)
    press(page, "Sign and")


def change(page, step, what):
    page.get_by_text(f"Change step {step}").click()
    with page.expect_navigation():
        page.locator("details[open]").get_by_text(what).click()


@pytest.mark.slow
def test_the_real_schedule_of_euramet_l_k3_1(page):
    """Tables 2 and 3 of its final report. The days that they give go through the forms; the others are assumed."""
    protocol = replace(TEMPLATES["polygon-angles"].protocol, allowances=Allowances(visit_months=1))
    coordinator = create_comparison(
        person("coordinator", can_create_comparisons=True), identifier="EURAMET.L-K3.1", protocol=protocol
    )
    cast = Cast(coordinator.comparison.pk)
    for acronym in ("INRIM", "IPQ", "LNMC", "Metrosert"):
        add_laboratory(coordinator, acronym=acronym, kind="pilot" if acronym == "INRIM" else "participant")
    add_member(cast.operator, user=person("pilot"), role=Role.PILOT, laboratory=cast.lab("INRIM"))
    plan_routes(coordinator, pattern="ring", start_on=date(2008, 1, 1))
    record_protocol_agreed_elsewhere(coordinator, comment="By e-mail.")
    start_measuring(coordinator)

    sign_in(page, cast.pilot.user)
    route = cast.url(f"schedule/sets/{cast.visit(1).set_id}/")
    page.goto(route)
    for step, what in [(2, "next step"), (3, "next step"), (3, "step before")]:
        change(page, step, f"Swap with the {what}")
    pilot = cast.pilot
    send(cast, 1, date(2008, 1, 14), by=pilot)
    receive(cast, 2, date(2008, 1, 21), by=pilot)
    send(cast, 2, date(2008, 3, 10), by=pilot)
    record(page, cast.visit(3), "receipt", "2008-03-17")
    send(cast, 3, date(2008, 4, 21), by=pilot)
    record(page, cast.visit(4), "receipt", "2008-04-28")
    record(page, cast.visit(4), "departure", "2008-05-12")
    receive(cast, 5, date(2008, 6, 2), by=pilot)

    page.goto(route)
    change(page, 5, "Split artefacts off")
    page.get_by_label("12-sided polygon").check()
    page.get_by_label("Their route").fill("IPQ\nINRIM")
    press(page, "Split the set")
    send(cast, 5, date(2008, 11, 12), by=pilot)
    record(page, cast.visit(6, "2"), "receipt", "2008-11-19")
    record(page, cast.visit(6, "2"), "departure", "2008-11-27")
    receive(cast, 7, date(2008, 12, 4), "2", by=pilot)

    page.goto(cast.url("schedule/"))
    expect(page.locator("tbody th")).to_have_text(["INRIM", "Metrosert", "LNMC", "IPQ", "INRIM", "IPQ", "INRIM"])
    at_ipq = page.get_by_role("row").filter(has_text="IPQ")
    expect(at_ipq.first).to_contain_text("1 Feb 2008 – 1 Mar 2008 28 Apr 2008 – 12 May 2008")
    expect(at_ipq.last).to_contain_text("Added later 19 Nov 2008 – 27 Nov 2008")

    table = files("kcportal.portal").joinpath("examples/euramet-l-k3.1/results.csv").read_text("utf-8")
    published = list(csv.DictReader(table.splitlines()))
    keys = {(kind.name.split()[0], point.label): (kind.key, point.key) for kind, point in protocol.measurands()}
    both = ("6-sided", "12-sided")
    for step, name, polygons in [
        (1, "1", both),
        (2, "1", both),
        (3, "1", both),
        (4, "1", both[:1]),
        (6, "2", both[1:]),
    ]:
        laboratory = cast.visit(step, name).laboratory.acronym
        rows = [row for row in published if row["lab"] == laboratory and row["artefact"] in polygons]
        values = {keys[row["artefact"], row["point"]]: (row["value"], row["u"]) for row in rows}
        sign(cast, step, values, set_name=name, by=cast.pilot)
    evaluated = {(row.point, row.lab, row.value) for row in current_inputs(cast.comparison).rows}
    assert evaluated == {(row["point"], row["lab"], float(row["value"])) for row in published}


@pytest.mark.slow
def test_a_star_of_17_sets_with_a_damaged_filter_and_a_delay(page):
    cast = build_star(page)
    board = cast.url("board/")
    page.goto(board)
    follow(page, "Dispatch 17 sets")
    page.get_by_label("Date of departure").fill("2025-04-01")
    page.evaluate("navigator.clipboard.writeText('T-01\\tATA-01\\nT-02\\tATA-02')")
    page.get_by_label("Tracking number of set 1", exact=True).press("ControlOrMeta+v")
    expect(page.get_by_label("Customs carnet of set 2", exact=True)).to_have_value("ATA-02")
    page.get_by_label("No chosen artefact was damaged").check()
    check(page)
    take_mail()
    give_addresses(page)
    press(page, "Sign and dispatch")
    expect(page.get_by_text("17 sets · 17 in transit")).to_be_visible()
    ((_, _, dispatch),) = take_mail()
    assert "on by 6 July 2025.\nSign the results of set 1 by 17 August 2025." in dispatch

    report_from_a_phone(page, cast)

    sign_in(page, cast.coordinator.user)
    page.goto(board)
    expect(page.locator(".matters .tag").first).to_have_text("Damage")
    check(page)
    grid = page.get_by_role("region", name="Every set against every step")
    expect(grid.locator("tbody a")).to_have_count(85)
    assert grid.evaluate("grid => grid.scrollWidth <= grid.clientWidth && grid.offsetHeight < 500")
    follow(page, "Decide")
    check(page)
    follow(page, "Replace 1 Filter C")
    page.get_by_label("Serial number").fill("C-18")
    page.get_by_label("Why is it replaced?").fill("Cracked in transit.")
    press(page, "Replace the artefact")
    page.goto(board)
    follow(page, "Give a new date")
    page.get_by_label("New date").fill("2025-09-01")
    press(page, "Give the new date")

    for step, month in [(2, "2025-08"), (3, "2025-11"), (4, "2026-02")]:
        record(page, cast.visit(step), "departure", f"{month}-20")
        record(page, cast.visit(step + 1), "receipt", f"{month}-27")
    for step in range(1, 6):
        sign(cast, step, {("c", "500"): (f"0.1000{step}", "0.0001")}, by=cast.coordinator, reporting=Reporting())
    page.goto(board)
    expect(grid.locator("tbody tr").first.locator(".state")).to_have_text(["Signed"] * 5)
    measured = [(row.step, row.set) for row in current_inputs(cast.comparison).rows]
    assert sorted(step for step, artefact in measured if "C-18" in artefact) == [2, 3, 4, 5]


def build_star(page):
    """The coordinator works at the pilot, and the participant at LAB01."""
    sign_in(page, person("coordinator", can_create_comparisons=True))
    page.goto("/new/")
    page.get_by_label("Identifier").fill("DEMO.PR-K6")
    page.get_by_label("Spectral regular transmittance").check()
    press(page, "Create the comparison")
    cast = Cast(Comparison.objects.get().pk)
    page.goto(cast.url("laboratories/paste/"))
    lines = ["Acronym;Role;E-mail", "PILOT;pilot;coordinator@example.org", *(f"LAB{n:02};;" for n in range(1, 18))]
    page.get_by_label("The list").fill("\n".join(lines))
    press(page, "Add the laboratories")
    add_member(cast.operator, user=person("participant"), role=Role.PARTICIPANT, laboratory=cast.lab("LAB01"))

    page.goto(cast.url("schedule/plan/"))
    page.get_by_role("radio", name="Star Each").check()
    page.get_by_label("Number of rounds").fill("2")
    # Indented, it would seem to belong to the last pattern.
    lefts = {page.get_by_label(name).bounding_box()["x"] for name in ("Number of rounds", "Start of the first visit")}
    assert len(lefts) == 1
    page.get_by_label("Start of the first visit").fill("2025-01-06")
    press(page, "Plan the routes")

    page.goto(cast.url("protocol/"))
    page.locator("a[href$='/propose/']").first.click()
    press(page, "Open the ballot")
    ballot, coordinator = cast.comparison.ballots.get(), cast.coordinator
    for laboratory in cast.comparison.laboratories.exclude(kind="pilot"):
        record_emailed_agreement(coordinator, ballot=ballot, laboratory=laboratory)
    press(page, "We agree")
    page.goto(cast.url("schedule/start/"))
    press(page, "Start the measurements")
    return cast


def report_from_a_phone(page, cast):
    sign_in(page, cast.participant.user)
    page.set_viewport_size(PHONE)
    open_form(page, cast.visit(2), "receipt", "2025-04-08")
    damaged_filter = page.locator(".field:has([name=affected])").get_by_label("Filter C")
    expect(damaged_filter).to_be_hidden()
    question = page.get_by_role("group", name="Do the artefacts show damage")
    question.get_by_label("Yes").check()
    damaged_filter.check()
    page.locator("[name=damaged_details]").fill("A crack from the edge.")
    page.get_by_label("Photographs").set_input_files({"name": "crack.png", "mimeType": "image/png", "buffer": png()})
    check(page)
    press(page, "Sign and confirm receipt")
    follow(page, "Report a delay")
    page.get_by_label("What causes the delay?").fill("We wait for a new filter.")
    page.get_by_label("By when").fill("2025-09-01")
    press(page, "Report the delay")
    page.set_viewport_size(DESKTOP)
