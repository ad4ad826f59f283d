from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from kcportal.comparisons.api.base import Collection
from kcportal.comparisons.api.links import Hyperlink

from ..models import Artefact, Set


class SetSerializer(serializers.ModelSerializer[Set]):
    url = Hyperlink("set-detail", "pk")
    artefacts = Hyperlink("artefact-list", by={"set": "pk"})
    visits = Hyperlink("visit-list", by={"set": "pk"}, help_text="Its route.")

    class Meta:
        model = Set
        fields = ("url", "id", "name", "artefacts", "visits")


class Sets(Collection):
    """Artefacts that travel together."""

    serializer_class = SetSerializer

    def visible(self) -> Any:
        return self.actor.comparison.sets.all()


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


class Artefacts(Collection):
    """The physical artefacts, with those that were replaced."""

    serializer_class = ArtefactSerializer
    filters = {"set": "set_id"}

    def visible(self) -> Any:
        artefacts = self.actor.comparison.artefacts.prefetch_related("calibrations")
        return artefacts.order_by("set__position", "created_at", "serial", "pk")
