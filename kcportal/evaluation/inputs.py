"""From the signed results to the statistics: what would be evaluated now."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from msgspec import structs

import analysis
from analysis.options import REDUCTION_OPTIONS
from analysis.warning import WarningKind
from kcportal.circulation import samples
from kcportal.comparisons import link_table
from kcportal.comparisons.flaws import no_link_table
from kcportal.comparisons.models import Comparison
from kcportal.comparisons.protocol import Method, Point, Protocol
from kcportal.record.fields import as_results
from kcportal.record.fingerprint import fingerprint
from kcportal.record.measurand import Measurand
from kcportal.record.samples import Assignment, Study
from kcportal.record.snapshot import (
    CorrelatedPair,
    CountingVariant,
    Dropped,
    EarlierValue,
    Excluded,
    Guest,
    Result,
    Snapshot,
)
from kcportal.submissions.dates import middle_of
from kcportal.submissions.results import SignedTable, evaluated_name, in_report_order, signed_tables

from .models import Drop

ADVICE = {"pilot": "The protocol takes differences from the pilot: have its results signed, or undo their drop."}
OTHER_ADVICE = "Check the method and the link table under Protocol, and which results are excluded."

EvaluatedLink = dict[str, str | float]
SignedPoints = Sequence[tuple[SignedTable, Point]]


@dataclass(frozen=True)
class Inputs:
    """All that an evaluation depends on."""

    rows: tuple[Result, ...]
    method: Method
    link_rows: tuple[EvaluatedLink, ...]
    snapshot: Snapshot
    # For each row, the middle of its visit if that is the pilot's. No evaluation depends on it, only a caution.
    visit_dates: tuple[str, ...] = ()

    @cached_property
    def results(self) -> analysis.Results:
        if self.snapshot.dropped_rows and not self.rows:
            raise ValidationError("There is nothing to evaluate, because all results are dropped. Undo a drop.")
        if not self.rows:
            raise ValidationError("There is nothing to evaluate, because no laboratory has signed results yet.")
        return as_results(self.rows)

    @cached_property
    def sha256(self) -> str:
        """Changes exactly when an evaluation would."""
        return fingerprint([self.rows, self.method, self.link_rows, self.snapshot])

    def evaluate(self) -> analysis.Evaluation:
        """The official evaluation. Only the coordinator's exclusions count in it, never the outlier rule's own."""
        return self.evaluate_by(structs.replace(self.method, outliers=None), linked=True)

    def trial(self) -> analysis.Evaluation:
        """A quick evaluation in which the same results can be compared as in the official one."""
        if analysis.METHODS[self.method.method].by_set:
            return self.evaluate()
        reduction = {option.name: getattr(self.method, option.name) for option in REDUCTION_OPTIONS}
        return self.evaluate_by(Method(**reduction))

    def evaluate_by(self, method: Method, *, linked: bool = False) -> analysis.Evaluation:
        try:
            results = self.results
            links = self.links() if linked else None
            options = method.options(self.snapshot.pilot)
            outcome = analysis.evaluate(
                results, options, links, assigned=self.assigned(method), correlations=self.correlations()
            )
        except analysis.AnalysisError as error:
            raise ValidationError(f"{error.reason} {ADVICE.get(error.field, OTHER_ADVICE)}") from error
        # The statistics cannot know whether the sets are identical. The protocol says so, and if it does not,
        # `comparisons/flaws.py` tells the coordinator and lets no report be issued.
        kept = tuple(warning for warning in outcome.warnings if warning.kind != WarningKind.SEVERAL_SETS)
        return outcome if kept == outcome.warnings else replace(outcome, warnings=kept)

    def excluding(self, cells: Collection[tuple[str, str, str]]) -> "Inputs":
        """As they would be with more exclusions, each given as artefact, point and laboratory."""
        rows = []
        for row in self.rows:
            is_excluded = (row.artefact, row.point, row.lab) in cells
            rows.append(structs.replace(row, included=False) if is_excluded else row)
        return replace(self, rows=tuple(rows))

    def correlations(self) -> analysis.Correlations | None:
        """The table of correlations, if the protocol declares any."""
        if not self.snapshot.correlations:
            return None
        columns: dict[str, Any] = {}
        for name in CorrelatedPair.__struct_fields__:
            columns[name] = [getattr(pair, name) for pair in self.snapshot.correlations]
        return analysis.Correlations(**columns)

    def assigned(self, method: Method) -> analysis.Assigned | None:
        """The table of assigned values, if this method takes one."""
        if not analysis.METHODS[method.method].needs_assigned:
            return None
        values = self.snapshot.assigned_values
        if not values:
            raise ValidationError(
                "The method needs assigned values, and none are entered for what was measured. "
                "Entering them is among the pilot's tasks."
            )
        return analysis.Assigned(
            artefact=[each.artefact for each in values],
            point=[each.point for each in values],
            set=[each.serial for each in values],
            value=[float(each.value) for each in values],
            u=[float(each.u) for each in values],
        )

    def links(self) -> analysis.Links | None:
        """The link table, if the reference value comes from an earlier comparison."""
        if self.snapshot.linked_to and not self.link_rows:
            raise ValidationError(no_link_table(self.snapshot.linked_to).text)
        if not self.link_rows:
            return None
        columns: dict[str, Any] = {name: [row[name] for row in self.link_rows] for name in self.link_rows[0]}
        return analysis.Links(**columns)


def current_inputs(comparison: Comparison, tables: Sequence[SignedTable] | None = None) -> Inputs:
    """These hold every laboratory's values: whoever shows anything made from them asks `access` first.

    A caller who has read the `signed_tables` already passes them on.
    """
    protocol = comparison.protocol
    points = in_report_order(protocol, signed_tables(comparison) if tables is None else tables)
    drops = list(comparison.drops.select_related("artefact", "visit__set", "visit__laboratory"))
    # A dropped result is not evaluated at all. An excluded one still gets its degree of equivalence.
    kept = [(signed, point) for signed, point in points if not _is_dropped(signed, drops)]
    dropped_rows = [signed.result(point) for signed, point in points if _is_dropped(signed, drops)]

    measurands = _measurands(protocol, points, drops)
    studies = {measurand.keys: study for measurand, study in samples.studies(comparison).items()}
    sample_studies = [structs.replace(studies[m.keys], artefact=m.artefact) for m in measurands if m.keys in studies]
    rows, exclusions = _rows_and_exclusions(comparison, kept, studies)
    acronyms = {signed.laboratory.pk: signed.laboratory.acronym for signed, _ in kept}
    undated = [signed.laboratory.acronym for signed, point in kept if _date_from_visit(protocol, signed, point)]

    snapshot = Snapshot(
        quantity=protocol.quantity,
        unit=protocol.unit,
        pilot=pilot_of(comparison),
        linked_to=protocol.linked_to,
        outlier_limit=protocol.method.outliers,
        # The comparison's unit is stated once, so a measurand has only one that differs.
        measurands=tuple(structs.replace(m, unit="") if m.unit == protocol.unit else m for m in measurands),
        typed_values=tuple(signed.entry(point).value for signed, point in kept),
        typed_u=tuple(signed.entry(point).total for signed, point in kept),
        # With no extra field anywhere this stays at its default, which a fingerprint leaves out.
        extras=tuple(row.extras for row in rows) if any(row.extras for row in rows) else (),
        exclusions=exclusions,
        drops=tuple(Dropped(what=drop.label_in(protocol), reason=drop.reason) for drop in drops),
        dropped_rows=tuple(dropped_rows),
        earlier=_earlier_values(comparison),
        assigned_values=_assigned_values(comparison, measurands, rows),
        sample_studies=tuple(sample_studies),
        counting_variants=_counting_variants(kept),
        guests=tuple(dict.fromkeys(_as_guest(signed) for signed, _ in kept if not signed.laboratory.is_member)),
        acronyms=acronyms,
        relative_unit=protocol.relative_unit,
        correlations=_correlated_pairs(protocol, acronyms, measurands),
        undated_laboratories=tuple(dict.fromkeys(undated)),
    )
    visit_dates = tuple(_visit_date(protocol, signed) for signed, _ in kept)
    return Inputs(rows, protocol.method, _link_rows(comparison, measurands), snapshot, visit_dates)


def _is_dropped(signed: SignedTable, drops: Sequence[Drop]) -> bool:
    return any(drop.covers(signed.sheet.artefact, signed.visit) for drop in drops)


def _measurands(protocol: Protocol, points: SignedPoints, drops: Sequence[Drop]) -> list[Measurand]:
    """Those that have a result, under the names by which they are evaluated."""
    in_protocol = protocol.measurands_by_keys()
    measurands = []
    for signed, point in points:
        measurand = in_protocol[signed.sheet.kind.key, point.key]
        # The report prints a dropped value with its unit, so one that is not the comparison's must be known.
        if measurand.unit != protocol.unit or not _is_dropped(signed, drops):
            measurands.append(structs.replace(measurand, artefact=signed.name))
    return list(dict.fromkeys(measurands))


def _rows_and_exclusions(
    comparison: Comparison, kept: SignedPoints, studies: Mapping[tuple[str, str], Study]
) -> tuple[tuple[Result, ...], tuple[Excluded, ...]]:
    """Each result as it is evaluated, and the reasons of those that stay out of the reference value."""
    decided = {(e.artefact_type, e.point, e.laboratory_id): e.reason for e in comparison.exclusions.all()}
    is_assigned = samples.needs_assigned_values(comparison)
    transfer_terms = {keys: study.u_transfer() for keys, study in studies.items()}
    rows, exclusions = [], []
    for signed, point in kept:
        row, keys = signed.result(point), (signed.sheet.kind.key, point.key)
        extras = dict(row.extras)
        if term := transfer_terms.get(keys):
            extras["u_transfer"] = math.hypot(term, float(extras.get("u_transfer", 0)))
        if date := _date_from_visit(comparison.protocol, signed, point):
            extras["date"] = date
        reason = _why_excluded(signed, decided.get((*keys, signed.laboratory.pk)), is_assigned)
        if reason is not None:
            exclusions.append(Excluded(artefact=row.artefact, point=row.point, lab=signed.lab_label, reason=reason))
        rows.append(structs.replace(row, included=reason is None, extras=extras))
    return tuple(rows), tuple(dict.fromkeys(exclusions))  # each once, though the laboratory had several visits


def _why_excluded(signed: SignedTable, decided: str | None, is_assigned: bool) -> str | None:
    """None if the result enters the reference value. `decided` is the reason of a coordinator who excluded it."""
    if not signed.counts:
        return "The laboratory named another of its results as the one that counts."
    if decided is not None:
        return decided
    # No result has a part in an assigned value, so there is nothing to keep a guest out of.
    if signed.laboratory.is_member or signed.laboratory.enters_reference_value or is_assigned:
        return None
    return f"It takes part as {_as_guest(signed).in_words}."


def _as_guest(signed: SignedTable) -> Guest:
    return Guest(lab=signed.laboratory.acronym, membership=signed.laboratory.membership)


def _counting_variants(kept: SignedPoints) -> tuple[CountingVariant, ...]:
    """Where a laboratory named the method of the result that counts."""
    found = []
    for signed, point in kept:
        if signed.counts and (variant := signed.variant(point)):
            lab = signed.laboratory.acronym
            found.append(CountingVariant(artefact=signed.name, point=point.label, lab=lab, variant=variant))
    return tuple(dict.fromkeys(found))


def _visit_date(protocol: Protocol, signed: SignedTable) -> str:
    return middle_of(signed.visit) if signed.laboratory.is_pilot or protocol.method.drift else ""


def _date_from_visit(protocol: Protocol, signed: SignedTable, point: Point) -> str:
    """For a result with no date, since it was signed before an amendment brought the drift in. Else empty."""
    return middle_of(signed.visit) if protocol.method.drift and not signed.entry(point).date else ""


def present_outcome(comparison: Comparison, inputs: Inputs) -> analysis.Evaluation:
    """What the inputs give now: from a frozen evaluation of just these, or else computed and not kept."""
    return frozen_outcome(comparison, inputs) or inputs.evaluate()


def frozen_outcome(comparison: Comparison, inputs: Inputs) -> analysis.Evaluation | None:
    frozen = comparison.evaluations.filter(inputs_sha256=inputs.sha256).first()
    return frozen.outcome if frozen else None


def _correlated_pairs(
    protocol: Protocol, acronyms: Mapping[UUID, str], measurands: Sequence[Measurand]
) -> tuple[CorrelatedPair, ...]:
    """The protocol's correlations between laboratories that have results, by name."""
    pairs = []
    for each in protocol.correlations:
        if each.laboratory not in acronyms or each.other not in acronyms:
            continue
        places = [("", "")]
        if each.point:
            places = [m.names for m in measurands if m.keys == (each.artefact_type, each.point)]
        elif each.artefact_type:
            places = [(m.artefact, "") for m in measurands if m.artefact_type_key == each.artefact_type]
        lab, other, rho = acronyms[each.laboratory], acronyms[each.other], float(each.correlation)
        for artefact, point in dict.fromkeys(places):
            pairs.append(CorrelatedPair(lab=lab, other=other, correlation=rho, artefact=artefact, point=point))
    return tuple(pairs)


