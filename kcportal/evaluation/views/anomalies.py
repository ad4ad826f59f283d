"""The fourth check: anomalous results for those who see all, and a laboratory's own notices."""

from collections import Counter
from functools import partial
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, get_part, member_view, require
from kcportal.comparisons.models import Laboratory
from kcportal.comparisons.reach import email_to_laboratories
from kcportal.web.pages import bind, form_page

from ..actions import notices
from ..actions.checks import checks_path
from ..checks import reporting_laboratories
from ..forms import TextForm
from ..inputs import current_inputs
from ..models import Notice, Step
from .steps import page_of, step_page

ROWS_A_PAGE = 50


@require_safe
@member_view
def index(request: HttpRequest, actor: Actor) -> HttpResponse:
    expect(actor.sees_budgets)
    # A notice says that a result stands out, so no other laboratory may learn of it.
    all_notices = actor.comparison.notices.select_related("laboratory")
    sent = [notice for notice in all_notices if actor.sees_records_of(notice.laboratory)]
    due = [notice for notice in sent if not notice.answered_at and actor.may_answer_checks_for(notice.laboratory)]
    context: dict[str, Any] = {"notices": sent, "due": due[0] if due else None}
    if actor.sees_all_results:
        context |= _anomalies(request, actor)
    return step_page(request, actor, Step.ANOMALIES, context)


@member_view
def send(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    expect(actor.sees_all_results)
    laboratory = get_part(actor, Laboratory, pk)
    back = checks_path(actor.comparison, Step.ANOMALIES)
    require(actor.may_run_checks)
    return form_page(
        request,
        bind(request, Form),
        partial(notices.send_notice, actor, laboratory=laboratory),
        then=back,
        message=f"The notice is posted. {email_to_laboratories(actor.comparison, [laboratory])}",
        template="evaluation/checks/notice.html",
        title=f"Ask {laboratory} to check for errors",
        lead="The wording is fixed, so that it gives nothing away. No other participant learns of the notice.",
        submit="Send the notice",
        cancel_url=back,
        text=Notice.TEXT,
    )


@member_view
def answer(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    notice = get_part(actor, Notice, pk)
    back = checks_path(actor.comparison, Step.ANOMALIES)
    expect(actor.sees_records_of(notice.laboratory))
    require(actor.may_answer_checks_for(notice.laboratory))
    hint = "Say what you checked, and whether you found an error. Only the pilot and the coordinator read it."
    return form_page(
        request,
        bind(request, TextForm, name="answer", label="Your answer", hint=hint),
        partial(notices.answer_notice, actor, notice=notice),
        then=back,
        message="Your answer is recorded.",
        template="evaluation/checks/notice.html",
        title="Answer the notice",
        submit="Send the answer",
        cancel_url=back,
        text=Notice.TEXT,
    )


def _anomalies(request: HttpRequest, actor: Actor) -> dict[str, Any]:
    from ..display import anomalies

    comparison, inputs = actor.comparison, current_inputs(actor.comparison)
    try:
        found = anomalies.present(comparison, inputs)
    except ValidationError as error:
        return {"problem": " ".join(error.messages)}
    flagged = anomalies.anomalous(comparison, inputs, found)
    counts = Counter(each.laboratory for each in flagged)
    return {
        "found": found,
        "graph": anomalies.graph(found),
        "page": page_of(request, flagged, ROWS_A_PAGE),
        "tally": [(laboratory, counts[laboratory]) for laboratory in reporting_laboratories(comparison)],
    }
