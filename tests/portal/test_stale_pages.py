"""Two people, or two tabs, work on one thing. The later one never overwrites the earlier one unseen."""

import contextlib
import html
import threading

import pytest
from django.db import connections
from django.test import Client
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from kcportal.circulation.actions.routes import plan_routes
from kcportal.comparisons.actions.ballots import vote
from kcportal.comparisons.actions.lifecycle import abandon_comparison
from kcportal.comparisons.actions.members import remove_member
from kcportal.comparisons.actions.protocol import edit_protocol
from kcportal.comparisons.models import Ballot, Comparison
from kcportal.comparisons.views import laboratories
from tests.submissions.typist import Typist, at, issue_draft_a
from tests.support.api import Api
from tests.support.browser import assert_accessible, assert_fits_phone, sign_in
from tests.support.cast import make_cast
from tests.support.circulation import START
from tests.support.forms import form_in, open_form
from tests.support.reports import generate, issue
from tests.support.results import begin, ring_values, sign


def browser_of(actor):
    client = Client()
    client.force_login(actor.user)
    return client


def both_versions(page):
    return [(row.saved, row.typed) for row in page.context["form"].both_versions]


@pytest.fixture
def ballot(small_ring, no_typesetting):
    """On Draft A. Only ALPHA has yet to agree."""
    ballot = issue(small_ring).issue.ballot
    for voter in (small_ring.pilot, small_ring.rival):
        vote(voter, ballot=ballot, agrees=True)
    return ballot


def test_agreeing_in_an_old_tab_does_not_erase_a_colleagues_objection(small_ring, ballot):
    url, me, colleague = ballot.get_absolute_url(), browser_of(small_ring.participant), browser_of(small_ring.colleague)
    old_tab = open_form(me, url)
    colleague.post(url, open_form(colleague, url) | {"agrees": "object", "comment": "Table 3 is wrong."})

    page = me.post(url, old_tab | {"agrees": "agree"})

    assert both_versions(page) == [("We object", "We agree"), ("Table 3 is wrong.", "")]
    assert form_in(page)["comment"] == ""
    assert not ballot.votes.get(laboratory=small_ring.lab("ALPHA")).agrees
    assert small_ring.comparison.stage == "draft-a"

    me.post(url, form_in(page) | {"agrees": "agree"})
    assert small_ring.comparison.stage == "draft-b"


def test_another_laboratorys_vote_and_a_second_click_bounce_nothing(small_ring, ballot):
    url, me = ballot.get_absolute_url(), browser_of(small_ring.participant)
    tab = open_form(me, url) | {"agrees": "object", "comment": "Two\r\nlines. "}
    vote(small_ring.rival, ballot=ballot, agrees=False, comment="Figure 2.")

    assert [me.post(url, tab).status_code for _ in range(2)] == [302, 302]


def _forms(cast):
    """For each form: its address, a field, and what two people type there."""
    artefact, visit = cast.comparison.artefacts.get(artefact_type="a"), cast.visit(3)
    at = artefact.get_absolute_url()
    return {
        "details": (f"{cast.lab('BETA').get_absolute_url()}edit/", "name", "Their <name>", "My name"),
        "calibrations": (
            f"{at}calibrations/",
            "calibrations",
            "500 nm; 2019-05-21; 0.92; 0.001",
            "600 nm; 2020-01-02; 0.91; 0.002",
        ),
        "coefficients": (f"{at}coefficients/", "value-p1", "0.0012", "0.0034"),
        "serials": (cast.url("artefacts/serials/"), str(artefact.pk), "THEIRS-1", "MINE-2"),
        "dates": (f"{visit.get_absolute_url()}dates/", "results_due_on", "2031-03-04", "2031-05-06"),
    }


@pytest.mark.parametrize("name", ["details", "calibrations", "coefficients", "serials", "dates"])
def test_a_stale_form_shows_both_versions_and_can_be_sent_again(cast, name):
    url, field, theirs, mine = _forms(cast)[name]
    me, other = browser_of(cast.coordinator), browser_of(cast.coordinator)
    old_tab = open_form(me, url)
    assert other.post(url, open_form(other, url) | {field: theirs}).status_code == 302

    page = me.post(url, old_tab | {field: mine})

    assert (theirs, mine) in both_versions(page)
    assertContains(page, html.escape(theirs))
    assert form_in(page)[field] == mine
    assert open_form(other, url)[field] == theirs
    assert me.post(url, form_in(page)).status_code == 302
    assert open_form(other, url)[field] == mine


