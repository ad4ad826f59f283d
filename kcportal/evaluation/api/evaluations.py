"""Frozen evaluations, with the numbers that `kcportal analyse --json` prints."""

from dataclasses import asdict
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.generics import ListAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.evaluation import LAB_KEYS, MEASURAND_KEYS
from kcportal.comparisons.api.base import Collection, MemberView, only_if
from kcportal.comparisons.api.links import Hyperlink
from kcportal.comparisons.guards import expect, get_part

from ..models import Evaluation
from ..tasks import start_evaluation
from .jobs import JobStatusSerializer

MEANINGS = {
    "reference": "The reference value.",
    "u_reference": "Its standard uncertainty.",
    "chi2": "Over the included laboratories, before any s is added.",
    "s": "The further standard uncertainty that the method adds.",
    "x": "The laboratory's visits, reduced to one value.",
    "u": "Its standard uncertainty, from `u_own`, `u_pilot` and `u_transfer`.",
    "u_adj": "After the cut-off.",
    "dof": "Null if infinite.",
    "d": "The degree of equivalence.",
    "U": "Its expanded uncertainty, with k = 2.",
}


def numbers(*keys: str) -> dict[str, Any]:
    return {key: serializers.FloatField(allow_null=True, help_text=MEANINGS.get(key)) for key in keys}


class EvaluationSummarySerializer(serializers.Serializer[Evaluation]):
    url = Hyperlink("evaluation-detail", "pk")
    number = serializers.IntegerField()
    created_at = serializers.DateTimeField()
    software = serializers.CharField()
    inputs_sha256 = serializers.CharField()
    measurands = Hyperlink("evaluation-measurands", "pk")
    bilateral = Hyperlink("evaluation-bilateral", "pk")


class EvaluationSerializer(EvaluationSummarySerializer):
    unit = serializers.CharField(source="snapshot.unit", allow_blank=True, help_text="A measurand may have its own.")
    options = serializers.SerializerMethodField(help_text="If `difference` is `relative`, numbers are plain fractions.")
    warnings = serializers.ListField(child=serializers.CharField(), source="outcome.warnings")

    def get_options(self, evaluation: Evaluation) -> dict[str, Any]:
        return asdict(evaluation.outcome.options)


class Evaluations(Collection):
    """Frozen evaluations, for the pilot and the coordinator. The newest is first."""

    def get_serializer_class(self) -> Any:
        return EvaluationSummarySerializer if self.action == "list" else EvaluationSerializer

    def visible(self) -> Any:
        evaluations = self.actor.comparison.evaluations.defer("outcome_json", "context_data")
        return only_if(self.actor.sees_all_results, evaluations)

    @extend_schema(request=None, responses={202: JobStatusSerializer})
    def create(self, request: Request, slug: str) -> Response:
        """Evaluate the signed results by the protocol's method. Unchanged inputs give the latest evaluation again."""
        return self.show(JobStatusSerializer, start_evaluation(self.actor), 202)


class EvaluatedLaboratorySerializer(serializers.Serializer[Any]):
    lab = serializers.CharField()
    included = serializers.BooleanField(help_text="In the reference value.")
    outlier = serializers.BooleanField()

    def get_fields(self) -> dict[str, Any]:
        declared = super().get_fields()
        return declared | numbers(*(key for key in LAB_KEYS if key not in declared))


class EvaluatedMeasurandSerializer(serializers.Serializer[Any]):
    artefact = serializers.CharField()
    point = serializers.CharField(allow_blank=True)
    unit = serializers.CharField(allow_blank=True, help_text="Of its values. Relative differences are fractions.")
    problem = serializers.CharField(allow_null=True, help_text="Why it could not be evaluated.")
    notes = serializers.ListField(child=serializers.CharField())
    consistent = serializers.BooleanField(allow_null=True)

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | numbers(*MEASURAND_KEYS) | {"labs": EvaluatedLaboratorySerializer(many=True)}


class Measurands(MemberView, ListAPIView[Any]):
    """An evaluation's numbers, unrounded. One that does not apply is null."""

    serializer_class = EvaluatedMeasurandSerializer
    filters = {"artefact": "artefact", "point": "point"}

    def visible(self) -> Any:
        expect(self.actor.sees_all_results)
        evaluation = get_part(self.actor, Evaluation, self.kwargs["pk"])
        outcome = evaluation.outcome
        units = evaluation.snapshot.units_of(outcome.measurands)
        return [each | {"unit": unit} for each, unit in zip(outcome.to_json()["measurands"], units, strict=True)]
