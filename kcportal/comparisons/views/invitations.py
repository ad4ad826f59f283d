"""Sending invitations."""

from functools import partial
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from kcportal.jobs.mail import site_fault
from kcportal.web.pages import act, bind, form_page

from ..access import Actor
from ..actions import invitations as actions
from ..forms.people import InviteForm, InviteOfficerForm, addresses_in
from ..guards import get_part, member_view, require
from ..models import Invitation, Laboratory, Role


@member_view
def invite_colleagues(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    laboratory = get_part(actor, Laboratory, pk)
    role = laboratory.role if actor.may_invite(laboratory.role, laboratory) else Role.PARTICIPANT
    require(actor.may_invite(role, laboratory))
    # The form starts with those of the laboratory's contacts who are neither invited nor members.
    invited = set(laboratory.invitations.values_list("email", flat=True))
    members = set(laboratory.members.values_list("user__email", flat=True))
    unasked = [email for email in addresses_in(laboratory.contacts) if email not in invited | members]
    return form_page(
        request,
        bind(request, InviteForm, initial={"emails": "\n".join(unasked)}),
        partial(actions.invite_all, actor, role=role, laboratory=laboratory),
        then=partial(pass_on, request, laboratory.get_absolute_url()),
        template="comparisons/form_page.html",
        title=f"Invite people to {laboratory}",
        lead=f"They can see, enter and sign the results of {laboratory}, and vote for it.",
        submit="Invite",
        cancel_url=laboratory.get_absolute_url(),
    )


@member_view
def invite_officers(request: HttpRequest, actor: Actor) -> HttpResponse:
    require(actor.may_manage_members)
    return form_page(
        request,
        bind(request, InviteOfficerForm, comparison=actor.comparison),
        partial(actions.invite_all, actor),
        then=partial(pass_on, request, list_url(actor)),
        template="comparisons/form_page.html",
        title="Invite a coordinator or reviewer",
        submit="Invite",
        cancel_url=list_url(actor),
    )


@require_POST
@member_view
def send_again(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    invitation = get_part(actor, Invitation, pk)
    try:
        offer = actions.send_again(actor, invitation=invitation)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect(_page_of(actor, invitation))
    return pass_on(request, _page_of(actor, invitation), [offer])


@require_POST
@member_view
def withdraw(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    invitation = get_part(actor, Invitation, pk)
    return act(
        request,
        partial(actions.withdraw_invitation, actor, invitation=invitation),
        then=_page_of(actor, invitation),
        message=f"The invitation to {invitation} is withdrawn, and its link no longer works.",
    )


def pass_on(request: HttpRequest, then: str, offers: list[actions.Offer]) -> HttpResponse:
    """A link is shown only where no mail can carry it, and only in this one response."""
    if offers and not settings.MAIL_SERVER_SET:
        context = {"title": "Pass on the invitations", "offers": offers, "then": then}
        return render(request, "comparisons/people/links.html", context)
    if offers:
        whom = offers[0].invitation if len(offers) == 1 else f"each of {len(offers)} people"
        if site_fault():
            messages.warning(request, f"The invitation to {whom} waits, because this site’s mail is held up.")
        else:
            messages.success(request, f"An invitation is on its way to {whom}.")
    return redirect(then)


def list_url(actor: Actor) -> str:
    return reverse("comparisons:laboratories", args=[actor.comparison.slug])


def _page_of(actor: Actor, invitation: Invitation) -> str:
    return invitation.laboratory.get_absolute_url() if invitation.laboratory else list_url(actor)
