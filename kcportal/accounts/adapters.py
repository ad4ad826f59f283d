"""Where django-allauth meets the portal: its words, its outbox and its address."""

from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.mfa.adapter import DefaultMFAAdapter
from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.urls import reverse

from kcportal.accounts import two_factor
from kcportal.jobs.mail import send_mail
from kcportal.web.resume import held_forms


class AccountAdapter(DefaultAccountAdapter):  # type: ignore[misc]
    error_messages = DefaultAccountAdapter.error_messages | {
        "email_password_mismatch": "The e-mail address or the password is not correct.",
        "too_many_login_attempts": "There were too many failed attempts. Wait five minutes, then try again.",
    }

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        message = self.render_mail(
            template_prefix, email, {"site_url": settings.SITE_URL + settings.SITE_PATH.rstrip("/"), **context}
        )
        send_mail(to=email, subject=message.subject, body=message.body)

    def get_reset_password_from_key_url(self, key: str) -> str:
        user, _, secret = key.partition("-")
        return settings.SITE_URL + reverse("account_reset_password_from_key", args=[user, secret])

    def get_login_redirect_url(self, request: HttpRequest) -> str:
        return reverse("resume") if held_forms(request.user.pk) else str(super().get_login_redirect_url(request))

    def get_password_change_redirect_url(self, request: HttpRequest) -> str:
        return reverse("accounts:profile")

    def _get_login_attempts_cache_key(self, request: HttpRequest, **credentials: Any) -> str:
        # allauth's own key holds the Host header, whose port a guesser could vary to start a new count.
        return str(credentials.get("email", "")).lower()


class TwoFactorAdapter(DefaultMFAAdapter):  # type: ignore[misc]
    error_messages = DefaultMFAAdapter.error_messages | {
        "incorrect_code": "This code is not correct. Enter the one that your app shows now.",
        "cannot_delete_authenticator": "This site requires two-factor sign-in.",
    }

    def can_delete_authenticator(self, authenticator: object) -> bool:
        return not settings.TWO_FACTOR_REQUIRED

    def encrypt(self, text: str) -> str:
        return two_factor.encrypt(text)

    def decrypt(self, encrypted_text: str) -> str:
        try:
            return two_factor.decrypt(encrypted_text)
        except two_factor.UnknownKeyError:
            raise PermissionDenied(
                "This site lacks the key to your two-factor sign-in, perhaps because it has moved. "
                "Ask an administrator to put the key back, or to reset your two-factor sign-in."
            ) from None
