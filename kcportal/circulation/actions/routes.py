"""Making routes and starting the circulation."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta
from django.core.exceptions import ValidationError

from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.lifecycle import move_to
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require
from kcportal.comparisons.models import Audience, Laboratory
from kcportal.comparisons.stages import Stage

from ..facts import note_routes
from ..models import Artefact, Set, Visit


@action
def add_set(
    actor: Actor,
    *,
    name: str,
    route: Sequence[Laboratory],
    start_on: date,
    serials: Mapping[str, str] | None = None,
) -> Set:
    """A set with one artefact of each type, and its route with dates from the protocol's allowances."""
    require(actor.may_plan_routes)
    comparison = actor.comparison
    protocol = comparison.protocol
    serials = serials or {kind.key: f"{name} {kind.name}" for kind in protocol.artefact_types}
    new = Set.objects.create(comparison=comparison, name=name, position=comparison.sets.count())
    artefacts = [
        Artefact.objects.create(comparison=comparison, set=new, artefact_type=key, serial=serial)
        for key, serial in serials.items()
    ]
    stay = relativedelta(months=protocol.allowances.visit_months, weeks=protocol.allowances.visit_weeks)
    for step, laboratory in enumerate(route, 1):
        start, end = start_on + stay * (step - 1), start_on + stay * step
        visit = Visit.objects.create(
            comparison=comparison,
            set=new,
            laboratory=laboratory,
            step=step,
            planned_start_on=start,
            planned_end_on=end,
            start_due_on=start,
            departure_due_on=end,
            results_due_on=end + timedelta(weeks=protocol.allowances.results_weeks),
        )
        visit.artefacts.set(artefacts)
    note_routes(comparison)
    record(actor, "set.added", f"Planned the route of set {name}.", Audience.MEMBERS)
    return new


@action
def start_measuring(actor: Actor) -> None:
    """Each set starts at its first laboratory, which needs no receipt."""
    require(actor.may_coordinate)
    if actor.comparison.agreed_at is None:
        raise ValidationError("The laboratories must agree the protocol before the measurements start.")
    move_to(actor, Stage.MEASURING)
    actor.comparison.visits.filter(step=1).update(status=Visit.Status.ARRIVED)
