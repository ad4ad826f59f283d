"""Assigned values and studies of the samples. Participants get them once Draft A is issued."""

from collections.abc import Sequence
from typing import Any

from drf_spectacular.utils import extend_schema
from msgspec.structs import asdict
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from kcportal.comparisons.access import Actor
from kcportal.comparisons.api.base import MemberView
from kcportal.comparisons.guards import action, expect, require
from kcportal.web.api.fields import Digits, Shape

from .. import samples
from ..actions import samples as actions
from ..sample_tables import named_measurand

RowData = dict[str, Any]


class OfMeasurandSerializer(Shape):
    artefact = Digits(help_text="Its name in the protocol.")
    point = Digits(help_text="Its label in the protocol.")


class AssignedValueSerializer(OfMeasurandSerializer):
    serial = Digits(help_text="Of one sample. Without it, the value serves all that have none of their own.")
    value = Digits(help_text="In the measurand's unit. Send it and `u` empty to remove it.")
    u = Digits(help_text="Its standard uncertainty.")


class StudySerializer(OfMeasurandSerializer):
    u_between = Digits(help_text="The stated between-sample term. Without one, it comes from `measurements`.")
    u_stability = Digits(help_text="The stability term.")
    measurements = serializers.ListField(
        child=serializers.ListField(child=Digits(), min_length=1),
        required=False,
        help_text="Of homogeneity. A list for each sample: its name, then its values.",
    )
    u_transfer = serializers.FloatField(read_only=True, help_text="What each result gets from the two terms.")


class SamplesSerializer(Shape):
    assigned_values = AssignedValueSerializer(many=True, required=False)
    studies = StudySerializer(many=True, required=False)


class Samples(MemberView):
    """What the pilot knows of the samples. It is as secret as a result."""

    serializer_class = SamplesSerializer

    def replaces(self) -> dict[str, Any]:
        expect(self.actor.sees_assigned_values)
        comparison = self.actor.comparison
        values: list[RowData] = []
        for assignments in samples.assignments(comparison).values():
            values += map(asdict, assignments)
        studies = [asdict(each) | {"u_transfer": each.u_transfer()} for each in samples.studies(comparison).values()]
        return {"assigned_values": values, "studies": studies}

    def get(self, request: Request, slug: str) -> Response:
        return self.show(SamplesSerializer, self.replaces())

    @extend_schema(description="Store what is sent, in place of the same numbers. All else stays.")
    def post(self, request: Request, slug: str) -> Response:
        expect(self.actor.sees_assigned_values)
        require(self.actor.may_enter_assigned_values)
        _store(self.actor, **self.given(SamplesSerializer))
        return self.get(request, slug)


@action
def _store(actor: Actor, *, assigned_values: Sequence[RowData] = (), studies: Sequence[RowData] = ()) -> None:
    """All of one request, or nothing."""
    measurands = list(actor.comparison.protocol.measurands_by_keys().values())

    def keys(row: RowData, number: int) -> actions.Keys:
        return named_measurand(measurands, row.get("artefact", ""), row.get("point", ""), number).keys

    values = []
    for number, row in enumerate(assigned_values, 1):
        values.append(
            actions.TypedValue(keys(row, number), row.get("serial", ""), row.get("value", ""), row.get("u", ""))
        )
    terms = []
    for number, row in enumerate(studies, 1):
        terms.append(actions.TypedTerms(keys(row, number), row.get("u_between"), row.get("u_stability")))
        if "measurements" in row:
            actions.set_homogeneity(actor, measurand=keys(row, number), measurements=row["measurements"])
    actions.set_from_table(actor, values=values, terms=terms)
