"""Receiving and dispatching many sets at once."""

from collections import defaultdict
from collections.abc import Mapping
from functools import partial
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import member_view, require
from kcportal.web.pages import bind

from ..actions import batches
from ..circuit import Circuit, VisitArtefact
from ..forms.conditions import BatchForm, DispatchSetsForm, ReceiveSetsForm
from ..models import Visit
from ..printing import laboratories_of
from .common import ask


@member_view
def receive(request: HttpRequest, actor: Actor) -> HttpResponse:
    require(actor.may_run_circulation)
    circuit = Circuit(actor.comparison)
    # Samples that go one way are confirmed by their serial numbers, which only each set's own form asks for.
    visits = [visit for visit in circuit.visits if visit.status == Visit.Status.IN_TRANSIT and not visit.one_way]
    journeys = {visit: (laboratories_of(circuit.before(visit)), visit.laboratory) for visit in visits}
    return ask(
        request,
        **_page(request, actor, ReceiveSetsForm, journeys),
        action=partial(batches.receive_sets, actor),
        message="The receipts are recorded.",
        title="Receive sets",
        own_form="circulation:receipt",
        code="B.1",
        nothing="No set is in transit.",
        submit="Sign and confirm receipt",
    )


@member_view
def dispatch(request: HttpRequest, actor: Actor) -> HttpResponse:
    require(actor.may_run_circulation)
    circuit = Circuit(actor.comparison)
    visits = [visit for visit in circuit.visits if visit.is_to_be_sent_on]
    journeys = {visit: (visit.laboratory, laboratories_of(circuit.after(visit))) for visit in visits}
    receivers = {visit: [each.laboratory for each in circuit.after(visit)] for visit in visits}
    return ask(
        request,
        **_page(request, actor, DispatchSetsForm, journeys, receivers=receivers),
        action=partial(batches.dispatch_sets, actor),
        message="The departures are recorded.",
        title="Dispatch sets",
        own_form="circulation:departure",
        code="B.2",
        nothing="No set is waiting to be sent on.",
        submit="Sign and dispatch",
    )


def _page(
    request: HttpRequest,
    actor: Actor,
    form_class: type[BatchForm],
    journeys: Mapping[Visit, tuple[object, object]],
    **options: Any,
) -> dict[str, Any]:
    """What both pages pass to `ask`. `journeys` gives where each visit's set comes from and where it goes."""
    visits = sorted(journeys, key=lambda visit: (not actor.works_for(visit.laboratory), visit.set.position))
    form = bind(request, form_class, actor=actor, visits=visits, **options)
    protocol = actor.comparison.protocol
    held = defaultdict(list)
    for row in VisitArtefact.objects.filter(visit__in=visits).select_related("artefact").order_by("pk"):
        artefact = row.artefact
        if artefact.is_numbered_in(protocol):
            held[row.visit_id].append(artefact.label_in(protocol))
        else:
            held[row.visit_id].append(protocol.artefact_type(artefact.artefact_type).name)
    rows = []
    for visit, tick_box, boxes in form.rows():
        rows.append((visit, tick_box, boxes, *journeys[visit], held[visit.pk], form.harmed.get(visit.pk)))
    return {
        "form": form,
        "rows": rows,
        "back": reverse("portal:board", args=[actor.comparison.slug]),
        "template": "circulation/batch.html",
    }
