"""A laboratory's own degrees of equivalence."""

from typing import Any

from rest_framework import serializers
from rest_framework.generics import ListAPIView

from kcportal.comparisons.api.base import MemberView
from kcportal.comparisons.guards import expect, get_part
from kcportal.comparisons.models import Laboratory

from ..capability import evaluation_for, verdicts
from .evaluations import numbers


class EquivalenceSerializer(serializers.Serializer[Any]):
    artefact = serializers.CharField()
    point = serializers.CharField(allow_blank=True)
    relative = serializers.BooleanField(help_text="The numbers are plain fractions. If false, they are in the unit.")
    included = serializers.BooleanField(help_text="In the reference value.")
    claimed = serializers.FloatField(allow_null=True, help_text="The claimed capability, with k = 2.")
    supported = serializers.BooleanField(allow_null=True, help_text="Whether the comparison supports that claim.")

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | numbers("d", "U", "En")


class Equivalence(MemberView, ListAPIView[Any]):
    """A laboratory's degrees of equivalence in the latest issued report. Its own people get them with Draft A."""

    serializer_class = EquivalenceSerializer

    def visible(self) -> list[dict[str, Any]]:
        laboratory = get_part(self.actor, Laboratory, self.kwargs["pk"])
        expect(self.actor.sees_equivalence_of(laboratory))
        evaluation = evaluation_for(self.actor)
        if evaluation is None:
            return []
        claim = self.actor.comparison.claims.filter(laboratory=laboratory).first()
        found = verdicts(evaluation, claim) if claim else []
        judged = {each.measurand: {"claimed": each.claimed, "supported": each.supported} for each in found}
        relative = evaluation.outcome.options.difference == "relative"
        lab = evaluation.name_of(laboratory)
        rows = []
        for place, measurand in enumerate(evaluation.outcome.to_json()["measurands"]):
            shared = {"artefact": measurand["artefact"], "point": measurand["point"], "relative": relative}
            for degree in measurand["labs"]:
                if degree["lab"] == lab:
                    rows.append(judged.get(place, {}) | degree | shared)
        return rows
