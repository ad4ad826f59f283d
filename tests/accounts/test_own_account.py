import pytest
from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied, ValidationError
from pytest_django.asserts import assertContains, assertNotContains
from rest_framework.exceptions import AuthenticationFailed

from kcportal.accounts.actions import create_token, create_user
from kcportal.accounts.authentication import BearerAuthentication
from kcportal.accounts.models import Token, User
from kcportal.accounts.sessions import signed_in


@pytest.fixture
def bearer(rf):
    return lambda secret: BearerAuthentication().authenticate(
        rf.get("/", headers={"Authorization": f"Bearer {secret}"})
    )


def test_an_address_has_one_account_in_any_case(user):
    with pytest.raises(ValidationError, match="already has an account"):
        create_user(email="USER@example.org")
    assert User.objects.get_by_natural_key("USER@example.org") == user


def test_an_account_needs_a_true_address(db):
    with pytest.raises(ValidationError, match="valid email"):
        create_user(email="user\n@example.org")


def test_a_visitor_is_not_signed_in(rf):
    request = rf.get("/")
    request.user = AnonymousUser()

    with pytest.raises(PermissionDenied):
        signed_in(request)


def test_the_profile_changes_the_name_and_nothing_else(client, user):
    client.force_login(user)

    client.post("/account/", {"name": "Pilot", "email": "other@example.org", "is_administrator": "on"})

    assert User.objects.values_list("name", "email", "is_administrator").get() == ("Pilot", user.email, False)


def test_a_token_is_shown_once_and_stored_as_a_hash(client, user, bearer):
    client.force_login(user)
    response = client.post("/account/tokens/", {"name": "Spectrophotometer"})
    secret = response.context["secret"]

    assertContains(response, secret)
    assertNotContains(client.get("/account/tokens/"), secret)
    assert secret not in str([Token.objects.values().get(), dict(client.session)])
    assert bearer(secret)[0] == user


def test_use_is_noted_but_not_on_every_request(user, bearer, django_assert_num_queries):
    secret = create_token(user=user, name="Script")
    bearer(secret)
    assert user.tokens.get().last_used_at

    with django_assert_num_queries(1):
        bearer(secret)


def test_only_its_owner_revokes_a_token(client, user, administrator, bearer):
    secret = create_token(user=user, name="Script")
    address = f"/account/tokens/{user.tokens.get().pk}/revoke/"
    client.force_login(administrator)
    assert client.post(address).status_code == 404

    client.force_login(user)
    assertContains(client.post(address, follow=True), "The token “Script” no longer works.")
    with pytest.raises(AuthenticationFailed):
        bearer(secret)