@pytest.mark.parametrize(
    ("removed", "edited"), [("set", "serials"), ("set", "dates"), ("visit", "dates"), ("laboratory", "details")]
)
def test_nothing_is_removed_from_an_old_tab_with_edits_that_were_not_seen(planning, removed, edited):
    plan_routes(planning.coordinator, pattern="ring", start_on=START)
    me, visit = browser_of(planning.coordinator), planning.visit(3)
    url = {
        "set": planning.url(f"schedule/sets/{visit.set_id}/remove/"),
        "visit": f"{visit.get_absolute_url()}remove/",
        "laboratory": f"{planning.lab('BETA').get_absolute_url()}remove/",
    }[removed]
    old_tab = open_form(me, url)
    editor, field, theirs, _ = _forms(planning)[edited]
    assert me.post(editor, open_form(me, editor) | {field: theirs}).status_code == 302

    page = me.post(url, old_tab)

    assertContains(page, html.escape(theirs))
    assert me.post(url, form_in(page)).status_code == 302
    assert me.get(url).status_code == 404


def test_a_slip_in_an_old_form_a1_does_not_let_it_overwrite_unseen(cast):
    begin(cast.visit(2))
    me, colleague = Typist(cast), Typist(cast, who="colleague")
    old_tab = form_in(me.get("facility/"))
    colleague.describe(technique="Double beam")

    with_a_slip = me.post("facility/", old_tab | {"technique": "Single beam", "notes": "\0"})
    page = me.post("facility/", form_in(with_a_slip) | {"notes": ""})

    assertContains(page, "Double beam")
    assert form_in(page)["technique"] == "Single beam"
    assert me.post("facility/", form_in(page)).status_code == 302


@pytest.fixture
def reviser(cast):
    """ALPHA has signed, and has typed another value."""
    sign(cast, 2, ring_values(2))
    alpha = Typist(cast)
    alpha.type(at(value="0.93"))
    return alpha


def test_a_reason_for_the_pilot_does_not_go_to_all_because_draft_a_came_out_meanwhile(cast, reviser):
    old_tab = form_in(reviser.get("check/")) | {"reason": "We misread the dial."}
    issue_draft_a(cast)

    page = reviser.post("check/", old_tab)

    assertContains(page, "All laboratories read this")
    assert not cast.comparison.ballots.filter(kind="change").exists()
    assert form_in(page)["reason"] == "We misread the dial."
    reviser.post("check/", form_in(page))
    assert cast.comparison.ballots.filter(kind="change").exists()


def test_a_signature_does_not_replace_a_newer_one_unseen_and_may_be_sent_twice(cast, reviser):
    old_tab = form_in(reviser.get("check/")) | {"reason": "We misread the dial."}
    sign(cast, 2, ring_values(3), by=cast.pilot, reason="Sent by e-mail.")

    page = reviser.post("check/", old_tab)

    assertContains(page, "Revision 2, signed by Pilot")
    assert [reviser.post("check/", form_in(page)).status_code for _ in range(2)] == [302, 302]
    assert reviser.visit.revisions.count() == 3


@pytest.mark.parametrize("meanwhile", ["spoilt", "discarded"])
def test_a_signatures_reason_is_shown_back_when_there_is_nothing_left_to_sign(cast, reviser, meanwhile):
    old_tab = form_in(reviser.get("check/")) | {"reason": "We misread the dial."}
    if meanwhile == "spoilt":
        reviser.type(at(value="not yet"))
    else:
        reviser.post("discard/", form_in(reviser.get("discard/")))

    assertContains(reviser.post("check/", old_tab), "We misread the dial.")


def test_a_signatures_reason_outlives_the_preview_of_its_file(cast):
    url = reverse("submissions:upload-many", args=[cast.comparison.slug])
    page = browser_of(cast.pilot).post(f"{url}?file=expired", {"fingerprint": "0", "reason": "A wrong column."})
    assertContains(page, "A wrong column.")


