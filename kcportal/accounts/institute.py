"""Signing in through the institute's OpenID Connect provider. It says who a person is, and gives them no role."""

import logging
from typing import Any, NoReturn

from allauth.account.utils import get_next_redirect_url
from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter, get_adapter
from allauth.socialaccount.models import SocialAccount, SocialLogin
from allauth.socialaccount.providers.openid_connect import views
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.views.decorators.http import require_safe

from kcportal.accounts import actions, administration, links
from kcportal.accounts.models import User, normal_email

logger = logging.getLogger(__name__)

FAILED = "Signing in with {} did not work. Try again, and if it lasts, tell the site’s administrator."


class InstituteAdapter(DefaultSocialAccountAdapter):  # type: ignore[misc]
    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> None:
        """At a person's first sign-in, link them to their account. allauth then goes on as after a password."""
        if sociallogin.is_existing:
            return
        # Some providers let people type any address. An unverified one could take over a rival's account.
        verified = [address.email for address in sociallogin.email_addresses if address.verified]
        if not verified:
            _refuse(request, f"Your e-mail address is not verified by {settings.OIDC_NAME}. Use a password instead.")
        try:
            with transaction.atomic():
                user = _account_at(normal_email(verified[0]), sociallogin.account.get_provider_account())
                sociallogin.user = sociallogin.account.user = user
                sociallogin.account.save()
        except ValidationError as error:
            _refuse(request, " ".join(error.messages))
        if user.has_password:
            advice = "Its password works too. If you never chose that password yourself, reset it now."
            messages.info(request, f"Your account is now linked to {settings.OIDC_NAME}. {advice}")

    def on_authentication_error(self, request: HttpRequest, provider: object, **details: Any) -> None:
        logger.warning("Signing in through OpenID Connect failed: %s.", type(details.get("exception")).__name__)
        _refuse(request, FAILED.format(settings.OIDC_NAME))


def _account_at(email: str, identity: Any) -> User:
    """The account with this address, which is made if there is none."""
    if user := User.objects.filter(email=email).first():
        # An institute may give a leaver's address to a namesake, who must not inherit the comparisons.
        if SocialAccount.objects.filter(user=user, provider=settings.OIDC_KEY).exists():
            raise ValidationError(f"The account {email} is linked to another person at {settings.OIDC_NAME}.")
        return user
    name = str(identity.get_user_data().get("name") or "")[:150]
    if invitation := links.open_invitations().filter(email=email).first():
        return administration.accept_invitation(invitation=invitation, name=name, password=None)
    return actions.create_user(email=email, name=name)


def _refuse(request: HttpRequest, why: str) -> NoReturn:
    messages.error(request, why)
    raise ImmediateHttpResponse(redirect("account_login"))


@login_not_required
@require_safe
def start(request: HttpRequest) -> HttpResponse:
    """Send the browser to the provider. It is a link, since the content security policy lets no form leave the site."""
    provider = get_adapter().get_provider(request, settings.OIDC_KEY)
    try:
        response: HttpResponse = provider.redirect(request, "login", next_url=get_next_redirect_url(request))
    except (OSError, KeyError) as error:
        logger.error("KCPORTAL_OIDC_ISSUER does not answer as an OpenID Connect provider: %s.", type(error).__name__)
        messages.error(request, FAILED.format(settings.OIDC_NAME))
        return redirect("account_login")
    return response


urlpatterns = [
    path("", start, name="institute_sign_in"),
    path("callback/", views.callback, {"provider_id": settings.OIDC_KEY}, name="openid_connect_callback"),
]
