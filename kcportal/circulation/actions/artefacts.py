"""What the pilot knows of each artefact."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from django.core.exceptions import ValidationError

from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.files import attach_picture
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, expect, require
from kcportal.comparisons.models import Audience
from kcportal.sheets import NumberError, NumberReader, quoted, read_number, shifted
from kcportal.web.words import in_words

from .. import dates
from ..models import Artefact, Calibration
from ..models.artefact import CONDITION_NUMBERS
from .forms import Photograph
from .sets import check_serial

LONGEST_NUMBER = 60


class EarlierCalibration(NamedTuple):
    point: str  # its key
    measured_on: date
    value: str
    u: str  # standard, in the measurand's unit


@action
def edit_serials(actor: Actor, *, serials: Mapping[Artefact, str]) -> None:
    """Give artefacts new serial numbers, all at once, so that two may exchange theirs."""
    require(actor.may_plan_routes)
    artefacts = list(actor.comparison.artefacts.all())
    expect(serials.keys() <= set(artefacts))
    wanted = {each: check_serial(serials.get(each, each.serial), "serials") for each in artefacts}
    counts = Counter((artefact.artefact_type, serial) for artefact, serial in wanted.items())
    for (_, serial), count in counts.items():
        if count > 1:
            two = actor.comparison.protocol.words.say("Two artefacts")
            raise ValidationError({"serials": f"{two} of one type cannot both have the number {serial}."})
    changed = [artefact for artefact in artefacts if artefact.serial != wanted[artefact]]
    if not changed:
        return
    changes = "; ".join(f"{artefact} to {wanted[artefact]}" for artefact in changed)
    # The database refuses two equal numbers even for a moment, so each artefact first takes its own key as its number.
    for artefact in changed:
        artefact.serial = str(artefact.pk)
    Artefact.objects.bulk_update(changed, ["serial"])
    for artefact in changed:
        artefact.serial = wanted[artefact]
    Artefact.objects.bulk_update(changed, ["serial"])
    record(actor, "serials.edited", f"Changed serial numbers: {changes}.", Audience.MEMBERS)


@action
def set_picture(actor: Actor, *, artefact: Artefact, picture: Photograph | None, whole_type: bool = False) -> None:
    require(actor.may_plan_routes)
    kept = None
    if picture:
        try:
            kept = attach_picture(
                actor.comparison, name=picture.name, content=picture.content, audience=Audience.MEMBERS
            )
        except ValidationError as error:
            raise ValidationError({"picture": error.messages}) from None
    _update(actor, artefact, whole_type, "picture", picture=kept)


@action
def set_temperature_coefficients(
    actor: Actor, *, artefact: Artefact, coefficients: Mapping[str, tuple[str, str]], whole_type: bool = False
) -> None:
    """Replace the artefact's temperature coefficients, or with `whole_type` those of all artefacts of its type.

    `coefficients` has, by the point's key, the change of the value per kelvin and its standard uncertainty, as typed.
    An empty uncertainty is zero, and a point with neither number has no coefficient.
    """
    require(actor.may_plan_routes)
    numbers_typed = []
    for value, u in coefficients.values():
        numbers_typed += [value, u]
    reader = NumberReader(numbers_typed)  # together they settle whether a comma is the decimal mark
    read = {}
    for point, (value, u) in coefficients.items():
        if value.strip() or u.strip():
            place = _place(artefact, point, "coefficients")
            read[point] = _read(reader, "coefficients", place, value, u or "0", zero_u=True)
    _update(actor, artefact, whole_type, "temperature coefficients", temperature_coefficients=read)


@action
def set_condition_coefficients(
    actor: Actor,
    *,
    artefact: Artefact,
    coefficients: Mapping[tuple[str, str], Mapping[str, str]],
    whole_type: bool = False,
) -> None:
    """Replace the artefact's coefficients for the protocol's conditions, or those of all artefacts of its type.

    `coefficients` has, by the keys of condition and point, the `CONDITION_NUMBERS` as typed. A coefficient may be
    typed in ppm of the nominal value, as data sheets give it.
    """
    require(actor.may_plan_routes)
    protocol = actor.comparison.protocol
    kind = protocol.artefact_type(artefact.artefact_type)
    conditions = {condition.key: condition for condition in protocol.corrected_conditions}
    points = {point.key: point for point in kind.points}
    numbers_typed = []
    for of_condition in coefficients.values():
        numbers_typed += [text.removesuffix("ppm") for text in of_condition.values()]
    reader = NumberReader(numbers_typed)
    read: dict[str, dict[str, dict[str, str]]] = {}
    for (condition, point), typed in coefficients.items():
        expect(condition in conditions and point in points and typed.keys() <= CONDITION_NUMBERS.keys())
        try:
            numbers = _read_coefficients(reader, typed, kind.nominal_at(points[point]))
        except NumberError as error:
            place = f"{conditions[condition].name}, {kind.at(points[point])}"
            raise ValidationError({"coefficients": f"{place}: {error}"}) from None
        if numbers:
            read.setdefault(condition, {})[point] = numbers
    _update(actor, artefact, whole_type, "coefficients", condition_coefficients=read)


def _read_coefficients(reader: NumberReader, typed: Mapping[str, str], nominal: str) -> dict[str, str]:
    """One row as it is stored, without what is empty. Raises NumberError."""
    numbers = {}
    for name, text in typed.items():
        in_ppm = name != "reference" and text.endswith("ppm")
        number = reader.read(text.removesuffix("ppm") if in_ppm else text)
        if number is None:
            continue
        if number.percent:
            raise NumberError(f"{quoted(text)} is in per cent. Give it in the unit shown, or in ppm.")
        value = number.value
        if in_ppm:
            size = read_number(nominal)
            if size is None:
                raise NumberError(f"{quoted(text)} is in ppm, but the protocol has no nominal value to take it from.")
            value = shifted(value * abs(size.value), -6)
        if name.startswith("u_") and value < 0:
            raise NumberError("An uncertainty cannot be negative.")
        numbers[name] = f"{value:g}"
        if len(numbers[name]) > LONGEST_NUMBER:
            raise NumberError("A number has too many digits.")
    if numbers and "coefficient" not in numbers:
        raise NumberError("Give the linear coefficient, which may be zero.")
    return numbers


@action
def set_calibrations(actor: Actor, *, artefact: Artefact, calibrations: Sequence[EarlierCalibration]) -> None:
    """Replace the artefact's earlier calibrations."""
    require(actor.may_enter_calibrations)
    numbers_typed = []
    for given in calibrations:
        numbers_typed += [given.value, given.u]
    reader = NumberReader(numbers_typed)
    artefact.calibrations.all().delete()
    for point, measured_on, value, u in calibrations:
        dates.check_past("calibrations", measured_on)
        place = f"{_place(artefact, point, 'calibrations')} on {in_words(measured_on)}"
        numbers = _read(reader, "calibrations", place, value, u, zero_u=False)
        Calibration.objects.create(
            comparison=actor.comparison, artefact=artefact, point=point, measured_on=measured_on, **numbers
        )
    record(actor, "artefact.calibrations", f"Changed the earlier calibrations of {artefact}.", Audience.EVALUATIONS)


