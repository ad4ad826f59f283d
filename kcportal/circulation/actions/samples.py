"""Entering what the pilot knows of the samples: assigned values, homogeneity and stability."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from django.core.exceptions import ValidationError

from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require
from kcportal.comparisons.models import Audience
from kcportal.record.measurand import Measurand
from kcportal.record.samples import Study
from kcportal.sheets import NumberError, NumberReader, read_quantity

from ..models import AssignedValue, SampleStudy
from .artefacts import LONGEST_NUMBER
from .sets import check_serial

Keys = tuple[str, str]  # of artefact type and point
MOST_MEASUREMENTS = 2000


class TypedValue(NamedTuple):
    """An assigned value as it was typed. With neither number, it removes the one that is stored."""

    measurand: Keys
    serial: str  # empty for all samples that have no value of their own
    value: str
    u: str


class TypedTerms(NamedTuple):
    """Standard uncertainties as they were typed. An empty one is removed, and None leaves the stored one alone."""

    measurand: Keys
    u_between: str | None = None
    u_stability: str | None = None


@action
def set_assigned_values(actor: Actor, *, values: Sequence[TypedValue]) -> None:
    """Store these assigned values, in place of any for the same measurand and sample. The others stay."""
    require(actor.may_enter_assigned_values)
    comparison = actor.comparison
    stored = {(each.artefact_type, each.point, each.serial): each for each in comparison.assigned_values.all()}
    numbers = _Numbers([each.value for each in values] + [each.u for each in values])
    seen, changed = set(), []
    for typed in values:
        measurand = _measurand(actor, typed.measurand)
        serial = check_serial(typed.serial, "values") if typed.serial else ""
        place = f"{measurand}, sample {serial}" if serial else measurand.label
        value = numbers.value(typed.value, measurand, place)
        u = numbers.uncertainty(typed.u, measurand, place)
        if bool(typed.value.strip(" -")) != bool(typed.u.strip(" -")):
            numbers.errors.append(f"{place}: give both the value and its standard uncertainty, or neither.")
        key = (*typed.measurand, serial)
        if key in seen:
            numbers.errors.append(f"{place} is given twice. Remove one.")
        seen.add(key)
        row = stored.get(key) or AssignedValue(comparison=comparison, artefact_type=key[0], point=key[1], serial=serial)
        if (row.value, row.u) != (value, u):
            row.value, row.u = value, u
            changed.append((measurand, row))
    numbers.refuse_errors()
    for _, row in changed:
        if row.value:
            row.save()
        else:
            row.delete()
    _record(actor, "the assigned values", [measurand for measurand, _ in changed])


@action
def set_transfer_terms(actor: Actor, *, terms: Sequence[TypedTerms]) -> None:
    """Store between-sample and stability terms. Together they become the u_transfer of each result."""
    require(actor.may_enter_assigned_values)
    typed_between = [each.u_between or "" for each in terms]
    typed_stability = [each.u_stability or "" for each in terms]
    numbers = _Numbers(typed_between + typed_stability)
    changed = []
    for typed in terms:
        measurand = _measurand(actor, typed.measurand)
        study = _study_of(actor, measurand)
        before = (study.u_between, study.u_stability)
        if typed.u_between is not None:
            study.u_between = numbers.uncertainty(typed.u_between, measurand, f"{measurand}, between samples")
        if typed.u_stability is not None:
            study.u_stability = numbers.uncertainty(typed.u_stability, measurand, f"{measurand}, stability")
        if (study.u_between, study.u_stability) != before:
            _keep(study)
            changed.append(measurand)
    numbers.refuse_errors()
    _record(actor, "the between-sample and stability terms", changed)


@action
def set_from_table(actor: Actor, *, values: Sequence[TypedValue], terms: Sequence[TypedTerms]) -> None:
    """All that one uploaded table holds, or nothing of it."""
    set_assigned_values(actor, values=values)
    set_transfer_terms(actor, terms=terms)


@action
def set_homogeneity(actor: Actor, *, measurand: Keys, measurements: Sequence[Sequence[str]]) -> None:
    """Replace a measurand's homogeneity measurements. Each row is a sample's name and then values; a name may recur."""
    from analysis import AnalysisError

    require(actor.may_enter_assigned_values)
    known = _measurand(actor, measurand)
    texts = []
    for _, *typed in measurements:
        texts += typed
    if len(texts) > MOST_MEASUREMENTS:
        raise ValidationError(f"Give at most {MOST_MEASUREMENTS} measurements.")
    numbers = _Numbers(texts)
    by_sample: dict[str, list[str]] = {}
    for name, *typed in measurements:
        values = [numbers.value(text, known, f"Sample {name}") for text in typed]
        by_sample.setdefault(check_serial(name, "measurements"), []).extend(filter(None, values))
    numbers.refuse_errors()
    rows = [[name, *values] for name, values in by_sample.items()]
    try:
        Study(artefact="", point="", measurements=tuple(map(tuple, rows))).anova()
    except AnalysisError as error:
        raise ValidationError({"measurements": error.reason}) from None
    study = _study_of(actor, known)
    if study.measurements != rows:
        study.measurements = rows
        _keep(study)
        _record(actor, "the homogeneity measurements", [known])


class _Numbers:
    """Reads numbers that were typed together, into their measurand's unit, and collects what is wrong with them."""

    def __init__(self, texts: Iterable[str]) -> None:
        self.reader = NumberReader(texts)
        self.errors: list[str] = []

    def value(self, text: str, measurand: Measurand, place: str, *, difference: bool = False) -> str:
        # "0.5 %" beside a mass fraction could be a share of the value or of the mass, so it is not guessed.
        if "%" in text and measurand.unit != "%":
            self.errors.append(f"{place}: give the number in {measurand.shown_unit or 'full'}, and not in per cent.")
            return ""
        try:
            number = read_quantity(text, measurand.shown_unit, difference=difference, reader=self.reader)
        except NumberError as error:
            self.errors.append(f"{place}: {error}")
            return ""
        if len(number) > LONGEST_NUMBER:
            self.errors.append(f"{place}: a number has too many digits.")
            return ""
        return number

    def uncertainty(self, text: str, measurand: Measurand, place: str) -> str:
        number = self.value(text, measurand, place, difference=True)
        if number and Decimal(number) < 0:
            self.errors.append(f"{place}: an uncertainty cannot be negative.")
        return number

    def refuse_errors(self) -> None:
        if self.errors:
            raise ValidationError(self.errors)


def _measurand(actor: Actor, keys: Keys) -> Measurand:
    protocol = actor.comparison.protocol
    for kind, point in protocol.measurands():
        if (kind.key, point.key) == keys:
            return protocol.measurand(kind, point)
    raise ValidationError(f"The protocol has no measurand {'/'.join(keys)}.")


def _study_of(actor: Actor, measurand: Measurand) -> SampleStudy:
    where = {"comparison": actor.comparison, "artefact_type": measurand.artefact_type_key, "point": measurand.point_key}
    return SampleStudy.objects.filter(**where).first() or SampleStudy(**where)


def _keep(study: SampleStudy) -> None:
    if study.u_between or study.u_stability or study.measurements:
        study.save()
    else:
        SampleStudy.objects.filter(pk=study.pk).delete()


def _record(actor: Actor, what: str, measurands: Sequence[Measurand]) -> None:
    """With Draft A the participants can see when these changed, and so whether it was after the results came in."""
    if measurands:
        names = "; ".join(dict.fromkeys(measurand.label for measurand in measurands))
        record(actor, "samples.edited", f"Changed {what} of {names}.", Audience.EXCLUSIONS)
