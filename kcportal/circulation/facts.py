"""Keeps the access rules informed of who still has a visit to sign."""

from django.utils import timezone

from kcportal.comparisons import facts
from kcportal.comparisons.models import Comparison

from .models import Visit


def note_signed(visit: Visit) -> None:
    """A step of signing results."""
    if visit.signed_at is None:
        visit.signed_at, visit.excused = timezone.now(), False
        visit.save(update_fields=["signed_at", "excused"])
    comparison = Comparison.objects.get(pk=visit.comparison_id)
    facts.note_signature(comparison)
    note_routes(comparison)


def note_routes(comparison: Comparison) -> None:
    """A step of every action that adds or cancels a visit. A laboratory that has signed nothing is not done."""
    visits = list(comparison.visits.on_route().order_by().values_list("laboratory", "signed_at", "excused"))
    signed = {laboratory for laboratory, signed_at, _ in visits if signed_at}
    unsigned = {laboratory for laboratory, signed_at, excused in visits if not (signed_at or excused)}
    facts.note_who_has_signed_everything(comparison, signed - unsigned)
