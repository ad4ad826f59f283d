"""Seven simulated cylinders, each with its own weighed value, from an empty site to the final report.

Nothing is done but through the pages. The expected degrees of equivalence were computed apart from the portal.
"""

import csv
import io
import re
from datetime import date, timedelta
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect

from kcportal.accounts.links import first_start_path
from tests.documents.reading import pdf_pages
from tests.portal.steps import (
    add_laboratories,
    agree_and_start,
    agree_to_draft_a,
    create_comparison,
    finish_job,
    look,
    plain,
    press,
    sign_up,
    task,
)
from tests.support.browser import give_addresses, report_nothing

CASE = Path(__file__).with_name("cylinders-simulated")
COMPARISON = "/c/gas-k1/"
HOST, GUEST, UNLUCKY = "HOST", "LAB-07", "LAB-03"
LEAKING = "C99"  # the cylinder that UNLUCKY gets first


def table(name):
    return list(csv.DictReader((CASE / f"{name}.csv").read_text("utf-8").splitlines()))


RESULTS = table("results")
CYLINDERS = {row["lab"]: row["set"] for row in RESULTS}


@pytest.mark.slow
def test_cylinders_from_an_empty_site_to_the_final_report(page, run_jobs):
    page.goto(first_start_path())
    page.get_by_label("E-mail address").fill("host@example.org")
    sign_up(page, "Host")
    page.keyboard.press("Enter")
    expect(page.locator("summary").first).to_have_text("Host")
    write_the_protocol(page)
    links = plan(page)
    be = agree_and_start(page, HOST, links)
    enter_what_the_host_knows(page)
    send(page)

    be(UNLUCKY)
    receive(page, LEAKING, damage="The valve leaks.")
    be(HOST)
    task(page, "Decide")
    press(page, "Replace")
    page.get_by_label("Serial number of the replacement").fill(CYLINDERS[UNLUCKY])
    page.get_by_label("Why is it replaced?").fill("Its valve leaked.")
    press(page, "Replace the")
    send(page)

    for laboratory, cylinder in CYLINDERS.items():
        be(laboratory)
        receive(page, cylinder)
        sign_results(page, laboratory)
    assert page.request.get(f"{COMPARISON}artefacts/samples/").status == 404

    be(HOST)
    page.goto(f"{COMPARISON}board/")
    expect(page.locator(".stops .state")).to_have_text(["Signed"] * len(CYLINDERS))
    look(page)
    task(page, "Start")
    press(page, "Start the checks")
    for laboratory in CYLINDERS:
        be(laboratory)
        task(page, "Confirm")
        press(page, "Confirm these results")
        expect(page.get_by_text("Your answer is due")).to_have_count(0)

    be(HOST)
    for step in ("anomalies", "exclusions"):
        page.goto(f"{COMPARISON}checks/{step}/")
        with page.expect_navigation():
            page.locator("form[action$='finish/'] button").click()
    press(page, "Generate the report")
    finish_job(page, run_jobs, "Not issued")
    press(page, "Issue Draft A-1")
    press(page, "Issue Draft A-1")
    for laboratory in (*CYLINDERS, HOST):
        be(laboratory)
        agree_to_draft_a(page, COMPARISON)
    run_jobs()

    page.goto(f"{COMPARISON}report/")
    press(page, "Make the final report")
    page.locator("[name=approved_elsewhere]").fill("By the working group, at its meeting.")
    press(page, "Make the final report")
    finish_job(page, run_jobs, "Final")
    assert_report(page)


def write_the_protocol(page):
    create_comparison(page, "GAS-K1", "Simulated: carbon dioxide and nitrous oxide in air")
    page.goto(f"{COMPARISON}protocol/edit/quantity/")
    page.get_by_role("textbox", name="Quantity").fill("amount fraction")
    press(page, "Save and continue")
    page.get_by_label("Name, row 1").fill("Air")
    press(page, "Save and continue")
    page.locator("[name=layout][value=same]").check()
    page.locator("[name=points]").fill("CO2; µmol/mol\nN2O; nmol/mol")
    press(page, "Save and close")
    page.goto(f"{COMPARISON}protocol/edit/method/")
    page.get_by_text("Other methods", exact=True).click()
    page.get_by_role("radio", name="Assigned value").check()
    press(page, "Save and finish")


