"""Keeps the access rules informed of who still has a visit to sign."""

from django.db.models import Count, Q
from django.utils import timezone

from kcportal.comparisons import sealing
from kcportal.comparisons.models import Comparison

from .models import Visit


def note_signed(visit: Visit) -> None:
    """A step of signing results."""
    if visit.signed_at is None:
        visit.signed_at, visit.excused = timezone.now(), False
        visit.save(update_fields=["signed_at", "excused"])
    comparison = Comparison.objects.get(pk=visit.comparison_id)
    sealing.note_signature(comparison)
    note_routes(comparison)


def note_routes(comparison: Comparison) -> None:
    """A step of every action that adds or cancels a visit. A laboratory that has signed nothing is not done."""
    visits = Visit.objects.on_route().filter(comparison=comparison).values("laboratory")
    counted = visits.annotate(signed=Count("signed_at"), unsigned=Count("pk", filter=Q(signed_at=None, excused=False)))
    done = counted.filter(signed__gt=0, unsigned=0).values_list("laboratory", flat=True)
    sealing.note_who_has_signed_everything(comparison, list(done))
