"""Drifting standards in two loops, from an empty site to the final report.

Each kind of step is done through the pages. The visits that would only repeat the same clicks are made by the actions.
"""

import io
import re
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from playwright.sync_api import expect

from kcportal.circulation.actions.forms import record_departure, record_receipt
from kcportal.circulation.models import Visit
from kcportal.comparisons.guards import actors_in
from kcportal.findings.spreadsheet.tables import DEGREES, REFERENCES
from kcportal.submissions.actions.signing import sign_results
from kcportal.submissions.building import content_of, entry
from kcportal.submissions.content import Facility
from tests.documents.reading import pdf_pages
from tests.electricity import cases
from tests.portal.steps import (
    add_laboratories,
    agree_and_start,
    agree_to_draft_a,
    create_comparison,
    finish_job,
    look,
    plain,
    press,
    tab,
    task,
)
from tests.support.browser import report_nothing, sign_in
from tests.support.cast import person

pytestmark = pytest.mark.slow

COMPARISON = "/c/demo-em-k2/"
RESULTS = cases.table("drift", "results")
EXPECTED = cases.expected("drift", "--difference relative --pilot PILOT --drift linear")
ROUTES = cases.routes_of(RESULTS)
GUESTS = "ABCDEF"
# The first visit, the pilot's again, a guest's in each unit, and the set's return.
CLICKED = {("1", 1), ("1", 2), ("1", 3), ("1", 4), ("2", 7)}


def test_drifting_standards_from_an_empty_site_to_the_final_report(page, run_jobs):
    sign_in(page, person("coordinator", can_create_comparisons=True))
    write_the_protocol(page)
    links = invite_and_plan(page)
    be = agree_and_start(page, "PILOT", links)
    for name, route in ROUTES.items():
        for step, laboratory in enumerate(route, 1):
            if (name, step) in CLICKED:
                be(laboratory)
                make_visit(page, name, step)
            else:
                record_visit(name, step)

    be("PILOT")
    task(page, "Start")
    press(page, "Start the checks")
    expect(page.get_by_text("The evaluation warns")).to_have_count(0)
    page.goto(f"{COMPARISON}protocol/edit/method/")
    expect(page.get_by_text("What the guide advises")).to_be_visible()
    look(page)

    tab(page, "Report")
    press(page, "Generate Draft A-1")
    finish_job(page, run_jobs, "Not issued")
    press(page, "Issue Draft A-1")
    page.get_by_label("Why are these checks skipped?").fill("They were made at the meeting.")
    press(page, "Issue Draft A-1")
    for laboratory in (*GUESTS, "PILOT"):
        be(laboratory)
        agree_to_draft_a(page, COMPARISON)
    run_jobs()
    page.goto(f"{COMPARISON}report/")
    press(page, "Make the final report")
    page.get_by_label("Who approved it, and when?").fill("The working group, at its meeting.")
    press(page, "Make the final report")
    finish_job(page, run_jobs, "Final")
    assert_printed(plain(" ".join(pdf_pages(download(page, "PDF")))))
    assert_unrounded(openpyxl.load_workbook(io.BytesIO(download(page, "Workbook")), data_only=True))


def write_the_protocol(page):
    create_comparison(page, "DEMO.EM-K2", "Simulated standards that drift")
    page.goto(f"{COMPARISON}protocol/edit/quantity/")
    page.get_by_label("Quantity").fill("resistance or capacitance")
    page.get_by_label("Unit").fill("MΩ")
    press(page, "Save and continue")
    for row, name in enumerate(dict.fromkeys(row["artefact"] for row in RESULTS), 1):
        page.get_by_label(f"Name, row {row}").fill(name)
        page.get_by_label(f"Nominal value, row {row}").fill(name)
    press(page, "Save and continue")
    page.goto(f"{COMPARISON}protocol/edit/conditions/")
    for label, text in (("Name", "Temperature"), ("Unit", "°C"), ("Nominal", "23")):
        page.get_by_label(f"{label}, row 1").fill(text)
    page.get_by_label("To any of the conditions").check()
    press(page, "Save and close")

    page.goto(f"{COMPARISON}protocol/edit/method/")
    page.get_by_text("Other methods", exact=True).click()
    drift, joined = page.get_by_label("A straight line over the dates"), page.get_by_label("Generalised least squares")
    expect(drift).to_be_hidden()
    expect(joined).to_be_visible()
    page.get_by_label("As relative differences from the pilot").check()
    expect(joined).to_be_hidden()
    drift.check()
    page.get_by_label("ppm").check()
    look(page)
    press(page, "Save and finish")


def invite_and_plan(page):
    """Returns each other laboratory's invitation link."""
    links = add_laboratories(page, "PILOT", GUESTS)
    for name, route in ROUTES.items():
        page.goto(f"{COMPARISON}schedule/")
        press(page, re.compile("Add (a|one) set"))
        page.get_by_label("Name of the set").fill(name)
        page.get_by_label("Start of the first visit").fill("2023-02-01")
        page.get_by_label("Route").fill("\n".join(route))
        press(page, "Add the set")
    return links


