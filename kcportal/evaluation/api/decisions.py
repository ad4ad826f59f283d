"""What the coordinator has kept out of the evaluation."""

from functools import partial
from typing import Any

from django.db.models import Q
from rest_framework import serializers

from kcportal.comparisons.api.base import Listing, only_if
from kcportal.comparisons.api.links import Hyperlink
from kcportal.comparisons.api.protocol import MeasurandSerializer
from kcportal.comparisons.models import Audience

from ..models import Drop


class ExclusionSerializer(MeasurandSerializer):
    lab = serializers.CharField(source="laboratory.acronym")
    laboratory = Hyperlink("laboratory-detail", "laboratory_id")
    reason = serializers.CharField()


class Exclusions(Listing):
    """Results that are kept out of the reference value. Participants see them once Draft A is issued."""

    serializer_class = ExclusionSerializer
    filters = {"lab": "laboratory__acronym"}

    def visible(self) -> Any:
        seen = self.laboratories(partial(self.actor.sees, Audience.EXCLUSIONS))
        return self.actor.comparison.exclusions.filter(laboratory__in=seen).select_related("laboratory")


class DropSerializer(serializers.Serializer[Drop]):
    artefact = Hyperlink("artefact-detail", "artefact_id", allow_null=True)
    visit = Hyperlink("visit-detail", "visit_id", allow_null=True)
    reason = serializers.CharField()


class Drops(Listing):
    """Artefacts and visits whose results are not evaluated at all. Participants see them once Draft A is issued."""

    serializer_class = DropSerializer

    def visible(self) -> Any:
        sees = partial(self.actor.sees, Audience.EXCLUSIONS)
        drops = self.actor.comparison.drops.filter(Q(visit=None) | Q(visit__laboratory__in=self.laboratories(sees)))
        return only_if(sees(), drops)
