"""What people do to their own accounts."""

import secrets
from datetime import timedelta

from allauth.account.models import EmailAddress
from allauth.socialaccount.models import SocialAccount
from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone

from kcportal.accounts.links import change_email_path
from kcportal.accounts.models import AccountEvent, Token, User, digest, normal_email
from kcportal.jobs.mail import send_mail

TOKEN_PREFIX = "kcp_"  # Lets a person, or a scanner for leaked secrets, recognise one.
TOKEN_DAYS = 365


def record(actor: User, person: User | str, text: str) -> None:
    """Write a line of the accounts' history. `person` is an address where there is no account yet."""
    who = f"{actor.name} ({actor.email})" if actor.name else actor.email
    if isinstance(person, User):
        AccountEvent.objects.create(who=who, whom=person.email, person=person, text=text)
    else:
        AccountEvent.objects.create(who=who, whom=person, text=text)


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
def ask_for_new_email(*, user: User, email: str) -> None:
    """Mail a link to the new address. Only that mailbox learns whether the address has an account already."""
    email = normal_email(email)
    if email == user.email:
        raise ValidationError({"email": "This is your address already. Enter the new one."})
    is_taken = User.objects.filter(email=email).exists()
    link = "" if is_taken else settings.SITE_URL + change_email_path(user, email)
    context = {"user": user, "link": link, "site_url": settings.SITE_URL + reverse("portal:home")}
    body = render_to_string("accounts/mail/new_email.txt", context)
    send_mail(to=email, subject="Confirm your new address for KC Portal", body=body)


def set_email(*, user: User, email: str) -> None:
    """A step of `change_email` in `comparisons`. The old address is told, in case someone else has done this."""
    old = user.email
    record(user, user, f"Changed their own address to {email}.")
    user.email = email
    try:
        with transaction.atomic():
            user.save(update_fields=["email"])
    except IntegrityError:
        user.email = old
        raise ValidationError(f"{email} has an account of its own, and two accounts cannot be joined.") from None
    # django-allauth keeps a copy of the address, with which one could still sign in or reset the password.
    EmailAddress.objects.filter(user=user).delete()
    # They may have left the institute. If not, its next sign-in finds the account by the new address.
    SocialAccount.objects.filter(user=user).delete()
    body = (
        f"Your account at {settings.SITE_URL}{reverse('portal:home')} now has the address {email}.\n\n"
        "If you did not change it, tell the site's administrator at once.\n"
    )
    send_mail(to=old, subject="Your KC Portal account has a new address", body=body)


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


def create_token(*, user: User, name: str, days: int = TOKEN_DAYS) -> str:
    """The new token itself, which cannot be read again later."""
    secret = TOKEN_PREFIX + secrets.token_urlsafe(32)
    user.tokens.create(name=name, digest=digest(secret), expires_at=timezone.now() + timedelta(days=days))
    return secret


def revoke_token(*, token: Token) -> None:
    token.delete()
