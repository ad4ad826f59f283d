"""What the rules of the seal need to know: who has signed, and who could see the others' results.

`access.py` cannot read visits or revisions, so the actions that change them note the outcome here.
"""

from collections.abc import Collection
from uuid import UUID

from django.utils import timezone

from .guards import overseers_in
from .models import Comparison


def note_signature(comparison: Comparison) -> None:
    """From the first signature on there is something to keep secret, and the seal cannot be lifted."""
    if comparison.first_signed_at is None:
        comparison.first_signed_at = timezone.now()
        comparison.save(update_fields=["first_signed_at"])


def note_who_has_signed_everything(comparison: Comparison, laboratories: Collection[UUID]) -> None:
    """The seal opens for these laboratories, and closes again for any that has been given a further visit."""
    comparison.laboratories.filter(pk__in=laboratories).update(has_visits_to_sign=False)
    comparison.laboratories.exclude(pk__in=laboratories).update(has_visits_to_sign=True)
    note_who_sees_others(comparison)


def note_who_sees_others(comparison: Comparison) -> None:
    """Mark each laboratory where someone now sees all results. If it revises its own, the report prints both values."""
    if comparison.first_signed_at is None:
        return
    seeing = [actor.laboratory.pk for actor in overseers_in(comparison) if actor.laboratory and actor.sees_all_results]
    comparison.laboratories.filter(pk__in=seeing).update(could_see_others=True)
