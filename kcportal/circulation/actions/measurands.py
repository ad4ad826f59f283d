"""Withdrawing a measurand from a comparison that has started."""

from django.core.exceptions import ValidationError
from django.urls import reverse

from kcportal.comparisons import notify
from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require, require_reason
from kcportal.comparisons.models import Audience, WithdrawnMeasurand
from kcportal.comparisons.protocol import Protocol


def measurand_names(protocol: Protocol) -> dict[tuple[str, str], str]:
    """By the keys of the artefact type and the point."""
    return {(kind.key, point.key): kind.at(point) for kind, point in protocol.measurands()}


@action
def withdraw_measurands(actor: Actor, *, measurands: list[tuple[str, str]], reason: str) -> list[WithdrawnMeasurand]:
    """Results that are in are kept, but no longer evaluated. All members can read the reason."""
    require(actor.may_withdraw_measurands)
    comparison = actor.comparison
    names = measurand_names(comparison.protocol)
    withdrawn = {(gone.artefact_type, gone.point): gone for gone in comparison.withdrawn_measurands.all()}
    unknown = set(measurands) - set(names)
    if not measurands or unknown:
        raise ValidationError({"measurands": "Choose among the measurands of the protocol."})
    remaining = set(names) - set(withdrawn) - set(measurands)
    if not remaining:
        raise ValidationError({"measurands": "At least one measurand must remain."})
    require_reason(reason, "Say why. The report prints the reason.")
    new = [key for key in dict.fromkeys(measurands) if key not in withdrawn]
    for kind, point in new:
        withdrawn[kind, point] = comparison.withdrawn_measurands.create(artefact_type=kind, point=point, reason=reason)
    if new:
        text = f"No longer measured or evaluated: {'; '.join(names[key] for key in new)}."
        record(actor, "measurand.withdrawn", f"{text} {reason}", Audience.MEMBERS)
        _tell(actor, "a measurand is withdrawn", text)
    return [withdrawn[key] for key in measurands]


@action
def restore_measurand(actor: Actor, *, withdrawn: WithdrawnMeasurand) -> None:
    require(actor.may_withdraw_measurands)
    name = measurand_names(actor.comparison.protocol)[withdrawn.artefact_type, withdrawn.point]
    withdrawn.delete()
    text = f"{name} is measured and evaluated again."
    record(actor, "measurand.restored", text, Audience.MEMBERS)
    _tell(actor, "a measurand is restored", text)


def _tell(actor: Actor, subject: str, text: str) -> None:
    path = reverse("circulation:artefacts", args=[actor.comparison.slug])
    notify.notify(actor.comparison, notify.participants, subject=subject, text=text, path=path)
