"""Answering the checks before Draft A."""

from django.core.exceptions import ValidationError

from kcportal.comparisons import notify
from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require
from kcportal.comparisons.models import Audience, Comparison, Laboratory

from .. import checks
from ..models import Answer, Step


@action
def confirm_results(actor: Actor, *, fingerprint: str) -> Answer:
    """Confirm the results of the actor's laboratory.

    `fingerprint` is what `checks.fingerprint` gave when they were shown, so nobody confirms numbers they have not seen.
    """
    laboratory = _asked(actor, Step.RESULTS)
    if fingerprint != checks.fingerprint(laboratory):
        raise ValidationError("The results changed after you opened them, so nothing was confirmed. Check them again.")
    return _answer(actor, Step.RESULTS, laboratory, f"Confirmed the results of {laboratory}.")


@action
def review_step(actor: Actor, *, step: Step, comment: str = "") -> Answer:
    """Say that the actor's laboratory has reviewed the budgets, or the relative data."""
    if step not in (Step.BUDGETS, Step.STABILITY):
        raise ValidationError({"step": "A laboratory reviews the budgets and the relative data, and no other step."})
    laboratory = _asked(actor, step)
    answer = _answer(actor, step, laboratory, f"{laboratory} reviewed “{step.label}”. {comment}", comment.strip())
    if comment.strip():
        _tell_coordinators(actor, step, f"{laboratory} commented on a check", f"{laboratory} left you a comment.")
    return answer


@action
def close_step(actor: Actor, *, step: Step) -> Answer:
    """Say that the coordinator has been through the anomalous results, or has decided on the exclusions."""
    require(actor.may_run_checks)
    if step not in checks.COORDINATORS_STEPS:
        raise ValidationError({"step": "The laboratories answer this step. A coordinator can only skip it."})
    return _answer(actor, step, None, f"Finished the check “{step.label}”.")


def checks_path(comparison: Comparison, step: Step | None = None) -> str:
    return f"{comparison.get_absolute_url()}checks/" + (f"{step}/" if step else "")


def _asked(actor: Actor, step: Step) -> Laboratory:
    laboratory = actor.laboratory
    require(actor.may_answer_checks_for(laboratory))
    # Without budgets nobody is asked to review them, but a program that does so in every comparison still may.
    asked = checks.progress_of(actor.comparison, Step.RESULTS if step == Step.BUDGETS else step).asked
    if laboratory is None or laboratory not in asked:
        raise ValidationError("Your laboratory has nothing to answer in this step.")
    return laboratory


def _answer(actor: Actor, step: Step, laboratory: Laboratory | None, event: str, comment: str = "") -> Answer:
    """A second click changes nothing, and a colleague's further comment is added to the first."""
    answer, is_new = Answer.objects.not_voided().get_or_create(
        comparison=actor.comparison, step=step, laboratory=laboratory, defaults={"user": actor.user, "who": str(actor)}
    )
    # Whole paragraphs are compared, because "all is fine" is no repeat of "not all is fine".
    is_repeat = f"\n\n{comment}\n\n" in f"\n\n{answer.comment}\n\n"
    adds_comment = bool(comment) and not is_repeat
    if adds_comment:
        answer.comment = f"{answer.comment}\n\n{comment}".strip()
        answer.save(update_fields=["comment"])
    if is_new or adds_comment:
        audience = Audience.RESULTS if laboratory else Audience.EVALUATIONS
        record(actor, "check.answered", event.strip(), audience, laboratory)
    progress = checks.progress_of(actor.comparison, step)
    if is_new and laboratory and progress.asked and not progress.waiting:
        _tell_coordinators(
            actor, step, "every laboratory has answered a check", "Every laboratory that was asked has answered."
        )
    return answer


def _tell_coordinators(actor: Actor, step: Step, subject: str, text: str) -> None:
    path = checks_path(actor.comparison, step)
    notify.notify(actor.comparison, notify.coordinators, subject=subject, text=f"{step.label}: {text}", path=path)
