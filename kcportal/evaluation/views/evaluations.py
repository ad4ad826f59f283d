"""The latest evaluation with the list of all, making one, and following the job that makes it or a report."""

from functools import partial
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from kcportal.comparisons.access import Actor
from kcportal.comparisons.flaws import flaws
from kcportal.comparisons.guards import expect, get_part, member_view
from kcportal.jobs.models import Job
from kcportal.web.pages import act

from ..actions.evaluations import retry_run
from ..cautions import cautions
from ..checks import missing_results
from ..inputs import current_inputs
from ..models import Run
from ..omissions import omissions
from ..tasks import start_evaluation


@require_safe
@member_view
def index(request: HttpRequest, actor: Actor) -> HttpResponse:
    expect(actor.sees_all_results)
    comparison = actor.comparison
    inputs = current_inputs(comparison)
    run = comparison.runs.select_related("job").first()
    context = {
        "title": "Evaluation",
        "evaluations": comparison.evaluations.select_related("user").defer("outcome_json", "context_data"),
        "issued": set(comparison.issued_evaluations.values_list("evaluation", flat=True)),
        "inputs": inputs,
        "flaws": flaws(comparison),
        "missing": missing_results(comparison),
        "omissions": omissions(comparison, inputs),
        "run": run if run and run.job and run.job.state != Job.State.DONE else None,
    }
    latest = comparison.evaluations.first()
    if latest is None:
        return render(request, "evaluation/none.html", context)
    from ..display import frozen

    shown = {"evaluation": latest, "is_stale": latest.inputs_sha256 != inputs.sha256, "is_index": True}
    if not shown["is_stale"]:
        shown["cautions"] = cautions(comparison, inputs, latest.outcome)
    return render(request, "evaluation/index.html", context | shown | frozen.overview(latest))


@require_POST
@member_view
def evaluate(request: HttpRequest, actor: Actor) -> HttpResponse:
    expect(actor.sees_all_results)
    return redirect(start_evaluation(actor))


@require_safe
@member_view
def job(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    run = _run(actor, pk)
    if run.job is None:  # old jobs are cleared away
        return redirect(actor.comparison.get_absolute_url())
    if run.job.state == Job.State.DONE:
        return redirect(run.job.result.get("url") or actor.comparison.get_absolute_url())
    return render(request, "evaluation/job.html", {"title": run.title, "run": run, "job": run.job})


@require_POST
@member_view
def retry(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    run = _run(actor, pk)
    return act(request, partial(retry_run, actor, run=run), then=run.get_absolute_url())


def _run(actor: Actor, pk: UUID) -> Run:
    expect(actor.sees_all_results)
    return get_part(actor, Run.objects.select_related("job"), pk)
