"""Questions and replies about the uncertainty budgets. People may quote anything, so mail carries none of it."""

from django.core.exceptions import ValidationError

from kcportal.comparisons import notify
from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require
from kcportal.comparisons.models import Audience, Laboratory

from ..checks import reporting_laboratories
from ..models import Question, Reply


@action
def ask(actor: Actor, *, laboratory: Laboratory, text: str) -> Question:
    require(actor.may_answer_checks)
    if laboratory not in reporting_laboratories(actor.comparison):
        raise ValidationError({"laboratory": f"{laboratory} has no budget to ask about."})
    question = Question.objects.create(laboratory=laboratory, **_written(actor, text, "question"))
    event = f"Asked a question about the budgets of {laboratory}."
    record(actor, "budget.questioned", event, Audience.PARTICIPANTS)
    notify.notify(
        actor.comparison,
        notify.people_of(laboratory),
        subject="a question about your uncertainty budget",
        text=f"{actor} asked a question about your uncertainty budget. Please reply in the portal.",
        path=question.get_absolute_url(),
    )
    return question


@action
def reply(actor: Actor, *, question: Question, text: str) -> Reply:
    """Anyone may join in, but only the laboratory that was asked settles the question."""
    laboratory = question.laboratory
    require(actor.may_answer_checks and laboratory.takes_part)
    made = Reply.objects.create(question=question, **_written(actor, text, "reply"))
    if actor.works_for(laboratory) and question.answered_at is None:
        question.answered_at = made.created_at
        question.save(update_fields=["answered_at"])
    record(actor, "budget.replied", f"Replied to a question about the budgets of {laboratory}.", Audience.PARTICIPANTS)
    writers = {question.user_id, *question.replies.values_list("user", flat=True)}

    def follows(member: Actor) -> bool:
        has_written = member.user is not None and member.user.pk in writers
        return member.user != actor.user and member.sees_budgets and (has_written or member.works_for(laboratory))

    notify.notify(
        actor.comparison,
        follows,
        subject="a reply about an uncertainty budget",
        text=f"{actor} replied to a question about the uncertainty budget of {laboratory}.",
        path=question.get_absolute_url(),
    )
    return made


def _written(actor: Actor, text: str, what: str) -> dict[str, object]:
    if not text.strip():
        raise ValidationError({"text": f"Write your {what}."})
    return {"comparison": actor.comparison, "user": actor.user, "who": str(actor), "text": text.strip()}
