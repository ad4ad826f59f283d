"""The pages that an invitation's link opens."""

from functools import partial

from django import forms
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from kcportal.accounts.forms import NewAccountForm
from kcportal.accounts.models import User
from kcportal.accounts.sessions import sign_in
from kcportal.accounts.views.entrance import dead_link
from kcportal.web.pages import bind, form_page

from ..actions import joining
from ..forms.people import DeclineForm
from ..guards import actors_of
from ..todo import first_page

PAGE = "comparisons/people/join.html"


@login_not_required
def join(request: HttpRequest, slug: str, key: str) -> HttpResponse:
    invitee = joining.invitee_of(slug, key)
    if invitee is None:
        return dead_link(request)
    account = User.objects.filter(email=invitee.invitation.email).first()

    def start_of(user: User) -> str:
        return first_page(actors_of(user)[invitee.comparison.pk])

    context = {"invitation": invitee.invitation, "account": account, "key": key}
    page = partial(form_page, template=PAGE, context=context, message=f"You have joined {invitee.comparison}.")
    if account and account == request.user:
        join_in = partial(joining.accept, invitee, user=account)
        return page(request, bind(request, forms.Form), join_in, then=lambda _: start_of(account))
    if account or request.user.is_authenticated:
        return render(request, PAGE, context)
    accept = partial(joining.accept_as_newcomer, invitee)
    return page(
        request, bind(request, NewAccountForm), accept, then=lambda user: sign_in(request, user, then=start_of(user))
    )


@login_not_required
def decline(request: HttpRequest, slug: str, key: str) -> HttpResponse:
    invitee = joining.invitee_of(slug, key)
    if invitee is None:
        return dead_link(request)
    return form_page(
        request,
        bind(request, DeclineForm, speaks_for_laboratory=invitee.speaks_for_laboratory),
        partial(joining.decline, invitee),
        then=lambda _: render(request, "comparisons/people/declined.html", {"invitation": invitee.invitation}),
        template="entrance_form.html",
        title="Decline the invitation",
        lead=f"You were invited to {invitee.comparison} as {invitee.invitation.offer}.",
        submit="Decline",
    )
