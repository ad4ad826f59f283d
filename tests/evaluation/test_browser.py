import pytest
from playwright.sync_api import expect

from tests.evaluation.scenes import issue
from tests.support.browser import assert_accessible, assert_fits_phone, sign_in


@pytest.mark.slow
def test_the_five_checks_an_evaluation_and_a_claim(page, budgeted, run_jobs):
    def click(name, role="link"):
        page.get_by_role("main").get_by_role(role, name=name).first.click()

    def read(text):
        expect(page.get_by_role("main")).to_contain_text(text)

    def look(text):
        read(text)
        assert_accessible(page)
        assert_fits_phone(page)

    def become(actor, tail="checks/"):
        sign_in(page, actor.user)
        page.goto(budgeted.url(tail))

    become(budgeted.coordinator)
    click("Start the checks")
    click("Start the checks", "button")
    read("0 of 3 answered")

    become(budgeted.rival)
    click("Open Confirmation of results")
    read("0.91979")
    click("Confirm these results", "button")
    click("the budgets of ALPHA")
    page.get_by_label("Your question").fill("Is stray light in it?")
    click("Ask ALPHA", "button")
    read("Awaits the laboratory's reply")
    click("Relative data and stability")
    click("We have reviewed the relative data", "button")
    expect(page.get_by_role("main")).to_contain_text("Your answer is recorded.")

    become(budgeted.coordinator, "checks/stability/")
    look("Stability at the pilot")
    click("Anomalous results")
    click("Ask BETA to check")
    click("Send the notice", "button")
    read("Notice sent")
    click("Outliers and exclusions")
    click("BETA")
    page.get_by_label("A, 500 nm").check()
    page.get_by_label("Reason").fill("Stray light.")
    click("Preview the effect", "button")
    look("0.92022")
    click("Exclude", "button")
    read("Include again")

    page.goto(budgeted.url("evaluation/"))
    click("Evaluate", "button")
    look("Waiting")
    run_jobs()
    look("Download the workbook")

    issue(budgeted)
    become(budgeted.rival)
    page.get_by_role("link", name="Equivalence").click()
    page.get_by_label("Claim for all measurands").fill("0.0008")
    click("Save the claim", "button")
    look("does not support the claim at 4 of 4")
