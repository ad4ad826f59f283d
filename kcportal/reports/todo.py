"""What the report asks of a person. Votes are among the comparison's own tasks."""

from collections.abc import Iterator
from typing import NamedTuple
from uuid import UUID

from django.db.models import Count, Exists, OuterRef, Q
from django.urls import reverse

from kcportal.comparisons.models import Ballot, Comparison, Member
from kcportal.comparisons.prepared import Rows, prepared
from kcportal.comparisons.stages import Stage
from kcportal.comparisons.todo import Actors, Task
from kcportal.evaluation.models import Answer, Skip, Step

from .editions import Edition, Series
from .models import Approval, Comment, Version

REPORTING = (Stage.PRE_DRAFT_A, Stage.DRAFT_A, Stage.DRAFT_B)


class Made(NamedTuple):
    """As much of a version as the tasks depend on."""

    pk: UUID
    series: str
    number: int
    issue: UUID | None
    ballot_state: str | None

    def __str__(self) -> str:
        return str(Edition(Series(self.series), self.number))


def tasks(actors: Actors) -> Iterator[Task]:
    writers = {key: a for key, a in actors.items() if a.may_evaluate and a.comparison.stage in REPORTING}
    reviewers = {key: actor for key, actor in actors.items() if actor.may_approve}
    oldest_first = [(key, Made(*version)) for key, *version in _versions([*writers, *reviewers])]
    newest, issued = dict(oldest_first), {key: version for key, version in oldest_first if version.issue}
    under_review = {key: version for key, version in issued.items() if version.series == Series.B}
    approvals = set(_approvals([version.pk for version in under_review.values()]))
    for key, version in under_review.items():
        actor = reviewers.get(key)
        if actor and actor.user and (version.pk, actor.user.pk) not in approvals:
            yield Task(actor.comparison, f"Review and approve {version}", "Review", _address(actor.comparison, version))
    yield from _answers(writers)
    yield from _first_drafts(writers)
    panel = _reviewers([key for key in under_review if key in writers])
    held_up = {key for key, user in panel if (issued[key].pk, user) not in approvals}
    for key in writers.keys() & issued.keys():
        yield from _next_step(writers[key].comparison, issued[key], newest[key], is_approved=key not in held_up)


def _answers(actors: Actors) -> Iterator[Task]:
    for key, count in _unanswered([key for key, actor in actors.items() if actor.comparison.draft_a_issued_at]):
        comparison, title = actors[key].comparison, f"Answer {count} comment{'s' * (count > 1)} on the report"
        yield Task(comparison, title, "Answer", f"{_address(comparison)}#unanswered")


def _first_drafts(actors: Actors) -> Iterator[Task]:
    for (key,) in _checked([key for key, actor in actors.items() if actor.comparison.stage == Stage.PRE_DRAFT_A]):
        comparison = actors[key].comparison
        yield Task(comparison, "Generate and issue Draft A", "Open the report", _address(comparison))


def _next_step(comparison: Comparison, issued: Made, newest: Made, *, is_approved: bool) -> Iterator[Task]:
    if comparison.stage == Stage.DRAFT_B and issued.series == Series.A:
        yield Task(comparison, "See that Draft B-1 is made", "Open the report", _address(comparison))
    elif newest != issued and newest.series == issued.series:
        yield Task(comparison, f"Read and issue {newest}", "Read", _address(comparison, newest))
    elif issued.ballot_state == Ballot.State.CLOSED:
        yield Task(
            comparison, f"Issue a new version, or put {issued} to a new ballot", "Open the report", _address(comparison)
        )
    elif issued.series != Series.A and is_approved and issued.ballot_state != Ballot.State.OPEN:
        yield Task(comparison, "Make the final report", "Open the report", _address(comparison))


def _address(comparison: Comparison, version: Made | None = None) -> str:
    if version is None:
        return reverse("reports:index", args=[comparison.slug])
    return reverse("reports:version", args=[comparison.slug, version.pk])


@prepared
def _versions(comparisons: list[UUID]) -> Rows:
    oldest_first = Version.objects.filter(comparison__in=comparisons).order_by("created_at")
    return oldest_first.values_list("comparison", "pk", "series", "number", "issue", "issue__ballot__state")


@prepared
def _approvals(versions: list[UUID]) -> Rows:
    return Approval.objects.filter(version__in=versions).values_list("version", "user")


@prepared
def _reviewers(comparisons: list[UUID]) -> Rows:
    return (
        Member.objects.active().filter(comparison__in=comparisons, is_reviewer=True).values_list("comparison", "user")
    )


@prepared
def _unanswered(comparisons: list[UUID]) -> Rows:
    comments = Comment.objects.filter(comparison__in=comparisons, answered_at=None)
    return comments.values_list("comparison").annotate(Count("pk"))


@prepared
def _checked(comparisons: list[UUID]) -> Rows:
    """Those in which the last of the checks has ended."""
    last = {"comparison": OuterRef("pk"), "step": Step.EXCLUSIONS}
    ended = Q(Exists(Answer.objects.standing().filter(**last))) | Q(Exists(Skip.objects.filter(**last)))
    return Comparison.objects.filter(ended, pk__in=comparisons).values_list("pk")
