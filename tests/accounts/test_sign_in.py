from datetime import timedelta

import pytest
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session
from django.test import Client
from pytest_django.asserts import assertContains

from kcportal.accounts.actions import create_user
from kcportal.accounts.tasks import clear_ended_sessions
from tests.accounts.helpers import NEW_PASSWORD, link_in, try_sign_in, who
from tests.support.accounts import PASSWORD

NEW_PASSWORDS = {"password1": NEW_PASSWORD, "password2": NEW_PASSWORD}


def test_sign_in_with_the_address_in_any_case_and_out_again(client, user):
    assert try_sign_in(client, " User@Example.ORG").url == "/"
    assert who(client) == user.email

    assert client.post("/account/sign-out/").url == "/account/sign-in/"
    assert who(client) is None


@pytest.mark.parametrize("email", ["user@example.org", "nobody@example.org"])
def test_a_refusal_does_not_say_who_has_an_account(client, user, email):
    assertContains(try_sign_in(client, email, "wrong"), "The e-mail address or the password is not correct.")


def test_guesses_at_one_account_are_limited_whatever_their_source(client, user):
    for n in range(5):
        try_sign_in(client, user.email, "wrong", REMOTE_ADDR=f"192.0.2.{n}", HTTP_HOST=f"localhost:{8000 + n}")

    assertContains(try_sign_in(client, user.email), "too many failed attempts")
    assert who(client) is None


def test_behind_a_proxy_a_guesser_blocks_only_their_own_address(client, user, settings):
    settings.ALLAUTH_TRUSTED_PROXY_COUNT = 1
    for n in range(10):
        try_sign_in(client, f"{n}@example.org", headers={"X-Forwarded-For": f"198.51.100.{n}, 192.0.2.1"})

    assertContains(try_sign_in(client, user.email, headers={"X-Forwarded-For": "192.0.2.1"}), "too many failed")
    try_sign_in(client, user.email, headers={"X-Forwarded-For": "192.0.2.2"})
    assert who(client) == user.email


@pytest.mark.parametrize("address", ["/account/signup/", "/account/email/"])
def test_nobody_can_sign_up_or_change_an_address(client, user, address):
    client.force_login(user)

    assert client.get(address).status_code == 404


def test_a_reset_link_comes_from_the_sites_address_and_works_once(client, user, settings, run_jobs, mailoutbox):
    settings.SITE_URL = "https://comparisons.example.org"
    assertContains(client.post("/account/reset/", {"email": user.email}, follow=True), "If that address has an account")
    run_jobs()
    assert "https://comparisons.example.org/account/reset/" in mailoutbox[0].body
    link = link_in(mailoutbox[0])

    form = client.get(link).url
    assertContains(client.get(form), "Choose a new password")
    assertContains(client.post(form, NEW_PASSWORDS, follow=True), "Your password is changed.")

    assertContains(client.get(link), "This link no longer works")
    try_sign_in(client, user.email, NEW_PASSWORD)
    assert who(client) == user.email


def test_a_stranger_gets_the_same_page_and_no_mail(client, run_jobs, mailoutbox):
    assertContains(
        client.post("/account/reset/", {"email": "nobody@example.org"}, follow=True), "If that address has an account"
    )
    run_jobs()

    assert mailoutbox == []


def test_a_new_password_ends_other_sessions_and_is_announced(client, user, run_jobs, mailoutbox):
    elsewhere = Client()
    elsewhere.force_login(user)
    client.force_login(user)

    assert client.post("/account/password/", {"oldpassword": PASSWORD, **NEW_PASSWORDS}).url == "/account/"
    run_jobs()

    assert (who(client), who(elsewhere)) == (user.email, None)
    assert "If this was not you" in mailoutbox[0].body


def test_an_account_without_a_password_can_be_given_one_by_its_owner(client, db):
    client.force_login(create_user(email="demo@example.org"))

    assertContains(client.get("/account/password/", follow=True), "Repeat the new password")


def test_ended_sessions_are_cleared(db):
    for days in (-1, 1):
        session = SessionStore()
        session.set_expiry(timedelta(days=days))
        session.save()

    clear_ended_sessions()

    assert list(Session.objects.values_list("pk", flat=True)) == [session.session_key]
