import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.http import Http404

from analysis import reporting_progress
from kcportal.comparisons.access import Actor
from kcportal.comparisons.models import Comparison, Member
from kcportal.jobs.models import Job
from kcportal.jobs.registry import JobError, job_handler

from .actions.evaluations import freeze, start_run
from .inputs import current_inputs
from .models import Run

REPORT_EVERY = 1.0  # seconds; each report is a write to the database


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


def _reporter(job: Job, message: str) -> Callable[[float], None]:
    """Start the job's bar, and give a function that moves it on as a slow method works through the measurands."""
    job.report(0.2, message)
    last = time.monotonic()

    def report(done: float) -> None:
        nonlocal last
        if time.monotonic() - last >= REPORT_EVERY:
            job.report(0.2 + 0.7 * done, message)
            last = time.monotonic()

    return report


@job_handler
def evaluate(job: Job, *, comparison: str, user: int | None) -> None:
    with acting_as(comparison, user) as actor:
        with reporting_progress(_reporter(job, "Evaluating the signed results")):
            inputs = current_inputs(actor.comparison)
            outcome = inputs.evaluate()
        with transaction.atomic():
            evaluation = freeze(actor, inputs=inputs, outcome=outcome)
            job.finish({"evaluation": str(evaluation.pk), "url": evaluation.get_absolute_url()})


def start_evaluation(actor: Actor) -> Run:
    return start_run(actor, title="Evaluation", work=evaluate)
