"""The signed results, as plain rows. Whoever shows them decides who may see them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from uuid import UUID

from kcportal.circulation.models import Artefact, Visit
from kcportal.comparisons.models import Comparison, Laboratory
from kcportal.comparisons.protocol import Reporting
from kcportal.record.fields import EXTRA_FIELDS

from .content import ArtefactTable, Entry
from .corrections import applied_at, correct
from .layout import Sheet, sheets_of, withdrawn_in
from .models import Revision
from .quantities import correlated_u, scale, standard_u

RoundCorrelations = Mapping[tuple[UUID, str], Mapping[str, str]]  # by laboratory and artefact type, then component name


@dataclass(frozen=True)
class SignedTable:
    revision: Revision
    sheet: Sheet
    table: ArtefactTable

    @property
    def measurer(self) -> tuple[UUID, str]:
        return self.revision.visit.laboratory_id, self.sheet.kind.key


@dataclass(frozen=True, slots=True)
class Result:
    """One visit's result for one measurand. Uncertainties are standard, in the unit of the value."""

    revision: Revision
    visit: Visit
    laboratory: Laboratory
    artefact: Artefact
    artefact_type: str
    point: str
    typed: Entry
    form: Reporting  # of the uncertainties in `typed`
    reported: float
    value: float  # after any corrections, like u and u_correlated
    u: float
    u_correlated: float
    dof: float
    extras: dict[str, str | float]  # the extra fields that are filled, by name
    corrections: Mapping[str, Mapping[str, str]]  # the inputs of each, by its name
    variant: str = ""  # the name of its method, if the laboratory gave one
    counts: bool = True  # false for the other results of a laboratory that has several


def signed_results(comparison: Comparison, *, with_variants: bool = False) -> list[Result]:
    """The results that count, of the laboratories that take part, without withdrawn measurands.

    `with_variants` adds the results by other methods, each after the one that counts.
    """
    tables = signed_tables(comparison)
    rho = latest_correlations(tables)
    results: list[Result] = []
    for signed in tables:
        for result in _results(signed, rho[signed.measurer]):
            results += [each for each in _with_variants(signed, result) if each.counts or with_variants]
    return results


def _with_variants(signed: SignedTable, counting: Result) -> list[Result]:
    """The result with its name, and then the others for its measurand. Those have no budget and no correction."""
    found = [counting]
    for variant in signed.revision.content.variants:
        if (variant.artefact, variant.point) != (signed.sheet.key, counting.point):
            continue
        if variant.entry is None:
            found[0] = replace(counting, variant=variant.name)
        else:
            alone = replace(signed, table=ArtefactTable(points={variant.point: variant.entry}))
            found += [replace(result, variant=variant.name, counts=False) for result in _results(alone, {})]
    return found


def current_revisions(comparison: Comparison) -> list[Revision]:
    """One for each signed visit of the laboratories that take part, by laboratory, step and set."""
    visits = Visit.objects.on_route().filter(comparison=comparison, laboratory__status__in=Laboratory.TAKING_PART)
    revisions = Revision.objects.current().filter(visit__in=visits).select_related("visit__laboratory", "visit__set")
    return list(revisions.order_by("visit__laboratory", "visit__step", "visit__set"))


def signed_tables(comparison: Comparison) -> list[SignedTable]:
    sheets = sheets_of(comparison.protocol, comparison.artefacts.all(), withdrawn_in(comparison))
    tables = []
    for revision in current_revisions(comparison):
        for sheet in sheets:
            if sheet.key in revision.content.artefacts:
                tables.append(SignedTable(revision, sheet, revision.content.artefacts[sheet.key]))
    return tables


def latest_correlations(tables: Sequence[SignedTable]) -> RoundCorrelations:
    """A correlation between rounds can only be judged after the later one, so the last that was stated counts."""
    latest: dict[tuple[UUID, str], dict[str, str]] = {}
    for signed in sorted(tables, key=lambda signed: (signed.revision.visit.step, signed.revision.created_at)):
        latest.setdefault(signed.measurer, {}).update({row.name: row.rho for row in signed.table.budget if row.rho})
    return latest


def _results(signed: SignedTable, rho: Mapping[str, str]) -> Iterator[Result]:
    revision, table, form = signed.revision, signed.table, signed.revision.content.form
    for point in (point.key for point in signed.sheet.points if point.key in table.counted):
        entry = table.counted[point]
        reported, u_reported = float(entry.value), standard_u(entry, form)
        value, u = correct(table, point, reported, u_reported)
        # What a correction adds is of Type B with no stated correlation, so it counts as correlated.
        shared = correlated_u(table, point, form, rho)
        yield Result(
            revision=revision,
            visit=revision.visit,
            laboratory=revision.visit.laboratory,
            artefact=signed.sheet.artefact,
            artefact_type=signed.sheet.kind.key,
            point=point,
            typed=entry,
            form=form,
            reported=reported,
            value=value,
            u=u,
            u_correlated=min(u, correct(table, point, reported, shared)[1]),
            dof=float(entry.dof or math.inf),
            extras=_extras(entry, form),
            corrections=dict(applied_at(table, point)),
        )


def _extras(entry: Entry, form: Reporting) -> dict[str, str | float]:
    extras: dict[str, str | float] = {}
    for field in EXTRA_FIELDS:
        text = getattr(entry, field.name, "")  # not every field is asked for in a form
        if not text:
            continue
        if field.kind in ("text", "date"):
            extras[field.name] = text
        elif field.kind == "uncertainty":
            extras[field.name] = float(text) * scale(entry, form)
        else:
            extras[field.name] = float(text)
    return extras
