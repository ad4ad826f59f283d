from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from kcportal.web.api.fields import Flag, OptionalText, Shape

from ..actions.ballots import record_emailed_agreement, vote
from ..guards import require
from ..models import Ballot
from .base import Collection, only_if
from .links import ActionLinks, Hyperlink, Rule
from .people import Acronym


def _is(*kinds: Ballot.Kind) -> Rule:
    return lambda _, ballot: ballot.kind in kinds


class VoteSerializer(Shape):
    lab = serializers.CharField(source="laboratory.acronym", read_only=True)
    laboratory = Hyperlink("laboratory-detail", "laboratory_id")
    agrees = Flag()
    comment = OptionalText(help_text="An objection needs one.")
    by_email = Flag(read_only=True, help_text="A coordinator recorded it.")
    created_at = serializers.DateTimeField(read_only=True)


class EmailedAgreementSerializer(Shape):
    lab = Acronym(source="laboratory")
    comment = OptionalText(required=True, allow_blank=False, help_text="Who agreed, and when.")


class PassedOverSerializer(Shape):
    lab = serializers.CharField(source="laboratory.acronym", read_only=True)
    laboratory = Hyperlink("laboratory-detail", "laboratory_id")
    reason = serializers.CharField(read_only=True)
    created_at = serializers.DateTimeField(read_only=True)


class BallotSerializer(serializers.ModelSerializer[Ballot]):
    url = Hyperlink("ballot-detail", "pk")
    votes = VoteSerializer(many=True, read_only=True)
    passed_over = PassedOverSerializer(many=True, read_only=True, help_text="The ballot does not wait for these.")
    protocol_versions = Hyperlink("protocol-list", when=_is(Ballot.Kind.PROTOCOL, Ballot.Kind.AMENDMENT))
    reports = Hyperlink("report-list", when=_is(Ballot.Kind.DRAFT_A))
    proposals = Hyperlink("proposal-list", by={"ballot": "pk"}, when=_is(Ballot.Kind.CHANGE))
    actions = ActionLinks(
        vote=Hyperlink("ballot-vote", "pk", when=lambda actor, ballot: actor.may_vote and ballot.is_open),
        record_agreement=Hyperlink(
            "ballot-record-agreement", "pk", when=lambda actor, ballot: actor.may_coordinate and ballot.is_open
        ),
    )

    class Meta:
        model = Ballot
        fields = (
            *("url", "id", "kind", "subject", "description", "state", "created_at", "due_on", "ended_at"),
            *("votes", "passed_over", "protocol_versions", "reports", "proposals", "actions"),
        )


class Ballots(Collection):
    """Questions to all laboratories, with the answers so far. The newest is first."""

    serializer_class = BallotSerializer
    filters = {"state": "state", "kind": "kind"}

    def visible(self) -> Any:
        ballots = self.actor.comparison.ballots.prefetch_related("votes__laboratory", "passed_over__laboratory")
        return only_if(self.actor.sees(Ballot.audience), ballots)

    def replaces(self) -> dict[str, Any]:
        """The vote of the actor's laboratory. The others' votes are no reason to refuse it."""
        own = self.get_object().votes.filter(laboratory=self.actor.laboratory)
        return {"vote": own.values("agrees", "comment").first()}

    @extend_schema(request=VoteSerializer, responses=BallotSerializer)
    @action(["post"], detail=True)
    def vote(self, request: Request, **route: Any) -> Response:
        """Agree or object for your laboratory. It can change its answer while the ballot is open."""
        vote(self.actor, ballot=self.get_object(), **self.given(VoteSerializer))
        return self.show(BallotSerializer, self.get_object())

    @extend_schema(request=EmailedAgreementSerializer, responses=BallotSerializer)
    @action(["post"], detail=True, url_path="record-agreement")
    def record_agreement(self, request: Request, **route: Any) -> Response:
        """As a coordinator, record an agreement that a laboratory sent by e-mail. The laboratory is told."""
        ballot = self.get_object()
        require(self.actor.may_coordinate)
        record_emailed_agreement(self.actor, ballot=ballot, **self.given(EmailedAgreementSerializer))
        return self.show(BallotSerializer, self.get_object())
