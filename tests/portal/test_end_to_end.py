"""COOMET.PR-S2 from a new comparison to its Draft A, with nothing done but through the pages."""

import csv
import re
from datetime import date, timedelta
from importlib.resources import files
from itertools import chain

import pytest
from playwright.sync_api import expect

from kcportal.jobs.models import Job
from tests.documents.reading import pdf_pages
from tests.portal.steps import (
    add_laboratories,
    agree_and_start,
    create_comparison,
    look,
    plain,
    press,
    tab,
    task,
)
from tests.support.browser import report_nothing, sign_in
from tests.support.cast import person


def example(name):
    table = files("kcportal.portal").joinpath(f"examples/coomet-pr-s2/{name}.csv").read_text("utf-8")
    return list(csv.DictReader(table.splitlines()))


COMPARISON = "/c/coomet-pr-s2/"
RESULTS = example("results")
EXPECTED = [row for row in example("expected") if row["options"] == "--method cutoff-mean"]
PLATES = list(dict.fromkeys(row["artefact"] for row in RESULTS))
PILOT, *GUESTS = dict.fromkeys(row["lab"] for row in RESULTS)


@pytest.mark.slow
def test_coomet_pr_s2_from_the_first_page_to_draft_a(page, run_jobs, monkeypatch):
    sign_in(page, person("coordinator", can_create_comparisons=True))
    links = set_up_the_ring(page)
    be = agree_and_start(page, PILOT, links)
    assert_board(page, "days late", "Held up", "Planned", "Planned", "Planned")
    receipts = {PILOT: sign_results(page, PILOT)}
    sign_form(page, "Send on")
    for laboratory in GUESTS:
        be(laboratory)
        sign_form(page, "Receive")
        receipts[laboratory] = sign_results(page, laboratory)
        sign_form(page, "Send on")
    assert_sees_only_its_own(page, GUESTS[-1], receipts)

    be(PILOT)
    assert_board(page, "Signed", "Signed", "Signed", "Signed", "In transit")
    expect(page.locator(".stops .coming")).to_contain_text(PILOT)
    sign_form(page, "Receive")
    pdf = generate(page, run_jobs, monkeypatch)
    assert_published_numbers(pdf)
    assert_evaluation_shows(page, pdf)
    be(GUESTS[0])
    assert_sees_only_its_own(page, GUESTS[0], receipts)


def set_up_the_ring(page):
    """The coordinator, who works at the pilot, plans everything. Returns each laboratory's invitation link."""
    create_comparison(page, "COOMET.PR-S2", "Angle of rotation of the plane of polarisation", "Optical rotation")
    press(page, "Change artefacts")
    for row, plate in enumerate(PLATES, 1):
        page.get_by_label(f"Name, row {row}").fill(plate)
    press(page, "Save and close")

    links = add_laboratories(page, PILOT, GUESTS)

    page.get_by_role("radio", name="Ring One set").check()
    page.get_by_label("Start of the first visit").fill(str(date.today() - timedelta(days=100)))
    press(page, "Plan the routes")
    return links


def sign_form(page, button):
    """Form B.1 or B.2, with nothing to report."""
    task(page, button)
    report_nothing(page)
    press(page, "Sign and")


def sign_results(page, laboratory):
    """The pilot types, and the others paste. Returns the address of the receipt."""
    task(page, "Enter results")
    press(page, "Table A.2")
    expect(page.locator("#grid[data-ready]")).to_be_visible()
    rows = [(row["value"], row["u"]) for row in RESULTS if row["lab"] == laboratory]
    cells = page.locator(".sheet input")
    if laboratory == PILOT:
        for cell, number in zip(cells.all(), chain(*rows), strict=True):
            cell.fill(number)
    else:
        cells.first.click()
        page.evaluate("text => navigator.clipboard.writeText(text)", "".join(f"{x}\t{u}\r\n" for x, u in rows))
        page.keyboard.press("ControlOrMeta+v")
    press(page, "Next: Check and sign")
    press(page, "Sign the results")
    return page.url


def assert_board(page, *states):
    page.goto(f"{COMPARISON}board/")
    expect(page.locator(".stops .state")).to_contain_text(states)


def assert_sees_only_its_own(page, laboratory, receipts):
    """On every tab and further page that it has, and at the address of every receipt."""
    page.goto(COMPARISON)
    tabs = page.locator(".tabs a, aside .links:first-of-type a")
    addresses = [*tabs.evaluate_all("links => links.map(link => link.href)"), *receipts.values()]
    seen = plain(" ".join(page.request.get(address).text() for address in addresses))
    assert {row["lab"] for row in RESULTS if re.search(rf"{re.escape(row['value'])}\b", seen)} == {laboratory}


def generate(page, run_jobs, monkeypatch):
    """Press the one button, watch the progress, and return the text of the PDF."""
    report, watched = Job.report, []

    def report_and_watch(job, progress, message):
        report(job, progress, message)
        if message == "Setting the PDF":
            expect(page.locator("#progress")).to_contain_text(message)
            watched.append(float(page.get_by_role("progressbar").get_attribute("value")))

    tab(page, "Overview")
    press(page, re.compile("^Report$"))
    press(page, "Generate Draft A-1")
    look(page)
    monkeypatch.setattr(Job, "report", report_and_watch)
    run_jobs()
    assert 0 < watched[0] < 100
    expect(page.get_by_role("heading", level=1)).to_contain_text("Not issued")
    address = page.get_by_role("link", name="PDF").first.get_attribute("href")
    return plain(" ".join(pdf_pages(page.request.get(address).body())))


def assert_published_numbers(pdf):
    """The final report prints three decimals, so a calculation made apart from the product checks the other two."""
    table = pdf[pdf.rindex("Reference values.") :]
    for plate in PLATES:
        expected = {row["field"]: row for row in EXPECTED if (row["artefact"], row["lab"]) == (plate, "")}
        value, u = re.search(rf"{plate}, 632.8 nm (\S+) (\S+)", table).groups()
        assert f"{float(value):.3f}" == expected["reference"]["printed"]
        assert value == f"{float(expected['reference']['value']):.5f}"
        assert u == f"{float(expected['u_reference']['value']):.5f}"
        verdict = re.search(rf"{plate}, 632.8 nm 4 [\d. ]+ (passed|failed)", pdf)[1]
        assert (verdict == "passed") == (expected["consistent"]["value"] == "true")
    for part in ("Participants", "Reported results", "Method of evaluation", "Degrees of equivalence for PZ07035"):
        assert part in pdf
    assert pdf.count("JCGM 100:2008") == 1


def assert_evaluation_shows(page, pdf):
    tab(page, "Evaluation")
    page.get_by_role("link", name="Reference values", exact=True).click()
    assert_rows_are_in(pdf, page.get_by_role("table").filter(has_text="Expanded uncertainty"), count=len(PLATES))
    page.get_by_role("link", name="By measurand").click()
    assert_rows_are_in(pdf, page.get_by_role("table").filter(has_text="29.75724"), count=4)
    expect(page.get_by_role("figure").filter(has_text="Degrees of equivalence for PZ07028").first).to_be_visible()
    look(page)


def assert_rows_are_in(pdf, table, count):
    expect(rows := table.first.locator("tbody tr")).to_have_count(count)
    for row in rows.all_text_contents():
        assert "".join(plain(row).split()) in "".join(pdf.split())
