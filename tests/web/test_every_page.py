"""Every page of the URL configuration passes axe and fits a phone. A route that the tour cannot reach fails it."""

import pytest
from allauth.account.forms import default_token_generator
from allauth.account.utils import user_pk_to_url_str
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from django.urls import reverse
from msgspec.structs import replace

from kcportal.accounts import links
from kcportal.accounts.actions import create_user
from kcportal.circulation.actions.routes import add_set
from kcportal.comparisons.actions.accounts import deactivate
from kcportal.portal.views import overview
from tests.accounts.helpers import add_second_factor, code_of
from tests.leaks.things import things_in
from tests.leaks.world import World
from tests.support.accounts import PASSWORD
from tests.support.browser import sign_in
from tests.support.cast import PROTOCOL, make_cast, person
from tests.support.circulation import START, day, send
from tests.web.tour import ROUTES, RULES, Tour

FILES = """
    health portal:protocol-pdf comparisons:link-table comparisons:file circulation:calendar circulation:receipt-pdf
    circulation:departure-pdf submissions:long-table submissions:workbook submissions:word-form submissions:revision-pdf
    submissions:revision-content submissions:revision-dcc evaluation:workbook reports:file published:file
    reports:executive-preview reports:executive-file
"""
REDIRECTS = "comparisons:protocol-edit portal:demo"
# A page is visited at the first stage that shows it: from the one named here, or else from that of its app.
FIRST_STAGE = {
    "planning": """
        circulation:plan circulation:start circulation:remove-set circulation:insert circulation:remove-visit
        comparisons:protocol-step comparisons:protocol-propose comparisons:protocol-agreed comparisons:ballot
        comparisons:emailed-agreement comparisons:pass-over comparisons:close-ballot comparisons:remove-laboratory
    """,
    "measuring": "accounts portal comparisons circulation submissions evaluation:start-checks",
    "pre-draft-a": "evaluation reports:texts reports:text reports:options reports:issue",
    "draft-a": "evaluation:equivalence",
    "draft-b": "reports published",
}
STAGE_OF = {name: stage for stage, names in FIRST_STAGE.items() for name in names.split()}

# The API answers in JSON. Its one page, the reference, is too long for axe whole: see tests/api/test_schema.py.
PAGES = {name for name in ROUTES if not name.startswith("api:")} - {*FILES.split(), *REDIRECTS.split()}
ENTRANCE = {name for name in PAGES if ":" not in name} | {"accounts:first_start", "accounts:set_password"}
ENTRANCE |= {"accounts:change_email", "portal:confirm_email", "portal:appoint"}
LATE = {name for name in PAGES if name.startswith(("submissions:", "evaluation:", "reports:", "published:"))}
CIRCULATION = {name for name in PAGES if name.startswith("circulation:")}
PARTS = {"results": LATE, "circulation": CIRCULATION, "the rest": PAGES - ENTRANCE - LATE - CIRCULATION}


@pytest.fixture
def start(page, request):
    return lambda names: Tour(page, names, request.config.getoption("--pictures"))


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.slow
def test_the_pages_of_a_comparison(start, part, no_typesetting, monkeypatch):
    monkeypatch.setattr("tests.leaks.world.PROTOCOL", replace(PROTOCOL, corrections=("temperature",)))
    tour, world, passed = start(PARTS[part]), World(), set()
    for stage in world.stages():
        # These two are undone again, so the server's thread cannot see them.
        if stage in ("sealed", "abandoned"):
            continue
        passed.add(stage)
        if (part, stage) == ("circulation", "measuring"):
            _add_sets_under_way(world.cast)
        things = things_in(world)
        for name in sorted(tour.unseen):
            if STAGE_OF.get(name, STAGE_OF.get(name.partition(":")[0], stage)) in passed:
                tour.try_route(name, stage, world.cast.comparison.slug, things[RULES[name].kind])
        if not tour.unseen:
            break
    tour.finish()


def _add_sets_under_way(cast):
    for name in "23":
        add_set(cast.pilot, name=name, route=[cast.lab("PILOT"), cast.lab("ALPHA")], start_on=START)
    send(cast, 1, day(1), "3")


@pytest.mark.slow
def test_the_pages_of_signing_in(start, page):
    tour = start(ENTRANCE)
    user, newcomer = create_user(email="a@example.org", password=PASSWORD), create_user(email="b@example.org")

    def visit(*names):
        for name in names:
            tour.visit(name, reverse(name))

    def enter(label, text):
        page.get_by_label(label).fill(text)
        with page.expect_navigation():
            page.keyboard.press("Enter")

    visit("account_inactive", "account_reset_password", "account_reset_password_done")
    tour.visit("accounts:first_start", links.first_start_path())
    tour.visit("accounts:set_password", links.set_password_path(newcomer))
    key = [user_pk_to_url_str(user), default_token_generator.make_token(user)]
    page.goto(reverse("account_reset_password_from_key", args=key))
    tour.look("account_reset_password_from_key")
    sign_in(page, newcomer)
    visit("account_set_password", "account_logout")

    administrator, orphaned = person("administrator", is_administrator=True), make_cast()
    deactivate(actor=administrator, person=orphaned.coordinator.user, leave_without_coordinator=True)
    sign_in(page, administrator)
    tour.visit("portal:appoint", reverse("portal:appoint", args=[orphaned.key]))

    sign_in(page, user)
    visit("account_change_password", "account_reauthenticate")
    enter("Password", PASSWORD)
    visit("mfa_activate_totp", "accounts:change_email")
    tour.visit("portal:confirm_email", links.change_email_path(user, "c@example.org"))
    secret = add_second_factor(user)
    RecoveryCodes.activate(user)
    visit("mfa_index", "mfa_reauthenticate", "mfa_deactivate_totp")
    visit("mfa_view_recovery_codes", "mfa_generate_recovery_codes")

    page.goto(reverse("accounts:profile"))
    page.context.clear_cookies()
    enter("Your name", "Typed after the sign-in ended")
    visit("account_login")
    page.get_by_label("E-mail address").fill(user.email)
    enter("Password", PASSWORD)
    visit("mfa_authenticate")
    enter("Code", code_of(secret))
    visit("resume")
    tour.finish()


def test_the_tour_notices_faults(start, page):
    tour = start(["forgotten"])
    page.set_content('<html lang="en"><title>Faulty</title><p style="width: 400px; color: #ccc">Pale</p><input>')
    tour.look("faulty")
    assert all(words in "".join(tour.faults) for words in ("contrast", "must have labels", "px wide on a phone"))
    tour.faults.clear()
    with pytest.raises(AssertionError, match="no page at forgotten"):
        tour.finish()


def test_the_error_pages(start, page, cast, monkeypatch, browser_errors):
    tour, home = start([]), cast.comparison.get_absolute_url()
    tour.become("participant")
    tour.visit("400", "/%00/", status=400)
    tour.visit("403", f"{home}schedule/dispatch/", status=403)
    tour.visit("404", f"{home}nothing/", status=404)
    monkeypatch.delattr(overview, "render")
    tour.visit("500", home, status=500)
    browser_errors.clear()
    tour.finish()
