"""From Pre-Draft A, through an objection and Draft A-2, to the published final report."""

import pytest
from playwright.sync_api import expect

from kcportal.comparisons.actions.ballots import vote
from kcportal.evaluation.actions.stages import start_checks
from tests.documents.reading import pdf_pages
from tests.support.browser import assert_accessible, assert_fits_phone, sign_in


def look(page):
    assert_accessible(page)
    assert_fits_phone(page)


def press(page, name):
    page.get_by_role("main").get_by_role("button", name=name).or_(
        page.get_by_role("main").get_by_role("link", name=name)
    ).first.click()


@pytest.mark.slow
def test_from_pre_draft_a_to_the_published_report(page, small_ring, run_jobs):
    cast = small_ring

    def as_(actor, tail="report/"):
        sign_in(page, actor.user)
        page.goto(cast.url(tail))

    def wait_for(heading):
        expect(page.get_by_role("progressbar")).to_be_visible()
        run_jobs()
        expect(page.get_by_role("heading", level=1)).to_contain_text(heading)

    start_checks(cast.coordinator)
    as_(cast.coordinator)
    look(page)
    press(page, "Generate Draft A-1")
    wait_for("Not issued")
    press(page, "Issue Draft A-1")
    page.get_by_label("Why are these checks skipped?").fill("They were made at the meeting.")
    press(page, "Issue Draft A-1")
    expect(page.get_by_text("Draft A-1 is issued")).to_be_visible()

    as_(cast.participant)
    press(page, "Read and comment")
    press(page, "Conclusions")
    page.get_by_label("Your comment on this section").fill("Say that the filter was stable.")
    press(page, "Send the comment")
    expect(page.get_by_text("Not yet answered")).to_be_visible()
    press(page, "Draft A-1")
    press(page, "Agree or object")
    page.get_by_label("Comment").fill("See our comment on the conclusions.")
    press(page, "We object")

    as_(cast.coordinator)
    expect(page.get_by_text("ALPHA objects.")).to_be_visible()
    look(page)
    press(page, "Answer")
    page.get_by_label("Your answer").fill("Draft A-2 will say so.")
    press(page, "Send the answer")
    page.goto(cast.url("report/text/"))
    press(page, "Edit Conclusions")
    page.get_by_label("Text").fill("The filter was stable, and all results agree.")
    press(page, "Save")
    press(page, "Change the options")
    page.get_by_label("Add a table of bilateral").check()
    press(page, "Save")
    press(page, "Generate the report")
    wait_for("Not issued")
    press(page, "Issue Draft A-2")
    press(page, "Issue Draft A-2")
    expect(page.get_by_text("The text under “Conclusions” changed.")).to_be_visible()
    look(page)

    for voter in (cast.pilot, cast.rival):
        vote(voter, ballot=cast.comparison.ballots.get(state="open"), agrees=True)
    as_(cast.participant)
    press(page, "Agree or object")
    press(page, "We agree")
    expect(page.get_by_role("banner")).to_contain_text("Draft B")
    run_jobs()

    as_(cast.reviewer)
    expect(page.get_by_role("link", name="Draft A-2")).to_have_count(0)
    press(page, "Approve this version")
    expect(page.get_by_text("You have approved Draft B-1.")).to_be_visible()

    as_(cast.coordinator)
    press(page, "Make the final report")
    press(page, "Make the final report")
    wait_for("Final Approved")
    page.goto(cast.url("report/"))
    press(page, "Publish the final report")
    address = page.locator(".copyable code").inner_text()
    look(page)

    page.context.clear_cookies()
    page.goto(address)
    printed = " ".join(pdf_pages(page.request.get(f"{address}files/pdf/").body()))
    assert "The filter was stable, and all results agree." in printed
    assert "Final report" in printed
    assert "Confidential" not in printed
    press(page, "Degrees of equivalence")
    expect(page.get_by_role("rowheader", name="ALPHA").first).to_be_visible()
    look(page)

    as_(cast.coordinator)
    press(page, "Take it off the public address")
    expect(page.get_by_text("It is no longer public.")).to_be_visible()
    assert page.goto(address).status == 404
