"""Keeps a change of the protocol from orphaning signed results, or changing what they mean."""

from typing import Any

from django.core.exceptions import ValidationError
from django.dispatch import receiver

from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.protocol import changing
from kcportal.comparisons.protocol import Protocol

from ..corrections import CORRECTIONS


@receiver(changing)
def _keep_results_readable(actor: Actor, protocol: Protocol, **signal: Any) -> None:
    """It asks only whether anything is signed, not where, so that a sealed coordinator learns nothing."""
    if unknown := [name for name in protocol.corrections if name not in CORRECTIONS]:
        raise ValidationError(f"There is no correction named {unknown[0]!r}. Choose from {', '.join(CORRECTIONS)}.")
    if not actor.comparison.revisions.exists():
        return
    in_force = actor.comparison.protocol
    if protocol.unit != in_force.unit:
        raise ValidationError("The unit cannot change, because results have been signed in it.")
    kept = {(kind.key, point.key) for kind, point in protocol.measurands()}
    for kind, point in in_force.measurands():
        if (kind.key, point.key) not in kept:
            raise ValidationError(
                f"{kind.at(point)} cannot be removed, because results are signed. Withdraw it instead."
            )