@pytest.mark.parametrize("path", ["javascript:alert(1)", "//planted.invalid/", "https://planted.invalid/c/{}/report/"])
def test_a_ballots_link_from_an_earlier_import_stays_in_its_comparison(path):
    comparison = Comparison(slug="demo")
    link = Ballot(comparison=comparison, subject_path=path.format("demo")).subject_url
    assert link in ("", f"{comparison.get_absolute_url()}report/")


def test_a_field_that_was_left_alone_takes_the_newer_value(cast):
    url, me = f"{cast.lab('BETA').get_absolute_url()}edit/", browser_of(cast.coordinator)
    old_tab, rival = open_form(me, url), browser_of(cast.rival)
    rival.post(url, open_form(rival, url) | {"country": "Chile"})

    page = me.post(url, old_tab | {"name": "Beta Institute"})
    me.post(url, form_in(page))

    assert (cast.lab("BETA").name, cast.lab("BETA").country) == ("Beta Institute", "Chile")


@pytest.mark.parametrize("stamp", ["", "[1]", "{", '{"name": []}', "[" * 100_000])
def test_an_unreadable_stamp_saves_nothing(cast, stamp):
    url, me = f"{cast.lab('BETA').get_absolute_url()}edit/", browser_of(cast.coordinator)
    assertContains(me.post(url, open_form(me, url) | {"acronym": "B", "page-stamp": stamp}), "Both versions")


@pytest.mark.parametrize("whole_type", [True, False])
def test_another_artefacts_coefficients_count_only_if_they_would_be_replaced(planning, whole_type):
    cast = planning.start(routes=[("PILOT", "ALPHA", "PILOT"), ("PILOT", "BETA", "PILOT")])
    me = browser_of(cast.pilot)
    mine, other = (
        f"{each.get_absolute_url()}coefficients/" for each in cast.comparison.artefacts.filter(artefact_type="a")
    )
    old_tab = open_form(me, mine) | {"value-p1": "0.002"} | ({"whole_type": "on"} if whole_type else {})
    me.post(other, open_form(me, other) | {"value-p1": "0.001"})

    assert me.post(mine, old_tab).status_code == (200 if whole_type else 302)
    assert open_form(me, other)["value-p1"] == "0.001"


def test_nobody_proposes_a_protocol_that_they_have_not_seen(planning):
    url, me = planning.url("protocol/propose/"), browser_of(planning.coordinator)
    old_tab = open_form(me, url)
    edit_protocol(planning.coordinator, what="the quantity", quantity="reflectance")

    page = me.post(url, old_tab)

    assertContains(page, "A newer version")
    assert not planning.comparison.ballots.exists()
    assert me.post(url, form_in(page)).status_code == 302


def test_an_old_button_does_not_delete_newer_words(small_ring, no_typesetting):
    url, me = small_ring.url("report/text/conclusions/"), browser_of(small_ring.coordinator)
    generate(small_ring)
    me.post(url, {"text": "First words."})
    button = open_form(me, url, f"{url}restore/")
    me.post(url, {"text": "Better words."})

    assertContains(me.post(button.action, button, follow=True), "Nothing was done")
    assert small_ring.comparison.wordings.get().text == "Better words."
    me.post(button.action, open_form(me, url, button.action))
    assert not small_ring.comparison.wordings.exists()


def test_text_is_shown_back_when_the_stage_has_moved(cast):
    url, me = f"{cast.lab('ALPHA').get_absolute_url()}withdraw/", browser_of(cast.participant)
    old_tab = open_form(me, url)
    abandon_comparison(cast.coordinator, reason="No funds.")

    assertContains(me.post(url, old_tab | {"reason": "Our <lamp> broke."}), "Our &lt;lamp&gt; broke.", status_code=403)


