from typing import Any

from rest_framework import serializers

from kcportal.comparisons.access import Actor
from kcportal.comparisons.api.base import Collection
from kcportal.comparisons.api.links import Actions, Guarded, Link, Links

from ..models import Visit


def _sees_forms(actor: Actor, visit: Visit) -> bool:
    return actor.sees_forms_of(visit.laboratory)


def _sees_records(actor: Actor, visit: Visit) -> bool:
    return actor.sees_records_of(visit.laboratory)


def _may_draft(actor: Actor, visit: Visit) -> bool:
    return visit.has_begun and actor.may_draft_results_of(visit.laboratory)


def _signed_form(route: str, form: str) -> Link:
    return Link(route, "pk", when=lambda actor, visit: _sees_forms(actor, visit) and hasattr(visit, form))


def _blank_form(route: str, form: str, *statuses: str) -> Link:
    def is_due(actor: Actor, visit: Visit) -> bool:
        return actor.may_record_forms_of(visit.laboratory) and visit.status in statuses and not hasattr(visit, form)

    return Link(route, "pk", when=is_due)


def _for_results(route: str, rule: Any) -> Link:
    return Link(route, "pk", when=lambda actor, visit: visit.has_begun and rule(actor, visit.laboratory))


class VisitSerializer(serializers.ModelSerializer[Visit]):
    url = Link("visit-detail", "pk")
    lab = serializers.CharField(source="laboratory.acronym")
    laboratory = Link("laboratory-detail", "laboratory_id")
    set = Link("set-detail", "set_id")
    set_name = serializers.CharField(source="set.name")
    artefacts = Links("artefact-detail", "artefacts")
    awaits_results = Guarded(
        serializers.BooleanField(help_text="The set has been sent here, and nothing is signed yet."),
        _sees_forms,
        {"type": "boolean"},
    )
    signed_at = Guarded(serializers.DateTimeField(), _sees_forms, {"type": "string", "format": "date-time"})
    form_b1 = _signed_form("form-b1", "receipt")
    form_b2 = _signed_form("form-b2", "departure")
    draft = Link("draft", "pk", when=_may_draft)
    revisions = Link("revision-list", by={"visit": "pk"}, when=_sees_records)
    results = Link("result-list", by={"visit": "pk"}, when=lambda actor, visit: actor.sees_results_of(visit.laboratory))
    actions = Actions(
        form_b1=_blank_form("form-b1", "receipt", Visit.Status.IN_TRANSIT, Visit.Status.ARRIVED, Visit.Status.DEPARTED),
        form_b2=_blank_form("form-b2", "departure", Visit.Status.ARRIVED, Visit.Status.DEPARTED),
        add_diagram=_for_results("visit-diagrams", Actor.may_draft_results_of),
        sign=_for_results("visit-sign", Actor.may_enter_results_of),
        propose=_for_results("visit-propose", Actor.may_propose_change_for),
    )

    class Meta:
        model = Visit
        fields = (
            *("url", "id", "lab", "laboratory", "set_name", "set", "step", "status", "artefacts"),
            *("planned_start_on", "planned_end_on", "start_due_on", "departure_due_on", "results_due_on"),
            *("received_on", "departed_on", "awaits_results", "signed_at"),
            *("form_b1", "form_b2", "draft", "revisions", "results", "actions"),
        )


class Visits(Collection):
    """The schedule: each stay of a set at a laboratory, by set and step. Forms and results belong to a visit."""

    serializer_class = VisitSerializer
    filters = {"lab": "laboratory__acronym", "set": "set_id", "status": "status"}

    def visible(self) -> Any:
        visits = self.actor.comparison.visits.select_related("laboratory", "set", "receipt", "departure")
        return visits.prefetch_related("artefacts").order_by("set__position", "step", "created_at", "pk")
