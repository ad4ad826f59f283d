"""Which versions there are, and which of them a person sees."""

from collections import Counter
from typing import Any
from uuid import UUID

from django.conf import settings
from django.db.models import QuerySet
from django.urls import reverse

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import actors_in, expect, get_part
from kcportal.comparisons.models import Ballot, Comparison
from kcportal.comparisons.stages import Stage
from kcportal.evaluation.inputs import current_inputs
from kcportal.evaluation.models import Run

from .models import Comment, ReportSeries, Version, VersionName
from .renaming import renaming_since


def versions() -> QuerySet[Version]:
    """Those of every comparison. Their material is large, and is read only when it is asked for."""
    return Version.objects.select_related("issue__ballot", "comparison").defer("material_data")


def sees(actor: Actor, version: Version) -> bool:
    return actor.sees_report(is_issued=version.issued_at is not None, is_draft_a=version.is_draft_a)


def get_version(actor: Actor, pk: UUID | str) -> Version:
    version = get_part(actor, versions(), pk)
    expect(sees(actor, version))
    version.comparison = actor.comparison
    return version


def versions_for(actor: Actor) -> list[Version]:
    """Newest first: the one that waits to be issued, and those that were."""
    issued = versions().filter(comparison=actor.comparison, issue__isnull=False)
    return [version for version in (waiting(actor.comparison), *issued) if version and sees(actor, version)]


def latest_issued(comparison: Comparison) -> Version | None:
    return versions().filter(comparison=comparison, issue__isnull=False).first()


def waiting(comparison: Comparison) -> Version | None:
    """The version that can be issued next. Any that was made before it under the same name is replaced."""
    name = next_version_name(comparison)
    return versions().filter(comparison=comparison, series=name.series, number=name.number).first()


def latest_run(comparison: Comparison) -> Run | None:
    """The newest job that was started to make a version."""
    return comparison.runs.filter(job__kind__startswith="kcportal.reports.").select_related("job").first()


def next_version_name(comparison: Comparison) -> VersionName:
    """The name of the next version to be issued. Only issued versions use up a number."""
    agreed = comparison.stage == Stage.DRAFT_B or comparison.issues.exclude(version__series=ReportSeries.A).exists()
    series = ReportSeries.B if agreed else ReportSeries.A
    return VersionName(series, comparison.issues.filter(version__series=series).count() + 1)


def needs_agreement(version: Version) -> bool:
    """Whether the laboratories must vote on it.

    Every Draft A goes to a ballot. A Draft B does only if its numbers are not those that the laboratories agreed: a
    reviewer may have the wording changed, but a result is the laboratories' own.
    """
    if version.is_draft_a:
        return True
    agreed = versions().filter(comparison=version.comparison, issue__ballot__state=Ballot.State.AGREED)
    if agreed.filter(evaluation__inputs_sha256=version.evaluation.inputs_sha256).exists():
        return False
    # The same numbers under new names need no vote. Only the record as it stands can be given the former names.
    inputs = current_inputs(version.comparison)
    if inputs.sha256 != version.evaluation.inputs_sha256:
        return True
    for each in agreed:
        if renaming_since(each, inputs).undo_in_inputs(inputs).sha256 == each.evaluation.inputs_sha256:
            return False
    return True


def unanswered_comments(comparison: Comparison) -> QuerySet[Comment]:
    return comparison.comments.filter(answered_at=None)


def awaits_draft_b(comparison: Comparison) -> bool:
    """Draft A is agreed, and Draft B-1 has not been made from it yet."""
    return comparison.stage == Stage.DRAFT_B and not comparison.issues.filter(version__series=ReportSeries.B).exists()


def reviewers_of(comparison: Comparison) -> list[Actor]:
    return [actor for actor in actors_in(comparison) if actor.is_reviewer]


def yet_to_approve(version: Version) -> list[Actor]:
    approving = set(version.approvals.values_list("user", flat=True))
    return [each for each in reviewers_of(version.comparison) if each.user and each.user.pk not in approving]


def contents(version: Version) -> list[dict[str, Any]]:
    """The outline, with how many comments each section has."""
    counts = Counter(version.comments.values_list("section", flat=True))
    return [{**part, "comments": counts[part["key"]]} for part in version.outline]


def public_address(comparison: Comparison) -> str:
    if not comparison.published_at:
        return ""
    return settings.SITE_URL + reverse("published:report", args=[comparison.slug])
