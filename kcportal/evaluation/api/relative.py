from typing import Any

from rest_framework import serializers

import analysis
from kcportal.comparisons.api.base import Listing
from kcportal.record.fields import as_results

from ..inputs import pilot_of
from ..relative import offset_free_rows


class SeriesSerializer(serializers.Serializer[Any]):
    artefact = serializers.CharField()
    point = serializers.CharField(allow_blank=True)
    serial = serializers.CharField()
    is_pilot = serializers.BooleanField(help_text="If false, it follows a participant's difference from the pilot.")
    relative = serializers.BooleanField(help_text="The deviations are plain fractions. If false, they are in the unit.")
    steps = serializers.ListField(child=serializers.IntegerField())
    deviations = serializers.ListField(child=serializers.FloatField(), help_text="From the mean of the series.")


class RelativeData(Listing):
    """How each artefact changed between a laboratory's visits, with its offset taken out. It opens in Pre-Draft A."""

    serializer_class = SeriesSerializer
    filters = {"artefact": "artefact", "point": "point"}

    def visible(self) -> list[dict[str, Any]]:
        actor, comparison = self.actor, self.actor.comparison
        rows = offset_free_rows(comparison, may_show_values=actor.sees_all_results) if actor.sees_budgets else []
        pilot = pilot_of(comparison)
        relative = comparison.protocol.method.difference == "relative"
        if all(row.lab != pilot for row in rows):
            return []
        return [
            vars(series) | {"serial": series.set, "is_pilot": series.lab == pilot, "relative": relative}
            for series in analysis.relative_data(as_results(rows), pilot, relative)
        ]
