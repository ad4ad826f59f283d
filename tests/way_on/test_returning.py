"""People who leave and come back, or change their address."""

from importlib import import_module

from allauth.account.models import EmailAddress
from allauth.socialaccount.models import SocialAccount
from django.apps import apps
from django.test import Client
from pytest_django.asserts import assertContains

from kcportal.comparisons.actions.accounts import deactivate
from kcportal.comparisons.actions.invitations import invite
from kcportal.comparisons.actions.members import add_member
from kcportal.comparisons.models import Member, Role
from kcportal.reports import pages
from tests.accounts.helpers import link_in, try_sign_in, who
from tests.support.accounts import PASSWORD
from tests.support.api import Api
from tests.support.cast import make_cast, person
from tests.support.people import be, errors, link_sent_to, mails_to
from tests.support.reports import generate
from tests.support.results import sign


def remove(client, cast, name):
    member = cast.comparison.members.get(user=person(name))
    be(client, cast.coordinator).post(cast.url(f"laboratories/members/{member.pk}/remove/"))


def invite_back(client, cast, name, role, acronym=None):
    invite(cast.coordinator, email=person(name).email, role=role, laboratory=acronym and cast.lab(acronym))
    client.force_login(person(name))
    assert client.post(link_sent_to(name)).status_code == 302


def test_a_former_coordinator_brings_what_they_saw_to_their_laboratory(ring, client):
    add_member(ring.operator, user=person("former"), role=Role.COORDINATOR)
    remove(client, ring, "former")
    invite_back(client, ring, "former", Role.REVIEWER)
    remove(client, ring, "former")
    invite_back(client, ring, "former", Role.PARTICIPANT, "BETA")

    sign(ring, 3, {("a", "p1"): ("0.92020", "0.00043")}, reason="A typing error.")

    printed = pages.page(generate(ring), "results")
    assert "could see the results of others" in printed
    assert "0.919" in printed


def test_one_who_left_before_any_signature_saw_nothing(cast, client):
    add_member(cast.operator, user=person("former"), role=Role.COORDINATOR)
    remove(client, cast, "former")
    sign(cast, 1)
    invite_back(client, cast, "former", Role.PARTICIPANT, "BETA")
    assert not cast.lab("BETA").could_see_others


def test_the_upgrade_finds_former_coordinators_in_the_history(ring, client):
    add_member(ring.operator, user=person("former"), role=Role.COORDINATOR)
    for name in ("former", "reviewer"):
        remove(client, ring, name)
    Member.objects.update(could_see_others=False)

    migration = import_module("kcportal.comparisons.migrations.0002_passed_over_and_returning_members")
    migration.note_former_coordinators(apps, None)

    assert Member.objects.get(could_see_others=True).user == person("former")


def test_a_coordinator_who_is_reactivated_sees_what_was_signed_meanwhile(cast, client, administrator):
    add_member(cast.operator, user=person("rival"), role=Role.COORDINATOR)
    deactivate(actor=administrator, person=person("rival"))
    sign(cast, 1)
    assert not cast.lab("BETA").could_see_others

    client.force_login(administrator)
    client.post(f"/people/{person('rival').pk}/reactivate/")

    assert cast.lab("BETA").could_see_others


def test_an_old_token_stays_shut_out_of_the_comparison_that_removed_its_owner(cast, client):
    other, old = make_cast(identifier="OTHER"), Api(cast.rival)
    remove(client, cast, "rival")
    invite_back(client, cast, "rival", Role.PARTICIPANT, "BETA")

    assert "Make a new one" in str(old.get("visits/", 403))
    assert [each["identifier"] for each in old.items("/api/v1/comparisons/")] == ["OTHER"]
    assert old.get(f"/api/v1/comparisons/{other.comparison.slug}/")["my_lab"] == "BETA"
    assert Api(cast.rival).items("visits/")


def ask_for(client, user, email):
    user.set_password(PASSWORD)
    user.save()
    try_sign_in(client, user.email)
    client.post("/account/confirm/", {"password": PASSWORD})
    return client.post("/account/e-mail/", {"email": email})


def test_a_person_moves_to_a_new_address_with_their_roles_and_invitations(cast, client):
    user = cast.rival.user
    EmailAddress.objects.create(user=user, email=user.email, primary=True)
    SocialAccount.objects.create(user=user, provider="institute", uid="1")
    invitation = invite(cast.coordinator, email=user.email, role=Role.REVIEWER).invitation
    ask_for(client, user, "Moved@example.org")
    link = link_in(mails_to("moved")[0])
    assert be(Client(), cast.participant).post(link).status_code == 404
    assertContains(client.get(link), "moved@example.org")
    assert who(client) == "rival@example.org"

    client.post(link)

    assert client.post(link).status_code == 404
    assertContains(client.get(cast.url("history/")), "from rival@example.org to moved@example.org")
    assert "now has the address moved@example.org" in mails_to("rival")[-1].body
    assert not SocialAccount.objects.exists()
    invitation.refresh_from_db()
    assert invitation.email == "moved@example.org"
    for email, expected in (("rival@example.org", None), ("moved@example.org", "moved@example.org")):
        client.logout()
        try_sign_in(client, email)
        assert who(client) == expected


def test_a_new_address_needs_the_password_and_must_be_free(cast, client):
    user = cast.rival.user
    user.set_unusable_password()
    user.save()
    client.force_login(user)
    assertContains(client.get("/account/e-mail/", follow=True), "Set a password first.")
    client.logout()
    assert "has an account of its own" not in ask_for(client, user, "pilot@example.org").text
    assert "/account/e-mail/" not in mails_to("pilot")[-1].body
    assert "already" in errors(client.post("/account/e-mail/", {"email": user.email}))[0]

    client.post("/account/e-mail/", {"email": "moved@example.org"})
    person("moved")
    assert "cannot be joined" in errors(client.post(link_in(mails_to("moved")[0])))[0]

    client.logout()
    client.force_login(user)
    assert client.get("/account/e-mail/").url.startswith("/account/confirm/")
