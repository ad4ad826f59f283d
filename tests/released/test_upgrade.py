"""A site that 4161a12 made goes on where it stood. With DATABASE_URL these tests upgrade its PostgreSQL database."""

import html
import re
from urllib.parse import urlsplit

import pytest
from django.conf import settings
from django.db import IntegrityError, connection
from django.urls import resolve

from tests.accounts.helpers import NEW_ACCOUNT, NEW_PASSWORD, code_of, try_sign_in, who
from tests.released.reading import (
    EVALUATIONS_OUT_OF_DATE,
    Script,
    browser_of,
    changed_answers,
    differences,
    out_of_date,
    page,
)

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("upgraded_database")]


@pytest.fixture
def scripts(released):
    return {name: Script(token) for name, token in released.tokens.items()}


@pytest.fixture
def only_new_jobs():
    """Spares a test the cost of the queued reports, which have a test of their own."""
    _execute("UPDATE jobs_job SET state = 'failed' WHERE state = 'waiting'")


def _execute(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)


def agree(script, slug):
    [ballot] = [each for each in script.items(slug, "ballots") if each["state"] == "open"]
    return script.post(ballot["actions"]["vote"], {"agrees": True})


def report_named(script, slug, name):
    [report] = [each for each in script.items(slug, "reports") if each["name"] == name]
    return report


@pytest.mark.parametrize(("slug", "evaluations"), EVALUATIONS_OUT_OF_DATE.items())
def test_nothing_is_put_out_of_date(released, slug, evaluations):
    assert out_of_date(slug, released.tokens) == (evaluations, False)


def test_a_real_change_still_puts_released_work_out_of_date(released, scripts):
    participant = scripts["participant"]
    [visit] = participant.get(participant.comparison("pre-draft-a")["my_visits"])["results"]
    results = [{"artefact": "A", "point": "500 nm", "value": "0.92038", "uncertainty": "0.00032"}]

    participant.post(visit["actions"]["sign"], {"results": results, "reason": "A slip."})

    assert out_of_date("pre-draft-a", released.tokens) == ([True, True], True)


@pytest.mark.parametrize("slug", EVALUATIONS_OUT_OF_DATE)
@pytest.mark.slow
def test_old_tokens_read_the_same_results_confirmations_ballots_and_report_bytes(released, same_day, slug):
    assert changed_answers(released.answers[slug], released.tokens) == []


def test_confirmations_stand(scripts):
    def confirmed(name):
        return bool(scripts[name].get("/api/v1/comparisons/pre-draft-a/checks/")["steps"][0]["answers"])

    assert (confirmed("participant"), confirmed("rival")) == (True, False)


def test_the_open_ballot_on_draft_a_leads_to_the_final_report(scripts, only_new_jobs, run_jobs):
    coordinator, reviewer = scripts["coordinator"], scripts["reviewer"]
    draft_a = report_named(coordinator, "draft-a", "Draft A-1")

    assert agree(scripts["participant"], "draft-a")["state"] == "open"
    assert agree(scripts["rival"], "draft-a")["state"] == "agreed"  # The pilot agreed before the upgrade.
    run_jobs()
    reviewer.post(report_named(reviewer, "draft-a", "Draft B-1")["actions"]["approve"])
    coordinator.post(report_named(coordinator, "draft-a", "Draft B-1")["actions"]["make_final"])
    run_jobs()

    assert coordinator.comparison("draft-a")["stage"] == "final"
    final = report_named(coordinator, "draft-a", "Final")
    assert final["evaluation"] == draft_a["evaluation"]
    assert "has been upgraded since" in report_named(reviewer, "draft-a", "Draft B-1")["changes"][1]
    assert "upgraded" not in " ".join(final["changes"])
    assert coordinator.client.get(final["files"]["pdf"]).getvalue().startswith(b"%PDF-")


def test_the_open_ballot_on_the_protocol_can_be_finished(scripts):
    assert [agree(scripts[name], "planning")["state"] for name in ("pilot", "participant")] == ["open", "agreed"]


def test_a_proposed_change_can_be_agreed(scripts):
    for script in (scripts["pilot"], scripts["participant"], scripts["rival"]):
        for ballot in script.items("change", "ballots"):
            if ballot["kind"] == "change" and ballot["state"] == "open":
                script.post(ballot["actions"]["vote"], {"agrees": True})

    assert [each["value"] for each in scripts["pilot"].items("change", "results") if each["lab"] == "BETA"] == [
        "0.91997"
    ]


def test_a_draft_that_waited_can_be_issued(scripts):
    coordinator = scripts["coordinator"]
    draft = report_named(coordinator, "pre-draft-a", "Draft A-1")

    coordinator.post(draft["actions"]["issue"], {"skip_reason": "Agreed at the meeting."})

    assert coordinator.comparison("pre-draft-a")["stage"] == "draft-a"


def test_unsigned_work_can_be_signed_with_the_hash_that_was_read_before(released, scripts):
    answers = released.answers["measuring"]
    [draft] = [answer for name, url, answer in answers if name == "participant" and url.endswith("/draft/")]

    revision = scripts["participant"].post(draft["actions"]["sign"], {"sha256": draft["sha256"]})

    assert revision["sha256"] == draft["sha256"]


