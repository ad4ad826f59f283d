"""What people do to their own accounts."""

import secrets

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from kcportal.accounts.models import Token, User, digest, normal_email

TOKEN_PREFIX = "kcp_"  # Lets a person, or a scanner for leaked secrets, recognise one.


def create_user(
    *, email: str, name: str = "", password: str | None = None, can_create_comparisons: bool = False
) -> User:
    """A new account, never an existing one. Without a password, it cannot sign in until one is set."""
    user = User(email=normal_email(email), name=name, can_create_comparisons=can_create_comparisons)
    user.set_password(password)
    user.clean_fields()
    try:
        with transaction.atomic():
            user.save()
    except IntegrityError:
        raise ValidationError({"email": f"{user.email} already has an account. Sign in with it."}) from None
    return user


def rename(*, user: User, name: str) -> None:
    user.name = name
    user.save(update_fields=["name"])


@transaction.atomic
def set_first_password(*, user: User, name: str, password: str) -> User:
    """Only once, so that whoever finds the link later cannot take the account over."""
    user = User.objects.select_for_update().get(pk=user.pk)
    if user.has_password:
        raise ValidationError("This account already has a password. Sign in with it.")
    user.name = name
    user.set_password(password)
    user.save(update_fields=["name", "password"])
    return user


def create_token(*, user: User, name: str) -> str:
    """The new token itself, which cannot be read again later."""
    secret = TOKEN_PREFIX + secrets.token_urlsafe(32)
    user.tokens.create(name=name, digest=digest(secret))
    return secret


def revoke_token(*, token: Token) -> None:
    token.delete()
