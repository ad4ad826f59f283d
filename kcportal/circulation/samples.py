"""Reading what the pilot knows of the samples. Whoever shows it asks `sees_assigned_values` first."""

from collections import defaultdict

from analysis import METHODS
from kcportal.comparisons.models import Comparison
from kcportal.record.measurand import Measurand
from kcportal.record.samples import Assignment, Study


def assignments(comparison: Comparison) -> dict[Measurand, list[Assignment]]:
    """The assigned values of each measurand that has any, in the protocol's order."""
    rows = defaultdict(list)
    for row in comparison.assigned_values.all():
        rows[row.artefact_type, row.point].append(row)
    found = {}
    for keys, measurand in comparison.protocol.measurands_by_keys().items():
        if keys in rows:
            artefact, point = measurand.names
            # Sorted here, because databases order text differently, and the order is part of a fingerprint.
            by_serial = sorted(rows[keys], key=lambda row: row.serial)
            found[measurand] = [
                Assignment(artefact=artefact, point=point, serial=row.serial, value=row.value, u=row.u)
                for row in by_serial
            ]
    return found


def studies(comparison: Comparison) -> dict[Measurand, Study]:
    """The study of each measurand that has one, in the protocol's order."""
    rows = {(row.artefact_type, row.point): row for row in comparison.sample_studies.all()}
    found = {}
    for keys, measurand in comparison.protocol.measurands_by_keys().items():
        if keys in rows:
            row = rows[keys]
            found[measurand] = Study(
                artefact=measurand.artefact,
                point=measurand.point,
                u_between=row.u_between,
                u_stability=row.u_stability,
                measurements=tuple(map(tuple, row.measurements)),
            )
    return found


def serials_in_use(comparison: Comparison) -> dict[str, list[str]]:
    """By the key of the artefact type, the numbers of the samples that are, or will be, measured."""
    measured = comparison.artefacts.filter(visits__in=comparison.visits.on_route()).distinct()
    serials = defaultdict(list)
    for artefact in measured.order_by("set__position", "created_at"):
        serials[artefact.artefact_type].append(artefact.serial)
    return serials


def needs_assigned_values(comparison: Comparison) -> bool:
    return METHODS[comparison.protocol.method.method].needs_assigned


def without_assigned_value(comparison: Comparison) -> list[str]:
    """The measurands, or the samples of each, that the protocol's method needs an assigned value for, and lacks."""
    if not needs_assigned_values(comparison):
        return []
    given = assignments(comparison)
    serials = serials_in_use(comparison)
    withdrawn = set(comparison.withdrawn_measurands.values_list("artefact_type", "point"))
    lacking = []
    for keys, measurand in comparison.protocol.measurands_by_keys().items():
        covered = {each.serial for each in given.get(measurand, ())}
        if keys in withdrawn or "" in covered:  # a value without a serial number serves all samples
            continue
        uncovered = [serial for serial in serials[measurand.artefact_type_key] if serial not in covered]
        if not covered:
            lacking.append(measurand.label)
        elif uncovered:
            lacking.append(f"{measurand} ({', '.join(uncovered)})")
    return lacking


def has_samples(comparison: Comparison) -> bool:
    """Whether assigned values or studies have a place in this comparison. If not, its pages do not mention them."""
    if comparison.one_way or comparison.protocol.identical_sets or needs_assigned_values(comparison):
        return True
    return comparison.assigned_values.exists() or comparison.sample_studies.exists()
