"""What the laboratories that take part submitted, besides the numbers that are evaluated."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import astuple

from django.utils import timezone
from msgspec.structs import replace

from kcportal.comparisons.models import Comparison, Laboratory
from kcportal.comparisons.protocol import Point, Protocol
from kcportal.record.measurand import labelled
from kcportal.record.snapshot import StatedUncertainty
from kcportal.submissions import content
from kcportal.submissions.budgets import BudgetTable, budget_of
from kcportal.submissions.changes import disclosures, stated
from kcportal.submissions.corrections import all_inputs
from kcportal.submissions.layout import Sheet
from kcportal.submissions.models import Revision
from kcportal.submissions.plausibility import outside_limits
from kcportal.submissions.results import SignedTable, signed_points

from .structs import ChangedResult, CorrectedValue, FacilityDescription, RevisedResults


def corrections(
    protocol: Protocol, tables: Sequence[SignedTable], *, halves_up: bool = True
) -> Iterator[CorrectedValue]:
    """Each value to which a correction was applied, before and after it."""
    for signed in tables:
        if not signed.table.corrections:
            continue
        visit = signed.revision.visit
        for point in signed.sheet.points:
            applied = all_inputs(signed.table, point.key)
            if not applied:
                continue
            after = stated(signed.revision.content, signed.sheet, point, halves_up=halves_up)
            if not after:
                continue
            u = after.u
            if halves_up:  # then it is for print, and not for the fingerprint
                u = _u_beside(after.value, signed.result(point).u)
            conditions = {}
            for condition in protocol.conditions:
                if condition.correction in applied:
                    conditions[condition.correction] = labelled(condition.name, condition.unit)
            yield CorrectedValue(
                lab=visit.laboratory.acronym,
                step=visit.step,
                measurand=_name(protocol, signed.sheet, point),
                reported=signed.table.counted[point.key].value,
                corrected=after.value,
                u=u,
                applied=applied,
                conditions=conditions,
            )


def _u_beside(value: str, u: float) -> str:
    from kcportal.findings.numbers import computed_uncertainty, typed_places

    return computed_uncertainty(u, typed_places(value))


def stated_uncertainties(tables: Sequence[SignedTable]) -> Iterator[StatedUncertainty]:
    """Each uncertainty that was signed as an expanded or a relative one."""
    for signed, point in signed_points(tables):
        form, entry = signed.form, signed.entry(point)
        if form.expanded or form.relative:
            yield StatedUncertainty(
                artefact=signed.name,
                point=point.label,
                lab=signed.lab_label,
                set=signed.sheet.artefact.serial,
                step=signed.visit.step,
                total=entry.total,
                k=entry.k if form.expanded else "",
                relative=form.relative,
            )


def has_type_b(tables: Sequence[SignedTable]) -> bool:
    """Whether anyone gave a Type B uncertainty, or its components."""
    return any(signed.table.budget or signed.entry(point).u_b for signed, point in signed_points(tables))


def _name(protocol: Protocol, sheet: Sheet, point: Point) -> str:
    """A measurand in a table of several: with its unit, unless the headings can give one for all."""
    name = protocol.measurand(sheet.kind, point).in_words
    return labelled(name, sheet.unit_at(point)) if len(protocol.units) > 1 else name


def revised(comparison: Comparison, *, halves_up: bool = True) -> Iterator[RevisedResults]:
    """Results that a laboratory changed when it could know the others'. The report prints old and new values."""
    incomplete_ballots = set(comparison.passed_over.values_list("ballot", flat=True))
    for disclosure in disclosures(comparison, halves_up=halves_up):
        revision = disclosure.revision
        changes = []
        for each in disclosure.changes:
            old = astuple(each.old) if each.old else None
            new = astuple(each.new) if each.new else None
            measurand = _name(comparison.protocol, each.sheet, each.point)
            changes.append(ChangedResult(measurand=measurand, old=old, new=new))
        yield RevisedResults(
            lab=revision.visit.laboratory.acronym,
            visit=revision.visit.which,
            on=timezone.localdate(revision.created_at),
            reason=revision.reason,
            by_ballot=revision.ballot_id is not None,
            some_passed_over=revision.ballot_id in incomplete_ballots,
            changes=tuple(changes),
        )


