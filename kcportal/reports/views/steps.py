"""The steps from a generated draft to the published report."""

from functools import partial
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import member_view, require
from kcportal.comparisons.reach import email_to_laboratories
from kcportal.evaluation import checks
from kcportal.evaluation.cautions import cautions
from kcportal.evaluation.inputs import current_inputs
from kcportal.evaluation.models import Run
from kcportal.evaluation.omissions import omissions
from kcportal.web.pages import act, bind, form_page

from .. import reading
from ..actions import approval, issuing, publishing
from ..actions.wording import texts_to_check
from ..drafting import SET_ANEW, corrected_authors, is_of_first_release
from ..forms import BallotForm, ElsewhereForm, IssueForm
from .sections import form_view


@form_view
@member_view
def issue(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    comparison, version = actor.comparison, reading.get_version(actor, pk)
    require(actor.may_evaluate)
    if version.issued_at:
        return redirect(version)
    is_first = comparison.draft_a_issued_at is None
    inputs = current_inputs(comparison)
    # Issuing Draft A-1 shows every result to every laboratory, so only then is the coordinator warned of these.
    outstanding = checks.outstanding(comparison) if is_first else []
    doubts = cautions(comparison, inputs, version.evaluation.outcome) if is_first else []
    missing = checks.missing_results(comparison) if is_first else []
    form = bind(request, IssueForm, has_ballot=reading.needs_agreement(version), skips_checks=bool(outstanding))
    return form_page(
        request,
        form,
        partial(issuing.issue, actor, version=version),
        then=version.get_absolute_url(),
        message=f"{version} is issued. {email_to_laboratories(actor.comparison)}",
        template="reports/issue.html",
        title=f"Issue {version}",
        submit=f"Issue {version}",
        cancel_url=version.get_absolute_url(),
        version=version,
        is_first=is_first,
        outstanding=outstanding,
        cautions=doubts,
        omissions=omissions(comparison, inputs),
        missing=missing,
        to_check=texts_to_check(comparison),
        unanswered=reading.unanswered_comments(comparison).count(),
    )


@form_view
@member_view
def reopen(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    version = reading.get_version(actor, pk)
    require(actor.may_evaluate)
    return form_page(
        request,
        bind(request, BallotForm),
        partial(issuing.reopen_ballot, actor, version=version),
        then=version.get_absolute_url(),
        message=f"The ballot is open. {email_to_laboratories(actor.comparison)}",
        template="comparisons/form_page.html",
        title=f"Put {version} to a new ballot",
        lead="Every laboratory votes again.",
        submit="Open the ballot",
        cancel_url=version.get_absolute_url(),
    )


@require_POST
@member_view
def approve(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    version = reading.get_version(actor, pk)
    approving = partial(approval.approve, actor, version=version)
    return act(request, approving, then=version.get_absolute_url(), message=f"You have approved {version}.")


@form_view
@member_view
def final(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    version = reading.get_version(actor, pk)
    require(actor.may_evaluate)
    # Without a reviewer here, the coordinator must say who approved it elsewhere.
    is_reviewed = reading.reviewers_of(actor.comparison) or version.approvals.exists()
    upgrade = f"{SET_ANEW} " if is_of_first_release(version) else ""
    lead = (
        f"It has the results, the evaluation and your own texts of {version}, without the confidential mark. "
        f"{upgrade}This ends the comparison: nothing in it can change afterwards. The report is not public until you "
        "publish it."
    )
    return form_page(
        request,
        bind(request, forms.Form if is_reviewed else ElsewhereForm),
        partial(approval.make_final, actor, version=version),
        then=Run.get_absolute_url,
        template="reports/final.html",
        unanswered=reading.unanswered_comments(actor.comparison).count(),
        authors=corrected_authors(version),
        title="Make the final report",
        lead=lead,
        submit="Make the final report",
        cancel_url=version.get_absolute_url(),
    )


@require_POST
@member_view
def publish(request: HttpRequest, actor: Actor) -> HttpResponse:
    return act(request, partial(publishing.publish, actor), then=_index(actor), message="The report is published.")


@require_POST
@member_view
def unpublish(request: HttpRequest, actor: Actor) -> HttpResponse:
    return act(request, partial(publishing.unpublish, actor), then=_index(actor), message="It is no longer public.")


def _index(actor: Actor) -> str:
    return reverse("reports:index", args=[actor.comparison.slug])
