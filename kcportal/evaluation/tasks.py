from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.http import Http404

from kcportal.comparisons.access import Actor
from kcportal.comparisons.models import Comparison, Member
from kcportal.jobs.models import Job
from kcportal.jobs.registry import JobError, job_handler

from .actions.evaluations import freeze, start_run
from .inputs import current_inputs
from .models import Run


@contextmanager
def acting_as(comparison: str, user: int | None) -> Iterator[Actor]:
    """The person who started a job, with the rights that they have now. A refusal becomes the job's message."""
    try:
        if user is None:
            yield Actor.operator(Comparison.objects.get(pk=comparison))
        else:
            yield Actor.of(Member.objects.active().get(comparison__pk=comparison, user=user))
    except ValidationError as error:
        raise JobError(" ".join(error.messages)) from error
    except (Http404, Member.DoesNotExist, PermissionDenied) as error:
        raise JobError("Whoever started this may no longer do it. A coordinator can start it anew.") from error


@job_handler
def evaluate(job: Job, *, comparison: str, user: int | None) -> None:
    with acting_as(comparison, user) as actor:
        job.report(0.2, "Evaluating the signed results")
        inputs = current_inputs(actor.comparison)
        outcome = inputs.evaluate()
        with transaction.atomic():
            evaluation = freeze(actor, inputs=inputs, outcome=outcome)
            job.finish({"evaluation": str(evaluation.pk), "url": evaluation.get_absolute_url()})


def start_evaluation(actor: Actor) -> Run:
    return start_run(actor, title="Evaluation", work=evaluate)