def facilities(
    comparison: Comparison, tables: Sequence[SignedTable], *, halves_up: bool = True
) -> Iterator[FacilityDescription]:
    """Each laboratory's latest description, and its latest budget for each artefact type."""
    revisions = sorted({signed.revision for signed in tables}, key=_order)
    latest = _latest_facilities(tables)
    file_keys = []
    for facility in latest.values():
        file_keys += facility.attachments
    files = comparison.attachments.in_bulk(file_keys)
    tabled = _budgets(comparison, revisions, tables, halves_up)
    for laboratory in comparison.laboratories.taking_part():
        facility = latest.get(laboratory, content.Facility())
        if facility.is_described or laboratory in tabled:
            yield FacilityDescription(
                lab=laboratory.acronym,
                answers=_answers(comparison.protocol, facility),
                technique=facility.technique,
                diagram=files[facility.diagram].sha256 if facility.diagram else "",
                has_marks=facility.has_marks,
                pictures={files[key].name: files[key].sha256 for key in facility.pictures},
                budgets=tuple(tabled.get(laboratory, ())),
            )


def beyond_limits(protocol: Protocol, tables: Sequence[SignedTable]) -> Iterator[tuple[str, str]]:
    """The laboratory and the name of each condition that `facilities` states, and that is outside its limits."""
    for laboratory, facility in _latest_facilities(tables).items():
        for condition in protocol.conditions:
            if outside_limits(condition, facility.conditions.get(condition.key, "")):
                yield laboratory.acronym, condition.name


def _latest_facilities(tables: Sequence[SignedTable]) -> dict[Laboratory, content.Facility]:
    latest = {}
    for revision in sorted({signed.revision for signed in tables}, key=_order):
        if revision.content.facility.is_described:
            latest[revision.visit.laboratory] = revision.content.facility
    return latest


def _order(revision: Revision) -> tuple[int, int]:
    return revision.visit.step, revision.visit.set.position


def _answers(protocol: Protocol, facility: content.Facility) -> tuple[tuple[str, str], ...]:
    """Pairs of a label and its text: the answers in the protocol's order, then the conditions of measurement."""
    answers = dict.fromkeys(protocol.questions, "") | dict(sorted(facility.answers.items()))
    conditions = {}
    for condition in protocol.conditions:
        if number := facility.conditions.get(condition.key):
            conditions[condition.name] = f"{number} {condition.unit}".strip()
    pairs = [*answers.items(), *conditions.items()]
    return tuple((label, text) for label, text in pairs if text)


def _budgets(
    comparison: Comparison, revisions: Sequence[Revision], tables: Sequence[SignedTable], halves_up: bool
) -> dict[Laboratory, list[BudgetTable]]:
    """Each laboratory's latest budget for each artefact type, in the protocol's order of the types."""
    latest = {}
    for signed in sorted(tables, key=lambda signed: _order(signed.revision)):
        if signed.table.has_budget:
            latest[signed.laboratory, signed.sheet.kind.key] = signed
    places = {kind.key: place for place, kind in enumerate(comparison.protocol.artefact_types)}
    chosen = sorted(latest.values(), key=lambda signed: places[signed.sheet.kind.key])

    visits = Counter(revision.visit.laboratory for revision in revisions)
    found: dict[Laboratory, list[BudgetTable]] = {}
    for signed in chosen:
        if signed.points:
            budget = budget_of(signed, comparison.protocol, halves_up=halves_up)
            step = signed.visit.step if visits[signed.laboratory] > 1 else None
            found.setdefault(signed.laboratory, []).append(replace(budget, step=step))
    return found
