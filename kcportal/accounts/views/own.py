"""A person's own account."""

from functools import partial

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from kcportal.accounts import actions
from kcportal.accounts.forms import NameForm, TokenForm
from kcportal.accounts.sessions import signed_in
from kcportal.web.pages import act, bind, form_page


def profile(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    return form_page(
        request,
        bind(request, NameForm, initial={"name": user.name}),
        partial(actions.rename, user=user),
        then=request.path,
        message="Your name is saved.",
        template="accounts/profile.html",
    )


def tokens(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    return form_page(
        request,
        bind(request, TokenForm),
        partial(actions.create_token, user=user),
        # Not a redirect, which would mean storing the token until the next request.
        then=lambda secret: render(request, "accounts/new_token.html", {"secret": secret}),
        template="accounts/tokens.html",
        tokens=user.tokens.all(),
    )


@require_POST
def revoke_token(request: HttpRequest, token_id: int) -> HttpResponse:
    token = get_object_or_404(signed_in(request).tokens, pk=token_id)
    revoke = partial(actions.revoke_token, token=token)
    return act(request, revoke, then=reverse("accounts:tokens"), message=f"The token “{token}” no longer works.")