def plan(page):
    """Returns each laboratory's invitation link."""
    links = add_laboratories(page, HOST, CYLINDERS, guest=GUEST)

    page.get_by_role("radio", name="One way").check()
    expect(page.get_by_label("Rounds")).to_be_hidden()
    page.get_by_label("All results are due by").fill(str(date.today() + timedelta(days=90)))
    look(page)
    press(page, "Plan the routes")
    look(page)
    page.goto(f"{COMPARISON}artefacts/serials/")
    for number, (laboratory, cylinder) in enumerate(CYLINDERS.items(), 1):
        page.get_by_label(f"Set {number}, Air").fill(LEAKING if laboratory == UNLUCKY else cylinder)
    press(page, "Save")
    return links


def enter_what_the_host_knows(page):
    task(page, "Enter")
    press(page, "Upload a table")
    page.get_by_label("Table").set_input_files(CASE / "assigned.csv")
    press(page, "Upload")
    press(page, "Enter the between-sample and stability terms")
    for row in RESULTS:
        page.get_by_label(f"Stability term of Air, {row['artefact']}").fill(row["u_transfer"])
    press(page, "Save")
    look(page)


def send(page):
    task(page, "Send")
    look(page)
    give_addresses(page)
    press(page, "Record the dispatch")


def receive(page, serial, damage=""):
    task(page, "Receive")
    page.get_by_label("Serial number").fill(serial)
    report_nothing(page)
    if damage:
        page.locator("[name=in_order][value=no]").check()
        for answer in page.get_by_role("radio", name="No", exact=True).all():
            answer.check()
        page.locator("[name=damaged][value=yes]").check()
        page.locator("[name=damaged_details]").fill(damage)
        look(page)
    press(page, "Sign and")
    expect(page.get_by_role("main")).not_to_contain_text("B.2")


def sign_results(page, laboratory):
    task(page, "Enter results")
    press(page, "Table A.2")
    expect(page.locator("#grid[data-ready]")).to_be_visible()
    own = [row for row in RESULTS if row["lab"] == laboratory]
    for name, column in (("value", "value"), ("total", "u")):
        for cell, row in zip(page.locator(f".sheet input[name$='.{name}']").all(), own, strict=True):
            cell.fill(row[column])
    press(page, "Next: Check and sign")
    press(page, "Sign the results")


def assert_report(page):
    """The workbook has every digit, and the PDF prints them rounded."""
    files = page.get_by_role("link", name="PDF").first.get_attribute("href").removesuffix("pdf/")
    pdf = plain(" ".join(" ".join(pdf_pages(page.request.get(f"{files}pdf/").body())).split()))
    workbook = openpyxl.load_workbook(io.BytesIO(page.request.get(f"{files}xlsx/").body()), data_only=True)
    titles, *rows = workbook["Degrees of equivalence"].values
    names = {"Point": "point", "Laboratory": "lab", "Degree of equivalence d": "d", "U(d), k = 2": "U"}
    headings = [names.get(title, title) for title in titles]
    found = {(row["point"], row["lab"]): row for row in (dict(zip(headings, row, strict=True)) for row in rows)}

    expected = {(row["artefact"], row["lab"], row["field"]): float(row["value"]) for row in table("expected")}
    assert len(expected) == 2 * len(found) == 28
    for (gas, laboratory, field), value in expected.items():
        assert found[gas, laboratory][field] == pytest.approx(value, abs=1e-9)
    for gas, laboratory in found:
        printed = pdf[pdf.index(f"Results and degrees of equivalence for Air, {gas}") :]
        d, U = re.search(
            rf"{laboratory}\W+(?:[\d.]+ )+?(-?[\d.]+) ([\d.]+) -?\d\.\d\d\W+(?:LAB|[A-Z])", printed
        ).groups()
        assert (float(d), float(U)) == pytest.approx([expected[gas, laboratory, name] for name in "dU"], abs=0.00501)

    for sentence in (
        "Final report",
        "HOST was the host",
        "which were not returned",
        "C99) was replaced by C03 for LAB-03",
        "LAB-07 takes part as a guest",
        "No uncertainty budgets were collected",
        "420.734",
        "µmol/mol",
        "nmol/mol",
    ):
        assert sentence.replace("µ", "μ") in pdf.replace("µ", "μ")
    for untrue in ("departure", "Sent on", "as if the sets were one", "skipped", "No results of HOST"):
        assert untrue not in pdf
