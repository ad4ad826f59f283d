"""Links that let a person in for the first time. Each expires, and using it ends the state in which it works."""

from datetime import timedelta

from django.core import signing
from django.urls import reverse
from django.utils import timezone

from kcportal.accounts.models import SiteInvitation, User, digest

LINK_LIFE = timedelta(days=14)
FIRST_START_LIFE = timedelta(days=1)  # Every start prints a new link.


def set_password_path(user: User) -> str | None:
    """Where the person sets their first password; None if they have one.

    Whoever holds this link gets the account, so it is for the server's operator and never for a page.
    """
    if user.has_password:
        return None
    # Deactivating an account raises its epoch, and so ends the link for good.
    key = signing.dumps([user.pk, user.session_epoch], salt="set password")
    return reverse("accounts:set_password", args=[key])


def user_without_password(key: str) -> User | None:
    """The person whose link holds this key; None if it is forged, has expired or has been used."""
    try:
        pk, epoch = signing.loads(key, salt="set password", max_age=LINK_LIFE)
    except signing.BadSignature:
        return None
    user = User.objects.filter(pk=pk, session_epoch=epoch, is_active=True).first()
    if user is None or user.has_password:
        return None
    return user


def first_start_path() -> str | None:
    """Where the site's first administrator is made; None once there is one."""
    if _has_administrator():
        return None
    return reverse("accounts:first_start", args=[signing.dumps(True, salt="first start")])


def opens_first_start(key: str) -> bool:
    """Whether this key, from a link of `first_start_path`, may still make an administrator."""
    try:
        signing.loads(key, salt="first start", max_age=FIRST_START_LIFE)
    except signing.BadSignature:
        return False
    return not _has_administrator()


def open_invitation(key: str) -> SiteInvitation | None:
    """An invitation lapses when its sender stops being an administrator."""
    return SiteInvitation.objects.filter(
        digest=digest(key), expires_at__gt=timezone.now(), invited_by__is_active=True, invited_by__is_administrator=True
    ).first()


def _has_administrator() -> bool:
    return User.objects.filter(is_administrator=True).exists()
