"""What the voters see of a change that is proposed after Draft A."""

from functools import cached_property
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from kcportal.comparisons.api.base import Listing
from kcportal.comparisons.api.links import Hyperlink

from ..changes import value_changes
from ..content import Content
from ..layout import Sheet, sheets_of, withdrawn_in
from ..models import Proposal


class StatedSerializer(serializers.Serializer[Any]):
    value = serializers.CharField(help_text="After any correction.")
    u = serializers.CharField(help_text="Standard, in the unit of the value.")


class ChangeSerializer(serializers.Serializer[Any]):
    artefact = serializers.CharField(source="sheet.kind.name")
    point = serializers.CharField(source="point.label", allow_blank=True)
    old = StatedSerializer(allow_null=True)
    new = StatedSerializer(allow_null=True, help_text="Null if it is withdrawn.")


class ProposalSerializer(serializers.Serializer[Proposal]):
    lab = serializers.CharField(source="visit.laboratory.acronym")
    visit = Hyperlink("visit-detail", "visit_id")
    ballot = Hyperlink("ballot-detail", "ballot_id", when=lambda actor, _: actor.sees_common_business)
    reason = serializers.CharField()
    changes = serializers.SerializerMethodField()

    @cached_property
    def _sheets(self) -> tuple[Sheet, ...]:
        comparison = self.context["actor"].comparison
        return sheets_of(comparison.protocol, comparison.artefacts.all(), withdrawn_in(comparison))

    @extend_schema_field(ChangeSerializer(many=True))
    def get_changes(self, proposal: Proposal) -> Any:
        old = proposal.replaces.content if proposal.replaces else Content()
        return ChangeSerializer(value_changes(self._sheets, old, proposal.content), many=True).data


class Proposals(Listing):
    """Changes and withdrawals of results after Draft A, with the old and new values. Each needs its ballot agreed."""

    serializer_class = ProposalSerializer
    filters = {"ballot": "ballot_id"}

    def visible(self) -> Any:
        proposals = self.actor.comparison.proposals.select_related("visit__laboratory", "replaces")
        return proposals.filter(visit__laboratory__in=self.laboratories(self.actor.sees_results_of))
