"""Where the five checks before Draft A stand. The last two tell of the results, so not every member may see them."""

import hashlib
from dataclasses import dataclass
from uuid import UUID

import msgspec
from django.db.models import Count, TextField
from django.db.models.functions import Cast

from kcportal.circulation.models import Visit
from kcportal.comparisons.models import Comparison, Laboratory
from kcportal.submissions.content import Content
from kcportal.submissions.models import Revision

from .models import Answer, Question, Skip, Step

LABORATORIES_STEPS = (Step.RESULTS, Step.BUDGETS, Step.STABILITY)
COORDINATORS_STEPS = (Step.ANOMALIES, Step.EXCLUSIONS)

DONE = {
    Step.RESULTS: "Every laboratory confirmed its results as they are reported here.",
    Step.BUDGETS: "Every laboratory reviewed all uncertainty budgets, without values, and no question was left open.",
    Step.STABILITY: "Every laboratory reviewed the relative data. These serve to judge stability, and are normalised "
    "so that they do not reveal how the laboratories differ.",
    # The same words whether or not a notice was sent: other laboratories and the reviewers must not learn of one.
    Step.ANOMALIES: "The coordinator looked for anomalous results. Whether a laboratory was asked to check for "
    "numerical errors is confidential. Such a request gives neither the size nor the sign of a deviation.",
    # This account is fixed with Draft A-1, and exclusions may change later. Each version tells its own.
    Step.EXCLUSIONS: "The coordinator reviewed which results enter the reference value.",
}
NOTHING_TO_REVIEW = {
    Step.BUDGETS: "No uncertainty budgets were collected, so there were none to review.",
    Step.STABILITY: "No laboratory measured anything twice, so there are no relative data.",
}


@dataclass(frozen=True)
class StepProgress:
    """Who has answered one of the checks, and who is still awaited."""

    step: Step
    asked: list[Laboratory]  # empty for the coordinator's steps
    answers: dict[UUID | None, Answer]  # by laboratory; the coordinator's is under None
    unanswered: list[Laboratory]  # those that owe a reply to a question or a notice
    skip: Skip | None

    @property
    def waiting(self) -> list[Laboratory]:
        return [laboratory for laboratory in self.asked if laboratory.pk not in self.answers]

    @property
    def lacks(self) -> list[str]:
        """What keeps the step from being done, as clauses."""
        clauses = []
        if self.step == Step.RESULTS and not self.asked:
            clauses.append("no results are signed")
        if self.waiting:
            clauses.append(f"no answer from {_listed(self.waiting)}")
        if self.unanswered:
            owed = "a question" if self.step == Step.BUDGETS else "a notice"
            clauses.append(f"{owed} awaits a reply from {_listed(self.unanswered)}")
        if self.step in COORDINATORS_STEPS and None not in self.answers:
            clauses.append("the coordinator has not finished it")
        return clauses

    @property
    def is_done(self) -> bool:
        return not self.lacks

    @property
    def is_needless(self) -> bool:
        """There is nothing for the laboratories to review."""
        return self.step in NOTHING_TO_REVIEW and not self.asked and self.is_done

    @property
    def is_outstanding(self) -> bool:
        return not (self.is_done or self.skip)


def progress_of_steps(comparison: Comparison) -> list[StepProgress]:
    laboratories = reporting_laboratories(comparison)
    answers = list(Answer.objects.not_voided().filter(comparison=comparison))
    skips = {skip.step: skip for skip in comparison.skips.all()}
    asked = dict.fromkeys(LABORATORIES_STEPS, laboratories)
    if not with_relative_data([comparison.pk]):
        del asked[Step.STABILITY]  # nobody measured twice, so there is nothing to review
    if not with_budgets([comparison.pk]):
        del asked[Step.BUDGETS]
    open_questions = Question.objects.unanswered().filter(comparison=comparison)
    open_notices = comparison.notices.filter(answered_at=None)
    owing = {
        Step.BUDGETS: set(open_questions.values_list("laboratory", flat=True)),
        Step.ANOMALIES: set(open_notices.values_list("laboratory", flat=True)),
    }
    steps = []
    for step in Step:
        given = {answer.laboratory_id: answer for answer in answers if answer.step == step}
        unanswered = [laboratory for laboratory in laboratories if laboratory.pk in owing.get(step, ())]
        steps.append(
            StepProgress(
                step=step, asked=asked.get(step, []), answers=given, unanswered=unanswered, skip=skips.get(step)
            )
        )
    return steps


