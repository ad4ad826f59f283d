"""What the checks before Draft A ask of a person."""

from collections.abc import Iterator

from kcportal.circulation.models import Visit
from kcportal.comparisons.access import Actor
from kcportal.comparisons.todo import Actors, Task

from .actions.checks import checks_path
from .checks import COORDINATORS_STEPS, LABORATORIES_STEPS, with_relative_data
from .models import Answer, Notice, Question, Skip, Step

WORDS = {
    Step.RESULTS: ("Confirm your results", "Confirm"),
    Step.BUDGETS: ("Review the uncertainty budgets", "Review"),
    Step.STABILITY: ("Review the relative data", "Review"),
    Step.ANOMALIES: ("Review the anomalous results", "Review"),
    Step.EXCLUSIONS: ("Decide on exclusions", "Decide"),
}


def tasks(actors: Actors) -> Iterator[Task]:
    if starters := {key: a for key, a in actors.items() if a.may_start_checks and a.comparison.first_signed_at}:
        yield from _starts(starters)
    answering = {key: actor for key, actor in actors.items() if actor.may_answer_checks_for(actor.laboratory)}
    if answering:
        yield from _replies(answering)
    if checking := answering | {key: actor for key, actor in actors.items() if actor.may_run_checks}:
        yield from _steps(checking)


def _starts(actors: Actors) -> Iterator[Task]:
    unfinished = set(Visit.objects.to_sign().filter(comparison__in=list(actors)).values_list("comparison", flat=True))
    for comparison in (actor.comparison for key, actor in actors.items() if key not in unfinished):
        url = f"{checks_path(comparison)}start/"
        yield Task(comparison, "Start the checks before Draft A", "Start", url, detail="All results are signed.")


def _replies(actors: Actors) -> Iterator[Task]:
    laboratories = [actor.laboratory for actor in actors.values()]
    for notice in Notice.objects.filter(laboratory__in=laboratories, answered_at=None):
        comparison = actors[notice.comparison_id].comparison
        url = checks_path(comparison, Step.ANOMALIES)
        yield Task(comparison, "Check your results for numerical errors", "Answer", url)
    questions = {each.comparison_id: each for each in Question.objects.unanswered().filter(laboratory__in=laboratories)}
    for key, question in questions.items():
        question.comparison = actors[key].comparison
        yield Task(question.comparison, "Reply to questions about your budget", "Reply", question.get_absolute_url())


def _steps(actors: Actors) -> Iterator[Task]:
    keys, laboratories = list(actors), [actor.laboratory for actor in actors.values() if actor.laboratory]
    skipped = set(Skip.objects.filter(comparison__in=keys).values_list("comparison", "step"))
    answered = set(
        Answer.objects.standing().filter(comparison__in=keys).values_list("comparison", "step", "laboratory")
    )
    signed = Visit.objects.on_route().filter(laboratory__in=laboratories).exclude(signed_at=None)
    reporting, repeated = set(signed.values_list("comparison", flat=True)), with_relative_data(keys)
    for key, actor in actors.items():
        for step in _asked_of(actor, reports=key in reporting, repeated=key in repeated):
            whose = actor.laboratory.pk if actor.laboratory and step in LABORATORIES_STEPS else None
            if (key, step) not in skipped and (key, step, whose) not in answered:
                yield Task(actor.comparison, *WORDS[step], checks_path(actor.comparison, step))


def _asked_of(actor: Actor, *, reports: bool, repeated: bool) -> Iterator[Step]:
    if reports and actor.may_answer_checks_for(actor.laboratory):
        yield from (step for step in LABORATORIES_STEPS if repeated or step != Step.STABILITY)
    if actor.may_run_checks:
        yield from COORDINATORS_STEPS
