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
from kcportal.comparisons.protocol import Method, Protocol
from kcportal.record.fields import as_results
from kcportal.record.fingerprint import fingerprint
from kcportal.record.measurand import Measurand
from kcportal.record.samples import Assignment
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

ADVICE = {"pilot": "The protocol takes differences from the pilot: have its results signed, or undo their drop."}
OTHER_ADVICE = "Check the method and the link table under Protocol, and which results are excluded."

EvaluatedLink = dict[str, str | float]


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
    tables = signed_tables(comparison) if tables is None else tables
    drops = list(comparison.drops.select_related("artefact", "visit__set", "visit__laboratory"))
    reasons = {(e.artefact_type, e.point, e.laboratory_id): e.reason for e in comparison.exclusions.all()}

    is_assigned = samples.needs_assigned_values(comparison)
    studies = {measurand.keys: study for measurand, study in samples.studies(comparison).items()}
    transfer_terms = {keys: study.u_transfer() for keys, study in studies.items()}
    in_protocol = protocol.measurands_by_keys()

    rows, entries, visit_dates, dropped_rows, measurands = [], [], [], [], []
    exclusions, guests, counting_variants, acronyms = [], [], [], {}
    undated = []  # the laboratories whose results took their date from the visit
    for signed, point in in_report_order(protocol, tables):
        row, entry, laboratory = signed.result(point), signed.entry(point), signed.laboratory
        measurand = structs.replace(in_protocol[signed.sheet.kind.key, point.key], artefact=row.artefact)
        # A dropped result is not evaluated at all. An excluded one still gets its degree of equivalence.
        if any(drop.covers(signed.sheet.artefact, signed.visit) for drop in drops):
            dropped_rows.append(row)
            if measurand.unit != protocol.unit:
                measurands.append(measurand)  # the report prints a dropped value with its unit
            continue

        name, reason = row.lab, reasons.get((*measurand.keys, laboratory.pk))
        if not laboratory.is_member:
            guest = Guest(lab=row.lab, membership=laboratory.membership)
            guests.append(guest)
            # No result has a part in an assigned value, so there is nothing to keep a guest out of.
            if reason is None and not (laboratory.enters_reference_value or is_assigned):
                reason = f"It takes part as {guest.in_words}."
        if not signed.counts:
            name = f"{row.lab} ({signed.other_variant})"  # it is evaluated like one more laboratory
            reason = "The laboratory named another of its results as the one that counts."
        elif variant := signed.variant(point):
            counting_variants.append(
                CountingVariant(artefact=row.artefact, point=row.point, lab=row.lab, variant=variant)
            )
        if reason is not None:
            exclusions.append(Excluded(artefact=row.artefact, point=row.point, lab=name, reason=reason))

        extras = dict(row.extras)
        if term := transfer_terms.get(measurand.keys):
            extras["u_transfer"] = math.hypot(term, float(extras.get("u_transfer", 0)))
        visit_date = middle_of(signed.visit) if laboratory.is_pilot or protocol.method.drift else ""
        if protocol.method.drift and visit_date and not entry.date:
            extras["date"] = visit_date  # it was signed before an amendment brought the drift in
            undated.append(row.lab)
        rows.append(structs.replace(row, included=reason is None, extras=extras))
        entries.append(entry)
        visit_dates.append(visit_date)
        measurands.append(measurand)
        acronyms[laboratory.pk] = row.lab
    measurands = list(dict.fromkeys(measurands))

    stored_measurands, sample_studies = [], []
    for measurand in measurands:
        # The comparison's unit is stated once, so a measurand has only one that differs.
        own_unit = "" if measurand.unit == protocol.unit else measurand.unit
        stored_measurands.append(structs.replace(measurand, unit=own_unit))
        if measurand.keys in studies:
            sample_studies.append(structs.replace(studies[measurand.keys], artefact=measurand.artefact))

    snapshot = Snapshot(
        quantity=protocol.quantity,
        unit=protocol.unit,
        pilot=pilot_of(comparison),
        linked_to=protocol.linked_to,
        outlier_limit=protocol.method.outliers,
        measurands=tuple(stored_measurands),
        typed_values=tuple(entry.value for entry in entries),
        typed_u=tuple(entry.total for entry in entries),
        # With no extra field anywhere this stays at its default, which a fingerprint leaves out.
        extras=tuple(row.extras for row in rows) if any(row.extras for row in rows) else (),
        exclusions=tuple(dict.fromkeys(exclusions)),  # once, though the laboratory had several visits
        drops=tuple(Dropped(what=drop.label_in(protocol), reason=drop.reason) for drop in drops),
        dropped_rows=tuple(dropped_rows),
        earlier=_earlier_values(comparison),
        assigned_values=_assigned_values(comparison, measurands, rows),
        sample_studies=tuple(sample_studies),
        counting_variants=tuple(dict.fromkeys(counting_variants)),
        guests=tuple(dict.fromkeys(guests)),
        acronyms=acronyms,
        relative_unit=protocol.relative_unit,
        correlations=_correlated_pairs(protocol, acronyms, measurands),
        undated_laboratories=tuple(dict.fromkeys(undated)),
    )
    return Inputs(tuple(rows), protocol.method, _link_rows(comparison, measurands), snapshot, tuple(visit_dates))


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
