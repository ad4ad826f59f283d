"""Accounts, their API tokens, invitations to the site, and their history. Roles are in `comparisons`."""

import hashlib
from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone
from django.utils.crypto import salted_hmac


def normal_email(email: str) -> str:
    """The form in which an address is stored and compared."""
    return email.strip().lower()


def digest(secret: str) -> str:
    """What is stored of a token or a link. They are long and random, so a fast hash without salt is enough."""
    return hashlib.sha256(secret.encode()).hexdigest()


class Rights(models.TextChoices):
    MEMBER = "member", "Member"
    CREATOR = "creator", "Can create comparisons"
    ADMINISTRATOR = "administrator", "Administrator"


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email=normal_email(username or ""))


class User(AbstractBaseUser):
    """A person. What they may do in a comparison follows from their roles there, never from these flags."""

    email = models.EmailField("e-mail address", unique=True)
    name = models.CharField(max_length=150, blank=True)
    is_active = models.BooleanField(default=True)
    is_administrator = models.BooleanField(default=False)
    can_create_comparisons = models.BooleanField(default=False)
    joined_at = models.DateTimeField(default=timezone.now)
    # Part of every session's hash, so that raising it ends them all.
    session_epoch = models.PositiveIntegerField(default=0)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "email"
    EMAIL_FIELD = "email"

    class Meta:
        ordering = ["email"]
        constraints = [
            models.UniqueConstraint(Lower("email"), name="user_email_is_unique_in_any_case"),
            models.CheckConstraint(
                condition=models.Q(is_administrator=False) | models.Q(can_create_comparisons=True),
                name="administrator_can_create_comparisons",
            ),
        ]

    def __str__(self) -> str:
        return self.name or self.email

    def save(self, **options: Any) -> None:
        self.email = normal_email(self.email)
        if self.is_administrator:
            self.can_create_comparisons = True
        super().save(**options)

    @property
    def rights(self) -> Rights:
        if self.is_administrator:
            return Rights.ADMINISTRATOR
        if self.can_create_comparisons:
            return Rights.CREATOR
        return Rights.MEMBER

    @property
    def has_password(self) -> bool:
        return bool(self.password) and self.has_usable_password()

    def get_session_auth_hash(self) -> str:
        """Django ends a session when this changes: with a new password, or when the account is deactivated."""
        return salted_hmac("session", f"{self.password} {self.session_epoch}", algorithm="sha256").hexdigest()


class Token(models.Model):
    """A personal API token. Only its hash is kept."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now)
    last_used_at = models.DateTimeField(null=True, blank=True)
    expires_at = models.DateTimeField(null=True, blank=True)  # none for a token of the first release
    # The rate limit's count.
    counted_minute = models.PositiveIntegerField(default=0)  # since 1970
    requests = models.PositiveIntegerField(default=0)  # in that minute

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.name

    @property
    def has_expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()


class SiteInvitation(models.Model):
    """An administrator's offer of a new account. It holds no user, so its link can never open an existing one."""

    email = models.EmailField("e-mail address", unique=True)
    invited_by = models.ForeignKey(User, models.CASCADE, related_name="+")
    digest = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()

    class Meta:
        ordering = ["email"]

    def __str__(self) -> str:
        return self.email


class AccountEvent(models.Model):
    """One line of the accounts' audit trail. The database refuses to change or delete it."""

    append_only = True

    at = models.DateTimeField(default=timezone.now)
    who = models.CharField(max_length=500)  # name and address, as they were at the time
    whom = models.EmailField()  # the address of the account or invitation, as it was
    person = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")  # none for an invitation
    text = models.TextField()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.text
