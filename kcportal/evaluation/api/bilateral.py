"""Degrees of equivalence between pairs of laboratories."""

from typing import Any

import numpy as np
from rest_framework import serializers
from rest_framework.generics import ListAPIView

from kcportal.comparisons.api.base import MemberView
from kcportal.comparisons.guards import expect, get_part

from ..models import Evaluation


def _matrix(about: str) -> serializers.ListField:
    row = serializers.ListField(child=serializers.FloatField(allow_null=True))
    return serializers.ListField(child=row, help_text=about)


class BilateralSerializer(serializers.Serializer[Any]):
    artefact = serializers.CharField()
    point = serializers.CharField(allow_blank=True)
    unit = serializers.CharField(allow_blank=True)
    relative = serializers.BooleanField(help_text="The numbers are plain fractions. If false, they are in the unit.")
    labs = serializers.ListField(child=serializers.CharField(), help_text="Those that reported: the rows and columns.")
    d = _matrix("The row's laboratory minus the column's. Null on the diagonal.")
    U = _matrix("Its expanded uncertainty: with k = 2, or a 95 % half-width if the method gives intervals.")
    En = _matrix("With the protocol's coverage factor.")

    def to_representation(self, instance: dict[str, Any]) -> dict[str, Any]:
        # Some methods are slow at this, so only the measurands of the page that is asked for are worked out.
        outcome, place = instance["outcome"], instance["place"]
        pairs = outcome.bilateral(place)
        reported = np.flatnonzero(outcome.reported[place])
        table = {"labs": [pairs.labs[each] for each in reported]}
        for name in ("d", "U", "En"):
            numbers = getattr(pairs, name)[np.ix_(reported, reported)]
            table[name] = np.where(np.isfinite(numbers), numbers.astype(object), np.array(None)).tolist()
        return super().to_representation(instance | table)


class BilateralTables(MemberView, ListAPIView[Any]):
    """For each measurand of an evaluation, the differences between all pairs of laboratories, unrounded."""

    serializer_class = BilateralSerializer
    filters = {"artefact": "artefact", "point": "point"}

    def visible(self) -> list[dict[str, Any]]:
        expect(self.actor.sees_all_results)
        evaluation = get_part(self.actor, Evaluation, self.kwargs["pk"])
        outcome = evaluation.outcome
        units = evaluation.snapshot.units_of(outcome.measurands)
        shared = {"outcome": outcome, "relative": outcome.options.difference == "relative"}
        rows = []
        for place, (artefact, point) in enumerate(outcome.measurands):
            rows.append({"artefact": artefact, "point": point, "unit": units[place], "place": place, **shared})
        return rows
