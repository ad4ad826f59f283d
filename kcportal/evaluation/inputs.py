"""What would be evaluated now: the signed results, the protocol's method and link table, and the decisions."""

import hashlib
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any
from uuid import UUID

import msgspec
from django.core.exceptions import ValidationError

import analysis
from kcportal.comparisons import link_table
from kcportal.comparisons.flaws import no_link_table
from kcportal.comparisons.models import Comparison
from kcportal.comparisons.protocol import Method
from kcportal.submissions.results import Result, signed_results

from .context import Context, Dropped, Earlier, Measurand, Row, as_results
from .names import Names

ADVICE = {
    "pilot": "The protocol takes differences from the pilot: have its results signed under Results, or undo their drop "
    "under Checks."
}
OTHER_ADVICE = "The method and the link table are under Protocol, and exclusions under Checks."

LinkRow = dict[str, str | float]


@dataclass(frozen=True)
class Inputs:
    rows: tuple[Row, ...]
    method: Method
    link_rows: tuple[LinkRow, ...]
    context: Context

    @cached_property
    def results(self) -> analysis.Results:
        if self.context.dropped_rows and not self.rows:
            raise ValidationError(
                "There is nothing to evaluate, because all results are dropped. Undo a drop in Checks."
            )
        if not self.rows:
            raise ValidationError(
                "There is nothing to evaluate, because no laboratory has signed results yet. Results shows who is due."
            )
        return as_results(self.rows)

    @cached_property
    def sha256(self) -> str:
        """Changes exactly when an evaluation would."""
        return hashlib.sha256(msgspec.json.encode([self.rows, self.method, self.link_rows, self.context])).hexdigest()

    def evaluate(self) -> analysis.Evaluation:
        """The official evaluation. Only the coordinator's exclusions count in it, never the outlier rule's own."""
        return self.evaluate_by(msgspec.structs.replace(self.method, outliers=None), linked=True)

    def evaluate_by(self, method: Method, *, linked: bool = False) -> analysis.Evaluation:
        try:
            results, links = self.results, self._links() if linked else None
            return analysis.evaluate(results, method.options(self.context.pilot), links)
        except analysis.AnalysisError as error:
            raise ValidationError(f"{error.reason} {ADVICE.get(error.field, OTHER_ADVICE)}") from error

    def excluding(self, cells: Collection[tuple[str, str, str]]) -> "Inputs":
        """As they would be with more exclusions, each given as artefact, point and laboratory."""
        rows = tuple(
            msgspec.structs.replace(row, included=False) if (row.artefact, row.point, row.lab) in cells else row
            for row in self.rows
        )
        return replace(self, rows=rows)

    def _links(self) -> analysis.Links | None:
        if self.context.linked_to and not self.link_rows:
            raise ValidationError(no_link_table(self.context.linked_to).text)
        if not self.link_rows:
            return None
        columns: dict[str, Any] = {name: [row[name] for row in self.link_rows] for name in self.link_rows[0]}
        return analysis.Links(**columns)


def current_inputs(comparison: Comparison) -> Inputs:
    """These hold every laboratory's values: whoever shows anything made from them asks `access` first."""
    protocol, names = comparison.protocol, Names(comparison.protocol)
    drops = list(comparison.drops.select_related("artefact", "visit__set", "visit__laboratory"))
    reasons = {(e.artefact_type, e.point, e.laboratory_id): e.reason for e in comparison.exclusions.all()}
    kept: list[Result] = []
    dropped: list[Result] = []
    for result in sorted(signed_results(comparison), key=names.order):
        (dropped if any(drop.covers(result.artefact, result.visit) for drop in drops) else kept).append(result)
    measurands = tuple(dict.fromkeys(names.measurand(result.artefact, result.point) for result in kept))
    excluded = (names.excluded(result, reasons[_cell(result)]) for result in kept if _cell(result) in reasons)
    context = Context(
        quantity=protocol.quantity,
        unit=protocol.unit,
        pilot=pilot_of(comparison),
        linked_to=protocol.linked_to,
        outlier_limit=protocol.method.outliers,
        measurands=measurands,
        typed_values=tuple(result.typed.value for result in kept),
        typed_u=tuple(result.typed.total for result in kept),
        exclusions=tuple(dict.fromkeys(excluded)),
        drops=tuple(Dropped(what=names.drop(drop), reason=drop.reason) for drop in drops),
        dropped_rows=tuple(names.row(result, included=True) for result in dropped),
        earlier=tuple(_earlier(comparison, names)),
        acronyms={result.laboratory.pk: result.laboratory.acronym for result in kept},
    )
    rows = tuple(names.row(result, included=_cell(result) not in reasons) for result in kept)
    return Inputs(rows, protocol.method, tuple(_link_rows(comparison, measurands)), context)


def present_outcome(comparison: Comparison, inputs: Inputs) -> analysis.Evaluation:
    """What the inputs give now: from a frozen evaluation of just these, or else computed and not kept."""
    frozen = comparison.evaluations.filter(inputs_sha256=inputs.sha256).first()
    return frozen.outcome if frozen else inputs.evaluate()


def signed_rows(comparison: Comparison) -> list[Row]:
    """Every signed result, with no trace of a drop or an exclusion."""
    names = Names(comparison.protocol)
    return [names.row(result, included=True) for result in sorted(signed_results(comparison), key=names.order)]


def pilot_of(comparison: Comparison) -> str:
    return comparison.laboratories.filter(kind="pilot").values_list("acronym", flat=True).first() or ""


def _cell(result: Result) -> tuple[str, str, UUID]:
    return result.artefact_type, result.point, result.laboratory.pk


def _earlier(comparison: Comparison, names: Names) -> Iterator[Earlier]:
    for one in comparison.calibrations.select_related("artefact").order_by("measured_on", "pk"):
        if (one.artefact.artefact_type, one.point) in names.labels:
            measurand = names.measurand(one.artefact, one.point)
            yield Earlier(
                artefact=measurand.artefact,
                point=measurand.point,
                set=one.artefact.serial,
                date=one.measured_on.isoformat(),
                value=float(one.value),
                u=float(one.u or 0),
            )


def _link_rows(comparison: Comparison, measurands: Sequence[Measurand]) -> Iterator[LinkRow]:
    """A link laboratory that has left stays in the table, so that the analysis says what is missing."""
    acronyms = link_table.acronyms_in(comparison)
    links: dict[tuple[str, str], list[LinkRow]] = {}
    for link in comparison.protocol.links:
        numbers = {name: float(getattr(link, name)) for name in link_table.NUMBERS}
        links.setdefault((link.artefact_type, link.point), []).append({"lab": acronyms[link.laboratory], **numbers})
    for measurand in measurands:
        for row in links.get((measurand.artefact_type_key, measurand.point_key), []):
            yield {"artefact": measurand.artefact, "point": measurand.point, **row}
