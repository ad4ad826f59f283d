from typing import TYPE_CHECKING

from kcportal.cli import CommandError

if TYPE_CHECKING:
    from kcportal.comparisons.access import Actor


def operator_of(identifier: str) -> "Actor":
    """The operator, as an actor in the comparison that a command names."""
    from kcportal.comparisons.access import Actor
    from kcportal.comparisons.models import Comparison

    comparison = Comparison.objects.filter(identifier__iexact=identifier.strip()).first()
    if comparison is None:
        known = ", ".join(Comparison.objects.values_list("identifier", flat=True)) or "none"
        raise CommandError(f"There is no comparison named {identifier}. This site has: {known}.")
    return Actor.operator(comparison)
