"""Into the checks before Draft A, past them, and back to measuring."""

from django.core.exceptions import ValidationError
from django.utils import timezone

from kcportal.comparisons import notify
from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.lifecycle import move_to
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require, require_reason
from kcportal.comparisons.models import Audience
from kcportal.comparisons.stages import Stage

from ..checks import missing_results, progress_of, progress_of_steps, reporting_laboratories
from ..models import Answer, Skip, Step
from .checks import checks_path


@action
def start_checks(actor: Actor) -> None:
    """Results may be missing: the history says whose, and they can still be signed."""
    _open(actor)
    reporting = reporting_laboratories(actor.comparison)
    reviews = {Step.BUDGETS: "the uncertainty budgets", Step.STABILITY: "the relative data"}
    asked = [reviews[each.step] for each in progress_of_steps(actor.comparison) if each.step in reviews and each.asked]
    also = f", and review {' and '.join(asked)}" if asked else ""
    notify.notify(
        actor.comparison,
        lambda member: member.takes_part and member.laboratory in reporting,
        subject="confirm your results",
        text=f"The checks before Draft A have started. Please confirm your results as the portal holds them{also}. "
        "No check shows you another laboratory's values.",
        path=checks_path(actor.comparison),
    )


@action
def reopen_measurements(actor: Actor, *, reason: str) -> None:
    """New results will come, so every check starts anew afterwards. Exclusions and drops stay."""
    require(actor.may_run_checks)
    require_reason(reason, "Say why the measurements are reopened.")
    move_to(actor, Stage.MEASURING, reason=reason)
    Answer.objects.not_voided().filter(comparison=actor.comparison).update(voided_at=timezone.now())
    actor.comparison.skips.all().delete()
    text = "The measurements are reopened, and the checks before Draft A will start anew. The history gives the reason."
    notify.notify(actor.comparison, lambda member: member.sees_common_business, subject="measuring again", text=text)


@action
def skip_step(actor: Actor, *, step: Step, reason: str) -> None:
    require(actor.may_run_checks)
    require_reason(reason, "Give the reason for skipping. The report prints it.")
    Skip.objects.update_or_create(comparison=actor.comparison, step=step, defaults={"reason": reason.strip()})
    record(actor, "check.skipped", f"Skipped the check “{step.label}”: {reason}", Audience.EXCLUSIONS)


@action
def skip_outstanding(actor: Actor, *, reason: str) -> None:
    """From the measuring stage it goes to Pre-Draft A first, and asks the laboratories for nothing."""
    if actor.comparison.stage == Stage.MEASURING:
        _open(actor)
    require(actor.may_run_checks)
    for progress in progress_of_steps(actor.comparison):
        if progress.is_outstanding:
            skip_step(actor, step=progress.step, reason=reason)


@action
def undo_skip(actor: Actor, *, step: Step) -> None:
    require(actor.may_run_checks)
    if actor.comparison.skips.filter(step=step).delete()[0]:
        record(actor, "check.resumed", f"Took up the check “{step.label}” again.", Audience.EXCLUSIONS)
        waiting = progress_of(actor.comparison, step).waiting
        notify.notify(
            actor.comparison,
            lambda member: member.takes_part and member.laboratory in waiting,
            subject="a check awaits your answer",
            text=f"The check “{step.label}” is no longer skipped. Please answer it.",
            path=checks_path(actor.comparison, step),
        )


def _open(actor: Actor) -> None:
    require(actor.may_start_checks)
    if not reporting_laboratories(actor.comparison):
        raise ValidationError("There is nothing to check, because no laboratory has signed results yet.")
    move_to(actor, Stage.PRE_DRAFT_A)
    if missing := missing_results(actor.comparison):
        text = f"The checks started while results were missing from {', '.join(missing)}."
        record(actor, "check.incomplete", text, Audience.EVALUATIONS)
