"""What the report asks of a person. Votes are among the comparison's own tasks."""

from collections import Counter
from collections.abc import Iterator

from django.db.models import Exists, OuterRef, Q
from django.urls import reverse

from kcportal.comparisons.models import Ballot, Comparison, Member
from kcportal.comparisons.stages import Stage
from kcportal.comparisons.todo import Actors, Task
from kcportal.evaluation.models import Answer, Skip, Step

from .editions import Series
from .models import Approval, Comment, Version

REPORTING = (Stage.PRE_DRAFT_A, Stage.DRAFT_A, Stage.DRAFT_B)


def tasks(actors: Actors) -> Iterator[Task]:
    writers = {key: a for key, a in actors.items() if a.may_evaluate and a.comparison.stage in REPORTING}
    reviewers = {key: actor for key, actor in actors.items() if actor.may_approve}
    if not (writers or reviewers):
        return
    light = Version.objects.filter(comparison__in=[*writers, *reviewers]).select_related("issue__ballot")
    oldest_first = list(light.defer("material_data", "basis", "outline").order_by("created_at"))
    newest = {version.comparison_id: version for version in oldest_first}
    issued = {version.comparison_id: version for version in oldest_first if version.issued_at}
    under_review = [version for version in issued.values() if version.series == Series.B]
    approvals = set(Approval.objects.filter(version__in=under_review).values_list("version", "user"))
    for version in under_review:
        actor = reviewers.get(version.comparison_id)
        if actor and actor.user and (version.pk, actor.user.pk) not in approvals:
            yield Task(actor.comparison, f"Review and approve {version}", "Review", _address(actor.comparison, version))
    if writers:
        yield from _answers(writers)
        yield from _first_drafts(writers)
        panel = Member.objects.active().filter(comparison__in=[v.comparison_id for v in under_review], is_reviewer=True)
        held_up = {
            key for key, user in panel.values_list("comparison", "user") if (issued[key].pk, user) not in approvals
        }
        for key in writers.keys() & issued.keys():
            yield from _next_step(writers[key].comparison, issued[key], newest[key], is_approved=key not in held_up)


def _answers(actors: Actors) -> Iterator[Task]:
    commented = [key for key, actor in actors.items() if actor.comparison.draft_a_issued_at]
    unanswered = Comment.objects.filter(comparison__in=commented, answered_at=None)
    for key, count in Counter(unanswered.values_list("comparison", flat=True)).items():
        comparison, title = actors[key].comparison, f"Answer {count} comment{'s' * (count > 1)} on the report"
        yield Task(comparison, title, "Answer", f"{_address(comparison)}#unanswered")


def _first_drafts(actors: Actors) -> Iterator[Task]:
    """Once the last of the checks has ended."""
    last = {"comparison": OuterRef("pk"), "step": Step.EXCLUSIONS}
    ended = Q(Exists(Answer.objects.standing().filter(**last))) | Q(Exists(Skip.objects.filter(**last)))
    checking = [key for key, actor in actors.items() if actor.comparison.stage == Stage.PRE_DRAFT_A]
    for key in Comparison.objects.filter(ended, pk__in=checking).values_list("pk", flat=True):
        yield Task(
            actors[key].comparison, "Generate and issue Draft A", "Open the report", _address(actors[key].comparison)
        )


def _next_step(comparison: Comparison, issued: Version, newest: Version, *, is_approved: bool) -> Iterator[Task]:
    ballot = issued.issue.ballot
    if comparison.stage == Stage.DRAFT_B and issued.is_draft_a:
        yield Task(comparison, "See that Draft B-1 is made", "Open the report", _address(comparison))
    elif newest != issued and newest.series == issued.series:
        yield Task(comparison, f"Read and issue {newest}", "Read", _address(comparison, newest))
    elif ballot and ballot.state == Ballot.State.CLOSED:
        yield Task(comparison, f"Put {issued} to a new ballot", "Open the report", _address(comparison))
    elif not issued.is_draft_a and is_approved and not (ballot and ballot.is_open):
        yield Task(comparison, "Make the final report", "Open the report", _address(comparison))


def _address(comparison: Comparison, version: Version | None = None) -> str:
    if version is None:
        return reverse("reports:index", args=[comparison.slug])
    return reverse("reports:version", args=[comparison.slug, version.pk])
