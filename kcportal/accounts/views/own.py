"""A person's own account."""

from functools import partial

from allauth.account.decorators import reauthentication_required
from allauth.core import ratelimit
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from kcportal.accounts import actions
from kcportal.accounts.forms import NameForm, NewEmailForm, TokenForm
from kcportal.accounts.sessions import signed_in
from kcportal.jobs.mail import site_fault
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


def change_email(request: HttpRequest) -> HttpResponse:
    if not signed_in(request).has_password:
        messages.info(request, "Set a password first. You need it to sign in with your new address.")
        return redirect("account_set_password")
    response: HttpResponse = reauthentication_required(_ask_for_new_email)(request)
    return response


def _ask_for_new_email(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    if request.method == "POST":
        too_many: HttpResponse | None = ratelimit.consume_or_429(request, action="manage_email")
        if too_many:
            return too_many
    sent = "A link is on its way to the new address. Your address changes when you open it."
    if not settings.MAIL_SERVER_SET:
        sent = "This site has no mail server. Ask its operator for the link that confirms your new address."
    elif site_fault():
        sent = "The link to the new address waits, because this site’s mail is held up. Tell its operator."
    return form_page(
        request,
        bind(request, NewEmailForm),
        partial(actions.ask_for_new_email, user=user),
        then=reverse("accounts:profile"),
        message=sent,
        title="Change your e-mail address",
        lead="You confirm it by a link that is sent there. Your roles, password and signatures stay as they are.",
        submit="Send the link",
        cancel_url=reverse("accounts:profile"),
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
