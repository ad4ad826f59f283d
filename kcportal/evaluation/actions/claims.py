"""A laboratory's claimed capability."""

from collections.abc import Mapping

from django.core.exceptions import ValidationError

from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require
from kcportal.comparisons.models import Audience, Laboratory
from kcportal.sheets import NumberError, read_number, read_quantity
from kcportal.sheets.quantities import read_relative, split_unit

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
        number = read_claim(text, relative=relative, unit=known[kind, point].shown_unit)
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


def read_claim(text: str, *, relative: bool, unit: str | None = None) -> str:
    """The claim as `Claim` stores it, with its digits, or nothing for no claim.

    `relative` is the form of a bare number. A claim for a single measurand, whose `unit` is given, may have a sign or a
    unit that says otherwise.
    """
    is_relative = relative
    try:
        if unit is not None:
            text, is_relative = _in_own_form(text, relative, unit)
        number = read_number(text)
    except NumberError as error:
        raise ValidationError(str(error)) from None
    if number is None:
        return ""
    if number.percent and not is_relative:
        raise ValidationError("This is in per cent, but the claims are absolute. Choose relative, or leave out the %.")
    if not 1e-100 < number.value < 1e100:
        raise ValidationError("Enter an uncertainty greater than zero, between 1e-100 and 1e100.")
    if is_relative == relative:
        return str(number.value)
    return f"{number.value} {Claim.RELATIVE if is_relative else unit}"


def _in_own_form(text: str, relative: bool, unit: str) -> tuple[str, bool]:
    """A single measurand's claim as a number in per cent or in `unit`, and whether it is relative."""
    _, typed_unit = split_unit(text) or (text, "")
    if not typed_unit or (relative and typed_unit == "%"):
        return text, relative
    per_cent = read_relative(text, unit)
    if per_cent is not None:
        return f"{per_cent:f}", True
    if relative and unit == "%":
        raise NumberError("The claims are relative. Enter this one in per cent of the value.")
    return read_quantity(text, unit, difference=True), False
