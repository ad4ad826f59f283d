"""Keeps a change of the protocol from orphaning signed results, or changing what they mean."""

from django.core.exceptions import ValidationError

from kcportal.comparisons.access import Actor
from kcportal.comparisons.protocol import CORRECTION_TITLES, Protocol


def refuse_unknown_corrections(protocol: Protocol) -> None:
    if unknown := [name for name in protocol.corrections if name not in CORRECTION_TITLES]:
        known = ", ".join(CORRECTION_TITLES)
        raise ValidationError(f"There is no correction named {unknown[0]!r}. Choose from {known}.")


def refuse_to_orphan_results(actor: Actor, protocol: Protocol) -> None:
    """Veto a new unit or a lost measurand once results are signed.

    It asks only whether anything is signed, not where, so that a sealed coordinator learns nothing.
    """
    if not actor.comparison.revisions.exists():
        return
    in_force = actor.comparison.protocol
    for before in in_force.corrected_conditions:
        after = protocol.condition(before.key)
        if after is None or after.unit != before.unit:
            raise ValidationError(f"{before.name} must stay, with its unit: signed results may be corrected to it.")
    kept = protocol.measurands_by_keys()
    for kind, point in in_force.measurands():
        if (kind.key, point.key) not in kept:
            raise ValidationError(
                f"{kind.at(point)} cannot be removed, because results are signed. Withdraw it instead."
            )
        if kept[kind.key, point.key].unit != in_force.unit_of(kind, point):
            raise ValidationError("The unit cannot change, because results have been signed in it.")
