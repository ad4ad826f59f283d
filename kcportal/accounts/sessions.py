from allauth.account.utils import perform_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse

from kcportal.accounts.models import User


def signed_in(request: HttpRequest) -> User:
    """The person who asks, in a view that needs a sign-in."""
    if not isinstance(request.user, User):
        raise PermissionDenied("Sign in first.")
    return request.user


def sign_in(request: HttpRequest, user: User, *, then: str = "/") -> HttpResponse:
    """Sign in a person who has just chosen a password, and redirect."""
    response: HttpResponse = perform_login(request, user, redirect_url=then)
    return response
