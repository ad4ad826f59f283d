"""Facts that the access rules need, written here by the actions of other apps that make them true."""

from collections.abc import Collection
from uuid import UUID

from django.utils import timezone

from .guards import actors_in
from .models import Comparison


def note_signature(comparison: Comparison) -> None:
    if comparison.first_signed_at is None:
        comparison.first_signed_at = timezone.now()
        comparison.save(update_fields=["first_signed_at"])


def note_who_has_signed_everything(comparison: Comparison, laboratories: Collection[UUID]) -> None:
    comparison.laboratories.filter(pk__in=laboratories).update(has_visits_to_sign=False)
    comparison.laboratories.exclude(pk__in=laboratories).update(has_visits_to_sign=True)
    note_who_sees_others(comparison)


def note_who_sees_others(comparison: Comparison) -> None:
    if comparison.first_signed_at is not None:
        seeing = [actor.laboratory.pk for actor in actors_in(comparison) if actor.laboratory and actor.sees_all_results]
        comparison.laboratories.filter(pk__in=seeing).update(could_see_others=True)
