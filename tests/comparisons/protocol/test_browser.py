import pytest
from playwright.sync_api import expect

from kcportal.comparisons.actions.laboratories import add_laboratory
from kcportal.comparisons.guards import actors_of
from kcportal.comparisons.models import Comparison
from tests.support.browser import assert_accessible, assert_fits_phone, sign_in
from tests.support.cast import person

# tests/web/test_every_page.py checks these.
TOURED = {
    "New comparison",
    "Ask the laboratories to agree the protocol",
    "Record that the protocol was agreed",
    "Discard the amendment",
}


def leave(page, heading, by="Save and continue", role="button"):
    expect(page.get_by_role("heading", level=1)).to_have_text(heading)
    if heading not in TOURED:
        assert_accessible(page)
        assert_fits_phone(page)
    page.get_by_role(role, name=by).click()


@pytest.mark.slow
def test_three_mass_standards_from_a_blank_protocol(page):
    user = person("coordinator", can_create_comparisons=True)
    sign_in(page, user)
    page.goto("/new/")
    page.get_by_label("Identifier").fill("DEMO.M-S1")
    page.get_by_label("Title").fill("Three mass standards")
    leave(page, "New comparison", "Create the comparison")

    page.get_by_role("textbox", name="Quantity").fill("mass")
    page.get_by_role("textbox", name="Unit").fill("g")
    leave(page, "Quantity and unit")
    page.get_by_label("Name, row 1").fill("1 kg")
    page.get_by_label("Nominal value, row 1").fill("1000.000 123 g")
    page.get_by_label("Add more from a list").fill("500 g\t500\tStainless steel\n20 g\t20\tStainless steel")
    leave(page, "Artefacts")
    expect(page.get_by_label("It has one value")).to_be_checked()
    leave(page, "Points")
    page.get_by_label("A full budget").check()
    page.get_by_role("textbox", name="Type B components").fill("Reference standard\nAir buoyancy")
    leave(page, "What is reported")
    page.get_by_label("As differences from the pilot").check()
    page.get_by_label("Outlier limit").fill("3")
    page.get_by_role("radio", name="Largest consistent subset").check()
    page.get_by_role("button", name="Save and finish").click()
    expect(page.get_by_role("alert")).to_contain_text("The outlier limit applies only to")
    page.get_by_label("Outlier limit").fill("")
    leave(page, "Analysis", "Save and finish")

    page.get_by_role("link", name="Change conditions").click()
    for column, text in {"Name": "Temperature", "Unit": "°C", "At least": "19,5", "At most": "20,5"}.items():
        page.get_by_label(f"{column}, row 1").fill(text)
    leave(page, "Conditions", "Save and close")
    page.get_by_role("link", name="Change facility questions").click()
    page.get_by_role("textbox", name="Questions").fill("Comparator\nHow the density of the air was found")
    leave(page, "Facility questions", "Save and close")
    page.get_by_role("link", name="Change text").click()
    page.get_by_label("Handling and transport").fill("Lift a standard only with its fork.")
    leave(page, "Text", "Save and close")

    expect(page.get_by_role("row", name="1 kg")).to_contain_text("1000.000 123 g")
    expect(page.get_by_role("link", name="Add the laboratories")).to_be_visible()
    [coordinator] = actors_of(user).values()
    add_laboratory(coordinator, acronym="PILOT", kind="pilot")
    add_laboratory(coordinator, acronym="ALPHA")
    page.reload()
    leave(page, "Protocol", "Ask for agreement", "link")
    leave(page, "Ask the laboratories to agree the protocol", "Record that instead", "link")
    page.get_by_label("Where and when was it agreed?").fill("At the committee's meeting in May.")
    leave(page, "Record that the protocol was agreed", "Record the agreement")

    page.get_by_role("link", name="Change time allowed").click()
    page.get_by_label("Weeks for the results").fill("8")
    page.get_by_role("button", name="Save and close").click()
    expect(page.locator("ins")).to_have_text("8")
    leave(page, "Amendment 1", "Discard the amendment", "link")
    leave(page, "Discard the amendment", "Discard the amendment")
    expect(page.get_by_role("status")).to_have_text("The amendment is discarded.")

    protocol = Comparison.objects.get().protocol
    assert [(kind.name, kind.nominal, point.label) for kind, point in protocol.measurands()] == [
        ("1 kg", "1000.000 123", ""),
        ("500 g", "500", ""),
        ("20 g", "20", ""),
    ]
    assert (protocol.method.method, protocol.method.difference) == ("lcs", "absolute")
    assert protocol.allowances.results_weeks == 6
