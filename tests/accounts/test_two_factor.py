import pytest
from django.core.exceptions import ImproperlyConfigured
from pytest_django.asserts import assertContains, assertRedirects

from kcportal.settings import environment
from tests.accounts.helpers import add_second_factor, code_of, try_sign_in, who
from tests.support.accounts import PASSWORD


def set_up(client):
    client.post("/account/confirm/", {"password": PASSWORD})
    secret = client.get("/account/two-factor/on/").context["form"].secret
    return client.post("/account/two-factor/on/", {"code": code_of(secret)}, follow=True)


def test_the_password_alone_does_not_sign_in(client, user):
    secret = add_second_factor(user)

    assertRedirects(try_sign_in(client, user.email), "/account/sign-in/code/")
    assertContains(client.post("/account/sign-in/code/", {"code": "12345"}), "This code is not correct.")
    assert who(client) is None

    client.post("/account/sign-in/code/", {"code": code_of(secret)})
    assert who(client) == user.email


def test_a_recovery_code_works_once(client, user):
    try_sign_in(client, user.email)
    page = set_up(client)
    code = page.context["unused_codes"][0]
    assertContains(page, code)

    for expected in (user.email, None):
        client.logout()
        try_sign_in(client, user.email)
        client.post("/account/sign-in/code/", {"code": code})
        assert who(client) == expected


def test_new_recovery_codes_replace_the_old(client, user):
    try_sign_in(client, user.email)
    old = set_up(client).context["unused_codes"]
    assertContains(client.get("/account/two-factor/recovery-codes/new/"), "will stop working")

    new = client.post("/account/two-factor/recovery-codes/new/", follow=True).context["unused_codes"]

    assert len(set(new) - set(old)) == 10


def test_turning_it_off_needs_a_fresh_proof(client, user):
    add_second_factor(user)
    client.force_login(user)
    assertContains(client.get("/account/two-factor/off/", follow=True), "Confirm that it is you")
    assertContains(client.get("/account/confirm/code/"), "authenticator app")
    client.post("/account/confirm/", {"password": PASSWORD})
    assertContains(client.get("/account/two-factor/off/"), "Your password alone")

    assertContains(client.post("/account/two-factor/off/", follow=True), "Two-factor sign-in is off.")


def test_a_site_can_require_it(client, user, settings):
    settings.TWO_FACTOR_REQUIRED = True
    try_sign_in(client, user.email)
    assert client.post("/account/tokens/", {"name": "Script"}).url == "/account/two-factor/on/"
    assert not user.tokens.exists()

    set_up(client)

    assertContains(client.post("/account/two-factor/off/"), "This site requires two-factor sign-in.")
    assert client.get("/account/tokens/").status_code == 200


def test_a_misspelt_requirement_is_not_taken_for_none(monkeypatch):
    monkeypatch.setenv("KCPORTAL_TWO_FACTOR", "yes")

    with pytest.raises(ImproperlyConfigured, match="must be optional or required, not 'yes'"):
        environment.one_of("KCPORTAL_TWO_FACTOR", "optional", "required")
