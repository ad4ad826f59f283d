"""Long work: its progress, and trying again."""

from functools import partial
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, get_part, member_view
from kcportal.jobs.models import Job
from kcportal.web.pages import act

from ..actions.evaluations import retry_run
from ..models import Run


@require_safe
@member_view
def job(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    run = _get(actor, pk)
    if run.job is None or run.job.state == Job.State.DONE:
        return redirect((run.job and run.job.result.get("url")) or actor.comparison.get_absolute_url())
    return render(request, "evaluation/job.html", {"title": run.title, "run": run, "job": run.job})


@require_POST
@member_view
def retry(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    run = _get(actor, pk)
    return act(request, partial(retry_run, actor, run=run), then=run.get_absolute_url())


def _get(actor: Actor, pk: UUID) -> Run:
    expect(actor.sees_all_results)
    return get_part(actor, Run.objects.select_related("job"), pk)
