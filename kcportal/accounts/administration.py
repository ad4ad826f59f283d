"""What an administrator does. They may work at a rival laboratory, so nothing here opens another's account."""

import logging
import secrets

from allauth.mfa.models import Authenticator
from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone

from kcportal.accounts.actions import create_user, record
from kcportal.accounts.links import LINK_LIFE
from kcportal.accounts.models import Rights, SiteInvitation, User, digest, normal_email
from kcportal.jobs.mail import send_mail

logger = logging.getLogger(__name__)


def require_administrator(actor: User) -> None:
    if not (actor.is_active and actor.is_administrator):
        raise PermissionDenied("Only an administrator of this site can manage its accounts.")


@transaction.atomic
def appoint_first_administrator(*, user: User) -> User:
    if User.objects.filter(is_administrator=True).exists():
        raise ValidationError("This site already has an administrator.")
    user.is_administrator = True
    user.save(update_fields=["is_administrator", "can_create_comparisons"])
    record(user, user, "Became the site's first administrator.")
    return user


@transaction.atomic
def create_first_administrator(*, email: str, name: str, password: str) -> User:
    return appoint_first_administrator(user=create_user(email=email, name=name, password=password))


@transaction.atomic
def set_rights(*, actor: User, person: User, rights: str) -> None:
    _require_other_account(actor, person)
    if rights == person.rights:
        return
    record(actor, person, f"Changed the rights from “{person.rights.label}” to “{Rights(rights).label}”.")
    person.is_administrator = rights == Rights.ADMINISTRATOR
    person.can_create_comparisons = rights != Rights.MEMBER
    person.save(update_fields=["is_administrator", "can_create_comparisons"])
    _tell_owner(actor, person, f"changed your rights on the site to “{Rights(rights).label}”")


@transaction.atomic
def deactivate(*, actor: User, person: User) -> None:
    """End every session and token. Neither comes back when the account is reactivated.

    This and `reactivate` are steps of the actions in `comparisons/actions/accounts.py`, which tell the comparisons.
    """
    _require_other_account(actor, person)
    person.is_active = False
    person.session_epoch += 1
    person.save(update_fields=["is_active", "session_epoch"])
    person.tokens.all().delete()
    record(actor, person, "Deactivated the account.")
    _tell_owner(actor, person, "deactivated your account")


@transaction.atomic
def reactivate(*, actor: User, person: User) -> None:
    _require_other_account(actor, person)
    person.is_active = True
    person.save(update_fields=["is_active"])
    record(actor, person, "Reactivated the account.")
    _tell_owner(actor, person, "reactivated your account")


@transaction.atomic
def reset_second_factor(*, actor: User, person: User) -> None:
    _require_other_account(actor, person)
    Authenticator.objects.filter(user=person).delete()
    record(actor, person, "Reset the two-factor sign-in.")
    _tell_owner(actor, person, "turned off your two-factor sign-in, so that you can set it up again")


@transaction.atomic
def invite(*, actor: User, email: str) -> str:
    """Offer an account that can create comparisons, in place of any earlier offer. Returns the link."""
    require_administrator(actor)
    email = normal_email(email)
    if User.objects.filter(email=email).exists():
        raise ValidationError({"email": f"{email} already has an account. Change its rights in the list of people."})
    key = secrets.token_urlsafe(32)
    offer = {"invited_by": actor, "digest": digest(key), "expires_at": timezone.now() + LINK_LIFE}
    invitation, _ = SiteInvitation.objects.update_or_create(email=email, defaults=offer)
    link = settings.SITE_URL + reverse("accounts:join", args=[key])
    body = render_to_string("accounts/mail/invitation.txt", {"invitation": invitation, "link": link})
    send_mail(to=email, subject="Your invitation to KC Portal", body=body, reply_to=[actor.email])
    record(actor, email, "Invited them to an account that can create comparisons.")
    return link


@transaction.atomic
def withdraw_invitation(*, actor: User, invitation: SiteInvitation) -> None:
    require_administrator(actor)
    record(actor, invitation.email, "Withdrew the invitation.")
    invitation.delete()


@transaction.atomic
def accept_invitation(*, invitation: SiteInvitation, name: str, password: str | None) -> User:
    user = create_user(email=invitation.email, name=name, password=password, can_create_comparisons=True)
    record(user, user, f"Accepted the invitation of {invitation.invited_by.email}.")
    invitation.delete()
    return user


def _require_other_account(actor: User, person: User) -> None:
    require_administrator(actor)
    if actor == person:
        raise ValidationError("Ask another administrator to change your own account, so that the site always has one.")


def _tell_owner(actor: User, person: User, change: str) -> None:
    """The owner hears of every change, so that an administrator can do nothing to an account unnoticed."""
    logger.info("Administrator %s to account %s: %s.", actor.pk, person.pk, change)
    context = {"actor": actor, "change": change, "site_url": settings.SITE_URL + settings.SITE_PATH.rstrip("/")}
    body = render_to_string("accounts/mail/changed.txt", context)
    send_mail(to=person.email, subject="Your KC Portal account has changed", body=body, reply_to=[actor.email])
