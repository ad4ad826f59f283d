from typing import Any

import msgspec
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from kcportal.web.api.schema import struct_schema

from ..models import ProtocolVersion, WithdrawnMeasurand
from ..protocol import Protocol
from .base import Collection, Listing, MemberView
from .links import Hyperlink


class ProtocolSerializer(serializers.ModelSerializer[ProtocolVersion]):
    url = Hyperlink("protocol-detail", "pk")
    ballot = Hyperlink("ballot-detail", "ballot_id", when=lambda actor, _: actor.sees_common_business)
    versions = Hyperlink("protocol-list")
    withdrawn = Hyperlink("withdrawn-list")
    content = serializers.SerializerMethodField(help_text="Its `reporting` says in which form uncertainties are given.")

    class Meta:
        model = ProtocolVersion
        fields = ("url", "number", "state", "reason", "agreed_at", "ballot", "versions", "withdrawn", "content")

    @extend_schema_field(struct_schema(Protocol))
    def get_content(self, version: ProtocolVersion) -> Any:
        return msgspec.to_builtins(version.protocol)


class ProtocolInForce(MemberView):
    """The protocol in force."""

    serializer_class = ProtocolSerializer

    def get(self, request: Request, slug: str) -> Response:
        in_force = self.actor.comparison.protocol_versions.get(state=ProtocolVersion.State.IN_FORCE)
        return self.show(ProtocolSerializer, in_force)


class ProtocolVersions(Collection):
    """Every version of the protocol, with any amendment that is proposed."""

    serializer_class = ProtocolSerializer

    def visible(self) -> Any:
        return self.actor.comparison.protocol_versions.all()


class MeasurandSerializer(serializers.Serializer[Any]):
    # For a model that keeps the protocol's keys of a measurand.
    artefact = serializers.SerializerMethodField()
    point = serializers.SerializerMethodField()

    def get_artefact(self, thing: Any) -> str:
        return self._names(thing)[0]

    def get_point(self, thing: Any) -> str:
        return self._names(thing)[1]

    def _names(self, thing: Any) -> tuple[str, str]:
        keys = thing.artefact_type, thing.point
        measurands = self.context["actor"].comparison.protocol.measurands()
        return next(((kind.name, point.label) for kind, point in measurands if (kind.key, point.key) == keys), keys)


class WithdrawnMeasurandSerializer(MeasurandSerializer):
    reason = serializers.CharField()


class WithdrawnMeasurands(Listing):
    """The measurands that are no longer measured or evaluated."""

    serializer_class = WithdrawnMeasurandSerializer

    def visible(self) -> Any:
        return WithdrawnMeasurand.objects.filter(comparison=self.actor.comparison)
