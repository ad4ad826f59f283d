"""The five checks at a glance, and the coordinator's moves through them."""

from functools import partial

from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST, require_safe

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, member_view, require
from kcportal.comparisons.reach import email_to_laboratories
from kcportal.submissions.results import signed_tables
from kcportal.web.pages import act, bind, form_page

from ..actions import stages
from ..actions.checks import checks_path, close_step
from ..cautions import present_cautions
from ..checks import missing_results, reporting_laboratories, with_people
from ..conditions import conditions_outside_limits
from ..forms import TextForm
from ..inputs import current_inputs
from ..models import Step
from ..omissions import omissions
from .steps import steps_for


@require_safe
@member_view
def checks(request: HttpRequest, actor: Actor) -> HttpResponse:
    steps = steps_for(actor)
    awaited = {}
    for shown in steps:
        if shown.progress.is_outstanding:
            for laboratory in shown.progress.waiting:
                awaited[laboratory.pk] = laboratory
    # A laboratory with no member can never answer. The coordinator must add someone, or skip the step.
    absent = awaited.keys() - with_people(actor.comparison) if actor.may_run_checks else set()
    context = {
        "title": "Checks before Draft A",
        "steps": steps,
        "has_results": bool(reporting_laboratories(actor.comparison)),
        "absent": [laboratory for key, laboratory in awaited.items() if key in absent],
        "is_ready": actor.may_run_checks and not any(shown.progress.is_outstanding for shown in steps),
    }
    if actor.sees_all_results:
        tables = signed_tables(actor.comparison)
        context["missing"] = missing_results(actor.comparison)
        context["cautions"] = present_cautions(actor.comparison, tables)
        context["outside_limits"] = conditions_outside_limits(actor.comparison.protocol, tables)
    return render(request, "evaluation/checks/index.html", context)


@member_view
def start(request: HttpRequest, actor: Actor) -> HttpResponse:
    expect(actor.sees_all_results)
    require(actor.may_start_checks)
    told = email_to_laboratories(actor.comparison, reporting_laboratories(actor.comparison))
    return form_page(
        request,
        bind(request, Form),
        partial(stages.start_checks, actor),
        then=checks_path(actor.comparison),
        message=f"The checks have started. {told}",
        template="evaluation/checks/start.html",
        title="Start the checks before Draft A",
        submit="Start the checks",
        cancel_url=checks_path(actor.comparison),
        missing=missing_results(actor.comparison),
        omissions=omissions(actor.comparison, current_inputs(actor.comparison)),
    )


@member_view
def reopen(request: HttpRequest, actor: Actor) -> HttpResponse:
    return _with_reason(
        request,
        actor,
        partial(stages.reopen_measurements, actor),
        hint="Every member reads it in the history, so say nothing of anyone's results.",
        title="Reopen the measurements",
        lead="The comparison goes back to measuring. All five checks start anew afterwards; exclusions and drops stay.",
        message="The measurements are reopened.",
    )


@member_view
def skip(request: HttpRequest, actor: Actor, step: str) -> HttpResponse:
    chosen = _step(step)
    return _with_reason(
        request,
        actor,
        partial(stages.skip_step, actor, step=chosen),
        hint="The report prints it.",
        title="Skip this step",
        lead=f"{chosen.label}: Draft A can then be issued without it, and nobody is asked for it any more.",
        message="The step is skipped.",
    )


@require_POST
@member_view
def resume(request: HttpRequest, actor: Actor, step: str) -> HttpResponse:
    expect(actor.sees_all_results)
    undo = partial(stages.undo_skip, actor, step=_step(step))
    return act(request, undo, then=checks_path(actor.comparison, _step(step)), message="The step is open again.")


@require_POST
@member_view
def finish(request: HttpRequest, actor: Actor, step: str) -> HttpResponse:
    expect(actor.sees_all_results)
    close = partial(close_step, actor, step=_step(step))
    return act(request, close, then=checks_path(actor.comparison), message="Your part of the step is finished.")


def _step(name: str) -> Step:
    expect(name in Step.values)
    return Step(name)


def _with_reason(
    request: HttpRequest, actor: Actor, action: partial[None], *, hint: str, title: str, lead: str, message: str
) -> HttpResponse:
    expect(actor.sees_all_results)
    require(actor.may_run_checks)
    form = bind(request, TextForm, name="reason", label="Reason", hint=hint)
    back = checks_path(actor.comparison)
    page = {"title": title, "submit": title, "lead": lead, "cancel_url": back}
    return form_page(
        request, form, action, then=back, message=message, template="comparisons/form_page.html", context=page
    )
