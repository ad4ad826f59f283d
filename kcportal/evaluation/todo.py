"""What the checks before Draft A ask of a person, and what a result that disagrees asks of its laboratory."""

from collections.abc import Iterable, Iterator
from datetime import date
from uuid import UUID

from django.db.models import Exists, OuterRef, Q
from django.template.defaultfilters import pluralize
from django.urls import reverse

from kcportal.circulation.models import Visit
from kcportal.comparisons.access import Actor
from kcportal.comparisons.models import Comparison
from kcportal.comparisons.stages import Stage
from kcportal.comparisons.todo import Actors, Task, laboratories_of

from .actions.checks import checks_path
from .checks import COORDINATORS_STEPS, LABORATORIES_STEPS, with_budgets, with_relative_data
from .models import Answer, Claim, Evaluation, IssuedEvaluation, Notice, Question, Skip, Step

WORDS = {
    Step.RESULTS: ("Confirm your results", "Confirm"),
    Step.BUDGETS: ("Review the uncertainty budgets", "Review"),
    Step.STABILITY: ("Review the relative data", "Review"),
    Step.ANOMALIES: ("Review the anomalous results", "Review"),
    Step.EXCLUSIONS: ("Decide on exclusions", "Decide"),
}


def tasks(actors: Actors) -> Iterator[Task]:
    """`actors` is one person in each of their comparisons, by its key. Each query here covers all of them at once."""
    starting = {}
    for key, actor in actors.items():
        if actor.may_start_checks and actor.comparison.first_signed_at:
            starting[key] = actor
    answering = {key: actor for key, actor in actors.items() if actor.may_answer_checks_for(actor.laboratory)}
    coordinating = {key: actor for key, actor in actors.items() if actor.may_run_checks}
    yield from _starts(starting)
    yield from _replies(answering)
    yield from _steps(answering | coordinating)
    yield from _corrective_actions(actors)


def _starts(actors: Actors) -> Iterator[Task]:
    unfinished = Exists(Visit.objects.to_sign().filter(comparison=OuterRef("pk")))
    all_signed = Comparison.objects.filter(~unfinished, pk__in=list(actors))
    for key in all_signed.values_list("pk", flat=True):
        url = f"{checks_path(actors[key].comparison)}start/"
        yield Task(
            actors[key].comparison,
            "Start the checks before Draft A",
            "Start",
            url,
            detail="No more results are expected.",
        )


def _replies(actors: Actors) -> Iterator[Task]:
    notices = Notice.objects.filter(laboratory__in=laboratories_of(actors), answered_at=None)
    for key in notices.values_list("comparison", flat=True):
        url = checks_path(actors[key].comparison, Step.ANOMALIES)
        yield Task(actors[key].comparison, "Check your results for numerical errors", "Answer", url)
    questions = Question.objects.unanswered().filter(laboratory__in=laboratories_of(actors))
    for key, laboratory in questions.order_by().values_list("comparison", "laboratory").distinct():
        url = Question(comparison=actors[key].comparison, laboratory_id=laboratory).get_absolute_url()
        yield Task(actors[key].comparison, "Reply to questions about your budget", "Reply", url)


def _steps(actors: Actors) -> Iterator[Task]:
    ended = set(_ended_steps(list(actors), laboratories_of(actors)))
    signed = Visit.objects.on_route().filter(laboratory__in=laboratories_of(actors)).exclude(signed_at=None)
    reporting = list(signed.order_by().values_list("comparison", flat=True).distinct())
    to_review = {Step.BUDGETS: with_budgets(reporting), Step.STABILITY: with_relative_data(reporting)}
    for key, actor in actors.items():
        needless = [step for step, comparisons in to_review.items() if key not in comparisons]
        asked = _asked_of(actor, reports=key in reporting, needless=needless)
        due = [step for step in asked if (key, step) not in ended]
        if actor.may_run_checks:
            due = due[:1]  # a coordinator's checks build on each other
        for step in due:
            title, button = WORDS[step]
            yield Task(actor.comparison, title, button, checks_path(actor.comparison, step))


def _asked_of(actor: Actor, *, reports: bool, needless: list[Step]) -> Iterator[Step]:
    if reports and actor.may_answer_checks_for(actor.laboratory):
        yield from (step for step in LABORATORIES_STEPS if step not in needless)
    if actor.may_run_checks:
        yield from COORDINATORS_STEPS


def _ended_steps(comparisons: list[UUID], laboratories: list[UUID]) -> Iterable[tuple[UUID, str]]:
    """Those that are skipped, or answered by these laboratories, or finished by the coordinator."""
    answers = Answer.objects.not_voided().filter(Q(laboratory__in=laboratories) | Q(laboratory=None))
    answered = answers.filter(comparison__in=comparisons).order_by().values_list("comparison", "step")
    skipped = Skip.objects.filter(comparison__in=comparisons).order_by().values_list("comparison", "step")
    return answered.union(skipped)


def _corrective_actions(actors: Actors) -> Iterator[Task]:
    """With Draft B the numbers are agreed. A laboratory that disagrees with a reference value is asked what it does."""
    laboratories = {}
    for key, actor in actors.items():
        is_participant = actor.takes_part and actor.comparison.stage == Stage.DRAFT_B
        if is_participant and actor.laboratory and actor.may_claim_for(actor.laboratory):
            laboratories[key] = actor.laboratory
    stated = Claim.objects.filter(laboratory__in=laboratories.values()).exclude(corrective_action="")
    silent = laboratories.keys() - stated.values_list("comparison", flat=True)
    oldest_first = IssuedEvaluation.objects.filter(comparison__in=silent).order_by("created_at")
    latest = dict(oldest_first.values_list("comparison", "evaluation"))
    for evaluation in Evaluation.objects.filter(pk__in=latest.values()):
        comparison, laboratory = actors[evaluation.comparison_id].comparison, laboratories[evaluation.comparison_id]
        outcome, name = evaluation.outcome, evaluation.name_of(laboratory)
        if name not in outcome.labs:
            continue
        count = int(outcome.discrepant[:, outcome.labs.index(name)].sum())
        if count:
            detail = (
                f"Your result is not consistent with the reference value at {count} measurand{pluralize(count)}. "
                "Say what you will do, or why you need do nothing. The final report does not wait for this."
            )
            url = reverse("evaluation:equivalence", args=[comparison.slug, laboratory.pk]) + "#capability"
            yield Task(comparison, "State your corrective action", "State it", url, detail=detail, ranks_on=date.max)
