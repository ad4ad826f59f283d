"""Storing a version once a job has rendered its files, and announcing a version to its readers.

`actions` starts a job of `tasks`, and the job ends with one of the actions here. The comparison goes on while the
files are rendered, so each asks again whether its version is still wanted.
"""

from typing import Any

import msgspec
from django.core.exceptions import ValidationError

from kcportal.comparisons import notify
from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.files import attach
from kcportal.comparisons.actions.lifecycle import move_to
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require
from kcportal.comparisons.models import Audience
from kcportal.comparisons.stages import Stage
from kcportal.evaluation.actions.evaluations import freeze, mark_issued
from kcportal.evaluation.models import Evaluation

from .drafting import ReportDraft, made_already
from .fingerprints import Fingerprints
from .models import Issue, ReportSeries, Version, VersionName
from .reading import next_version_name, sees
from .rendering import RenderedFiles, Report
from .reproduction import command
from .status import refuse_unless_latest_draft_b, refuse_unless_ready_for_final


@action
def keep_draft(actor: Actor, *, draft: ReportDraft, files: RenderedFiles) -> Version:
    """Store a new draft with its evaluation. It waits for the coordinator to issue it."""
    require(actor.may_evaluate)
    if same := made_already(actor.comparison, draft):
        return same
    name = draft.name
    # Draft B-1 is never made from the record as it stands: it is the Draft A that the laboratories agreed.
    if name != next_version_name(actor.comparison) or name == VersionName(ReportSeries.B, 1):
        raise ValidationError("The report moved on to its next version while this one was made. Generate it again.")
    evaluation = freeze(actor, inputs=draft.inputs, outcome=draft.outcome)
    return _keep(actor, draft, files, evaluation, draft.fingerprints)


@action
def keep_draft_b(actor: Actor, *, agreed: Version, report: Report, files: RenderedFiles) -> Version:
    """Store the agreed Draft A as Draft B-1, and issue it at once. A repeated job makes no second one."""
    require(actor.may_evaluate)
    if first := actor.comparison.issues.filter(version__series=ReportSeries.B).last():
        return first.version
    return announce(actor, _keep(actor, report, files, agreed.evaluation, agreed.basis)).version


@action
def keep_final(actor: Actor, *, approved: Version, report: Report, files: RenderedFiles) -> Version:
    """Store the approved Draft B as the final report, issue it, and end the comparison."""
    require(actor.may_evaluate)
    refuse_unless_latest_draft_b(approved)
    refuse_unless_ready_for_final(approved)
    final = _keep(actor, report, files, approved.evaluation, approved.basis)
    move_to(actor, Stage.FINAL)
    return announce(actor, final).version


def _keep(
    actor: Actor, report: Report, files: RenderedFiles, evaluation: Evaluation, fingerprints: Fingerprints
) -> Version:
    """Write the version and its files. The caller has checked the right."""
    # The attachments themselves stay closed. Readers get them through the version, once that is issued.
    attachments = {}
    for field, (name, content) in files.named.items():
        attachments[field] = attach(actor.comparison, name=name, content=content, audience=Audience.EVALUATIONS)
    version = Version.objects.create(
        comparison=actor.comparison,
        series=report.name.series,
        number=report.name.number,
        user=actor.user,
        evaluation=evaluation,
        material_data=msgspec.to_builtins(report.material),
        basis=fingerprints,
        changes=list(report.changes),
        command=command(report.outcome, report.material.identifier),
        outline=files.outline,
        **attachments,
    )
    text = f"Generated the report, {version}, from evaluation {evaluation.number}."
    record(actor, "report.generated", text, Audience.EVALUATIONS)
    return version


def announce(actor: Actor, version: Version, **details: Any) -> Issue:
    """Record that a version is issued, and tell its readers. The caller has checked the right.

    `details` are fields of the `Issue`. Its note may tell of results, so no e-mail holds it.
    """
    issued = Issue.objects.create(
        comparison=actor.comparison, version=version, name=str(version), user=actor.user, **details
    )
    mark_issued(actor, evaluation=version.evaluation)
    what = str(version) if version.name.is_draft else "the final report"
    record(actor, "report.issued", f"Issued {what}.", Audience.MEMBERS)

    def reviews(member: Actor) -> bool:
        return member.is_reviewer and version.series == ReportSeries.B

    def only_reads(member: Actor) -> bool:
        return sees(member, version) and not reviews(member)

    path = version.get_absolute_url()
    text = f"You can now read {what}."
    if version.name.is_draft:
        text += " It is confidential. You can comment on each section."
    notify.notify(actor.comparison, only_reads, subject=f"{what} is issued", text=text, path=path)
    text = f"{text} As a reviewer, please approve it or say what should change."
    notify.notify(actor.comparison, reviews, subject=f"please review {what}", text=text, path=path)
    return issued
