from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from kcportal.comparisons.access import Actor
from kcportal.comparisons.api.base import Collection
from kcportal.comparisons.api.links import ActionLinks, GuardedField, Hyperlink, Hyperlinks

from ..circuit import Circuit
from ..models import Delay, Departure, Visit


def _sees_forms(actor: Actor, visit: Visit) -> bool:
    return actor.sees_forms_of(visit.laboratory)


def _sees_records(actor: Actor, visit: Visit) -> bool:
    return actor.sees_records_of(visit.laboratory)


def _may_draft(actor: Actor, visit: Visit) -> bool:
    return visit.has_begun and actor.may_draft_results_of(visit.laboratory)


def _may_change_coming(actor: Actor, visit: Visit) -> bool:
    return actor.may_plan_routes and visit.status == Visit.Status.PLANNED


def _may_insert_after(actor: Actor, visit: Visit) -> bool:
    is_over = visit.status in (Visit.Status.DEPARTED, Visit.Status.CANCELLED)
    return actor.may_plan_routes and not visit.one_way and not is_over


def _may_send_samples(actor: Actor, visit: Visit) -> bool:
    return actor.may_run_circulation and visit.one_way and visit.status == Visit.Status.PLANNED


def _signed_form(route: str, form: str) -> Hyperlink:
    """A link to read form B.1 or B.2, once it is signed."""
    return Hyperlink(route, "pk", when=lambda actor, visit: _sees_forms(actor, visit) and hasattr(visit, form))


def _blank_form(route: str, form: str, *statuses: str) -> Hyperlink:
    """A link to sign form B.1 or B.2, while the visit has one of these statuses and lacks the form."""

    def is_due(actor: Actor, visit: Visit) -> bool:
        if visit.one_way and form == "departure":
            return False
        return actor.may_record_forms_of(visit.laboratory) and visit.status in statuses and not hasattr(visit, form)

    return Hyperlink(route, "pk", when=is_due)


def _for_results(route: str, rule: Any) -> Hyperlink:
    """A link for those whom the rule of access allows, once the set has been sent to the visit."""
    return Hyperlink(route, "pk", when=lambda actor, visit: visit.has_begun and rule(actor, visit.laboratory))


class VisitSummarySerializer(serializers.ModelSerializer[Visit]):
    url = Hyperlink("visit-detail", "pk")
    lab = serializers.CharField(source="laboratory.acronym")
    laboratory = Hyperlink("laboratory-detail", "laboratory_id")
    set = Hyperlink("set-detail", "set_id")
    set_name = serializers.CharField(source="set.name")
    artefacts = Hyperlinks("artefact-detail", "artefacts")
    awaits_results = GuardedField(
        serializers.BooleanField(help_text="The set has been sent here, and nothing is signed yet."),
        _sees_forms,
        {"type": "boolean"},
    )
    signed_at = GuardedField(serializers.DateTimeField(), _sees_forms, {"type": "string", "format": "date-time"})
    form_b1 = _signed_form("form-b1", "receipt")
    form_b2 = _signed_form("form-b2", "departure")
    draft = Hyperlink("draft", "pk", when=_may_draft)
    revisions = Hyperlink("revision-list", by={"visit": "pk"}, when=_sees_records)
    results = Hyperlink(
        "result-list", by={"visit": "pk"}, when=lambda actor, visit: actor.sees_results_of(visit.laboratory)
    )
    actions = ActionLinks(
        form_b1=_blank_form("form-b1", "receipt", Visit.Status.IN_TRANSIT, Visit.Status.ARRIVED, Visit.Status.DEPARTED),
        form_b2=_blank_form("form-b2", "departure", Visit.Status.ARRIVED, Visit.Status.DEPARTED),
        add_diagram=_for_results("visit-diagrams", Actor.may_draft_results_of),
        sign=_for_results("visit-sign", Actor.may_enter_results_of),
        propose=_for_results("visit-propose", Actor.may_propose_change_for),
        send_samples=Hyperlink("visit-send-samples", "pk", when=_may_send_samples),
        insert_after=Hyperlink("visit-insert-after", "pk", when=_may_insert_after),
        remove=Hyperlink("visit-remove", "pk", when=_may_change_coming),
    )

    class Meta:
        model = Visit
        fields: tuple[str, ...] = (
            *("one_way", "sent_on"),
            "url",
            "id",
            "lab",
            "laboratory",
            "set_name",
            "set",
            "step",
            "status",
            "artefacts",
            "planned_start_on",
            "planned_end_on",
            "start_due_on",
            "departure_due_on",
            "results_due_on",
            "received_on",
            "departed_on",
            "awaits_results",
            "signed_at",
            "form_b1",
            "form_b2",
            "draft",
            "revisions",
            "results",
            "actions",
        )


class DelaySerializer(serializers.ModelSerializer[Delay]):
    class Meta:
        model = Delay
        fields = ("reason", "expected_on", "agreed_on")


class ShipmentSerializer(serializers.ModelSerializer[Departure]):
    class Meta:
        model = Departure
        fields = ("carrier", "tracking", "carnet")


class VisitSerializer(VisitSummarySerializer):
    delays = serializers.SerializerMethodField()
    incoming = serializers.SerializerMethodField(help_text="How the artefacts were sent here.")

    class Meta(VisitSummarySerializer.Meta):
        fields = (*VisitSummarySerializer.Meta.fields, "delays", "incoming")

    @extend_schema_field(DelaySerializer(many=True, allow_null=True))
    def get_delays(self, visit: Visit) -> Any:
        return DelaySerializer(visit.delays, many=True).data if _sees_forms(self.context["actor"], visit) else None

    @extend_schema_field(ShipmentSerializer(many=True, allow_null=True))
    def get_incoming(self, visit: Visit) -> Any:
        actor = self.context["actor"]
        if not _sees_forms(actor, visit):
            return None
        senders = Circuit(actor.comparison, visit.set).before(visit)
        return ShipmentSerializer(Departure.objects.filter(visit__in=senders), many=True).data


class Visits(Collection):
    """The schedule: each stay of a set at a laboratory, by set and step. Forms and results belong to a visit."""

    filters = {"lab": "laboratory__acronym", "set": "set_id", "status": "status"}

    def get_serializer_class(self) -> Any:
        return VisitSummarySerializer if self.action == "list" else VisitSerializer

    def visible(self) -> Any:
        visits = self.actor.comparison.visits.select_related("laboratory", "set", "receipt", "departure")
        return visits.prefetch_related("artefacts").order_by("set__position", "step", "created_at", "pk")
