"""Freezing an evaluation, and starting the jobs that do."""

from collections.abc import Callable
from importlib.metadata import version
from typing import Any

import msgspec

import analysis
from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require
from kcportal.comparisons.models import Audience
from kcportal.jobs.actions import enqueue, retry

from ..inputs import Inputs
from ..models import Evaluation, IssuedEvaluation, Run

SOFTWARE = f"KC Portal {version('kcportal')}, numpy {version('numpy')}, scipy {version('scipy')}"


@action
def freeze(actor: Actor, *, inputs: Inputs, outcome: analysis.Evaluation) -> Evaluation:
    """Keep what the inputs gave. They are evaluated beforehand, so that nobody waits for the lock meanwhile."""
    require(actor.may_evaluate)
    latest = actor.comparison.evaluations.first()
    if latest and (latest.inputs_sha256, latest.software) == (inputs.sha256, SOFTWARE):
        return latest
    evaluation = Evaluation.objects.create(
        comparison=actor.comparison,
        number=latest.number + 1 if latest else 1,
        user=actor.user,
        software=SOFTWARE,
        inputs_sha256=inputs.sha256,
        context_data=msgspec.to_builtins(inputs.snapshot),
        outcome_json=msgspec.json.encode(outcome.to_dict()).decode(),
    )
    record(actor, "evaluation.made", f"Made evaluation {evaluation.number}.", Audience.EVALUATIONS)
    return evaluation


@action
def mark_issued(actor: Actor, *, evaluation: Evaluation) -> IssuedEvaluation:
    """A step of issuing a version of the report, which checks the stage and records the event."""
    require(actor.sees_all_results)
    return IssuedEvaluation.objects.create(comparison=actor.comparison, evaluation=evaluation)


@action
def start_run(actor: Actor, /, *, title: str, work: Callable[..., Any], **arguments: Any) -> Run:
    """Start a job on the actor's behalf. A second click joins the one that is under way."""
    require(actor.may_evaluate)
    if under_way := actor.comparison.runs.filter(title=title, job__state__in=["waiting", "running"]).first():
        return under_way
    user = actor.user.pk if actor.user else None
    job = enqueue(work, comparison=str(actor.comparison.pk), user=user, **arguments)
    return Run.objects.create(comparison=actor.comparison, job=job, title=title)


@action
def retry_run(actor: Actor, *, run: Run) -> None:
    require(actor.may_evaluate)
    if run.job is not None:
        retry(run.job)
