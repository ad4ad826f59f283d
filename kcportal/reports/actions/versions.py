"""Making the next version."""

from django.core.exceptions import ValidationError
from django.urls import reverse

from kcportal.comparisons import notify
from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.lifecycle import move_to
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require
from kcportal.comparisons.models import Audience
from kcportal.comparisons.stages import Stage
from kcportal.evaluation.actions.evaluations import start_run
from kcportal.evaluation.models import Run

from .. import tasks
from ..reading import latest_issued, next_version_name, unanswered_comments


@action
def generate(actor: Actor) -> Run:
    """Start the job that makes the next version. Draft B-1 is always the Draft A that was agreed."""
    require(actor.may_evaluate)
    comparison = actor.comparison
    last = latest_issued(comparison)
    title = f"Generating {next_version_name(comparison)}"
    if last and last.is_draft_a and comparison.stage == Stage.DRAFT_B:
        if count := unanswered_comments(comparison).count():
            text = f"Went on to Draft B-1. Comments on Draft A that had no answer: {count}."
            record(actor, "report.unanswered", text, Audience.PARTICIPANTS)
        return start_run(actor, title=title, work=tasks.write_draft_b, version=str(last.pk))
    if comparison.first_signed_at is None:
        raise ValidationError("There is nothing to report, because no laboratory has signed results yet.")
    return start_run(actor, title=title, work=tasks.write_draft)


def start_draft_b(actor: Actor) -> None:
    """A step of the vote that completes the ballot on Draft A.

    The last vote may be anyone's, so the portal itself starts the job. But Draft B goes to the reviewers at once,
    so while a comment has no answer, it waits for the last answer or for a coordinator's word.
    """
    comparison = actor.comparison
    if comparison.stage != Stage.DRAFT_A:
        return
    move_to(actor, Stage.DRAFT_B)
    if not unanswered_comments(comparison).exists():
        generate(Actor.operator(comparison))
        return
    text = "Draft A is agreed, but not every comment on it has an answer. Draft B-1 is made once you have answered."
    path = reverse("reports:index", args=[comparison.slug])
    notify.notify(comparison, notify.coordinators, subject="Draft B waits for your answers", text=text, path=path)
