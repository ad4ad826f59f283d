"""Making the next version."""

import msgspec
from django.core.exceptions import ValidationError

from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.files import attach
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require
from kcportal.comparisons.models import Audience
from kcportal.comparisons.stages import Stage
from kcportal.evaluation.actions.evaluations import freeze, start_run
from kcportal.evaluation.models import Evaluation, Run

from ..basis import Basis
from ..drafting import Draft, made_already
from ..editions import Edition, Series
from ..files import Files
from ..models import Version
from ..reading import latest_issued, next_edition
from ..rendering import Report
from ..reproduction import command


@action
def generate(actor: Actor) -> Run:
    """Start the job that makes the next version. Draft B-1 is always the Draft A that was agreed."""
    from .. import tasks

    require(actor.may_evaluate)
    comparison, last = actor.comparison, latest_issued(actor.comparison)
    title = f"Generating {next_edition(comparison)}"
    if last and last.is_draft_a and comparison.stage == Stage.DRAFT_B:
        return start_run(actor, title=title, work=tasks.write_draft_b, version=str(last.pk))
    if comparison.first_signed_at is None:
        raise ValidationError("There is nothing to report, because no laboratory has signed results yet.")
    return start_run(actor, title=title, work=tasks.write_draft)


@action
def keep_draft(actor: Actor, *, draft: Draft, files: Files) -> Version:
    require(actor.may_evaluate)
    if same := made_already(actor.comparison, draft):
        return same
    if draft.report.edition != next_edition(actor.comparison) or draft.report.edition == Edition(Series.B):
        raise ValidationError("The report moved on to its next version while this one was made. Generate it again.")
    evaluation = freeze(actor, inputs=draft.inputs, outcome=draft.report.outcome)
    return keep(actor, draft.report, files, evaluation, draft.basis)


def keep(actor: Actor, report: Report, files: Files, evaluation: Evaluation, basis: Basis) -> Version:
    """A step of an action, which checks the right. Readers get the files by the version's rule, not their own."""
    attachments = {
        field: attach(actor.comparison, name=name, content=content, audience=Audience.EVALUATIONS)
        for field, (name, content) in files.named.items()
    }
    version = Version.objects.create(
        comparison=actor.comparison,
        series=report.edition.series,
        number=report.edition.number,
        user=actor.user,
        evaluation=evaluation,
        material_data=msgspec.to_builtins(report.material),
        basis=basis,
        changes=list(report.changes),
        command=command(report.outcome),
        outline=files.outline,
        **attachments,
    )
    text = f"Generated the report, {version}, from evaluation {evaluation.number}."
    record(actor, "report.generated", text, Audience.EVALUATIONS)
    return version