def rows_of(name, step):
    return [row for row in RESULTS if (row["set"], row["step"]) == (name, str(step))]


def make_visit(page, name, step):
    rows = rows_of(name, step)
    page.goto(f"{COMPARISON}schedule/")
    route = page.locator("section.route").filter(has=page.get_by_role("heading", name=f"Set {name}"))
    with page.expect_navigation():
        route.locator("tbody tr").nth(step - 1).get_by_role("link").first.click()
    visit = page.url
    if step > 1 and page.get_by_role("link", name="Confirm receipt").count():
        sign_form(page, "Confirm receipt", "Date of receipt", first_day(rows))
        page.goto(visit)

    press(page, "Enter results")
    press(page, re.compile("^(Start|Continue)$"))
    if not page.locator("#grid").count():
        page.get_by_label("Temperature").fill("23,0")
        press(page, re.compile("^(Next|Save and continue)"))
    expect(page.locator("#grid[data-ready]")).to_be_visible()
    for row in rows:
        value = row["value"]
        if row["unit"] == "GΩ" and step % 2:  # every other visit types it in the comparison's unit
            value = f"{Decimal(value).scaleb(3)} MΩ"
        cells = {
            "Resistance or capacitance": value,
            "Standard uncertainty": row["u"],
            "Its random part, Type A": cases.type_a(row),
            "Date of measurement": row["date"],
        }
        for label, text in cells.items():
            page.get_by_label(f"{label}, {row['artefact']}").fill(text)
    if (name, step) == ("1", 3):
        look(page)
    press(page, "Next:")
    press(page, "Check and sign")
    press(page, "Sign the results")

    if following := rows_of(name, step + 1):
        page.goto(visit)
        sign_form(page, "Record departure", "Date of departure", first_day(following))


def record_visit(name, step):
    visit = Visit.objects.get(set__name=name, step=step)
    actor = next(each for each in actors_in(visit.comparison) if each.laboratory == visit.laboratory)
    rows, protocol = rows_of(name, step), visit.comparison.protocol
    if visit.status == Visit.Status.IN_TRANSIT:
        record_receipt(actor, visit=visit, received_on=first_day(rows), signature="Signer")
    keys = {kind.name: (kind.key, point.key) for kind, point in protocol.measurands()}
    values = {
        keys[row["artefact"]]: entry(row["value"], row["u"], u_a=cases.type_a(row), date=row["date"]) for row in rows
    }
    facility = Facility(conditions={protocol.conditions[0].key: "23.0"})
    sign_results(actor, visit=visit, content=content_of(visit, values, facility=facility))
    if following := rows_of(name, step + 1):
        addresses = dict.fromkeys(visit.comparison.laboratories.filter(address=""), "1 Standards Road")
        record_departure(actor, visit=visit, departed_on=first_day(following), signature="Signer", addresses=addresses)


def first_day(rows):
    return min(date.fromisoformat(row["date"]) for row in rows)


def sign_form(page, button, label, day):
    """Form B.1 or B.2, with nothing to report."""
    press(page, button)
    page.get_by_label(label).fill(str(day))
    report_nothing(page)
    press(page, "Sign and")


def download(page, link):
    return page.request.get(page.get_by_role("link", name=link).first.get_attribute("href")).body()


def expected_of(artefact, lab):
    return {row["field"]: float(row["value"]) for row in EXPECTED if (row["artefact"], row["lab"]) == (artefact, lab)}


def assert_printed(pdf):
    """Each d and U in ppm, to the second digit of U."""
    for words in ("Final report", "d (ppm)", "Reported results in GΩ", "Reported results in pF", "1.000045656"):
        assert words in pdf
    assert "--difference relative --pilot PILOT --drift linear" in " ".join(pdf.split())
    for artefact in dict.fromkeys(row["artefact"] for row in EXPECTED):
        table = pdf[pdf.rindex(f"Results and degrees of equivalence for {artefact}.") :]
        for lab in ("PILOT", *GUESTS):
            *_, d, U, _ = re.search(rf"\b{lab}((?: -?[\d.]+)+)", table)[1].split()
            expected = expected_of(artefact, lab)
            half_a_digit = 0.5 * 10 ** Decimal(U).as_tuple().exponent
            assert len(Decimal(U).as_tuple().digits) == 2
            assert (float(d), float(U)) == pytest.approx((1e6 * expected["d"], 1e6 * expected["U"]), abs=half_a_digit)


def assert_unrounded(book):
    found = {}
    for sheet, titles in {"Reference values": REFERENCES, "Degrees of equivalence": DEGREES}.items():
        names = {title: name for name, title in titles.items()} | {"En, k = 2": "En"}
        first, *rows = book[sheet].values
        headings = [names[title] for title in first]
        for row in rows:
            cells = dict(zip(headings, row, strict=True))
            found[cells["artefact"], cells.get("lab", "")] = cells
    for row in EXPECTED:
        value = found[row["artefact"], row["lab"]][row["field"]]
        assert value == pytest.approx(float(row["value"]), rel=0, abs=float(row["tolerance"]))
