"""Who is signed in on a page, and the rule that a site may require a second factor of them."""

from allauth.account.utils import perform_login
from allauth.mfa.utils import is_mfa_enabled
from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin

from kcportal.accounts.models import User

OPEN_WITHOUT_SECOND_FACTOR = {"mfa_activate_totp", "account_reauthenticate", "account_logout"}


def signed_in(request: HttpRequest) -> User:
    """The person who asks, in a view that needs a sign-in."""
    if not isinstance(request.user, User):
        raise PermissionDenied("Sign in first.")
    return request.user


def sign_in(request: HttpRequest, user: User, *, then: str | None = None) -> HttpResponse:
    """Sign in a person who has just chosen a password, and redirect."""
    response: HttpResponse = perform_login(request, user, redirect_url=then)
    return response


class TwoFactorRequiredMiddleware(MiddlewareMixin):
    """On a site that requires a second factor, a person without one can only set it up or sign out."""

    def process_view(self, request: HttpRequest, *view: object) -> HttpResponse | None:
        if not (settings.TWO_FACTOR_REQUIRED and request.user.is_authenticated):
            return None
        assert request.resolver_match
        if request.resolver_match.view_name in OPEN_WITHOUT_SECOND_FACTOR or is_mfa_enabled(request.user):
            return None
        return redirect("mfa_activate_totp")
