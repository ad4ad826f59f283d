import time

import pytest
from django.core.exceptions import ValidationError
from pytest_django.asserts import assertContains

from kcportal.accounts.actions import create_user, set_first_password
from kcportal.accounts.administration import create_first_administrator, deactivate, reactivate
from kcportal.accounts.links import first_start_path, set_password_path
from kcportal.accounts.models import User
from tests.accounts.helpers import NEW_ACCOUNT, NEW_PASSWORD, who


@pytest.fixture
def newcomer(db):
    return create_user(email="Newcomer@example.org")


def assert_dead(response):
    assertContains(response, "This link no longer works", status_code=404)


def test_a_link_sets_the_first_password_once(client, newcomer):
    link = set_password_path(newcomer)
    assertContains(client.get(link), "You will sign in as newcomer@example.org.")

    client.post(link, NEW_ACCOUNT)

    assert who(client) == "newcomer@example.org"
    assert_dead(client.post(link, NEW_ACCOUNT | {"name": "Thief"}))
    newcomer.refresh_from_db()
    assert (newcomer.name, newcomer.check_password(NEW_PASSWORD)) == ("Newcomer", True)


def test_an_account_with_a_password_gets_no_link_and_no_first_password(user):
    assert set_password_path(user) is None
    with pytest.raises(ValidationError, match="already has a password"):
        set_first_password(user=user, name="Thief", password=NEW_PASSWORD)


def test_deactivation_ends_a_link_for_good(client, newcomer, administrator):
    link = set_password_path(newcomer)
    deactivate(actor=administrator, person=newcomer)
    reactivate(actor=administrator, person=newcomer)

    assert_dead(client.get(link))


def test_links_expire(client, newcomer, monkeypatch):
    links = [set_password_path(newcomer), first_start_path()]
    later = time.time() + 15 * 24 * 3600
    monkeypatch.setattr(time, "time", lambda: later)

    for link in links:
        assert_dead(client.get(link))


def test_a_set_password_link_makes_no_administrator(client, newcomer):
    assert_dead(client.get(set_password_path(newcomer).replace("welcome", "first-start")))


@pytest.mark.parametrize(
    ("answers", "error"),
    [
        ({"password": "short"}, "at least 10 characters"),
        ({"password_again": "something else"}, "The two passwords differ."),
        ({"name": " "}, "Enter your name."),
    ],
)
def test_a_mistake_leaves_the_link_working(client, newcomer, answers, error):
    link = set_password_path(newcomer)

    assertContains(client.post(link, NEW_ACCOUNT | answers), error)
    assert client.post(link, NEW_ACCOUNT).status_code == 302


def test_the_first_start_makes_one_administrator(client, db):
    link = first_start_path()

    client.post(link, NEW_ACCOUNT | {"email": "it@example.org"})

    assert who(client) == "it@example.org"
    assert first_start_path() is None
    assert_dead(client.post(link, NEW_ACCOUNT | {"email": "second@example.org"}))
    with pytest.raises(ValidationError, match="already has an administrator"):
        create_first_administrator(email="second@example.org", name="Second", password=NEW_PASSWORD)
    assert list(User.objects.values_list("is_administrator", "can_create_comparisons")) == [(True, True)]


def test_an_existing_account_becomes_the_administrator_only_by_signing_in(client, user):
    link = first_start_path()
    assertContains(client.post(link, NEW_ACCOUNT | {"email": user.email.upper()}), "already has an account")

    client.force_login(user)

    assertContains(client.post(link, follow=True), "Invite a coordinator")
