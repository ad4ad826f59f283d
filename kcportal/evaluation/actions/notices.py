"""Asking a laboratory to check for numerical errors, and its answer."""

from django.core.exceptions import ValidationError
from django.utils import timezone

from kcportal.comparisons import notify
from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require
from kcportal.comparisons.models import Audience, Laboratory

from ..checks import reporting_laboratories
from ..models import Notice, Step
from .checks import checks_path


@action
def send_notice(actor: Actor, *, laboratory: Laboratory) -> Notice:
    """While one notice is unanswered, no second is sent."""
    require(actor.may_run_checks)
    if laboratory not in reporting_laboratories(actor.comparison):
        raise ValidationError({"laboratory": f"{laboratory} has no results to check."})
    notice, is_new = Notice.objects.get_or_create(comparison=actor.comparison, laboratory=laboratory, answered_at=None)
    if is_new:
        record(actor, "notice.sent", f"Asked {laboratory} to check for numerical errors.", Audience.RESULTS, laboratory)
        notify.notify(
            actor.comparison,
            notify.people_of(laboratory),
            subject="check your results for numerical errors",
            text=Notice.TEXT,
            path=checks_path(actor.comparison, Step.ANOMALIES),
        )
    return notice


@action
def answer_notice(actor: Actor, *, notice: Notice, answer: str) -> None:
    laboratory = notice.laboratory
    require(actor.may_answer_checks_for(laboratory))
    if notice.answered_at:
        raise ValidationError(f"{notice.answered_by} has answered this notice already.")
    if not answer.strip():
        raise ValidationError({"answer": "Say what you checked, and whether you found an error."})
    notice.answer = answer.strip()
    notice.answered_by = str(actor)
    notice.answered_at = timezone.now()
    notice.save()
    record(actor, "notice.answered", f"Answered the notice to {laboratory}: {answer}", Audience.RESULTS, laboratory)
    notify.notify(
        actor.comparison,
        lambda member: member.may_run_checks,
        subject="a notice is answered",
        text="A laboratory has answered the notice to check its results.",
        path=checks_path(actor.comparison, Step.ANOMALIES),
    )
