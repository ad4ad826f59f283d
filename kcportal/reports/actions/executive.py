"""Issuing the Executive Report."""

from collections.abc import Mapping

from django.core.exceptions import ValidationError
from django.urls import reverse

from kcportal.comparisons import notify
from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.files import attach
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require
from kcportal.comparisons.models import Audience

from ..executive import KINDS, ExecutiveDraft, current_executive_draft
from ..models import ExecutiveReport


def issue_executive_report(actor: Actor) -> ExecutiveReport:
    """Write it and open it to the members. A repeat changes nothing.

    The files are set before the comparison is locked to store them, because that takes a second or more.
    """
    require(actor.may_issue_executive_report)
    draft = current_executive_draft(actor.comparison)
    if draft is None:
        raise ValidationError("No laboratory has claimed a capability, so there is nothing to report.")
    if draft.version.is_draft_a:
        raise ValidationError("The reviewers read the Executive Report too, so it waits until Draft B is issued.")
    if draft.previous and draft.is_issued:
        return draft.previous
    return _keep(actor, draft=draft, files={kind: draft.file(kind, is_preview=False) for kind in KINDS})


@action
def _keep(actor: Actor, *, draft: ExecutiveDraft, files: Mapping[str, tuple[str, bytes]]) -> ExecutiveReport:
    require(actor.may_issue_executive_report)
    comparison = actor.comparison
    now = current_executive_draft(comparison)
    if now is None or (now.basis, now.number) != (draft.basis, draft.number):
        raise ValidationError("Something changed while the Executive Report was written. Look at it again.")
    # The attachments themselves stay closed. Readers get them through the report.
    attachments = {
        kind: attach(comparison, name=name, content=content, audience=Audience.EVALUATIONS)
        for kind, (name, content) in files.items()
    }
    issued = ExecutiveReport.objects.create(
        comparison=comparison,
        number=draft.number,
        user=actor.user,
        version=draft.version,
        basis=draft.basis,
        **attachments,
    )
    record(actor, "report.executive-issued", f"Issued the {issued}.", Audience.MEMBERS)
    notify.notify(
        comparison,
        lambda member: member.sees_executive_report(is_issued=True),
        subject="the Executive Report is issued",
        text="You can now read the Executive Report. It is confidential, and will not be published.",
        path=reverse("reports:index", args=[comparison.slug]),
    )
    return issued
