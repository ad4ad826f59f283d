"""The latest evaluation with the list of all, and making one."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from kcportal.comparisons.access import Actor
from kcportal.comparisons.flaws import flaws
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
        "issued": set(comparison.issued_evaluations.values_list("evaluation", flat=True)),
        "inputs": inputs,
        "flaws": flaws(comparison),
        "missing": missing_results(comparison),
        "run": run if run and run.job and run.job.state != run.job.State.DONE else None,
    }
    if (latest := comparison.evaluations.first()) is None:
        return render(request, "evaluation/none.html", context)
    from ..display import frozen

    shown = {"evaluation": latest, "is_stale": latest.inputs_sha256 != inputs.sha256, "is_index": True}
    return render(request, "evaluation/index.html", context | shown | frozen.overview(latest))


@require_POST
@member_view
def evaluate(request: HttpRequest, actor: Actor) -> HttpResponse:
    expect(actor.sees_all_results)
    return redirect(start_evaluation(actor))
