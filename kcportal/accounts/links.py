"""Links that let a person in for the first time, or prove a new address.

Each expires, and using it ends the state in which it works.
"""

from datetime import timedelta

from django.core import signing
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from kcportal.accounts.models import SiteInvitation, User, digest

LINK_LIFE = timedelta(days=14)
FIRST_START_LIFE = timedelta(days=1)  # Every start prints a new link.
NEW_EMAIL_LIFE = timedelta(days=1)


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


def change_email_path(user: User, email: str) -> str:
    """Where this person confirms that the address is theirs."""
    return reverse("portal:confirm_email", args=[signing.dumps(email, salt=_email_salt(user))])


def new_email_in(key: str, user: User) -> str | None:
    """The address that this key proves for this person; None if it is another's, forged, used or expired."""
    try:
        return str(signing.loads(key, salt=_email_salt(user), max_age=NEW_EMAIL_LIFE))
    except signing.BadSignature:
        return None


def _email_salt(user: User) -> str:
    """A new address or password, or a deactivation, ends the link."""
    return f"change e-mail {user.pk} {user.email} {user.get_session_auth_hash()}"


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


def open_invitations() -> QuerySet[SiteInvitation]:
    """An invitation lapses when its sender stops being an administrator."""
    return SiteInvitation.objects.filter(
        expires_at__gt=timezone.now(), invited_by__is_active=True, invited_by__is_administrator=True
    )


def open_invitation(key: str) -> SiteInvitation | None:
    return open_invitations().filter(digest=digest(key)).first()


def _has_administrator() -> bool:
    return User.objects.filter(is_administrator=True).exists()
