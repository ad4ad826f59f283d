"""A page says whom an e-mail reaches, in every state of the laboratories and of the mail."""

import pytest

from kcportal.circulation.actions.routes import plan_routes
from kcportal.comparisons import notify
from kcportal.comparisons.actions.invitations import invite
from kcportal.comparisons.actions.laboratories import add_laboratory
from kcportal.comparisons.actions.protocol import record_protocol_agreed_elsewhere
from kcportal.comparisons.reach import NO_SERVER, email_to_laboratories, email_to_members
from kcportal.jobs.models import Mail
from tests.support.circulation import START


@pytest.fixture(autouse=True)
def _mail_server(settings):
    settings.MAIL_SERVER_SET = True


def test_a_laboratory_whose_invitation_is_pending_is_not_said_to_be_told(planning, client):
    assert email_to_laboratories(planning.comparison) == "An e-mail goes to every laboratory."
    coordinator = planning.coordinator
    gamma = add_laboratory(coordinator, acronym="GAMMA")
    invite(coordinator, email="gamma@example.org", role=gamma.role, laboratory=gamma)
    plan_routes(coordinator, pattern="ring", start_on=START)
    record_protocol_agreed_elsewhere(coordinator, comment="At the meeting.")
    client.force_login(coordinator.user)
    page = client.post(planning.url("schedule/start/"), follow=True).text
    assert "An e-mail goes to PILOT, ALPHA, BETA. Nobody from GAMMA has joined yet." in page
    assert "e-mail" not in email_to_laboratories(planning.comparison, [gamma])


def test_many_laboratories_are_counted(planning):
    for number in range(6):
        add_laboratory(planning.coordinator, acronym=f"LAB{number}")
    assert "Nobody from 6 laboratories has joined yet" in email_to_laboratories(planning.comparison)


def test_without_a_mail_server_no_e_mail_is_promised(planning, settings):
    settings.MAIL_SERVER_SET = False
    assert email_to_laboratories(planning.comparison) == NO_SERVER
    assert email_to_members(planning.comparison, "the coordinator", notify.coordinators) == NO_SERVER


def test_mail_that_is_held_up_counts_for_its_address_or_for_the_whole_site(planning):
    def to(acronym):
        return email_to_laboratories(planning.comparison, [planning.lab(acronym)])

    Mail.objects.create(to=planning.participant.user.email, subject="s", body="b", problem="Mailbox full")
    assert to("ALPHA") == "The e-mail to ALPHA may not arrive, because earlier mail is held up."
    assert to("BETA") == "An e-mail goes to BETA."
    Mail.objects.filter(problem="Mailbox full").update(site_at_fault=True)
    assert "may not arrive" in to("BETA")


def test_a_role_that_nobody_holds_gets_no_e_mail(planning):
    assert email_to_members(planning.comparison, "the reviewers", lambda member: False).startswith("No e-mail goes")
