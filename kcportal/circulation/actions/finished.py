"""The routes of a comparison that was run elsewhere."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from django.core.exceptions import ValidationError

from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require
from kcportal.comparisons.models import Audience, Laboratory

from ..models import Artefact, Set, Visit
from . import sets
from .steps import note_routes


class FinishedVisit(NamedTuple):
    set: str  # its name
    step: int
    laboratory: Laboratory
    artefacts: Sequence[tuple[str, str]]  # the key of each one's type, and its serial number


@action
def record_finished_routes(actor: Actor, *, visits: Sequence[FinishedVisit]) -> list[Visit]:
    """Make the sets, artefacts and visits, all done and without dates. The visits are returned in the order given."""
    require(actor.may_plan_routes)
    comparison = actor.comparison
    _check(actor, visits)
    names = dict.fromkeys(visit.set for visit in visits)
    named = {name: Set(comparison=comparison, name=name, position=position) for position, name in enumerate(names)}
    artefacts = {}
    for visit in sorted(visits, key=lambda visit: visit.step):
        for key, serial in visit.artefacts:
            # A later visit overwrites an earlier one: an artefact belongs to the set in which it travelled last.
            artefacts[key, serial] = Artefact(
                comparison=comparison, set=named[visit.set], artefact_type=key, serial=serial
            )
    done = [
        Visit(comparison=comparison, set=named[name], step=step, laboratory=laboratory, status=Visit.Status.DEPARTED)
        for name, step, laboratory, _ in visits
    ]
    for new in named.values():
        new.clean_fields(exclude=["comparison"])
    Set.objects.bulk_create(named.values())
    Artefact.objects.bulk_create(artefacts.values())
    Visit.objects.bulk_create(done)
    held = []
    for made, given in zip(done, visits, strict=True):
        held += [(made, artefacts[type_and_serial].pk) for type_and_serial in set(given.artefacts)]
    sets.assign_artefacts(held)
    note_routes(comparison)
    record(actor, "routes.recorded", "Recorded the routes of a circulation that ran elsewhere.", Audience.MEMBERS)
    return done


def _check(actor: Actor, visits: Sequence[FinishedVisit]) -> None:
    if actor.comparison.sets.exists():
        raise ValidationError("This comparison has routes already.")
    sets.check_route(actor.comparison, [visit.laboratory for visit in visits], "visits")
    for (name, step), number in Counter((visit.set, visit.step) for visit in visits).items():
        if number > 1 or step < 0:
            raise ValidationError({"visits": f"Set {name} cannot have step {step}: each is from 0 up, and used once."})
    for visit in visits:
        for _, serial in visit.artefacts:
            sets.check_serial(serial, "visits")
