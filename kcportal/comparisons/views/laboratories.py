"""Changing the list of laboratories."""

from functools import partial
from uuid import UUID

from django import forms
from django.forms import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.views.decorators.http import require_POST

from kcportal.web.pages import act, bind, form_page

from ..access import Actor
from ..actions import laboratories as actions
from ..actions.invitations import Offer, add_and_invite
from ..forms.laboratories import LaboratoryDetailsForm, LaboratoryForm, LeavingForm, NewLaboratoryForm, RosterForm
from ..guards import get_part, member_view, require
from ..models import Laboratory
from .invitations import list_url, pass_on

PAGE = "comparisons/form_page.html"
LEAVING = "Its coming visits are cancelled, it has no vote, and its results are left out of the report."


@member_view
def add(request: HttpRequest, actor: Actor) -> HttpResponse:
    require(actor.may_coordinate)
    kind = Laboratory.Kind.PARTICIPANT if actor.comparison.laboratories.exists() else Laboratory.Kind.PILOT
    form = bind(request, NewLaboratoryForm, actor=actor, initial={"kind": kind})
    return form_page(
        request,
        form,
        lambda **details: add_and_invite(actor, entries=[form.entry()]),
        then=partial(pass_on, request, list_url(actor)),
        template="comparisons/people/add.html",
        title="Add a laboratory",
        submit="Add the laboratory",
        cancel_url=list_url(actor),
    )


@member_view
def paste(request: HttpRequest, actor: Actor) -> HttpResponse:
    require(actor.may_coordinate)
    form = bind(request, RosterForm, actor=actor)

    def lead_on(offers: list[Offer]) -> HttpResponse:
        """The first list, once it has a pilot and another laboratory, leads on to the routes."""
        kinds = list(actor.comparison.laboratories.values_list("kind", flat=True))
        if form.is_first and len(kinds) > 1 and Laboratory.Kind.PILOT in kinds:
            return pass_on(request, reverse("circulation:plan", args=[actor.comparison.slug]), offers)
        return pass_on(request, list_url(actor), offers)

    return form_page(
        request,
        form,
        lambda **typed: add_and_invite(actor, entries=form.entries()),
        then=lead_on,
        template="comparisons/people/paste.html",
        title="Paste a list of laboratories",
        submit="Add the laboratories",
        cancel_url=list_url(actor),
    )


@member_view
def edit(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    laboratory = get_part(actor, Laboratory, pk)
    require(actor.may_edit_laboratory(laboratory))
    form_class = LaboratoryForm if actor.may_coordinate else LaboratoryDetailsForm
    return form_page(
        request,
        bind(request, form_class, initial=model_to_dict(laboratory)),
        partial(actions.edit_laboratory, actor, laboratory=laboratory),
        then=laboratory.get_absolute_url(),
        message="The details are saved.",
        template=PAGE,
        title=f"Edit {laboratory}",
        cancel_url=laboratory.get_absolute_url(),
    )


@member_view
def remove(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    laboratory = get_part(actor, Laboratory, pk)
    require(actor.may_remove_laboratory(laboratory))
    details = model_to_dict(laboratory, ["acronym", "name", "country", "region", "address", "contacts"])
    members = laboratory.members.active().select_related("user")
    invited = laboratory.invitations.unanswered().values_list("email", flat=True)
    goes_with_it = {
        "Its details": "\n".join(text for text in details.values() if text),
        "Its people": ", ".join(str(member) for member in members),
        "Its invitations": ", ".join(sorted(invited)),
    }
    return form_page(
        request,
        bind(request, forms.Form, replaces=goes_with_it),
        partial(actions.remove_laboratory, actor, laboratory=laboratory),
        then=list_url(actor),
        message=f"{laboratory} is removed.",
        template=PAGE,
        title=f"Remove {laboratory}",
        lead="Its people, invitations and planned visits go with it. An open ballot on the protocol is closed.",
        submit="Remove the laboratory",
        warning=True,
        cancel_url=laboratory.get_absolute_url(),
    )


@require_POST
@member_view
def reinstate(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    laboratory = get_part(actor, Laboratory, pk)
    put_back = partial(actions.reinstate_laboratory, actor, laboratory=laboratory)
    return act(request, put_back, then=laboratory.get_absolute_url(), message=f"{laboratory} is on the list again.")


@member_view
def leave(request: HttpRequest, actor: Actor, pk: UUID, *, disqualify: bool = False) -> HttpResponse:
    laboratory = get_part(actor, Laboratory, pk)
    require(actor.may_disqualify(laboratory) if disqualify else actor.may_withdraw(laboratory))
    action = actions.disqualify_laboratory if disqualify else actions.withdraw_laboratory
    title = f"{'Disqualify' if disqualify else 'Withdraw'} {laboratory}"
    return form_page(
        request,
        bind(request, LeavingForm),
        partial(action, actor, laboratory=laboratory),
        then=laboratory.get_absolute_url(),
        message=f"{laboratory} no longer takes part.",
        template=PAGE,
        title=title,
        lead=f"{LEAVING} Once the protocol is agreed, this cannot be undone.",
        submit=title,
        warning=True,
        cancel_url=laboratory.get_absolute_url(),
    )
