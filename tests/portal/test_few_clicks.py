"""How many clicks a newcomer needs: to set a comparison up, and to get from the invitation to a signed result."""

import re

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from kcportal.circulation.actions.artefacts import edit_serials
from kcportal.circulation.actions.forms import record_departure
from kcportal.circulation.actions.one_way import send_samples, unsent
from kcportal.circulation.actions.routes import start_measuring
from kcportal.comparisons.actions.protocol import needs, record_protocol_agreed_elsewhere
from kcportal.comparisons.guards import actors_of
from kcportal.comparisons.protocol_templates import TEMPLATES
from kcportal.submissions.drafts import work_on
from kcportal.submissions.grid.pages import pages_of
from kcportal.submissions.results import signed_results
from tests.support.browser import sign_in
from tests.support.cast import person
from tests.support.forms import open_form
from tests.support.people import NEWCOMER, mails_to

MOST_TO_SET_UP, MOST_TO_SIGN = 15, 10
LABORATORIES = """\
PILOT; Pilot Laboratory; Country P; EURAMET; 1 High Street, Town P
ALPHA; Laboratory Alpha; Country A; APMP; 2 Low Road, Town A; alpha@example.org
BETA; Laboratory Beta; Country B; SIM; 3 Long Lane, Town B; beta@example.org
"""


class Newcomer:
    """Counts each click. It presses only what the page shows, and opens no address but a mailed link."""

    def __init__(self, page):
        self.page, self.clicks = page, 0

    def press(self, name):
        button, link = (self.page.get_by_role(role, name=name, exact=True) for role in ("button", "link"))
        with self.page.expect_navigation():
            button.or_(link).click()
        assert not self.page.locator(".error-summary").all_inner_texts()
        self.clicks += 1

    def choose(self, name):
        radio, box = (self.page.get_by_role(role, name=re.compile(f"^{name}")) for role in ("radio", "checkbox"))
        radio.or_(box).click()
        self.clicks += 1

    def type(self, label, text):
        self.page.get_by_role("textbox", name=re.compile(f"^{label}")).fill(text)

    def follow_mail(self, name, subject):
        mail = next(mail for mail in mails_to(name) if subject in mail.subject)
        self.page.goto(re.search(r"http\S+", mail.body)[0])
        self.clicks += 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("template", "pattern"),
    [
        ("Gauge blocks", "Star Each"),  # the longest way from a template: its analysis is for a ring, and must change
        ("Spectral regular transmittance", "Ring"),  # the most results, and the only one with several tables
        (None, None),  # a blank protocol, and the ring that is offered
    ],
)
def test_both_ways_in_a_browser(page, template, pattern):
    user = person("coordinator", can_create_comparisons=True)
    sign_in(page, user)
    page.goto("/")
    coordinator = Newcomer(page)
    set_up(coordinator, template, pattern)
    assert coordinator.clicks <= MOST_TO_SET_UP
    [actor] = actors_of(user).values()
    assert actor.comparison.ballots.get().is_open

    page.context.clear_cookies()
    participant = Newcomer(page)
    participant.follow_mail("alpha", "your invitation")
    participant.type("Your name", NEWCOMER["name"])
    page.get_by_label("Password", exact=True).fill(NEWCOMER["password"])
    page.get_by_label("Repeat the password").fill(NEWCOMER["password"])
    participant.press("Accept the invitation")
    participant.press("We agree")
    dispatch(actor)
    participant.follow_mail("alpha", "on its way")
    participant.choose("Yes")
    participant.press("Sign and confirm receipt")
    participant.type("Measuring technique", "By comparison with our own standard.")
    participant.press("Save and continue")
    enter_values(participant)
    participant.press("Sign the results")
    assert actor.comparison.revisions.get().visit.laboratory.acronym == "ALPHA"
    assert len(signed_results(actor.comparison)) == len(list(actor.comparison.protocol.measurands()))
    # One is left for the mail about the ballot, which is needed by whoever accepts before it is opened.
    assert participant.clicks <= MOST_TO_SIGN - 1


def set_up(coordinator, template, pattern):
    coordinator.press("New comparison")
    coordinator.type("Identifier", "DEMO-K1")
    if template:
        coordinator.choose(template)
    coordinator.press("Create the comparison")
    if not template:
        write_protocol(coordinator)
    coordinator.press("Add the laboratories")
    coordinator.type("The list", LABORATORIES)
    coordinator.choose("I work at the pilot laboratory")
    coordinator.press("Add the laboratories")
    coordinator.press("Continue")  # past the links, which a site with a mail server does not show
    if pattern:
        coordinator.choose(pattern)
    coordinator.press("Plan the routes")
    if pattern == "Star Each":
        coordinator.press(re.compile("differences from the pilot"))
        coordinator.choose("As differences from the pilot")
        coordinator.press("Save and finish")
    coordinator.press("Ask for agreement")
    coordinator.press("Open the ballot")


def write_protocol(coordinator):
    coordinator.type("Quantity", "kinematic viscosity")
    coordinator.type("Unit", "mm²/s")
    coordinator.press("Save and continue")
    coordinator.type("Name, row 1", "Oil")
    coordinator.press("Save and continue")
    coordinator.choose("All have the same points")
    coordinator.type("Points", "20 °C\n40 °C")
    coordinator.press("Save and continue")
    coordinator.press("Save and continue")
    coordinator.press("Save and finish")


def enter_values(participant):
    """Every value and uncertainty is typed."""
    page = participant.page
    expect(page.locator("#grid[data-ready]")).to_be_visible()
    for cell in page.locator(".sheet input[name$='.value'], .sheet input[name$='.total']").all():
        cell.fill("0.5")
    participant.press("Next: Check and sign")


def dispatch(coordinator):
    """What the others do meanwhile, until a set is on its way to ALPHA. Returns that visit."""
    record_protocol_agreed_elsewhere(coordinator, comment="By e-mail.")
    start_measuring(coordinator)
    comparison, today = coordinator.comparison, timezone.localdate()
    visit = comparison.visits.filter(laboratory__acronym="ALPHA").earliest("step")
    if comparison.one_way:
        edit_serials(coordinator, serials={each: f"S{n}" for n, each in enumerate(comparison.artefacts.all())})
        send_samples(coordinator, visits=unsent(comparison), sent_on=today)
    else:
        record_departure(coordinator, visit=visit.set.visits.get(step=1), departed_on=today, signature="Signer")
    return comparison.visits.get(pk=visit.pk)


@pytest.mark.parametrize(
    "pattern", [None, pytest.param("ring", marks=pytest.mark.slow), pytest.param("star", marks=pytest.mark.slow)]
)
@pytest.mark.parametrize("template", TEMPLATES)
def test_every_template_takes_the_same_way(client, db, template, pattern):
    """Each page is sent as it comes, with no more answers than the browser gave."""

    def send(address, **answers):
        return client.post(address, open_form(client, address) | answers)

    user = person("coordinator", can_create_comparisons=True)
    client.force_login(user)
    send("/new/", identifier="K1", start=template)
    links = send("/c/k1/laboratories/paste/", table=LABORATORIES, works_at_pilot="on")
    assert send(links.context["then"], **({"pattern": pattern} if pattern else {})).url == "/c/k1/schedule/"
    [actor] = actors_of(user).values()
    if pattern == "star" and needs(actor.comparison, actor.comparison.protocol):
        send("/c/k1/protocol/edit/method/", difference="absolute")
    assert send("/c/k1/protocol/propose/").status_code == 302

    [actor] = actors_of(user).values()
    work = work_on(actor, dispatch(actor))
    assert len(pages_of(work.layout, work.content)) == 1
