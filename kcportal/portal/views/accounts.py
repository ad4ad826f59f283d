"""The pages about accounts that also concern comparisons. An administrator learns no more of one than its name."""

from functools import partial
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from kcportal.accounts import links
from kcportal.accounts.sessions import signed_in
from kcportal.accounts.views.entrance import dead_link
from kcportal.accounts.views.people import administrator_and_person, signed_in_administrator
from kcportal.comparisons.actions import accounts
from kcportal.comparisons.reach import email_to_members
from kcportal.web.fields import TextField
from kcportal.web.pages import act, bind, form_page


class OnlyCoordinatorForm(forms.Form):
    leave_without_coordinator = forms.BooleanField(
        label="Deactivate them all the same. I will appoint a successor.",
        error_messages={"required": "They are a comparison’s only coordinator. Tick the box to deactivate them."},
    )


class AppointmentForm(forms.Form):
    email = forms.EmailField(
        label="E-mail address of the new coordinator",
        help_text="They need an account on this site. They will see all results, unless the protocol seals them.",
        max_length=254,
    )
    reason = TextField(label="Who asked for this person, and when?", help_text="Every member can read this.", rows=2)


def deactivate(request: HttpRequest, person_id: int) -> HttpResponse:
    actor, person = administrator_and_person(request, person_id)
    alone_in = accounts.coordinated_only_by(person)
    back = reverse("accounts:person", args=[person_id])
    return form_page(
        request,
        bind(request, OnlyCoordinatorForm if alone_in else forms.Form),
        partial(accounts.deactivate, actor=actor, person=person),
        then=lambda orphaned: reverse("portal:without_coordinator") if orphaned else back,
        message="The account is deactivated. Its sessions and API tokens have ended.",
        template="portal/deactivate.html",
        title=f"Deactivate {person}",
        lead="This signs them out everywhere and revokes their API tokens. What they signed stays.",
        submit="Deactivate",
        warning=True,
        cancel_url=back,
        person=person,
        alone_in=alone_in,
    )


@require_POST
def reactivate(request: HttpRequest, person_id: int) -> HttpResponse:
    actor, person = administrator_and_person(request, person_id)
    change = partial(accounts.reactivate, actor=actor, person=person)
    back = reverse("accounts:person", args=[person_id])
    return act(request, change, then=back, message="The account can sign in again.")


@require_safe
def without_coordinator(request: HttpRequest) -> HttpResponse:
    signed_in_administrator(request)
    return render(request, "portal/without_coordinator.html", {"orphaned": accounts.without_coordinator()})


def appoint(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor = signed_in_administrator(request)
    comparison = get_object_or_404(accounts.without_coordinator(), pk=pk)
    return form_page(
        request,
        bind(request, AppointmentForm),
        partial(accounts.appoint_coordinator, actor=actor, comparison=comparison),
        then=reverse("portal:without_coordinator"),
        message=f"{comparison} has a coordinator again. {email_to_members(comparison, 'every member')}",
        title=f"Appoint a coordinator for {comparison}",
        lead="The comparison’s history records it, for every member to see.",
        submit="Appoint",
        cancel_url=reverse("portal:without_coordinator"),
    )


def confirm_email(request: HttpRequest, key: str) -> HttpResponse:
    """The link works only for the person who asked for it, so a mistyped address gives nobody the account."""
    user = signed_in(request)
    email = links.new_email_in(key, user)
    if email is None:
        return dead_link(request)
    return form_page(
        request,
        bind(request, forms.Form),
        partial(accounts.change_email, user=user, email=email),
        then=reverse("accounts:profile"),
        message=f"From now on, sign in as {email}.",
        title="Confirm your new address",
        lead=f"You will sign in as {email}, and get all mail there, in place of {user.email}.",
        submit="Use this address",
        cancel_url=reverse("accounts:profile"),
    )