def test_whoever_lost_their_right_gets_their_own_text_and_not_the_newer_one(small_ring, ballot):
    url, me = ballot.get_absolute_url(), browser_of(small_ring.participant)
    old_tab = open_form(me, url)
    member = small_ring.comparison.members.get(user=small_ring.participant.user)
    remove_member(small_ring.coordinator, member=member)
    vote(small_ring.colleague, ballot=ballot, agrees=False, comment="Said after they left.")

    page = me.post(url, old_tab | {"agrees": "object", "comment": "My own words."})

    assertContains(page, "My own words.", status_code=404)
    assertNotContains(page, "Said after", status_code=404)


def test_of_two_forms_sent_at_once_one_comes_back(transactional_db, monkeypatch):
    cast = make_cast()
    url, browsers = f"{cast.lab('BETA').get_absolute_url()}edit/", [browser_of(cast.coordinator) for _ in range(2)]
    tab, statuses, both_have_read = open_form(browsers[0], url), [], threading.Barrier(2)
    form_page = laboratories.form_page

    def after_the_other_has_read_too(*arguments, **options):
        with contextlib.suppress(threading.BrokenBarrierError):
            both_have_read.wait(timeout=1)
        return form_page(*arguments, **options)

    def send(number):
        statuses.append(browsers[number].post(url, tab | {"name": f"Name {number}"}).status_code)
        connections.close_all()

    monkeypatch.setattr(laboratories, "form_page", after_the_other_has_read_too)
    threads = [threading.Thread(target=send, args=[number]) for number in range(2)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert sorted(statuses) == [200, 302]


def _post_if_match(api, url, body, tag):
    return api.client.post(api.base + url, body, content_type="application/json", headers={"If-Match": tag})


def test_a_program_can_ask_not_to_overwrite_a_vote(small_ring, ballot):
    api, url = Api(small_ring.participant), f"ballots/{ballot.pk}/"
    tag = api.send("GET", url)["ETag"]
    vote(small_ring.rival, ballot=ballot, agrees=False, comment="Figure 2.")
    assert api.send("GET", url)["ETag"] == tag
    vote(small_ring.colleague, ballot=ballot, agrees=False, comment="Table 3.")

    refused = _post_if_match(api, f"{url}vote/", {"agrees": True}, tag)

    assert (refused.status_code, refused.json()["saved"]) == (412, {"vote": {"agrees": False, "comment": "Table 3."}})
    newer = f"W/{api.send('GET', url)['ETag']}"
    assert _post_if_match(api, f"{url}vote/", {"agrees": True}, newer).status_code == 200
    api.post(f"{url}vote/", {"agrees": False, "comment": "Without a tag."}, 200)


def test_a_program_can_ask_not_to_overwrite_a_signature(cast):
    visit = cast.visit(2)
    begin(visit)
    api, url = Api(cast.participant), f"visits/{visit.pk}/"
    body = {
        "results": [{"artefact": "A", "point": "500 nm", "value": "0.92", "uncertainty": "0.001"}],
        "reason": "New.",
    }
    tag = api.send("GET", f"{url}draft/")["ETag"]
    sign(cast, 2, ring_values(2), by=cast.colleague)

    refused = _post_if_match(api, f"{url}sign/", body, tag)

    assert (refused.status_code, refused.json()["saved"]["revision"]) == (412, 1)
    assert _post_if_match(Api(cast.rival), f"{url}sign/", body, tag).status_code == 404
    assert _post_if_match(api, f"{url}sign/", body, api.send("GET", f"{url}draft/")["ETag"]).status_code == 201


@pytest.mark.slow
def test_both_versions_in_a_browser(page, cast):
    url = f"{cast.lab('BETA').get_absolute_url()}edit/"
    sign_in(page, cast.coordinator.user)
    page.goto(url)
    browser_of(cast.rival).post(url, {"name": "National Institute of Beta", "country": "Chile"})
    page.get_by_label("Full name").fill("Beta Metrology Institute")
    page.get_by_role("button", name="Save").click()

    page.get_by_role("region", name="Both versions").get_by_text("National Institute of Beta").wait_for()
    assert_accessible(page)
    assert_fits_phone(page)
    with page.expect_navigation():
        page.get_by_role("button", name="Save").click()
    assert (cast.lab("BETA").name, cast.lab("BETA").country) == ("Beta Metrology Institute", "Chile")
