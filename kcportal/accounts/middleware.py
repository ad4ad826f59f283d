from allauth.mfa.utils import is_mfa_enabled
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin

OPEN_WITHOUT_SECOND_FACTOR = {"mfa_activate_totp", "account_reauthenticate", "account_logout"}


class TwoFactorRequiredMiddleware(MiddlewareMixin):
    """On a site that requires a second factor, a person without one can only set it up or sign out."""

    def process_view(self, request: HttpRequest, *view: object) -> HttpResponse | None:
        if not (settings.TWO_FACTOR_REQUIRED and request.user.is_authenticated):
            return None
        assert request.resolver_match
        if request.resolver_match.view_name in OPEN_WITHOUT_SECOND_FACTOR or is_mfa_enabled(request.user):
            return None
        return redirect("mfa_activate_totp")
