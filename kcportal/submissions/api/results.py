"""The signed numbers of all the laboratories that the reader may see."""

from typing import Any

from msgspec.structs import asdict
from rest_framework import serializers

from kcportal.comparisons.api.base import Listing
from kcportal.comparisons.api.links import Hyperlink

from ..budgets import BudgetLine, budget_of
from ..results import SignedTable, signed_points, signed_tables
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
        rows = []
        for signed, point in signed_points(each for each in signed_tables(comparison) if each.laboratory in seen):
            result = signed.result(point)
            row = {
                "artefact": signed.sheet.kind.name,
                "point": result.point,
                **filled(signed.entry(point)),
                "lab": result.lab,
                "laboratory": signed.laboratory,
                "serial": result.set,
                "step": result.step,
                "unit": signed.sheet.unit_at(point),
                "visit_id": signed.visit.pk,
                "revision_id": signed.revision.pk,
                "reporting": asdict(signed.form),
                "x": result.value,
                "u": result.u,
            }
            if variant := signed.variant(point):
                row |= {"variant": variant, "counts": signed.counts}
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
        actor, rows = self.actor, []
        for signed in signed_tables(actor.comparison):
            if not (actor.sees_budgets or actor.sees_records_of(signed.laboratory)):
                continue
            budget = budget_of(signed, actor.comparison.protocol, hides_values=True)
            row = {
                "lab": signed.laboratory.acronym,
                "visit_id": signed.visit.pk,
                "artefact": budget.artefact,
                "relative": budget.relative,
                "components": [_line(signed, line) for line in budget.components],
                "totals": [_line(signed, line) for line in budget.totals],
            }
            rows.append(row)
        return rows


def _line(signed: SignedTable, line: BudgetLine) -> dict[str, Any]:
    cells = zip(signed.points, line.cells, strict=True)
    return {"name": line.name, "by_point": {point.label: text for point, text in cells if text}, "rho": line.rho}
