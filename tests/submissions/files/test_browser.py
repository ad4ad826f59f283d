"""From a file to a signature, in a real browser."""

import pytest
from playwright.sync_api import expect

from kcportal.submissions.models import Revision
from tests.submissions.files.uploader import filled_workbook
from tests.submissions.protocols import COMPONENTS, filters, measuring
from tests.support.browser import assert_accessible, assert_fits_phone, sign_in

VALUES = {"A": "0,92", "B": "0,50", "C": "0,10", "D": "0,010", "E": "0,0010"}


def k6_round(corner):
    if "results" in corner:
        same = {"Number": "5", "Temperature": "23,1", "Type A": "3,0E-05", "Type B": "4,0E-05", "Total": "5,0E-05"}
        values = [f"{VALUES[corner[-1]]}{index}370" for index in range(8)]
        return {"Spectral": values, "Degrees": ["∞"] * 8} | {label: [text] * 8 for label, text in same.items()}
    if "budget" in corner:
        return {name: ["1,0E-05"] * 8 for name in COMPONENTS} | {"+Fluorescence": ["2,0E-05"] * 8}
    return {"Make": ["Built here"], "Source": ["Tungsten lamp"], "Detector": ["Silicon trap"]}


def upload(page, name, content):
    page.get_by_label("File", exact=True).set_input_files({"name": name, "mimeType": "text/plain", "buffer": content})
    page.get_by_role("button", name="Upload and preview").click()
    expect(page.locator(".page-heading")).to_contain_text(name)


def look(page):
    assert_accessible(page)
    assert_fits_phone(page)


@pytest.mark.slow
def test_a_participant_goes_from_a_workbook_to_a_signed_round_and_the_pilot_from_one_table(page):
    cast = measuring(filters())
    sign_in(page, cast.participant.user)
    page.goto(cast.url(f"results/visits/{cast.visit(2).pk}/"))
    with page.expect_download() as download:
        page.get_by_role("link", name="workbook").click()
    filled = filled_workbook(download.value.path().read_bytes(), k6_round)
    page.get_by_role("link", name="Upload a file").click()
    upload(page, "one.csv", b"artefact,point,value,u\nA,500,0.92,0.01")
    look(page)
    page.get_by_role("link", name="Choose another").click()
    upload(page, "round 1.xlsx", filled)
    expect(page.locator(".accept-bar")).to_contain_text("40 of 40 values")
    assert_fits_phone(page)
    page.get_by_role("button", name="Use this file").click()
    page.get_by_role("button", name="Sign the results").click()
    expect(page.get_by_role("heading", name="Receipt")).to_be_visible()
    tables = Revision.objects.get().content.artefacts
    last = tables[cast.visit(2).artefacts.get(artefact_type="e").pk]
    assert (last.points["p8"].value, last.points["p8"].total) == ("0.00107370", "0.000050")
    assert sum(len(row.u) for table in tables.values() for row in table.budget) == 5 * 13 * 8

    sign_in(page, cast.pilot.user)
    page.goto(cast.url("results/"))
    page.get_by_role("link", name="Upload a table of many visits").click()
    upload(page, "pilot.csv", b"Step;Filter;Wavelength;Tau;u\n1;klar;500;0,9200;0,0002\n3;klar;500;0,9201;0,0002")
    page.get_by_label("There is no column for the value").select_option(label='"Tau" is value')
    page.get_by_role("button", name="Read the file again").click()
    expect(page.get_by_role("alert")).to_contain_text('The artefact "klar"')
    page.get_by_label('The artefact "klar"').select_option("Filter A")
    page.get_by_role("button", name="Read the file again").click()
    page.get_by_text("Set 1, step 3 at PILOT").click()
    expect(page.get_by_role("cell", name="0.9201")).to_be_visible()
    look(page)
    page.get_by_role("button", name="Sign 2 visits").click()
    expect(page.get_by_text("The results of 2 visits are signed.")).to_be_visible()
