"""From the signed results to the statistics: what would be evaluated now."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from msgspec import structs

import analysis
from analysis.options import REDUCTION_OPTIONS
from kcportal.circulation import samples
from kcportal.circulation.models import Artefact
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
    EvaluatedResult,
    Excluded,
    Guest,
    Snapshot,
)
from kcportal.submissions.dates import middle_of
from kcportal.submissions.results import Result, signed_results

ADVICE = {
    "pilot": "The protocol takes differences from the pilot: have its results signed under Results, or undo their drop "
    "under Checks."
}
OTHER_ADVICE = "The method and the link table are under Protocol, and exclusions under Checks."

SEVERAL_SETS = "Results from several sets are compared directly"  # how that warning of `analysis` begins

EvaluatedLink = dict[str, str | float]


@dataclass(frozen=True)
class Inputs:
    """All that an evaluation depends on."""

    rows: tuple[EvaluatedResult, ...]
    method: Method
    link_rows: tuple[EvaluatedLink, ...]
    snapshot: Snapshot

    @cached_property
    def results(self) -> analysis.Results:
        if self.snapshot.dropped_rows and not self.rows:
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
        return replace(outcome, warnings=tuple(text for text in outcome.warnings if not text.startswith(SEVERAL_SETS)))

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
                "The pilot enters them on the page “Assigned values and homogeneity”."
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


def current_inputs(comparison: Comparison) -> Inputs:
    """These hold every laboratory's values: whoever shows anything made from them asks `access` first."""
    protocol = comparison.protocol
    drops = list(comparison.drops.select_related("artefact", "visit__set", "visit__laboratory"))
    reasons = {(e.artefact_type, e.point, e.laboratory_id): e.reason for e in comparison.exclusions.all()}

    is_assigned = samples.needs_assigned_values(comparison)
    studies = {measurand.keys: study for measurand, study in samples.studies(comparison).items()}
    transfer_terms = {keys: study.u_transfer() for keys, study in studies.items()}

    kept, rows, dropped_rows, measurands, exclusions, guests = [], [], [], [], [], []
    for measurand, result in _in_report_order(comparison, with_variants=True):
        # A dropped result is not evaluated at all. An excluded one still gets its degree of equivalence.
        if any(drop.covers(result.artefact, result.visit) for drop in drops):
            dropped_rows.append(_row(measurand, result))
            if measurand.unit != protocol.unit:
                measurands.append(measurand)  # the report prints a dropped value with its unit
            continue
        reason = reasons.get((result.artefact_type, result.point, result.laboratory.pk))
        if not result.laboratory.is_member:
            guest = Guest(lab=result.laboratory.acronym, membership=result.laboratory.membership)
            guests.append(guest)
            # No result has a part in an assigned value, so there is nothing to keep a guest out of.
            if reason is None and not (result.laboratory.enters_reference_value or is_assigned):
                reason = f"It takes part as {guest.in_words}."
        if not result.counts:
            reason = "The laboratory named another of its results as the one that counts."
        row = _row(measurand, result, included=reason is None)
        if term := transfer_terms.get(measurand.keys):
            u_transfer = math.hypot(term, float(row.extras.get("u_transfer", 0)))
            row = structs.replace(row, extras=row.extras | {"u_transfer": u_transfer})
        if reason is not None:
            exclusions.append(Excluded(artefact=row.artefact, point=row.point, lab=_name(result), reason=reason))
        if protocol.method.drift and not result.typed.date:
            row = _dated_by_visit(row, result)  # it was signed before an amendment brought the drift in
        kept.append(result)
        rows.append(row)
        measurands.append(measurand)
    measurands = list(dict.fromkeys(measurands))

    undated = []  # the laboratories whose results took their date from the visit
    for row, result in zip(rows, kept, strict=True):
        if "date" in row.extras and not result.typed.date:
            undated.append(row.lab)
    stored_measurands, sample_studies = [], []
    for measurand in measurands:
        # The comparison's unit is stated once, so a measurand has only one that differs.
        own_unit = "" if measurand.unit == protocol.unit else measurand.unit
        stored_measurands.append(structs.replace(measurand, unit=own_unit))
        if measurand.keys in studies:
            sample_studies.append(structs.replace(studies[measurand.keys], artefact=measurand.artefact))
    # With no extra field anywhere this stays at its default, which a fingerprint leaves out.
    extras = tuple(row.extras for row in rows)
    if not any(extras):
        extras = ()

    snapshot = Snapshot(
        quantity=protocol.quantity,
        unit=protocol.unit,
        pilot=pilot_of(comparison),
        linked_to=protocol.linked_to,
        outlier_limit=protocol.method.outliers,
        measurands=tuple(stored_measurands),
        typed_values=tuple(result.typed.value for result in kept),
        typed_u=tuple(result.typed.total for result in kept),
        extras=extras,
        exclusions=tuple(dict.fromkeys(exclusions)),  # once, though the laboratory had several visits
        drops=tuple(Dropped(what=drop.label_in(protocol), reason=drop.reason) for drop in drops),
        dropped_rows=tuple(dropped_rows),
        earlier=_earlier_values(comparison),
        assigned_values=_assigned_values(comparison, measurands, rows),
        sample_studies=tuple(sample_studies),
        counting_variants=_counting_variants(rows, kept),
        guests=tuple(dict.fromkeys(guests)),
        acronyms={result.laboratory.pk: result.laboratory.acronym for result in kept},
        relative_unit=protocol.relative_unit,
        correlations=_correlated_pairs(protocol, kept, measurands),
        undated_laboratories=tuple(dict.fromkeys(undated)),
    )
    return Inputs(tuple(rows), protocol.method, _link_rows(comparison, measurands), snapshot)


