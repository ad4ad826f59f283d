"""What people do in every comparison that a test takes through the pages from its very start."""

import re

from playwright.sync_api import expect

from tests.support.browser import assert_accessible, assert_fits_phone
from tests.support.people import NEWCOMER


def plain(text):
    return text.replace("\N{MINUS SIGN}", "-")


def press(page, name):
    main = page.get_by_role("main")
    button, link = (main.get_by_role(role, name=name) for role in ("button", "link"))
    with page.expect_navigation():
        button.or_(link).first.click()
    assert not page.locator(".error-summary").count(), page.locator(".error-summary").inner_text()


def task(page, button):
    page.goto("/")
    press(page, re.compile(f"^{button}"))


def tab(page, name):
    with page.expect_navigation():
        page.get_by_role("banner").get_by_role("link", name=name, exact=True).click()


def look(page):
    assert_accessible(page)
    assert_fits_phone(page)


def create_comparison(page, identifier, title, template=None):
    task(page, "New comparison")
    page.get_by_label("Identifier").fill(identifier)
    page.get_by_label("Title").fill(title)
    if template:
        page.get_by_role("radio", name=template).check()
    press(page, "Create the comparison")


def add_laboratories(page, pilot, others, guest=None):
    """The coordinator works at the pilot. Returns each other laboratory's invitation link."""
    address = {each: f"contact-{each.lower()}@example.org" for each in others}
    rows = [f"{each};{'guest' if each == guest else ''};{address[each]}" for each in others]
    task(page, "Add")
    page.get_by_label("The list").fill("\n".join(["Acronym;Role;E-mail", f"{pilot};pilot;", *rows]))
    page.get_by_label("I work at the pilot laboratory").check()
    press(page, "Add the laboratories")
    links = {each: page.get_by_role("region", name=address[each]).locator("code").inner_text() for each in others}
    press(page, "Continue")
    return links


def sign_up(page, name):
    page.get_by_label("Your name").fill(name)
    page.get_by_label("Password", exact=True).fill(NEWCOMER["password"])
    page.get_by_label("Repeat the password").fill(NEWCOMER["password"])


def agree_and_start(page, pilot, links):
    """Everyone joins and agrees to the protocol, and the coordinator starts the measurements.

    Returns a function that makes the browser that of one laboratory.
    """
    task(page, "Ask")
    press(page, "Open the ballot")
    press(page, "We agree")
    cookies = {pilot: page.context.cookies()}
    for laboratory, link in links.items():
        page.context.clear_cookies()
        page.goto(link)
        sign_up(page, f"Contact at {laboratory}")
        press(page, "Accept the invitation")
        press(page, "We agree")
        cookies[laboratory] = page.context.cookies()

    def be(laboratory):
        page.context.clear_cookies()
        page.context.add_cookies(cookies[laboratory])

    be(pilot)
    task(page, "Start")
    press(page, "Start the measurements")
    return be


def agree_to_draft_a(page, comparison):
    page.goto(f"{comparison}report/")
    press(page, "Agree or object")
    press(page, "We agree")


def finish_job(page, run_jobs, heading):
    """The page that shows the progress goes on to the report by itself."""
    expect(page.get_by_role("progressbar")).to_be_visible()
    run_jobs()
    expect(page.get_by_role("heading", level=1)).to_contain_text(heading)
    expect(page.get_by_role("link", name="PDF").first).to_be_visible()
