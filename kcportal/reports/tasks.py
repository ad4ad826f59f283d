"""The jobs that render a version. Each keeps it and finishes in one transaction, so a repeat makes no second one."""

from django.db import transaction

from kcportal.evaluation.tasks import acting_as
from kcportal.jobs.models import Job
from kcportal.jobs.registry import job_handler

from .drafting import current_draft, made_already, renamed
from .models import ReportSeries, Version, VersionName
from .rendering import render
from .storing import keep_draft, keep_draft_b, keep_final


@job_handler
def write_draft(job: Job, *, comparison: str, user: int | None) -> None:
    with acting_as(comparison, user) as actor:
        job.report(0.05, "Evaluating the signed results")
        draft = current_draft(actor.comparison)
        if same := made_already(actor.comparison, draft):
            _finish(job, same)
            return
        files = render(draft, job.report)
        with transaction.atomic():
            _finish(job, keep_draft(actor, draft=draft, files=files))


@job_handler
def write_draft_b(job: Job, *, comparison: str, user: int | None, version: str) -> None:
    with acting_as(comparison, user) as actor:
        agreed = actor.comparison.versions.get(pk=version)
        report = renamed(agreed, VersionName(ReportSeries.B))
        files = render(report, job.report)
        with transaction.atomic():
            _finish(job, keep_draft_b(actor, agreed=agreed, report=report, files=files))


@job_handler
def write_final(job: Job, *, comparison: str, user: int | None, version: str) -> None:
    with acting_as(comparison, user) as actor:
        approved = actor.comparison.versions.get(pk=version)
        report = renamed(approved, VersionName(ReportSeries.FINAL))
        files = render(report, job.report)
        with transaction.atomic():
            _finish(job, keep_final(actor, approved=approved, report=report, files=files))


def _finish(job: Job, version: Version) -> None:
    job.finish({"version": str(version.pk), "url": version.get_absolute_url()})
