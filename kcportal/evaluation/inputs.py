"""What would be evaluated now: the signed results, the protocol's method and link table, and the decisions."""

import hashlib
import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from uuid import UUID

import msgspec
from django.core.exceptions import ValidationError

import analysis
from kcportal.circulation.models import Artefact
from kcportal.comparisons.models import Comparison
from kcportal.comparisons.protocol import Method, Protocol
from kcportal.submissions.results import Result, signed_results

from .context import Context, Dropped, Earlier, Excluded, Measurand, Row, as_results

LINK_NUMBERS = ("d", "u_random", "weight", "u_reference", "s", "u_stability")

LinkRow = dict[str, str | float]


@dataclass(frozen=True)
class Inputs:
    rows: tuple[Row, ...]
    method: Method
    link_rows: tuple[LinkRow, ...]
    context: Context

    @cached_property
    def results(self) -> analysis.Results:
        if not self.rows:
            raise ValidationError("There is nothing to evaluate, because no laboratory has signed results yet.")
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
            links = self._links() if linked else None
            return analysis.evaluate(self.results, method.options(self.context.pilot), links)
        except analysis.AnalysisError as error:
            raise ValidationError(error.reason) from error

    def excluding(self, cells: Collection[tuple[str, str, str]]) -> "Inputs":
        """As they would be with more exclusions, each given as artefact, point and laboratory."""
        rows = tuple(
            msgspec.structs.replace(row, included=False) if (row.artefact, row.point, row.lab) in cells else row
            for row in self.rows
        )
        return replace(self, rows=rows)

    def _links(self) -> analysis.Links | None:
        if not self.link_rows:
            return None
        return analysis.Links(**{name: [row[name] for row in self.link_rows] for name in self.link_rows[0]})  # type: ignore[arg-type]


def current_inputs(comparison: Comparison) -> Inputs:
    """These hold every laboratory's values: whoever shows anything made from them asks `access` first."""
    protocol, names = comparison.protocol, _Names(comparison.protocol)
    drops = list(comparison.drops.select_related("artefact", "visit__set", "visit__laboratory"))
    reasons = {(e.artefact_type, e.point, e.laboratory_id): e.reason for e in comparison.exclusions.all()}
    kept: list[Result] = []
    dropped: list[Result] = []
    for result in sorted(signed_results(comparison), key=names.order):
        (dropped if any(drop.covers(result.artefact, result.visit) for drop in drops) else kept).append(result)
    measurands = tuple(dict.fromkeys(names.measurand(result.artefact, result.point) for result in kept))
    excluded = (names.excluded(result, reasons[_cell(result)]) for result in kept if _cell(result) in reasons)
    pilot = comparison.laboratories.filter(kind="pilot").first()
    context = Context(
        quantity=protocol.quantity,
        unit=protocol.unit,
        pilot=pilot.acronym if pilot else "",
        linked_to=protocol.linked_to,
        outlier_limit=protocol.method.outliers,
        measurands=measurands,
        typed_values=tuple(result.typed.value for result in kept),
        typed_u=tuple(result.typed.total for result in kept),
        exclusions=tuple(dict.fromkeys(excluded)),
        drops=tuple(Dropped(what=str(drop), reason=drop.reason) for drop in drops),
        dropped_rows=tuple(names.row(result, included=True) for result in dropped),
        earlier=tuple(_earlier(comparison, names)),
    )
    rows = tuple(names.row(result, included=_cell(result) not in reasons) for result in kept)
    return Inputs(rows, protocol.method, tuple(_link_rows(comparison, measurands)), context)


class _Names:
    """From the protocol's keys to the names and the order that a report prints."""

    def __init__(self, protocol: Protocol) -> None:
        self.is_direct = protocol.method.difference is None
        self.labels = {(kind.key, point.key): (kind.name, point.label) for kind, point in protocol.measurands()}
        self.places = {key: place for place, key in enumerate(self.labels)}

    def measurand(self, artefact: Artefact, point: str) -> Measurand:
        name, label = self.labels[artefact.artefact_type, point]
        # Differences from the pilot never cross artefacts. Values compared directly would, so they are kept apart.
        if self.is_direct and artefact.replaces_id:
            name = f"{name} (replacement {artefact.serial})"
        return Measurand(artefact=name, point=label, artefact_type_key=artefact.artefact_type, point_key=point)

    def order(self, result: Result) -> tuple[int, str, int, int, int, str]:
        name = self.measurand(result.artefact, result.point).artefact
        place, visit = self.places[result.artefact_type, result.point], result.visit
        return place, name, result.laboratory.position, visit.set.position, visit.step, result.artefact.serial

    def row(self, result: Result, *, included: bool) -> Row:
        measurand = self.measurand(result.artefact, result.point)
        return Row(
            artefact=measurand.artefact,
            point=measurand.point,
            lab=result.laboratory.acronym,
            set=result.artefact.serial,
            step=result.visit.step,
            value=result.value,
            u=result.u,
            u_correlated=result.u_correlated,
            dof=result.dof if math.isfinite(result.dof) else None,
            included=included,
        )

    def excluded(self, result: Result, reason: str) -> Excluded:
        measurand = self.measurand(result.artefact, result.point)
        return Excluded(artefact=measurand.artefact, point=measurand.point, lab=str(result.laboratory), reason=reason)


def _cell(result: Result) -> tuple[str, str, UUID]:
    return result.artefact_type, result.point, result.laboratory.pk


def _earlier(comparison: Comparison, names: _Names) -> Iterator[Earlier]:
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
    acronyms = dict(comparison.laboratories.values_list("pk", "acronym"))
    links: dict[tuple[str, str], list[LinkRow]] = {}
    for link in comparison.protocol.links:
        numbers = {name: float(getattr(link, name)) for name in LINK_NUMBERS}
        links.setdefault((link.artefact_type, link.point), []).append({"lab": acronyms[link.laboratory], **numbers})
    for measurand in measurands:
        for row in links.get((measurand.artefact_type_key, measurand.point_key), []):
            yield {"artefact": measurand.artefact, "point": measurand.point, **row}
