"""What the checks before Draft A ask of a person."""

from collections.abc import Iterator
from uuid import UUID

from django.db.models import Exists, OuterRef, Q

from kcportal.circulation.models import Visit
from kcportal.comparisons.access import Actor
from kcportal.comparisons.models import Comparison
from kcportal.comparisons.prepared import Rows, prepared
from kcportal.comparisons.todo import Actors, Task, laboratories_of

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
    answering = {key: actor for key, actor in actors.items() if actor.may_answer_checks_for(actor.laboratory)}
    yield from _starts({key: a for key, a in actors.items() if a.may_start_checks and a.comparison.first_signed_at})
    yield from _replies(answering)
    yield from _steps(answering | {key: actor for key, actor in actors.items() if actor.may_run_checks})


def _starts(actors: Actors) -> Iterator[Task]:
    for (key,) in _all_signed(list(actors)):
        url = f"{checks_path(actors[key].comparison)}start/"
        yield Task(
            actors[key].comparison, "Start the checks before Draft A", "Start", url, detail="All results are signed."
        )


def _replies(actors: Actors) -> Iterator[Task]:
    for (key,) in _open_notices(laboratories_of(actors)):
        url = checks_path(actors[key].comparison, Step.ANOMALIES)
        yield Task(actors[key].comparison, "Check your results for numerical errors", "Answer", url)
    for key, laboratory in _open_questions(laboratories_of(actors)):
        url = Question(comparison=actors[key].comparison, laboratory_id=laboratory).get_absolute_url()
        yield Task(actors[key].comparison, "Reply to questions about your budget", "Reply", url)


def _steps(actors: Actors) -> Iterator[Task]:
    ended = set(_ended_steps(list(actors), laboratories_of(actors)))
    reporting = [key for (key,) in _reporting(laboratories_of(actors))]
    repeated = with_relative_data(reporting)
    for key, actor in actors.items():
        asked = _asked_of(actor, reports=key in reporting, repeated=key in repeated)
        due = [step for step in asked if (key, step) not in ended]
        for step in due[:1] if actor.may_run_checks else due:  # a coordinator's checks build on each other
            yield Task(actor.comparison, *WORDS[step], checks_path(actor.comparison, step))


def _asked_of(actor: Actor, *, reports: bool, repeated: bool) -> Iterator[Step]:
    if reports and actor.may_answer_checks_for(actor.laboratory):
        yield from (step for step in LABORATORIES_STEPS if repeated or step != Step.STABILITY)
    if actor.may_run_checks:
        yield from COORDINATORS_STEPS


@prepared
def _all_signed(comparisons: list[UUID]) -> Rows:
    unfinished = Exists(Visit.objects.to_sign().filter(comparison=OuterRef("pk")))
    return Comparison.objects.filter(~unfinished, pk__in=comparisons).values_list("pk")


@prepared
def _open_notices(laboratories: list[UUID]) -> Rows:
    return Notice.objects.filter(laboratory__in=laboratories, answered_at=None).values_list("comparison")


@prepared
def _open_questions(laboratories: list[UUID]) -> Rows:
    questions = Question.objects.unanswered().filter(laboratory__in=laboratories)
    return questions.order_by().values_list("comparison", "laboratory").distinct()


@prepared
def _ended_steps(comparisons: list[UUID], laboratories: list[UUID]) -> Rows:
    """Those that are skipped, or answered by these laboratories, or finished by the coordinator."""
    answers = Answer.objects.standing().filter(Q(laboratory__in=laboratories) | Q(laboratory=None))
    answered, skipped = (
        among.filter(comparison__in=comparisons).order_by().values_list("comparison", "step")
        for among in (answers, Skip.objects)
    )
    return answered.union(skipped)


@prepared
def _reporting(laboratories: list[UUID]) -> Rows:
    signed = Visit.objects.on_route().filter(laboratory__in=laboratories).exclude(signed_at=None)
    return signed.order_by().values_list("comparison").distinct()
