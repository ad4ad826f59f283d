"""The signed numbers of all the laboratories that the reader may see."""

from typing import Any

from msgspec.structs import asdict
from rest_framework import serializers

from kcportal.comparisons.api.base import Listing
from kcportal.comparisons.api.links import Hyperlink

from ..budgets import BudgetRow, UncertaintyBudget, budgets
from ..results import signed_results
from ..rows import filled
from .shapes import EntrySerializer, ReportingSerializer


class ResultSerializer(EntrySerializer):
    """One signed result, as it was given and as it enters the evaluation."""

    before_cleaning = None  # type: ignore[assignment]
    lab = serializers.CharField()
    serial = serializers.CharField()
    step = serializers.IntegerField()
    unit = serializers.CharField(allow_blank=True, help_text="That of the measurand.")
    visit = Hyperlink("visit-detail", "visit_id")
    revision = Hyperlink(
        "revision-detail", "revision_id", when=lambda actor, row: actor.sees_records_of(row["laboratory"])
    )
    reporting = ReportingSerializer()
    x = serializers.FloatField(help_text="The value after any correction.")
    u = serializers.FloatField(help_text="Its standard uncertainty, in its unit.")


class ResultListing(Listing):
    """The current signed results of the laboratories that take part. Until Draft A, a participant gets only its own."""

    serializer_class = ResultSerializer
    filters = {"lab": "lab", "visit": "visit_id", "artefact": "artefact", "point": "point"}

    def visible(self) -> list[dict[str, Any]]:
        comparison = self.actor.comparison
        seen = self.laboratories(self.actor.sees_results_of)
        measurands = comparison.protocol.measurands_by_keys()
        rows = []
        for result in signed_results(comparison, with_variants=True):
            if result.laboratory not in seen:
                continue
            measurand = measurands[result.artefact_type, result.point]
            row = {
                "artefact": measurand.artefact,
                "point": measurand.point,
                **filled(result.typed),
                "lab": result.laboratory.acronym,
                "laboratory": result.laboratory,
                "serial": result.artefact.serial,
                "step": result.visit.step,
                "unit": measurand.unit,
                "visit_id": result.visit.pk,
                "revision_id": result.revision.pk,
                "reporting": asdict(result.form),
                "x": result.value,
                "u": result.u,
            }
            if result.variant:
                row |= {"variant": result.variant, "counts": result.counts}
            rows.append(row)
        return rows


class BudgetRowSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    by_point = serializers.DictField(child=serializers.CharField())
    rho = serializers.CharField(allow_blank=True, help_text="The correlation between the rounds.")


class BudgetSerializer(serializers.Serializer[Any]):
    lab = serializers.CharField()
    visit = Hyperlink("visit-detail", "visit_id")
    artefact = serializers.CharField()
    relative = serializers.BooleanField(help_text="The uncertainties are in per cent of the value.")
    components = BudgetRowSerializer(many=True, help_text="Of Type B.")
    totals = BudgetRowSerializer(many=True, help_text="Type A, Type B, the total and degrees of freedom.")


class Budgets(Listing):
    """Standard uncertainties without their values, for each visit and artefact. Others' open in Pre-Draft A."""

    serializer_class = BudgetSerializer
    filters = {"lab": "lab", "visit": "visit_id", "artefact": "artefact"}

    def visible(self) -> list[dict[str, Any]]:
        actor = self.actor
        return [
            {
                "lab": each.laboratory.acronym,
                "visit_id": each.visit.pk,
                "artefact": each.artefact_type.name,
                "relative": each.relative,
                "components": [_row(each, row) for row in each.components],
                "totals": [_row(each, row) for row in each.totals],
            }
            for each in budgets(actor.comparison)
            if actor.sees_budgets or actor.sees_records_of(each.laboratory)
        ]


def _row(budget: UncertaintyBudget, row: BudgetRow) -> dict[str, Any]:
    cells = zip(budget.points, row.cells, strict=True)
    return {"name": row.name, "by_point": {point.label: text for point, text in cells if text}, "rho": row.rho}
