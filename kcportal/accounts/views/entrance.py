"""The pages that single-use links open."""

from collections.abc import Callable
from functools import partial

from django import forms
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from kcportal.accounts import actions, administration, links
from kcportal.accounts.forms import FirstAdministratorForm, NewAccountForm
from kcportal.accounts.models import User
from kcportal.accounts.sessions import sign_in
from kcportal.web.pages import bind, form_page


@login_not_required
def first_start(request: HttpRequest, key: str) -> HttpResponse:
    if not links.opens_first_start(key):
        return dead_link(request)
    if isinstance(request.user, User):
        return _appoint(request, request.user)
    return _welcome(
        request,
        bind(request, FirstAdministratorForm),
        administration.create_first_administrator,
        title="Set up this site",
        lead="Make the administrator’s account. An administrator manages accounts and can create comparisons.",
    )


@login_not_required
def set_password(request: HttpRequest, key: str) -> HttpResponse:
    user = links.user_without_password(key)
    if user is None:
        return dead_link(request)
    form = bind(request, NewAccountForm, initial={"name": user.name})
    action = partial(actions.set_first_password, user=user)
    return _welcome(request, form, action, title="Set your password", lead=f"You will sign in as {user.email}.")


@login_not_required
def join(request: HttpRequest, key: str) -> HttpResponse:
    invitation = links.open_invitation(key)
    if invitation is None:
        return dead_link(request)
    action = partial(administration.accept_invitation, invitation=invitation)
    lead = f"You will sign in as {invitation.email}, and can then create comparisons."
    return _welcome(request, bind(request, NewAccountForm), action, title="Create your account", lead=lead)


def _welcome(
    request: HttpRequest, form: forms.Form, action: Callable[..., User], *, title: str, lead: str
) -> HttpResponse:
    return form_page(
        request,
        form,
        action,
        then=partial(sign_in, request),
        template="entrance_form.html",
        title=title,
        lead=lead,
        submit="Save and sign in",
    )


def _appoint(request: HttpRequest, user: User) -> HttpResponse:
    return form_page(
        request,
        bind(request, forms.Form),
        partial(administration.appoint_first_administrator, user=user),
        then=reverse("accounts:people"),
        template="entrance_form.html",
        title="Set up this site",
        lead=f"You are signed in as {user.email}. This account can become the site’s administrator.",
        submit="Become the administrator",
    )


def dead_link(request: HttpRequest) -> HttpResponse:
    return render(request, "accounts/dead_link.html", status=404)
