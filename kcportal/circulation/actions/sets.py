"""Steps that make and unmake sets. The action that takes one checks the right."""

from collections.abc import Iterable, Sequence
from datetime import date
from itertools import product
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import Max

from kcportal.comparisons.models import Comparison, Laboratory
from kcportal.comparisons.protocol import ArtefactType

from .. import dates
from ..circuit import VisitArtefact
from ..models import Artefact, Calibration, Set, Visit
from ..reading import host_of

LONGEST_SERIAL = 80


def create(comparison: Comparison, name: str) -> Set:
    position = comparison.sets.aggregate(last=Max("position", default=-1))["last"] + 1
    new = Set(comparison=comparison, name=name.strip(), position=position)
    check_name(new)
    new.save()
    return new


def free_name(comparison: Comparison) -> str:
    """The lowest number that names no set yet."""
    taken = set(comparison.sets.values_list("name", flat=True))
    number = 1
    while str(number) in taken:
        number += 1
    return str(number)


def check_name(of: Set) -> None:
    of.clean_fields(exclude=["comparison"])
    if of.comparison.sets.exclude(pk=of.pk).filter(name=of.name).exists():
        raise ValidationError({"name": f"There is a set named {of.name} already."})


def check_route(comparison: Comparison, route: Sequence[Laboratory], field: str = "route") -> None:
    if not route:
        raise ValidationError({field: "Name at least one laboratory."})
    taking_part = set(comparison.laboratories.taking_part())
    for laboratory in route:
        if laboratory not in taking_part:
            raise ValidationError({field: f"{laboratory} does not take part in this comparison."})
    host = host_of(comparison) if comparison.sealed else None
    if host and host in route and host.could_see_others:
        raise ValidationError({field: f"{host} has seen sealed results as the host, so it can have none of its own."})


def check_serial(serial: str, field: str) -> str:
    """The serial number with its spaces tidied, or an error at `field`."""
    serial = " ".join(serial.split())
    if not 0 < len(serial) <= LONGEST_SERIAL or not serial.isprintable():
        raise ValidationError({field: f"Give a serial number of at most {LONGEST_SERIAL} printable characters."})
    return serial


def add_artefact(to: Set, artefact_type: str, serial: str, *, field: str = "serial") -> Artefact:
    comparison = to.comparison
    serial = check_serial(serial, field)
    if all(kind.key != artefact_type for kind in comparison.protocol.artefact_types):
        raise ValidationError({field: f"The protocol has no artefact type {artefact_type}."})
    if comparison.artefacts.filter(artefact_type=artefact_type, serial=serial).exists():
        word = comparison.protocol.words.artefact
        raise ValidationError({field: f"Another {word} of this type has the serial number {serial}."})
    return Artefact.objects.create(comparison=comparison, set=to, artefact_type=artefact_type, serial=serial)


def add_unnumbered(to: Set, kinds: Iterable[ArtefactType]) -> list[Artefact]:
    """Give the set an artefact of each type, called after the set and the type until the pilot gives its number."""
    taken = set(to.comparison.artefacts.values_list("artefact_type", "serial"))
    artefacts = []
    for kind in kinds:
        gap = ": " if kind.name[:1].isdigit() else " "  # or set 1 and "1 kg" would read as "1 1 kg"
        stem = f"{to.name}{gap}{kind.name}"[: LONGEST_SERIAL - len(" (999)")]
        serial, number = stem, 1
        while (kind.key, serial) in taken:
            number += 1
            serial = f"{stem} ({number})"
        artefacts.append(Artefact(comparison=to.comparison, set=to, artefact_type=kind.key, serial=serial))
    return Artefact.objects.bulk_create(artefacts)


def fill(of: Set) -> list[Artefact]:
    """Give the set an artefact of each type that it lacks, and return all its artefacts."""
    artefacts = list(of.artefacts.all())
    held = {artefact.artefact_type for artefact in artefacts}
    lacking = [kind for kind in of.comparison.protocol.artefact_types if kind.key not in held]
    return artefacts + add_unnumbered(of, lacking)


def lay_route(
    of: Set, artefacts: Sequence[Artefact], route: Sequence[Laboratory], start_on: date, first_step: int = 1
) -> list[Visit]:
    """Make a visit to each laboratory of the route, one straight after another, with these artefacts at each."""
    stay = dates.stay(of.comparison.protocol.allowances)
    visits = [
        Visit(comparison=of.comparison, set=of, laboratory=laboratory, step=step)
        for step, laboratory in enumerate(route, first_step)
    ]
    for number, visit in enumerate(visits):
        dates.schedule(visit, start_on + stay * number, start_on + stay * (number + 1))
    Visit.objects.bulk_create(visits)
    assign_artefacts(product(visits, [artefact.pk for artefact in artefacts]))
    return visits


def assign_artefacts(pairs: Iterable[tuple[Visit, UUID]]) -> None:
    """Record which artefacts come to which visits. Each pair is a visit and the key of an artefact."""
    VisitArtefact.objects.bulk_create(
        VisitArtefact(visit_id=visit.pk, artefact_id=artefact) for visit, artefact in pairs
    )


def delete(unwanted: Set) -> None:
    """Delete a set, while planning. An artefact that also travels in another set stays there."""
    unwanted.visits.all().delete()
    for artefact in unwanted.artefacts.all():
        if last := artefact.visits.order_by("step").last():
            artefact.set_id = last.set_id
            artefact.save(update_fields=["set"])
    if Calibration.objects.filter(artefact__set=unwanted).exists():
        words = unwanted.comparison.protocol.words.artefacts
        raise ValidationError(f"{unwanted} would go, but its {words} have earlier calibrations. Remove those first.")
    unwanted.artefacts.all().delete()
    unwanted.delete()
