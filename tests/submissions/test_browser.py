"""The forms in a real browser, with its clipboard, its tabs and its storage."""

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from kcportal.submissions.drafts import work_on
from kcportal.submissions.results import signed_results
from tests.submissions.protocols import COMPONENTS, WAVELENGTHS, filters, measuring, small, weights
from tests.submissions.typist import Typist, issue_draft_a, picture
from tests.support.browser import assert_accessible, assert_fits_phone, sign_in
from tests.support.results import signed_entries


def spreadsheet(rows):
    return "".join("\t".join(row) + "\r\n" for row in rows)


# Tables A-2i and A-2ii as a laboratory keeps them, with decimal commas and a component of its own.
K6_BLOCK = spreadsheet(
    [
        ["Wavelength, λ / nm", *map(str, WAVELENGTHS)],
        ["Spectral Transmittance, T", *(f"0,92{index}370" for index in range(8))],
        ["Number of Measurements, N", *["5"] * 8],
        ["Temperature, t / °C", *["23,1"] * 8],
        ["Type A Uncertainty, uA", *["1,2E-04"] * 8],
    ]
)
RESPELT = [name.replace("isation", "ization").replace(" and ", " & ").title() for name in COMPONENTS]
K6_BUDGET = spreadsheet([*([name, *["2,0E-05"] * 8] for name in RESPELT), ["Fluorescence", *["4,0E-05"] * 8]])


def paste(page, cell, text):
    page.bring_to_front()
    cell.click()
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("Control+V")


def cell(page, label):
    return page.locator(f'.sheet input[aria-label="{label}"]')


def ready(page):
    expect(page.locator("#grid[data-ready]")).to_be_visible()
    return page


def saved(page):
    expect(page.locator("#save-state")).to_have_text("Draft saved")


def looks_right(page):
    assert_accessible(page)
    assert_fits_phone(page)


def drafted(cast):
    (table,) = work_on(cast.participant, cast.visit(2)).content.artefacts.values()
    return {point: entry.value for point, entry in table.points.items()}


@pytest.mark.slow
def test_a_block_with_the_laboratory_s_own_headings_is_previewed_like_a_file(page):
    cast = measuring(weights(unit="mg"))
    sign_in(page, cast.participant.user)
    table = cast.url(f"results/visits/{cast.visit(2).pk}/table/")
    page.goto(table)
    block = [
        ["Standard", "Deviation", "U", "Date"],
        ["1 kg", "0,12", "0,04", "2026-02-03"],
        ["20 g", "5 µg", "4 µg", ""],
    ]
    paste(ready(page), page.locator(".sheet td input").first, spreadsheet(block))
    page.get_by_label("No coverage factor is given").select_option(label="The uncertainties are expanded, with k = 2")
    looks_right(page)
    page.get_by_role("button", name="Read the file again").click()
    page.get_by_role("button", name="Use this file").click()
    expect(page.get_by_text("The file is read into the draft")).to_be_visible()
    tables = work_on(cast.participant, cast.visit(2)).content.artefacts.values()
    found = {(each.points["p1"].value, each.points["p1"].total) for each in tables}
    assert found == {("0.12", "0.02"), ("0.005", "0.002")}

    # With no headings there is nothing for the reader to go by. Each cell converts its own unit.
    page.goto(table)
    paste(ready(page), page.locator(".sheet td input").first, spreadsheet([["5.1 µg", "0.2 µg"], ["7 µg", "1 µg"]]))
    expect(page.locator("#grid-message")).to_contain_text("Pasted 4 cells.")
    saved(page)


def test_a_script_error_is_shown_to_the_user_and_noted_by_the_tests(page, browser_errors):
    cast = measuring(small())
    sign_in(page, cast.participant.user)
    page.goto(cast.url("results/"))
    page.evaluate("setTimeout(() => { console.error('Logged'); document.querySelector('#nothing').focus(); })")
    expect(page.locator("#script-error")).to_contain_text("TypeError")
    assert len(browser_errors) == 2
    browser_errors.clear()


