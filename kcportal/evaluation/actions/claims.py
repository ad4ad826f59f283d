"""A laboratory's claimed capability."""

from collections.abc import Mapping

from django.core.exceptions import ValidationError

from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require
from kcportal.comparisons.models import Audience, Laboratory
from kcportal.sheets import NumberError, read_number

from ..models import Claim


@action
def claim(
    actor: Actor,
    *,
    laboratory: Laboratory,
    relative: bool,
    overall: str,
    each: Mapping[tuple[str, str], str],
    corrective_action: str = "",
) -> Claim:
    """Expanded uncertainties as typed. `each` is by the keys of artefact type and point, and overrides `overall`."""
    require(actor.may_claim_for(laboratory))
    known = actor.comparison.protocol.measurands_by_keys()
    if any(keys not in known for keys in each):
        raise ValidationError({"each": "Claim only for the protocol's measurands."})
    by_type_and_point: dict[str, dict[str, str]] = {}
    for (kind, point), text in each.items():
        number = read_claim(text, relative=relative)
        if number:
            by_type_and_point.setdefault(kind, {})[point] = number
    fields = {
        "relative": relative,
        "overall": read_claim(overall, relative=relative),
        "each": by_type_and_point,
        "corrective_action": corrective_action.strip(),
    }
    made, _ = Claim.objects.update_or_create(comparison=actor.comparison, laboratory=laboratory, defaults=fields)
    text = f"Entered the claimed capability of {laboratory}."
    record(actor, "capability.claimed", text, Audience.RESULTS, laboratory)
    return made


def read_claim(text: str, *, relative: bool) -> str:
    """The number with its digits, or nothing for no claim."""
    try:
        number = read_number(text)
    except NumberError as error:
        raise ValidationError(str(error)) from None
    if number is None:
        return ""
    if number.percent and not relative:
        raise ValidationError("This is in per cent, but the claims are absolute. Choose relative, or leave out the %.")
    if not 1e-100 < number.value < 1e100:
        raise ValidationError("Enter an uncertainty greater than zero, between 1e-100 and 1e100.")
    return str(number.value)
