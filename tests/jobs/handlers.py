"""Work for the tests to ask for. A row of Chore stands for a job's outcome, as nothing else adds one by that name."""

import os
import time
from pathlib import Path
from uuid import uuid4

from django.db import transaction

from kcportal.jobs.mail import send_mail
from kcportal.jobs.models import Chore, Job
from kcportal.jobs.registry import JobError, job_handler


def outcomes():
    return Chore.objects.filter(name__startswith="outcome").count()


def state_of(job):
    return Job.objects.get(pk=job.pk).state


@job_handler
def produce(job, gate=None):
    """Stops halfway until the file `gate` exists."""
    job.report(0.5, "Halfway")
    while gate and not Path(gate).exists():
        time.sleep(0.05)
    with transaction.atomic():
        Chore.objects.create(name=f"outcome {uuid4()}")
        send_mail(to="coordinator@example.org", subject="Draft A is ready", body="See the portal.")
        job.finish()


@job_handler
def add(job, a, b):
    return {"sum": a + b}


@job_handler
def crash(job, value):
    raise ValueError(f"cannot use {value}")


@job_handler
def die(job):
    os._exit(1)


@job_handler
def refuse(job):
    raise JobError("Nobody has signed yet. Wait for two laboratories.")


@job_handler
def write(job, path):
    Path(path).write_text("report")
