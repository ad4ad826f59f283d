"""What the report asks of a person. Votes are among the comparison's own tasks."""

from collections.abc import Iterator
from typing import NamedTuple
from uuid import UUID

from django.core.cache import cache
from django.db.models import Count, Exists, OuterRef, Q
from django.template.defaultfilters import pluralize
from django.urls import reverse

from kcportal.comparisons.models import Ballot, Comparison, Member
from kcportal.comparisons.stages import Stage
from kcportal.comparisons.todo import Actors, Task
from kcportal.evaluation.models import Answer, Skip, Step

from .fingerprints import changed_since
from .models import Approval, Comment, ReportSeries, Version, VersionName
from .status import open_ballot_in

REPORTING = (Stage.PRE_DRAFT_A, Stage.DRAFT_A, Stage.DRAFT_B)
DAY = 24 * 60 * 60  # s


class VersionSummary(NamedTuple):
    """As much of a version as the tasks depend on."""

    pk: UUID
    series: str
    number: int
    issue: UUID | None
    ballot_state: str | None

    def __str__(self) -> str:
        return str(VersionName(ReportSeries(self.series), self.number))


def tasks(actors: Actors) -> Iterator[Task]:
    """`actors` is one person in each of their comparisons, by its key.

    Each query covers all of them at once, except for those with a Draft B under review.
    """
    writers, reviewers = {}, {}
    for key, actor in actors.items():
        if actor.may_evaluate and actor.comparison.stage in REPORTING:
            writers[key] = actor
        if actor.may_approve:
            reviewers[key] = actor
    newest, issued = _newest_and_issued([*writers, *reviewers])
    under_review = {key: version for key, version in issued.items() if version.series == ReportSeries.B}
    given = Approval.objects.filter(version__in=[version.pk for version in under_review.values()])
    approvals = set(given.values_list("version", "user"))

    for key, version in under_review.items():
        reviewer = reviewers.get(key)
        if reviewer and reviewer.user and (version.pk, reviewer.user.pk) not in approvals:
            comparison = reviewer.comparison
            yield Task(comparison, f"Review and approve {version}", "Review", _address(comparison, version))
    yield from _answers(writers)
    yield from _first_drafts(writers)

    members = Member.objects.active().filter(comparison__in=under_review.keys() & writers.keys())
    panel = members.filter(is_reviewer=True).values_list("comparison", "user")
    awaiting_approval = {key for key, user in panel if (issued[key].pk, user) not in approvals}
    for key in writers.keys() & issued.keys():
        is_approved = key not in awaiting_approval
        yield from _next_step(writers[key].comparison, issued[key], newest[key], is_approved=is_approved)


def _newest_and_issued(comparisons: list[UUID]) -> tuple[dict[UUID, VersionSummary], dict[UUID, VersionSummary]]:
    """By comparison: its newest version, and the newest that is issued."""
    oldest_first = Version.objects.filter(comparison__in=comparisons).order_by("created_at")
    rows = oldest_first.values_list("comparison", "pk", "series", "number", "issue", "issue__ballot__state")
    newest, issued = {}, {}
    for key, pk, series, number, issue, ballot_state in rows:
        newest[key] = VersionSummary(pk, series, number, issue, ballot_state)
        if issue:
            issued[key] = newest[key]
    return newest, issued


def _answers(actors: Actors) -> Iterator[Task]:
    issued = [key for key, actor in actors.items() if actor.comparison.draft_a_issued_at]
    unanswered = Comment.objects.filter(comparison__in=issued, answered_at=None)
    for key, count in unanswered.values_list("comparison").annotate(Count("pk")):
        comparison = actors[key].comparison
        title = f"Answer {count} comment{pluralize(count)} on the report"
        yield Task(comparison, title, "Answer", f"{_address(comparison)}#unanswered")


def _first_drafts(actors: Actors) -> Iterator[Task]:
    """Draft A is due once the last of the checks has ended."""
    checking = [key for key, actor in actors.items() if actor.comparison.stage == Stage.PRE_DRAFT_A]
    last = {"comparison": OuterRef("pk"), "step": Step.EXCLUSIONS}
    ended = Q(Exists(Answer.objects.not_voided().filter(**last))) | Q(Exists(Skip.objects.filter(**last)))
    for key in Comparison.objects.filter(ended, pk__in=checking).values_list("pk", flat=True):
        comparison = actors[key].comparison
        yield Task(comparison, "Generate and issue Draft A", "Open the report", _address(comparison))


def _next_step(
    comparison: Comparison, issued: VersionSummary, newest: VersionSummary, *, is_approved: bool
) -> Iterator[Task]:
    """What a coordinator does next, if anything, once a version is issued."""
    if comparison.stage == Stage.DRAFT_B and issued.series == ReportSeries.A:
        detail = "The portal makes it by itself, unless a comment waits for your answer."
        yield Task(comparison, "See that Draft B-1 is made", "Open the report", _address(comparison), detail=detail)
    elif newest != issued and newest.series == issued.series:
        yield Task(comparison, f"Read and issue {newest}", "Read", _address(comparison, newest))
    elif issued.ballot_state == Ballot.State.CLOSED:
        yield Task(
            comparison, f"Issue a new version, or put {issued} to a new ballot", "Open the report", _address(comparison)
        )
    elif issued.series != ReportSeries.A and _is_out_of_date(comparison, issued):
        title, detail = "Generate and issue the next Draft B", f"{issued} is out of date."
        yield Task(comparison, title, "Open the report", _address(comparison), detail=detail)
    elif issued.series != ReportSeries.A and is_approved and not open_ballot_in(comparison):
        yield Task(comparison, "Make the final report", "Open the report", _address(comparison))


def _is_out_of_date(comparison: Comparison, version: VersionSummary) -> bool:
    """Finding out reads the whole comparison. Every change adds to its history, so the answer is kept until then."""
    key = f"out-of-date:{version.pk}:{comparison.events.count()}"
    return bool(cache.get_or_set(key, lambda: bool(changed_since(Version.objects.get(pk=version.pk))), DAY))


def _address(comparison: Comparison, version: VersionSummary | None = None) -> str:
    if version is None:
        return reverse("reports:index", args=[comparison.slug])
    return reverse("reports:version", args=[comparison.slug, version.pk])
