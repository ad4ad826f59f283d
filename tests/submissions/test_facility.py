"""Form A.1, when an amendment changes its questions while it is open."""

import lxml.html
import pytest
from playwright.sync_api import expect

from kcportal.comparisons.actions.protocol import edit_protocol, record_protocol_agreed_elsewhere
from kcportal.submissions.drafts import work_on
from tests.submissions.protocols import measuring, small
from tests.submissions.typist import Typist
from tests.support.browser import sign_in


def amend(cast, *questions):
    edit_protocol(cast.coordinator, what="the questions", questions=questions)
    record_protocol_agreed_elsewhere(cast.coordinator, comment="By e-mail.", reason="Other questions.")


def test_an_answer_stays_with_the_question_that_the_page_showed(db):
    cast = measuring(small())
    alpha = Typist(cast)
    asked = lxml.html.fromstring(alpha.get("facility/").text).xpath("//input[@name='asked']/@value")
    amend(cast, "Detector", "Lamp")
    alpha.describe(asked=asked, answer_1="Halogen", answer_2="Silicon trap")
    answers = work_on(cast.participant, alpha.visit).content.facility.answers
    assert answers == {"Source": "Halogen", "Detector": "Silicon trap"}


@pytest.mark.slow
def test_so_does_one_that_only_the_browser_kept(page, browser_errors):
    cast = measuring(small())
    alpha = Typist(cast)
    sign_in(page, cast.participant.user)
    page.goto(alpha.url + "facility/")
    page.context.set_offline(True)
    page.get_by_label("Detector").fill("Silicon trap")
    expect(page.get_by_text("cannot be reached")).to_be_visible()
    later = page.context.new_page()
    page.close()
    later.context.set_offline(False)
    amend(cast, "Detector", "Source", "Lamp")
    later.goto(alpha.url + "facility/")
    expect(later.get_by_text("Draft saved")).to_be_visible()
    assert work_on(cast.participant, alpha.visit).content.facility.answers == {"Detector": "Silicon trap"}
    browser_errors[:] = [error for error in browser_errors if "ERR_INTERNET" not in error]
