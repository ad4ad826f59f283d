"""The list of evaluations, and making one."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, member_view

from ..checks import missing_results
from ..inputs import current_inputs
from ..tasks import start_evaluation


@require_safe
@member_view
def index(request: HttpRequest, actor: Actor) -> HttpResponse:
    expect(actor.sees_all_results)
    comparison = actor.comparison
    inputs, run = current_inputs(comparison), comparison.runs.select_related("job").first()
    context = {
        "title": "Evaluation",
        "evaluations": comparison.evaluations.select_related("user").defer("outcome_json", "context_data"),
        "issued": set(comparison.releases.values_list("evaluation", flat=True)),
        "inputs": inputs,
        "laboratories": len({row.lab for row in inputs.rows}),
        "missing": missing_results(comparison),
        "run": run if run and run.job and run.job.state != run.job.State.DONE else None,
    }
    return render(request, "evaluation/index.html", context)


@require_POST
@member_view
def evaluate(request: HttpRequest, actor: Actor) -> HttpResponse:
    expect(actor.sees_all_results)
    return redirect(start_evaluation(actor))
