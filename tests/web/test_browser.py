import pytest
from playwright.sync_api import expect

from tests.support.accounts import PASSWORD
from tests.support.browser import assert_accessible, assert_fits_phone, sign_in
from tests.web import site

DECIMAL_MARKS = """cells => cells.map(cell => {
    const range = document.createRange();
    const mark = cell.textContent.indexOf(".");
    range.setStart(cell.firstChild, mark);
    range.setEnd(cell.firstChild, mark + 1);
    return range.getBoundingClientRect().left;
})"""


def test_the_shared_parts(page, user):
    sign_in(page, user)
    site.job["step"] = "Waiting"
    page.goto("/progress/")
    site.job["step"] = "Drawing"
    expect(page.locator("#job")).to_have_text("Drawing")
    site.job["step"] = "done"
    page.wait_for_url("/gallery/")

    assert_accessible(page)
    assert_fits_phone(page)
    marks = page.locator("td:nth-child(4)").evaluate_all(DECIMAL_MARKS)
    assert marks == pytest.approx([marks[0]] * 3, abs=1)

    page.get_by_role("button", name="Copy").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()").startswith("https://example.org/invitations/")

    page.locator("summary").press("Enter")
    expect(page.get_by_role("button", name="Sign out")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.get_by_role("button", name="Sign out")).to_be_hidden()


@pytest.mark.slow
def test_a_form_survives_a_mistake_a_stray_click_and_an_ended_sign_in(page, user, received):
    sign_in(page, user)
    page.goto("/receipt/")
    expect(page.get_by_label("Describe the damage")).to_be_hidden()
    page.get_by_label("Yes").check()
    page.get_by_label("Describe the damage").fill('A "dent"\n<here>')
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("alert")).to_be_focused()
    assert_accessible(page)

    page.get_by_role("link", name="Carrier: Fill in").click()
    page.keyboard.type("Courier")
    page.once("dialog", lambda dialog: dialog.dismiss())
    page.get_by_role("link", name="Tasks").click(no_wait_after=True)

    page.context.clear_cookies(name="sessionid")
    page.get_by_role("button", name="Save").click()
    page.get_by_label("E-mail address").fill(user.email)
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Send it now").dblclick()

    expect(page.get_by_role("status")).to_have_text("Receipt saved.")
    assert [(answers["carrier"], answers["details"]) for answers in received] == [("Courier", 'A "dent"\n<here>')]
