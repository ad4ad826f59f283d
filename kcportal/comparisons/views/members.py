"""Who is in a comparison: the list of laboratories, each one's page, and its people."""

from functools import partial
from typing import Any
from uuid import UUID

from django import forms
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from kcportal.accounts.sessions import signed_in
from kcportal.web.pages import bind, form_page

from ..access import Actor
from ..actions import members as actions
from ..guards import get_part, member_view, require
from ..models import Invitation, Laboratory, Member, Role, pilot_among
from .invitations import list_url


@require_safe
@member_view
def laboratories(request: HttpRequest, actor: Actor) -> HttpResponse:
    listed = list(actor.comparison.laboratories.all())
    members, invitations = _members(actor), _invitations(actor)
    pilot = pilot_among(listed)
    context = {
        "title": "Laboratories",
        "rows": [_row(actor, laboratory, members, invitations) for laboratory in listed],
        "pilot": pilot,
        "may_join_pilot": pilot and actor.may_join(pilot),
        "has_proposed": any(laboratory.status == Laboratory.Status.PROPOSED for laboratory in listed),
        "members": [member for member in members if member.is_coordinator or member.is_reviewer],
        "invitations": [each for each in invitations if each.role in (Role.COORDINATOR, Role.REVIEWER)],
    }
    return render(request, "comparisons/people/laboratories.html", context)


@require_safe
@member_view
def laboratory(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    laboratory = get_part(actor, Laboratory, pk)
    context = {
        "title": laboratory.acronym,
        **_row(actor, laboratory, _members(actor), _invitations(actor)),
        "sees_reason": actor.sees_records_of(laboratory),
        "may_join": actor.may_join(laboratory),
        "may_edit": actor.may_edit_laboratory(laboratory),
        "may_remove": actor.may_remove_laboratory(laboratory),
        "may_reinstate": actor.may_reinstate(laboratory),
        "may_withdraw": actor.may_withdraw(laboratory),
        "may_disqualify": actor.may_disqualify(laboratory),
    }
    return render(request, "comparisons/people/laboratory.html", context)


@member_view
def work_here(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    laboratory = get_part(actor, Laboratory, pk)
    require(actor.may_join(laboratory) or actor.works_for(laboratory))
    return form_page(
        request,
        bind(request, forms.Form),
        partial(actions.add_member, actor, user=signed_in(request), role=laboratory.role, laboratory=laboratory),
        then=list_url(actor),
        message=f"You are now also {laboratory.role} for {laboratory}.",
        template="comparisons/form_page.html",
        title=f"Join {laboratory}",
        lead="You can then enter its results and vote for it. You cannot change to another laboratory.",
        submit=f"I work at {laboratory}",
        cancel_url=laboratory.get_absolute_url(),
    )


@member_view
def remove(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    member = get_part(actor, Member, pk)
    require(actor.may_manage_members)
    back = member.laboratory.get_absolute_url() if member.laboratory else list_url(actor)
    return form_page(
        request,
        bind(request, forms.Form),
        partial(actions.remove_member, actor, member=member),
        then=settings.SITE_PATH if member.user == actor.user else back,
        message=f"{member} is removed from {actor.comparison}.",
        template="comparisons/form_page.html",
        title=f"Remove {member}",
        lead="They lose all their roles here at once, and links that they sent stop working. What they signed stays.",
        submit="Remove from the comparison",
        warning=True,
        cancel_url=back,
    )


def _members(actor: Actor) -> list[Member]:
    return list(actor.comparison.members.active().select_related("user", "laboratory"))


def _invitations(actor: Actor) -> list[Invitation]:
    """Those that the actor can do something about."""
    pending = actor.comparison.invitations.filter(state__in=[Invitation.State.OPEN, Invitation.State.DECLINED])
    return [each for each in pending.select_related("laboratory") if actor.may_invite(each.role, each.laboratory)]


def _row(actor: Actor, laboratory: Laboratory, members: list[Member], invitations: list[Invitation]) -> dict[str, Any]:
    return {
        "laboratory": laboratory,
        "members": [member for member in members if member.laboratory_id == laboratory.pk],
        "invitations": [invitation for invitation in invitations if invitation.laboratory_id == laboratory.pk],
        "may_invite": actor.may_add_colleague_to(laboratory),
    }
