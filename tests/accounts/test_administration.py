import pytest
from django.test import Client
from django.utils import timezone
from pytest_django.asserts import assertContains, assertNotContains

from kcportal.accounts import two_factor
from kcportal.accounts.actions import create_token, create_user
from kcportal.accounts.administration import invite
from kcportal.accounts.models import Rights, SiteInvitation, User
from tests.accounts.helpers import NEW_ACCOUNT, add_second_factor, link_in, try_sign_in, who


@pytest.fixture
def console(administrator):
    client = Client()
    client.force_login(administrator)
    return client


@pytest.fixture
def link(administrator, settings):
    return invite(actor=administrator, email="newcomer@example.org").removeprefix(settings.SITE_URL)


@pytest.mark.parametrize(
    "address",
    ["", "invite/", "invitations/1/withdraw/", "1/", "1/deactivate/", "1/reactivate/", "1/reset-two-factor/"],
)
def test_only_an_administrator_manages_accounts(client, user, address):
    client.force_login(user)

    assert client.post(f"/people/{address}", {"rights": "administrator"}).status_code == 403


def test_people_can_be_searched(console, user):
    assertContains(console.get("/people/?search=lab+a"), user.email)
    assertContains(console.get("/people/?search=lab+z"), "Nobody matches")


def test_deactivation_ends_sessions_and_tokens_for_good(console, client, user):
    create_token(user=user, name="Script")
    idle = Client()
    idle.force_login(user)

    assertContains(console.post(f"/people/{user.pk}/deactivate/", follow=True), "Reactivate")
    assertContains(try_sign_in(client, user.email, follow=True), "Your account is deactivated")
    console.post(f"/people/{user.pk}/reactivate/")

    assert who(idle) is None
    assert not user.tokens.exists()
    try_sign_in(client, user.email)
    assert who(client) == user.email


@pytest.mark.parametrize(("rights", "messages"), [("member", 0), ("creator", 1), ("administrator", 1)])
def test_a_change_of_rights_is_told(console, user, rights, messages, run_jobs, mailoutbox):
    console.post(f"/people/{user.pk}/", {"rights": rights})
    run_jobs()

    user.refresh_from_db()
    assert (user.rights, user.can_create_comparisons) == (rights, rights != "member")
    assert [message.to for message in mailoutbox] == [[user.email]] * messages


@pytest.mark.parametrize("action", ["", "deactivate/", "reset-two-factor/"])
def test_an_administrator_cannot_change_their_own_account(console, administrator, action):
    secret = add_second_factor(administrator)

    console.post(f"/people/{administrator.pk}/{action}", {"rights": "member"})

    administrator.refresh_from_db()
    assert (administrator.rights, administrator.is_active) == (Rights.ADMINISTRATOR, True)
    assert two_factor.decrypt(administrator.authenticator_set.get().data["secret"]) == secret


def test_a_lost_second_factor_is_reset_and_its_owner_told(console, client, user, run_jobs, mailoutbox):
    add_second_factor(user)
    assertContains(console.get(f"/people/{user.pk}/"), "Reset two-factor")

    console.post(f"/people/{user.pk}/reset-two-factor/")
    run_jobs()

    assert "turned off your two-factor sign-in" in mailoutbox[0].body
    try_sign_in(client, user.email)
    assert who(client) == user.email


def test_an_invitation_by_mail_makes_an_account_once(console, client, settings, run_jobs, mailoutbox):
    settings.MAIL_SERVER_SET = True
    page = console.post("/people/invite/", {"email": "Newcomer@example.org"}, follow=True)
    run_jobs()
    link = link_in(mailoutbox[0])
    assertContains(page, "The invitation is on its way.")
    assertNotContains(page, link)

    client.post(link, NEW_ACCOUNT)

    assert User.objects.get(email=who(client)).rights == Rights.CREATOR
    assert client.get(link).status_code == 404


def test_without_mail_the_link_is_shown_and_replaces_the_earlier_one(console, client, link):
    page = console.post("/people/invite/", {"email": "newcomer@example.org"})

    assertContains(client.get(page.context["link"]), "Create your account")
    assert client.get(link).status_code == 404


def test_an_invitation_never_opens_an_existing_account(console, client, link):
    owner = create_user(email="newcomer@example.org")

    assertContains(console.post("/people/invite/", {"email": owner.email}), "already has an account")
    assertContains(client.post(link, NEW_ACCOUNT), "already has an account")

    owner.refresh_from_db()
    assert (owner.has_password, who(client)) == (False, None)


def test_an_invitation_can_be_withdrawn(console, client, link):
    console.post(f"/people/invitations/{SiteInvitation.objects.get().pk}/withdraw/")

    assert client.get(link).status_code == 404


def test_an_invitation_expires(client, link):
    SiteInvitation.objects.update(expires_at=timezone.now())

    assert client.get(link).status_code == 404


def test_an_invitation_lapses_with_its_senders_office(client, link):
    User.objects.update(is_administrator=False)

    assert client.get(link).status_code == 404
