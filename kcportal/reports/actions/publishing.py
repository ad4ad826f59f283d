"""The final report at an address that needs no sign-in."""

from django.urls import reverse
from django.utils import timezone

from kcportal.comparisons import notify
from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require
from kcportal.comparisons.models import Audience


@action
def publish(actor: Actor) -> None:
    require(actor.may_publish)
    comparison = actor.comparison
    if comparison.published_at is None:
        comparison.published_at = timezone.now()
        comparison.save(update_fields=["published_at"])
        record(actor, "report.published", "Published the final report for all to read.", Audience.MEMBERS)
        notify.notify(
            comparison,
            lambda member: member.sees_draft_b,
            subject="the final report is published",
            text="Anyone can now read the final report at this address, without signing in.",
            path=reverse("published:report", args=[comparison.slug]),
        )


@action
def unpublish(actor: Actor) -> None:
    require(actor.may_publish)
    comparison = actor.comparison
    if comparison.published_at is not None:
        comparison.published_at = None
        comparison.save(update_fields=["published_at"])
        record(actor, "report.unpublished", "Took the final report off its public address.", Audience.MEMBERS)