@pytest.mark.parametrize("slug", ["pre-draft-a", "loaded"])
def test_evaluating_again_finds_the_released_evaluation(scripts, only_new_jobs, run_jobs, slug, monkeypatch):
    coordinator = scripts["coordinator"]
    before = coordinator.items(slug, "evaluations")
    # Other versions of numpy and scipy, as a newer Python has, rightly make a new evaluation.
    monkeypatch.setattr("kcportal.evaluation.actions.evaluations.SOFTWARE", before[0]["software"])

    job = coordinator.post(coordinator.comparison(slug)["actions"]["evaluate"])
    run_jobs()

    assert coordinator.get(job["url"])["evaluation"] == before[0]["url"]


def test_queued_jobs_run_and_queued_mail_leaves(released, scripts, run_jobs, mailoutbox):
    coordinator = scripts["coordinator"]

    run_jobs()

    assert [job["state"] for job in coordinator.items("queued-a", "jobs")] == ["done", "done"]
    assert report_named(coordinator, "queued-a", "Draft A-1")["issued_at"] is None
    assert report_named(coordinator, "queued-b", "Draft B-1")["issued_at"]
    assert coordinator.comparison("queued-final")["stage"] == "final"
    sent = [[*message.to, message.subject] for message in mailoutbox]
    assert sent[: len(released.queued_mail)] == released.queued_mail


def test_the_pages_that_mails_name_open(released):
    for name, path in released.mailed_pages:
        page(browser_of(name), path)


@pytest.mark.parametrize(
    ("link", "owner"), [("invitation", "invited"), ("site_invitation", "newcomer"), ("first_password", "added")]
)
def test_a_link_lets_a_new_person_in(released, same_day, client, link, owner):
    client.post(urlsplit(getattr(released, link)).path, NEW_ACCOUNT)

    assert who(client) == f"{owner}@example.org"


def test_a_link_resets_a_password(released, same_day, client):
    form = client.get(released.password_reset)["Location"]
    client.post(form, {"password1": NEW_PASSWORD, "password2": NEW_PASSWORD})

    try_sign_in(client, "forgetful@example.org", NEW_PASSWORD)

    assert who(client) == "forgetful@example.org"


def test_a_password_and_a_second_factor_sign_in(released, client, settings):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.PBKDF2PasswordHasher"]

    asks_for_code = try_sign_in(client, "two-factor@example.org", released.password)["Location"]
    assert who(client) is None
    client.post(asks_for_code, {"code": code_of(released.two_factor_secret)})

    assert who(client) == "two-factor@example.org"


def test_whoever_was_signed_in_still_is(released, same_day, client):
    client.cookies[settings.SESSION_COOKIE_NAME] = released.session

    assert client.get("/c/measuring/").status_code == 200


def test_the_published_report_is_the_same_file_for_everyone(scripts):
    pdf = report_named(scripts["coordinator"], "final", "Final")["files"]["pdf"]
    public = page(anyone := Script("").client, "/published/final/")

    address = re.search(r'href="(/published/final/[^"]*pdf[^"]*)"', public)[1]

    assert anyone.get(address).getvalue() == scripts["coordinator"].client.get(pdf).getvalue()


def test_what_is_signed_still_cannot_be_changed():
    with pytest.raises(IntegrityError, match="append-only"):
        _execute("UPDATE submissions_revision SET sha256 = ''")


def test_the_coordinators_checks_open():
    browser = browser_of("coordinator")

    for check in ("budgets", "stability", "anomalies", "exclusions"):
        assert "ALPHA" in page(browser, f"/c/pre-draft-a/checks/{check}/")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("slug", "name"),
    [
        ("planning", "coordinator"),
        ("measuring", "rival"),
        ("pre-draft-a", "coordinator"),
        ("pre-draft-a", "participant"),
        ("draft-a", "rival"),
        ("change", "participant"),
        ("draft-b", "pilot"),
        ("final", "reviewer"),
        ("abandoned", "coordinator"),
        ("loaded", "coordinator"),
    ],
)
def test_every_page_opens(slug, name):
    """Follows the links from the overview, to one address of each route."""
    browser, waiting, routes = browser_of(name), [f"/c/{slug}/"], set()
    while waiting:
        address = waiting.pop(0)
        route = resolve(urlsplit(address).path).route
        if route not in routes:
            routes.add(route)
            response = browser.get(address, follow=True)
            assert response.status_code == 200, address
            assert response.getvalue(), address
            if not response.streaming and response["Content-Type"].startswith("text/html"):
                waiting += map(html.unescape, re.findall(rf'href="(/c/{slug}/[^"#]*)', response.text))
    assert len(routes) > 5


def test_the_comparison_of_answers_notices_a_change():
    old = {"value": "0.920", "d": 0.1, "link": None, "labs": ["A"]}

    assert list(differences(old, old | {"link": "http://localhost/", "more": 1})) == []
    assert len(list(differences(old, {"value": "0.92", "d": 0.2, "labs": []}))) == 4