def _update(actor: Actor, artefact: Artefact, whole_type: bool, what: str, **fields: object) -> None:
    """Set fields of the artefact, or of all of its type, and record it. `what` names them in the history."""
    changed = actor.comparison.artefacts.filter(artefact_type=artefact.artefact_type)
    if not whole_type:
        changed = changed.filter(pk=artefact.pk)
    changed.update(**fields)
    which = f"{artefact} and all others of its type" if whole_type else artefact
    record(actor, "artefact.edited", f"Changed the {what} of {which}.", Audience.MEMBERS)


def _place(artefact: Artefact, key: str, field: str) -> str:
    """What an error message calls the point with this key."""
    kind = artefact.comparison.protocol.artefact_type(artefact.artefact_type)
    for point in kind.points:
        if point.key == key:
            return point.label or kind.name
    raise ValidationError({field: f"{kind.name} has no point {key}."})


def _read(reader: NumberReader, field: str, place: str, value: str, u: str, *, zero_u: bool) -> dict[str, str]:
    """A typed value and its uncertainty as they are stored. With `zero_u`, the uncertainty may be zero."""
    try:
        number = reader.read(value)
        uncertainty = reader.read(u)
    except NumberError as error:
        raise ValidationError({field: f"{place}: {error}"}) from None
    if number is None or uncertainty is None:
        raise ValidationError({field: f"{place}: give a value and its standard uncertainty."})
    if number.percent or uncertainty.percent:
        raise ValidationError({field: f"{place}: give both numbers in the protocol's unit, with no per cent sign."})
    if uncertainty.value < 0 or (uncertainty.value == 0 and not zero_u):
        raise ValidationError({field: f"{place}: the uncertainty must be above zero."})
    numbers = {"value": str(number.value), "u": str(uncertainty.value)}
    if max(map(len, numbers.values())) > LONGEST_NUMBER:
        raise ValidationError({field: f"{place}: a number has too many digits."})
    return numbers