def pilot_of(comparison: Comparison) -> str:
    return comparison.laboratories.filter(kind="pilot").values_list("acronym", flat=True).first() or ""


def _earlier_values(comparison: Comparison) -> tuple[EarlierValue, ...]:
    """The calibrations from before the comparison, at the points that the protocol still has."""
    protocol = comparison.protocol
    measurands = protocol.measurands_by_keys()
    values = []
    for calibration in comparison.calibrations.select_related("artefact").order_by("measured_on", "pk"):
        artefact = calibration.artefact
        if measurand := measurands.get((artefact.artefact_type, calibration.point)):
            earlier = EarlierValue(
                artefact=evaluated_name(protocol, artefact),
                point=measurand.point,
                set=artefact.serial,
                date=calibration.measured_on.isoformat(),
                value=float(calibration.value),
                u=float(calibration.u or 0),
            )
            values.append(earlier)
    return tuple(values)


def _assigned_values(
    comparison: Comparison, measurands: Sequence[Measurand], rows: Sequence[Result]
) -> tuple[Assignment, ...]:
    """Those of the samples that were measured, under the names by which their results are evaluated."""
    given = {measurand.keys: values for measurand, values in samples.assignments(comparison).items()}
    measured = {(row.artefact, row.point, row.set) for row in rows}
    evaluated = {(row.artefact, row.point) for row in rows}
    found = []
    for measurand in measurands:
        for each in given.get(measurand.keys, ()):
            # A replacement that is evaluated apart has a value of its own, so that of all samples is not for it.
            is_for_all = not each.serial and each.artefact == measurand.artefact and measurand.names in evaluated
            if is_for_all or (*measurand.names, each.serial) in measured:
                found.append(structs.replace(each, artefact=measurand.artefact))
    return tuple(found)


def _link_rows(comparison: Comparison, measurands: Sequence[Measurand]) -> tuple[EvaluatedLink, ...]:
    """A link laboratory that has left stays in the table, so that the analysis says what is missing."""
    acronyms = link_table.acronyms_in(comparison)
    links: dict[tuple[str, str], list[EvaluatedLink]] = {}
    for link in comparison.protocol.links:
        numbers = {name: float(getattr(link, name)) for name in link_table.NUMBERS}
        links.setdefault((link.artefact_type, link.point), []).append({"lab": acronyms[link.laboratory], **numbers})
    rows: list[EvaluatedLink] = []
    for measurand in measurands:
        for row in links.get(measurand.keys, []):
            rows.append({"artefact": measurand.artefact, "point": measurand.point, **row})
    return tuple(rows)
