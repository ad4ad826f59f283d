import pytest
from playwright.sync_api import expect

from kcportal.comparisons.actions.lifecycle import create_comparison
from kcportal.comparisons.actions.protocol import propose_protocol
from tests.support.browser import assert_accessible, assert_fits_phone, sign_in
from tests.support.cast import PROTOCOL, person
from tests.support.people import NEWCOMER

LIST = """Acronym\tName\tCountry\tRole\tE-mail
LAB-A\tLaboratory A\tCountry A\tpilot\t
LAB-B\tLaboratory B\tCountry B\t\tlab-b@example.org
LAB-C\tLaboratory C\tCountry C\tlink\tlab-c@example.org
"""


@pytest.mark.slow
def test_from_a_pasted_list_to_a_newcomers_vote(page):
    def check(heading):
        expect(page.get_by_role("heading", level=1)).to_have_text(heading)

    def click(name, role="link"):
        page.get_by_role(role, name=name, exact=True).click()

    user = person("coordinator", can_create_comparisons=True)
    coordinator = create_comparison(user, identifier="DEMO.T-K1", title="Simulated", protocol=PROTOCOL)
    sign_in(page, user)
    page.goto("/")
    check("Your tasks")
    click("Add")
    page.get_by_label("The list").fill(LIST)
    check("Paste a list of laboratories")
    click("Add the laboratories", "button")
    check("Pass on the invitations")
    assert_accessible(page)
    assert_fits_phone(page)
    page.get_by_role("region", name="lab-b@example.org").get_by_role("button").click()
    link = page.evaluate("navigator.clipboard.readText()")
    click("Continue")
    check("Plan the routes")
    click("Laboratories")
    check("Laboratories")
    click("I work at the pilot laboratory", "button")
    expect(page.get_by_role("status")).to_have_text("You are now also pilot for LAB-A.")
    click("LAB-B")
    check("LAB-B")
    propose_protocol(coordinator)

    page.goto(link)
    click("Sign out and go on", "button")
    page.get_by_label("Your name").fill("Head of Lab B")
    page.get_by_label("Password", exact=True).fill(NEWCOMER["password"])
    page.get_by_label("Repeat the password").fill(NEWCOMER["password"])
    check("Join DEMO.T-K1")
    click("Accept the invitation", "button")
    check("Ballot on the protocol")
    click("We agree", "button")
    check("Overview")
    click("Ballots")
    check("Ballots")
    click("Overview")
    click("History")
    check("History")
    expect(page.get_by_role("row").nth(1)).to_contain_text("LAB-B agrees to the protocol.")
