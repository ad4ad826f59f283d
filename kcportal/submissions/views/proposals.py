"""Changes and withdrawals after Draft A, as the voters see them."""

from functools import partial
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, get_part, member_view, require
from kcportal.comparisons.models import Ballot, Laboratory
from kcportal.comparisons.protocol import Reporting
from kcportal.comparisons.reach import email_to_laboratories
from kcportal.web.pages import bind, form_page

from ..actions.proposals import propose_withdrawal
from ..changes import value_changes
from ..content import Content
from ..differences import differences
from ..forms import ReasonForm
from ..layout import Layout, sheets_of, withdrawn_in
from ..rows import standard_unit


@require_safe
@member_view
def change(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    comparison, protocol = actor.comparison, actor.comparison.protocol
    ballot = get_part(actor, Ballot.objects.filter(kind=Ballot.Kind.CHANGE), pk)
    proposals = list(ballot.proposals.select_related("visit__laboratory", "visit__set", "replaces"))
    expect(any(actor.sees_results_of(proposal.visit.laboratory) for proposal in proposals))
    sheets = sheets_of(protocol, comparison.artefacts.all(), withdrawn_in(comparison))
    parts = []
    for proposal in proposals:
        old = proposal.replaces.content if proposal.replaces else Content()
        new = proposal.content
        concerned = tuple(sheet for sheet in sheets if sheet.key in old.artefacts or sheet.key in new.artefacts)
        layout = Layout(proposal.visit, protocol, concerned)
        # A withdrawal empties every cell, which needs no list.
        details = differences(layout, old, new) if new.artefacts else []
        parts.append((proposal, list(value_changes(layout.sheets, old, new)), details))
    context = {
        "title": ballot.subject[0].upper() + ballot.subject[1:],
        "ballot": ballot,
        "parts": parts,
        "unit": protocol.shown_unit,
        "has_several_units": len(protocol.units) > 1,
        "u_unit": standard_unit(Reporting(), protocol.units),
    }
    return render(request, "submissions/change.html", context)


@member_view
def withdraw(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    laboratory = get_part(actor, Laboratory, pk)
    require(actor.may_propose_change_for(laboratory))
    return form_page(
        request,
        bind(request, ReasonForm),
        partial(propose_withdrawal, actor, laboratory=laboratory),
        then=Ballot.get_absolute_url,
        message=f"The ballot is open. {email_to_laboratories(actor.comparison)}",
        template="comparisons/form_page.html",
        title=f"Ask to withdraw the results of {laboratory}",
        lead="They are withdrawn only if every laboratory agrees. The report then prints them with your reason.",
        submit="Ask all laboratories",
        warning=True,
        cancel_url=reverse("submissions:index", args=[actor.comparison.slug]),
    )