def present_outcome(comparison: Comparison, inputs: Inputs) -> analysis.Evaluation:
    """What the inputs give now: from a frozen evaluation of just these, or else computed and not kept."""
    frozen = comparison.evaluations.filter(inputs_sha256=inputs.sha256).first()
    return frozen.outcome if frozen else inputs.evaluate()


def signed_rows(comparison: Comparison) -> list[EvaluatedResult]:
    """Every signed result, with no trace of a drop or an exclusion."""
    return [_row(measurand, result) for measurand, result in _in_report_order(comparison)]


def pilots_rows_by_visit_date(comparison: Comparison) -> list[EvaluatedResult]:
    """The pilot's results that are not dropped, each with the middle of its visit as its date."""
    drops = list(comparison.drops.all())
    rows = []
    for measurand, result in _in_report_order(comparison):
        if result.laboratory.is_pilot and not any(drop.covers(result.artefact, result.visit) for drop in drops):
            rows.append(_dated_by_visit(_row(measurand, result), result))
    return rows


def _dated_by_visit(row: EvaluatedResult, result: Result) -> EvaluatedResult:
    middle = middle_of(result.visit)
    return structs.replace(row, extras=row.extras | {"date": middle}) if middle else row


def _correlated_pairs(
    protocol: Protocol, results: Sequence[Result], measurands: Sequence[Measurand]
) -> tuple[CorrelatedPair, ...]:
    """The protocol's correlations between laboratories that have results, by name."""
    acronyms = {result.laboratory.pk: result.laboratory.acronym for result in results}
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


def evaluated_name(protocol: Protocol, artefact: Artefact) -> str:
    """The name under which an artefact's results are evaluated: that of its type, as a rule.

    A replacement has a value of its own. Differences from the pilot never cross artefacts, so there that does no
    harm. Values that are compared directly would, so the replacement becomes a measurand apart. Samples that go one
    way differ from laboratory to laboratory anyway, and a replacement is just one more.
    """
    name = protocol.artefact_type(artefact.artefact_type).name
    if artefact.replaces_id and protocol.method.difference is None and not artefact.comparison.one_way:
        return f"{name} (replacement {artefact.serial})"
    return name


def _in_report_order(comparison: Comparison, *, with_variants: bool = False) -> list[tuple[Measurand, Result]]:
    """Each signed result with the measurand that it counts for: by measurand, laboratory, set and step."""
    protocol = comparison.protocol
    measurands = protocol.measurands_by_keys()
    places = {keys: place for place, keys in enumerate(measurands)}

    def order(pair: tuple[Measurand, Result]) -> tuple[int, str, int, int, int, str]:
        measurand, result = pair
        visit = result.visit.set.position, result.visit.step
        return places[measurand.keys], measurand.artefact, result.laboratory.position, *visit, result.artefact.serial

    pairs = []
    for result in signed_results(comparison, with_variants=with_variants):
        measurand = measurands[result.artefact_type, result.point]
        pairs.append((structs.replace(measurand, artefact=evaluated_name(protocol, result.artefact)), result))
    return sorted(pairs, key=order)


def _row(measurand: Measurand, result: Result, *, included: bool = True) -> EvaluatedResult:
    return EvaluatedResult(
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
        extras=result.extras if result.counts else result.extras | {"variant": result.variant},
    )


def _name(result: Result) -> str:
    """As an evaluation names its laboratory. A result that does not count is evaluated like one more laboratory."""
    return result.laboratory.acronym if result.counts else f"{result.laboratory.acronym} ({result.variant})"


def _counting_variants(rows: Sequence[EvaluatedResult], results: Sequence[Result]) -> tuple[CountingVariant, ...]:
    named = [
        CountingVariant(artefact=row.artefact, point=row.point, lab=row.lab, variant=result.variant)
        for row, result in zip(rows, results, strict=True)
        if result.counts and result.variant
    ]
    return tuple(dict.fromkeys(named))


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
    comparison: Comparison, measurands: Sequence[Measurand], rows: Sequence[EvaluatedResult]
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