def test_a_k6_round_is_pasted_checked_and_signed_and_the_next_starts_from_it(page):
    cast = measuring(filters())
    sign_in(page, cast.participant.user)
    page.goto(cast.url("results/"))
    page.get_by_role("link", name="Enter results").first.click()
    page.get_by_role("link", name="Start").click()
    page.get_by_label("Detector").fill("Silicon trap")
    page.get_by_label("Diagram of the facility").set_input_files(
        {"name": "diagram.png", "mimeType": "image/png", "buffer": picture().read()}
    )
    looks_right(page)
    page.get_by_role("button", name="Save and continue").click()

    filter_b = page.get_by_role("table", name="Filter B")
    paste(ready(page), cell(page, "Spectral transmittance, Filter B at 380 nm"), K6_BLOCK)
    paste(page, cell(page, "Nonlinearity in the budget, Filter B at 380 nm"), K6_BUDGET)
    expect(filter_b.locator("[data-computed$='p8.budget']")).to_have_text("0.0000800")  # √(12·2² + 4²) = 8
    expect(filter_b.locator("tr.own")).to_have_count(2)  # Fluorescence, and the empty one
    expect(page.locator("tr.own")).to_have_count(6)  # the other four tables have only their empty one
    page.get_by_role("button", name="Fill in the empty totals").click()
    expect(cell(page, "Total uncertainty, Filter B at 1000 nm")).to_have_value("0.000144")  # √(12² + 8²) = 14.42
    expect(cell(page, "Degrees of freedom, Filter B at 1000 nm")).to_have_value("8")  # 4·(208/144)² = 8.3

    cell(page, "Spectral transmittance, Filter B at 380 nm").click()
    for key in ("ArrowRight", "Enter", "Enter", "ArrowDown"):
        page.keyboard.press(key)
    expect(cell(page, "Type A uncertainty, Filter B at 400 nm")).to_be_focused()
    page.keyboard.type("< 0.0001")
    expect(page.locator("#grid-message")).to_contain_text("zero")
    # A save in another table leaves this one's remarks and totals standing.
    elsewhere = cell(page, "Spectral transmittance, Filter A at 380 nm")
    elsewhere.fill("none yet")
    expect(page.locator(".sheet [aria-invalid]")).to_have_count(2)
    elsewhere.fill("")
    expect(page.locator(".sheet [aria-invalid]")).to_have_count(1)
    expect(filter_b.locator("[data-computed$='p8.budget']")).to_have_text("0.0000800")
    cell(page, "Type A uncertainty, Filter B at 400 nm").focus()
    page.keyboard.press("Control+A")
    page.keyboard.type("0,00012")
    page.get_by_role("link", name="Check and sign").click()
    expect(page.get_by_text("It will count as not measured").first).to_be_visible()
    looks_right(page)
    page.get_by_role("button", name="Sign the results").click()
    expect(page.get_by_text(cast.visit(2).revisions.get().sha256)).to_be_visible()
    looks_right(page)
    entries = signed_entries(cast.comparison)
    assert [each.value for each in entries] == [f"0.92{index}370" for index in range(8)]
    assert {(int(each.n), float(each.temperature)) for each in entries} == {(5, 23.1)}
    assert {(each.u, each.dof) for each in signed_results(cast.comparison)} == {(0.000144, 8)}

    page.goto(Typist(cast, 4).url + "table/")
    expect(cell(ready(page), "Fluorescence in the budget, Filter B at 500 nm")).to_have_value("0.000040")
    cell(page, "Nonlinearity in the budget, correlation for Filter B").fill("no")
    page.keyboard.press("Control+Enter")
    cell(page, "Fluorescence in the budget, correlation for Filter B").fill("0,25")
    expect(filter_b.locator("[data-computed$='p1.correlated']")).to_have_text("0.0000200")
    looks_right(page)


@pytest.mark.slow
def test_three_weights_share_one_table_and_are_changed_by_ballot(page):
    cast = measuring(weights(corrections=("temperature",), expanded=True), route=("PILOT", "ALPHA", "BETA", "PILOT"))
    forms = Typist(cast).url
    sign_in(page, cast.participant.user)
    page.goto(forms + "table/")
    block = spreadsheet(
        [["1000.000 123", "0.000 050", "2"], ["499.999 980", "0.000 030", "2"], ["20.000 004", "8e-6", "2"]]
    )
    paste(ready(page), cell(page, "Mass, 500 g"), block)
    expect(page.locator("#grid-message")).to_contain_text("does not fit")
    paste(page, cell(page, "Mass, 1 kg"), block)
    page.keyboard.press("Control+z")
    expect(cell(page, "Mass, 20 g")).to_have_value("")
    paste(page, cell(page, "Mass, 1 kg"), block)
    expect(page.locator("[data-computed]").first).to_have_text("0.0000250")
    looks_right(page)
    page.get_by_role("button", name="Next: Check and sign").click()
    page.get_by_role("button", name="Sign the results").click()
    expect(page.get_by_role("row", name="1 kg")).to_contain_text("1000.000123")
    page.get_by_role("link", name="Attach a signed scan").click()

    issue_draft_a(cast)
    page.goto(forms + "corrections/")
    page.goto(forms + "table/")
    cell(ready(page), "Mass, 1 kg").fill("1000.000 132")
    page.get_by_role("button", name="Next: Check and sign").click()
    page.get_by_label("Why do the results change?").fill("Two digits were swapped.")
    with page.expect_response(lambda response: "/ballots/" in response.url):
        page.get_by_role("button", name="Ask all laboratories").click()
    page.goto(forms)
    looks_right(page)
    page.get_by_role("link", name="a change of the results of ALPHA").click()
    expect(page.get_by_role("row", name="1 kg").first).to_contain_text("1000.000132")
    sign_in(page, cast.pilot.user)
    page.goto(cast.url("results/"))


