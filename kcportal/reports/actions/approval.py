"""From Draft B to the final report."""

from django.core.exceptions import ValidationError

from kcportal.comparisons import notify
from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, expect, require
from kcportal.comparisons.models import Audience
from kcportal.evaluation.actions.evaluations import start_run
from kcportal.evaluation.models import Run

from .. import tasks
from ..models import Approval, Version
from ..reading import reviewers_of, sees, yet_to_approve
from ..status import refuse_unless_latest_draft_b, refuse_unless_ready_for_final


@action
def approve(actor: Actor, *, version: Version) -> Approval:
    """Record a reviewer's approval. It holds for this version alone: the next needs its own."""
    expect(sees(actor, version))
    require(actor.may_approve)
    refuse_unless_latest_draft_b(version)
    approval, is_new = _approval(actor, version)
    if is_new:
        record(actor, "report.approved", f"Approved {version}.", Audience.MEMBERS)
        if not yet_to_approve(version):
            text = f"Every reviewer has approved {version}. The final report comes next."
            path = version.get_absolute_url()
            notify.notify(actor.comparison, notify.coordinators, subject=f"{version} is approved", text=text, path=path)
    return approval


@action
def make_final(actor: Actor, *, version: Version, approved_elsewhere: str = "") -> Run:
    """Start the job that turns the approved Draft B into the final report.

    With no reviewer in the portal, `approved_elsewhere` records who approved the draft, and when.
    """
    require(actor.may_evaluate)
    refuse_unless_latest_draft_b(version)
    if not reviewers_of(actor.comparison) and not version.approvals.exists():
        elsewhere = approved_elsewhere.strip()
        if not elsewhere:
            raise ValidationError(
                {"approved_elsewhere": "This comparison has no reviewer. Say who approved it, and when."}
            )
        _approval(actor, version, elsewhere)
        record(actor, "report.approved", f"Recorded that {version} was approved elsewhere.", Audience.MEMBERS)
    refuse_unless_ready_for_final(version)
    return start_run(actor, title="Making the final report", work=tasks.write_final, version=str(version.pk))


def _approval(actor: Actor, version: Version, elsewhere: str = "") -> tuple[Approval, bool]:
    details = {"who": str(actor), "elsewhere": elsewhere}
    return Approval.objects.get_or_create(
        comparison=actor.comparison, version=version, user=actor.user, defaults=details
    )
