from typing import Any

import msgspec
from django.core.exceptions import ValidationError
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import ViewSetMixin

from kcportal.web.api.fields import OptionalText, Shape
from kcportal.web.api.schema import struct_schema

from ..access import Actor
from ..actions import protocol as actions
from ..actions.amendments import discard_amendment
from ..forms.protocol.agreeing import ProposalForm
from ..guards import require
from ..models import ProtocolVersion, WithdrawnMeasurand
from ..protocol import Protocol
from .ballots import BallotSerializer
from .base import Collection, Listing, MemberView
from .links import ActionLinks, Hyperlink
from .protocol_content import shape_of, write_protocol


def _may_propose(actor: Actor, version: ProtocolVersion) -> bool:
    is_open = actor.may_coordinate and version.agreed_at is None
    return is_open and not actions.needs(actor.comparison, version.protocol)


def _may_discard(actor: Actor, version: ProtocolVersion) -> bool:
    return actor.may_coordinate and version.state == ProtocolVersion.State.AMENDMENT


class ProtocolSerializer(serializers.ModelSerializer[ProtocolVersion]):
    url = Hyperlink("protocol-detail", "pk")
    ballot = Hyperlink("ballot-detail", "ballot_id", when=lambda actor, _: actor.sees_common_business)
    versions = Hyperlink("protocol-list")
    withdrawn = Hyperlink("withdrawn-list")
    latest = Hyperlink("protocol-latest", help_text="The version that an edit changes.")
    actions = ActionLinks(
        edit=Hyperlink("protocol-latest", when=lambda actor, _: actor.may_coordinate),
        propose=Hyperlink("protocol-propose", when=_may_propose),
        record_agreement=Hyperlink("protocol-agreed", when=_may_propose),
        discard=Hyperlink("protocol-discard", when=_may_discard),
    )
    content = serializers.SerializerMethodField(help_text="Its `reporting` says in which form uncertainties are given.")

    class Meta:
        model = ProtocolVersion
        fields = (
            *("url", "number", "state", "reason", "agreed_at", "ballot", "versions", "withdrawn", "latest"),
            *("content", "actions"),
        )

    @extend_schema_field(struct_schema(Protocol))
    def get_content(self, version: ProtocolVersion) -> Any:
        return msgspec.to_builtins(version.protocol)


class ProtocolInForce(MemberView):
    """The protocol in force."""

    serializer_class = ProtocolSerializer

    def get(self, request: Request, slug: str) -> Response:
        in_force = self.actor.comparison.protocol_versions.get(state=ProtocolVersion.State.IN_FORCE)
        return self.show(ProtocolSerializer, in_force)


class ProtocolProposalSerializer(Shape):
    reason = OptionalText(help_text="A note to the laboratories. An amendment needs one.")
    due_on = serializers.DateField(required=False, allow_null=True)


class AgreedElsewhereSerializer(Shape):
    comment = OptionalText(required=True, allow_blank=False, help_text="Where and when it was agreed.")
    reason = OptionalText(help_text="Why an amendment was needed.")


class LatestProtocol(ViewSetMixin, MemberView):
    serializer_class = ProtocolSerializer

    def replaces(self) -> dict[str, Any]:
        """Nobody edits, proposes or discards a text that they have not seen."""
        return {"content": msgspec.to_builtins(actions.working_version(self.actor.comparison).protocol)}

    def retrieve(self, request: Request, slug: str) -> Response:
        """The proposed amendment if there is one, and otherwise the protocol in force."""
        return self.show(ProtocolSerializer, actions.working_version(self.actor.comparison))

    @extend_schema(request=shape_of(Protocol))
    def edit(self, request: Request, slug: str) -> Response:
        """Change what is sent of the `content`, and keep the rest. Once it is agreed, this makes an amendment."""
        require(self.actor.may_coordinate)
        return self.show(ProtocolSerializer, write_protocol(self.actor, sent=self.given(shape_of(Protocol))))

    @extend_schema(request=ProtocolProposalSerializer, responses={201: BallotSerializer})
    def propose(self, request: Request, slug: str) -> Response:
        """Ask every laboratory to agree the protocol, or the amendment."""
        require(self.actor.may_coordinate)
        form = ProposalForm(is_amendment=False, data=self.given(ProtocolProposalSerializer))
        if not form.is_valid():
            raise ValidationError(form.errors.as_data())
        return self.show(BallotSerializer, actions.propose_protocol(self.actor, **form.cleaned_data), 201)

    @extend_schema(request=AgreedElsewhereSerializer)
    def record_agreement(self, request: Request, slug: str) -> Response:
        """Record that all agreed it at a meeting or by e-mail. Each laboratory is told."""
        require(self.actor.may_coordinate)
        actions.record_protocol_agreed_elsewhere(self.actor, **self.given(AgreedElsewhereSerializer))
        return self.retrieve(request, slug)

    @extend_schema(request=None)
    def discard(self, request: Request, slug: str) -> Response:
        """Give up the amendment. The agreed protocol stays."""
        discard_amendment(self.actor)
        return self.retrieve(request, slug)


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
        """The names of its artefact and point, or their keys if the protocol no longer has them."""
        keys = thing.artefact_type, thing.point
        for kind, point in self.context["actor"].comparison.protocol.measurands():
            if (kind.key, point.key) == keys:
                return kind.name, point.label
        return keys


class WithdrawnMeasurandSerializer(MeasurandSerializer):
    reason = serializers.CharField()


class WithdrawnMeasurands(Listing):
    """The measurands that are no longer measured or evaluated."""

    serializer_class = WithdrawnMeasurandSerializer

    def visible(self) -> Any:
        return WithdrawnMeasurand.objects.filter(comparison=self.actor.comparison)