@pytest.fixture
def grid(page):
    cast = measuring(small())
    sign_in(page, cast.participant.user)
    page.goto(Typist(cast).url + "table/")
    ready(page)
    return cast


AT_500, AT_600 = "Spectral transmittance, 500 nm", "Spectral transmittance, 600 nm"


@pytest.mark.slow
def test_a_stale_tab_overwrites_nothing_until_its_user_chooses(page, grid):
    stale = page.context.new_page()
    stale.goto(page.url)
    ready(stale)
    cell(page, AT_500).fill("0.921")
    cell(page, AT_600).fill("0.922")
    saved(page)

    cell(stale, AT_500).fill("0.931")
    expect(stale.locator("#conflicts")).to_contain_text("0.921")
    expect(cell(stale, AT_600)).to_have_value("0.922")
    assert drafted(grid) == {"p1": "0.921", "p2": "0.922"}
    looks_right(stale)
    stale.get_by_role("button", name="Keep typed").click()
    saved(stale)
    assert drafted(grid) == {"p1": "0.931", "p2": "0.922"}


@pytest.mark.slow
def test_an_ended_sign_in_loses_nothing(page, grid):
    user = grid.participant.user
    user.set_password("a long pass phrase")
    user.save()
    Session.objects.all().delete()
    cell(page, AT_500).fill("0,921")
    expect(page.locator("#grid-message")).to_contain_text("Your sign-in has ended")
    page.reload()
    page.locator("[name=login]").fill(user.email)
    page.locator("[name=password]").fill("a long pass phrase")
    page.keyboard.press("Enter")
    expect(cell(page, AT_500)).to_have_value("0,921")
    saved(page)
    assert drafted(grid) == {"p1": "0,921"}


def test_a_lost_connection_loses_nothing(page, grid, browser_errors):
    page.context.set_offline(True)
    cell(page, AT_500).fill("0.921")
    expect(page.locator("#grid-message")).to_contain_text("cannot be reached")
    page.context.set_offline(False)
    saved(page)
    assert drafted(grid) == {"p1": "0.921"}

    address, context = page.url, page.context
    context.set_offline(True)
    cell(page, AT_600).fill("0.922")
    expect(page.locator("#save-state")).to_have_text("Not saved")
    # A tab tries once more as it closes, and Chromium may by then have stopped pretending to be offline.
    page.evaluate("() => { window.fetch = () => Promise.reject(new TypeError()); }")
    page.close()
    context.set_offline(False)
    later = context.new_page()
    later.goto(address)
    expect(later.locator("#grid-message")).to_contain_text("Brought back 1 marked cell")
    saved(ready(later))
    assert drafted(grid) == {"p1": "0.921", "p2": "0.922"}
    browser_errors[:] = [error for error in browser_errors if "ERR_INTERNET_DISCONNECTED" not in error]


def test_what_is_typed_before_the_script_arrives_is_saved(page, grid):
    held = []
    page.route("**/grid/main.js", lambda route: held.append(route))
    with page.expect_request("**/grid/main.js"):
        page.reload(wait_until="commit")
    cell(page, AT_500).fill("0.921")
    held[0].continue_()

    saved(ready(page))
    assert drafted(grid) == {"p1": "0.921"}


@pytest.mark.slow
def test_form_a1_loses_nothing_and_overwrites_nothing(page, browser_errors):
    cast = measuring(small())
    alpha = Typist(cast)
    sign_in(page, cast.participant.user)
    page.goto(alpha.url + "facility/")
    page.get_by_label("Detector").fill("Silicon trap")
    expect(page.get_by_text("Draft saved")).to_be_visible()

    page.context.set_offline(True)
    page.get_by_label("Measuring technique").fill("Double beam")
    expect(page.get_by_text("cannot be reached")).to_be_visible()
    later = page.context.new_page()
    page.close()
    later.context.set_offline(False)
    alpha.describe(answer_2="Silicon trap", technique="Single beam")
    later.goto(alpha.url + "facility/")
    expect(later.get_by_text("Two versions")).to_be_visible()
    later.get_by_role("button", name="Save and continue").click()
    expect(later.get_by_role("row", name="Measuring technique Single beam Double beam")).to_be_visible()
    later.get_by_role("button", name="Save and continue").click()
    ready(later)
    facility = work_on(cast.participant, alpha.visit).content.facility
    assert (facility.answers, facility.technique) == ({"Detector": "Silicon trap"}, "Double beam")
    browser_errors[:] = [error for error in browser_errors if "ERR_INTERNET" not in error and "409" not in error]
