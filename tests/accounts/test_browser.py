import pytest
from playwright.sync_api import expect

from kcportal.accounts.links import first_start_path
from tests.accounts.helpers import NEW_PASSWORD, code_of


@pytest.mark.slow
def test_the_first_administrator_sets_up_a_site_that_requires_two_factors(page, settings):
    settings.TWO_FACTOR_REQUIRED = True
    page.goto(first_start_path())
    page.get_by_label("E-mail address").fill("it@example.org")
    page.get_by_label("Your name").fill("IT department")
    page.get_by_label("Password", exact=True).fill(NEW_PASSWORD)
    page.get_by_label("Repeat the password").fill(NEW_PASSWORD)
    page.keyboard.press("Enter")
    expect(page.locator("summary")).to_have_text("IT department")

    page.goto("/people/")
    expect(page.get_by_text("This site requires two-factor sign-in.")).to_be_visible()
    page.get_by_label("Password").fill(NEW_PASSWORD)
    page.keyboard.press("Enter")
    expect(page.get_by_alt_text("QR code")).to_be_visible()
    page.get_by_label("Code").fill(code_of(page.locator(".copyable code").inner_text()))
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Recovery codes")).to_be_visible()

    page.locator("summary").click()
    page.get_by_role("link", name="People on this site").click()
    expect(page.get_by_role("row", name="IT department")).to_contain_text("Administrator")
