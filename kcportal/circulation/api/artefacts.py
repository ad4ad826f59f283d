from typing import Any

from django.core.exceptions import ValidationError
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from kcportal.comparisons.api.base import Collection
from kcportal.comparisons.api.links import ActionLinks, Hyperlink
from kcportal.comparisons.guards import require
from kcportal.comparisons.stages import Stage
from kcportal.web.api.fields import Digits, Shape

from ..actions import routes
from ..actions.artefacts import edit_serials
from ..models import Artefact, Set
from .routes import acronyms


class SetSerializer(serializers.ModelSerializer[Set]):
    url = Hyperlink("set-detail", "pk")
    artefacts = Hyperlink("artefact-list", by={"set": "pk"})
    visits = Hyperlink("visit-list", by={"set": "pk"}, help_text="Its route.")
    actions = ActionLinks(
        remove=Hyperlink(
            "set-remove", "pk", when=lambda actor, _: actor.may_plan_routes and actor.comparison.stage == Stage.PLANNING
        )
    )

    class Meta:
        model = Set
        fields = ("url", "id", "name", "artefacts", "visits", "actions")


class NewSetSerializer(Shape):
    name = Digits(required=True, allow_blank=False, max_length=60)
    route = acronyms("In the order of the visits, with the pilot.", allow_empty=False)
    start_on = serializers.DateField()


class Sets(Collection):
    """Artefacts that travel together."""

    serializer_class = SetSerializer

    def visible(self) -> Any:
        return self.actor.comparison.sets.all()

    @extend_schema(request=NewSetSerializer, responses={201: SetSerializer})
    def create(self, request: Request, slug: str) -> Response:
        """Add a set with one artefact of each type, and its route with dates from the protocol's allowances."""
        require(self.actor.may_plan_routes)
        return self.show(SetSerializer, routes.add_set(self.actor, **self.given(NewSetSerializer)), 201)

    @extend_schema(request=None, responses={204: None})
    @action(["post"], detail=True)
    def remove(self, request: Request, **route: Any) -> Response:
        """Before the start, delete the set with its route and its artefacts."""
        routes.remove_set(self.actor, set=self.get_object())
        return Response(status=204)


class KnownValueSerializer(serializers.Serializer[Any]):
    point = serializers.CharField(allow_blank=True)
    value = serializers.CharField()
    u = serializers.CharField(allow_blank=True, required=False, help_text="Standard, in the unit of the value.")
    measured_on = serializers.DateField(required=False)


class ArtefactSerializer(serializers.Serializer[Artefact]):
    url = Hyperlink("artefact-detail", "pk")
    id = serializers.UUIDField()
    name = serializers.SerializerMethodField(
        help_text="That of its type in the protocol. Results give it as `artefact`."
    )
    serial = serializers.CharField()
    set = Hyperlink("set-detail", "set_id")
    picture = Hyperlink("file", "picture_id", allow_null=True)
    replaces = Hyperlink("artefact-detail", "replaces_id", allow_null=True)
    temperature_coefficients = serializers.SerializerMethodField(help_text="The change of the value per kelvin.")
    condition_coefficients = serializers.SerializerMethodField(
        help_text="Inputs for the corrections to the protocol's conditions, each with its `condition` and `point`."
    )
    calibrations = serializers.SerializerMethodField(
        help_text="From before the comparison; null if you may not see them."
    )
    actions = ActionLinks(
        set_serial=Hyperlink("artefact-set-serial", "pk", when=lambda actor, _: actor.may_plan_routes)
    )

    def get_name(self, artefact: Artefact) -> str:
        return str(self._kind(artefact).name)

    @extend_schema_field(KnownValueSerializer(many=True))
    def get_temperature_coefficients(self, artefact: Artefact) -> list[dict[str, Any]]:
        known = artefact.temperature_coefficients
        return [{"point": each.label, **known[each.key]} for each in self._kind(artefact).points if each.key in known]

    def get_condition_coefficients(self, artefact: Artefact) -> list[dict[str, str]]:
        rows = []
        for condition in self.context["actor"].comparison.protocol.corrected_conditions:
            known = artefact.condition_coefficients.get(condition.key, {})
            for point in self._kind(artefact).points:
                if point.key in known:
                    rows.append({"condition": condition.key, "point": point.label, **known[point.key]})
        return rows

    @extend_schema_field(KnownValueSerializer(many=True, allow_null=True))
    def get_calibrations(self, artefact: Artefact) -> list[dict[str, Any]] | None:
        if not self.context["actor"].sees_calibrations:
            return None
        labels = {point.key: point.label for point in self._kind(artefact).points}
        return [
            {"point": labels[each.point], "value": each.value, "u": each.u, "measured_on": each.measured_on}
            for each in artefact.calibrations.all()
        ]

    def _kind(self, artefact: Artefact) -> Any:
        return self.context["actor"].comparison.protocol.artefact_type(artefact.artefact_type)


class SerialSerializer(Shape):
    serial = Digits(required=True, allow_blank=False)


class Artefacts(Collection):
    """The physical artefacts, with those that were replaced."""

    serializer_class = ArtefactSerializer
    filters = {"set": "set_id"}

    def visible(self) -> Any:
        artefacts = self.actor.comparison.artefacts.prefetch_related("calibrations")
        return artefacts.order_by("set__position", "created_at", "serial", "pk")

    def replaces(self) -> dict[str, Any]:
        return {"serial": self.get_object().serial}

    @extend_schema(request=SerialSerializer)
    @action(["post"], detail=True, url_path="serial")
    def set_serial(self, request: Request, **route: Any) -> Response:
        """Give it the serial number that is on its label."""
        artefact = self.get_object()
        require(self.actor.may_plan_routes)
        try:
            edit_serials(self.actor, serials={artefact: self.given(SerialSerializer)["serial"]})
        except ValidationError as error:
            raise ValidationError({"serial": error.messages}) from None
        return self.show(ArtefactSerializer, self.get_object())