def progress_of(comparison: Comparison, step: Step) -> StepProgress:
    return next(progress for progress in progress_of_steps(comparison) if progress.step == step)


def outstanding(comparison: Comparison) -> list[str]:
    """A sentence for each step that is neither done nor skipped. Only for those who see all results."""
    return [
        f"{each.step.label}: {'; '.join(each.lacks)}." for each in progress_of_steps(comparison) if each.is_outstanding
    ]


def summary(comparison: Comparison) -> list[tuple[str, str]]:
    """Each step's title, and what a report says of it. It does not tell who was sent a notice."""
    return [(str(progress.step.label), _account(progress)) for progress in progress_of_steps(comparison)]


def reporting_laboratories(comparison: Comparison) -> list[Laboratory]:
    """Those that take part and have signed results."""
    signed = comparison.visits.on_route().exclude(signed_at=None).values("laboratory")
    return list(comparison.laboratories.taking_part().filter(pk__in=signed))


def with_people(comparison: Comparison) -> set[UUID]:
    """The laboratories that can answer. Those of a comparison that was loaded from a table have no members at first."""
    return set(comparison.members.active().working().values_list("laboratory", flat=True))


def missing_results(comparison: Comparison) -> list[str]:
    """The acronyms of the laboratories that still have a visit to sign."""
    unsigned = comparison.visits.to_sign().values("laboratory")
    return list(comparison.laboratories.filter(pk__in=unsigned).values_list("acronym", flat=True))


def with_relative_data(comparisons: list[UUID]) -> set[UUID]:
    """Those in which a laboratory has signed results for the same artefact twice."""
    visits = Visit.objects.on_route().filter(comparison__in=comparisons, laboratory__status__in=Laboratory.TAKING_PART)
    series = visits.exclude(signed_at=None).order_by().values("comparison", "laboratory", "artefacts")
    repeated = series.annotate(count=Count("pk")).filter(count__gt=1)
    return set(repeated.values_list("comparison", flat=True))


def with_budgets(comparisons: list[UUID]) -> set[UUID]:
    """Those in which a laboratory has signed more than a total uncertainty: components, or Type A and Type B."""
    visits = Visit.objects.on_route().filter(comparison__in=comparisons, laboratory__status__in=Laboratory.TAKING_PART)
    revisions = Revision.objects.current().filter(visit__in=visits).order_by()
    found = set()
    # The task list asks this. So revisions come as text, and those after a comparison's first budget are not decoded.
    for comparison, text in revisions.values_list("comparison", Cast("data", TextField())):
        if comparison not in found:
            tables = msgspec.json.decode(text, type=Content).artefacts.values()
            if any(table.has_budget for table in tables):
                found.add(comparison)
    return found


def fingerprint(laboratory: Laboratory) -> str:
    """A hash of a laboratory's signed results, so that it confirms only what it was shown."""
    revisions = Revision.objects.current().filter(visit__laboratory=laboratory)
    return hashlib.sha256(" ".join(sorted(revisions.values_list("sha256", flat=True))).encode()).hexdigest()


def _account(progress: StepProgress) -> str:
    """What the report says of a step. It counts those who answered, and names nobody."""
    if progress.is_done:
        return NOTHING_TO_REVIEW[progress.step] if progress.is_needless else DONE[progress.step]
    answered = len(progress.asked) - len(progress.waiting)
    count = f" Of {len(progress.asked)} laboratories, {answered} answered." if answered else ""
    if progress.skip:
        return f"This step was skipped.{count} The reason: {progress.skip.reason}"
    return f"This step is not finished.{count}"


def _listed(laboratories: list[Laboratory]) -> str:
    return ", ".join(map(str, laboratories))
