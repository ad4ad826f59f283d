from functools import partial
from typing import Any
from uuid import UUID

from django import forms
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from kcportal.web.pages import bind, form_page

from ..access import Actor
from ..actions import ballots as actions
from ..forms.ballots import EmailedAgreementForm, PassOverForm, VoteForm
from ..guards import expect, get_part, member_view, require
from ..models import Ballot, Laboratory, Vote
from ..reach import email_to_laboratories


@require_safe
@member_view
def ballots(request: HttpRequest, actor: Actor) -> HttpResponse:
    expect(actor.sees_common_business)
    # An open ballot does not count the vote of a laboratory that has left since. One that has ended keeps all.
    counted = Q(votes__laboratory__status__in=Laboratory.TAKING_PART) | ~Q(state=Ballot.State.OPEN)
    listed = actor.comparison.ballots.annotate(
        agreeing=Count("votes", filter=counted & Q(votes__agrees=True)),
        objecting=Count("votes", filter=counted & Q(votes__agrees=False)),
        own=Count("votes", filter=Q(votes__laboratory=actor.laboratory)),
    )
    context = {
        "title": "Ballots",
        "ballots": listed.order_by("-created_at").prefetch_related("passed_over"),
        "voters": actor.comparison.laboratories.taking_part().count(),
    }
    return render(request, "comparisons/ballots/list.html", context)


@member_view
def ballot(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    ballot = _get(actor, pk)
    votes = {vote.laboratory_id: vote for vote in ballot.votes.select_related("user")}
    own = votes.get(actor.laboratory.pk) if actor.laboratory else None
    initial = {}
    if own:
        initial = {"agrees": "agree" if own.agrees else "object", "comment": own.comment}
    return form_page(
        request,
        bind(request, VoteForm, initial=initial, results_are_open=bool(actor.comparison.draft_a_issued_at)),
        partial(actions.vote, actor, ballot=ballot),
        then=actor.comparison.get_absolute_url(),
        message=f"The answer of {actor.laboratory} is recorded.",
        template="comparisons/ballots/ballot.html",
        context={"title": str(ballot), "ballot": ballot, "own": own, **_tally(actor, ballot, votes)},
    )


@member_view
def emailed(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    ballot = _get(actor, pk)
    require(actor.may_coordinate)
    silent = actor.comparison.laboratories.taking_part().exclude(votes__ballot=ballot)
    chosen = request.GET.get("laboratory")
    return form_page(
        request,
        bind(request, EmailedAgreementForm, laboratories=silent, initial={"laboratory": chosen}),
        partial(actions.record_emailed_agreement, actor, ballot=ballot),
        then=ballot.get_absolute_url(),
        message="The agreement is recorded.",
        template="comparisons/form_page.html",
        title="Record an agreement that came by e-mail",
        lead=f"To {ballot.subject}. The ballot shows that you recorded it.",
        submit="Record the agreement",
        cancel_url=ballot.get_absolute_url(),
    )


@member_view
def pass_over(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    ballot = _get(actor, pk)
    require(actor.may_coordinate)
    chosen = request.GET.get("laboratory")
    # A laboratory that has closed is passed over in every ballot, for the same reason.
    reasons = {str(each.laboratory_id): each.reason for each in actor.comparison.passed_over.all()}
    initial = {"laboratory": chosen, "reason": reasons.get(chosen or "")}
    return form_page(
        request,
        bind(request, PassOverForm, laboratories=ballot.silent(), initial=initial),
        partial(actions.pass_over, actor, ballot=ballot),
        then=ballot.get_absolute_url(),
        message=f"The laboratory is passed over. {email_to_laboratories(actor.comparison)}",
        template="comparisons/ballots/pass_over.html",
        title="Pass over a laboratory that does not answer",
        lead=f"The ballot on {ballot.subject} goes on without it. Its results stay. The report states it.",
        submit="Pass it over",
        warning=True,
        cancel_url=ballot.get_absolute_url(),
        ballot=ballot,
        is_early=ballot.due_on is not None and ballot.due_on >= timezone.localdate(),
    )


@member_view
def close(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    ballot = _get(actor, pk)
    require(actor.may_coordinate)
    return form_page(
        request,
        bind(request, forms.Form),
        partial(actions.close_ballot, actor, ballot=ballot),
        then=ballot.get_absolute_url(),
        template="comparisons/form_page.html",
        title=f"Close the ballot on {ballot.subject}",
        lead="It ends without agreement. If you ask again, every laboratory must answer again.",
        submit="Close the ballot",
        warning=True,
        cancel_url=ballot.get_absolute_url(),
    )


def _get(actor: Actor, pk: UUID) -> Ballot:
    expect(actor.sees_common_business)
    return get_part(actor, Ballot, pk)


def _tally(actor: Actor, ballot: Ballot, votes: dict[UUID, Vote]) -> dict[str, Any]:
    """An open ballot lists those who have a vote now, and one that has ended those who answered or were passed over."""
    passed_over = {each.laboratory_id: each for each in ballot.passed_over.select_related("user")}
    answers = []
    for laboratory in actor.comparison.laboratories.all():
        vote = votes.get(laboratory.pk)
        passed = passed_over.get(laboratory.pk)
        is_listed = laboratory.takes_part if ballot.is_open else bool(vote or passed)
        if is_listed:
            answers.append((laboratory, vote, passed))
    return {"answers": answers, "agreeing": sum(1 for _, vote, _ in answers if vote and vote.agrees)}
