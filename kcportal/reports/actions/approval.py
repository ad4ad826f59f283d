"""From Draft B to the final report."""

from django.core.exceptions import ValidationError

from kcportal.comparisons import notify
from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.lifecycle import move_to
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, expect, require
from kcportal.comparisons.models import Audience, Ballot
from kcportal.comparisons.stages import Stage
from kcportal.evaluation.actions.evaluations import start_run
from kcportal.evaluation.models import Run

from ..editions import Series
from ..files import Files
from ..models import Approval, Version
from ..reading import latest_issued, needs_agreement, reviewers_of, sees, yet_to_approve
from ..rendering import Report
from .issuing import announce, refuse_if_stale
from .versions import keep


@action
def approve(actor: Actor, *, version: Version) -> Approval:
    """An approval is of one version. The next needs its own."""
    expect(sees(actor, version))
    require(actor.may_approve)
    _need_latest_draft_b(version)
    approval, is_new = _approval(actor, version)
    if is_new:
        record(actor, "report.approved", f"Approved {version}.", Audience.MEMBERS)
        if not yet_to_approve(version):
            text, path = (
                f"Every reviewer has approved {version}. The final report comes next.",
                version.get_absolute_url(),
            )
            notify.notify(actor.comparison, notify.coordinators, subject=f"{version} is approved", text=text, path=path)
    return approval


@action
def make_final(actor: Actor, *, version: Version, approved_elsewhere: str = "") -> Run:
    """With no reviewer in the portal, the coordinator records who approved the draft elsewhere."""
    from .. import tasks

    require(actor.may_evaluate)
    _need_latest_draft_b(version)
    if not reviewers_of(actor.comparison) and not version.approvals.exists():
        if not (elsewhere := approved_elsewhere.strip()):
            raise ValidationError(
                {"approved_elsewhere": "This comparison has no reviewer. Say who approved it, and when."}
            )
        _approval(actor, version, elsewhere)
        record(actor, "report.approved", f"Recorded that {version} was approved elsewhere.", Audience.MEMBERS)
    _need_nothing_open(version)
    return start_run(actor, title="Making the final report", work=tasks.write_final, version=str(version.pk))


@action
def keep_final(actor: Actor, *, approved: Version, report: Report, files: Files) -> Version:
    """Asks again, because the comparison went on while the files were rendered."""
    require(actor.may_evaluate)
    _need_latest_draft_b(approved)
    _need_nothing_open(approved)
    final = keep(actor, report, files, approved.evaluation, approved.basis)
    move_to(actor, Stage.FINAL)
    return announce(actor, final).version


def _approval(actor: Actor, version: Version, elsewhere: str = "") -> tuple[Approval, bool]:
    details = {"who": str(actor), "elsewhere": elsewhere}
    return Approval.objects.get_or_create(
        comparison=actor.comparison, version=version, user=actor.user, defaults=details
    )


def _need_latest_draft_b(version: Version) -> None:
    if version.series != Series.B or version != latest_issued(version.comparison):
        raise ValidationError(f"{version} is not the latest issued version of Draft B.")


def _need_nothing_open(version: Version) -> None:
    if reviewers := yet_to_approve(version):
        raise ValidationError(f"{version} still needs the approval of {', '.join(map(str, reviewers))}.")
    if ballot := version.comparison.ballots.filter(state=Ballot.State.OPEN).first():
        raise ValidationError(f"The ballot on {ballot.subject} is still open. Wait for it, or close it.")
    if needs_agreement(version):
        raise ValidationError(f"The laboratories have not agreed the numbers of {version}. Put it to a new ballot.")
    refuse_if_stale(version, "Generate the next version of Draft B, and have that approved.")
