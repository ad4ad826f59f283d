"""From what was signed to the numbers that are evaluated. Whoever shows them decides who may see them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from uuid import UUID

from kcportal.circulation.models import Artefact, Visit
from kcportal.comparisons.models import Comparison, Laboratory
from kcportal.comparisons.protocol import Point, Protocol, Reporting
from kcportal.record.fields import EXTRA_FIELDS
from kcportal.record.snapshot import Result

from .content import ArtefactTable, Entry
from .corrections import correct
from .layout import Sheet, sheets_of, withdrawn_in
from .models import Revision
from .quantities import correlated_u, scale, standard_u


@dataclass(frozen=True)
class SignedTable:
    """What a laboratory signed for one artefact at one visit: an `Entry` at each point, and the `Result` it gives."""

    revision: Revision
    sheet: Sheet
    table: ArtefactTable
    name: str  # under which the artefact is evaluated
    rho: Mapping[str, str]  # the correlation between the laboratory's rounds, by the name of a budget's component
    other_variant: str = ""  # if the table holds just one result that does not count: the name of its method

    @property
    def visit(self) -> Visit:
        return self.revision.visit

    @property
    def laboratory(self) -> Laboratory:
        return self.revision.visit.laboratory

    @property
    def form(self) -> Reporting:
        return self.revision.content.form

    @property
    def counts(self) -> bool:
        return not self.other_variant

    @property
    def lab_label(self) -> str:
        """A result by another method is evaluated like one more laboratory, such as "PTB (IDMS)"."""
        acronym = self.laboratory.acronym
        return acronym if self.counts else f"{acronym} ({self.other_variant})"

    @property
    def points(self) -> list[Point]:
        """Those that have a result and are not withdrawn."""
        return [point for point in self.sheet.points if point.key in self.table.counted]

    def entry(self, point: Point) -> Entry:
        return self.table.counted[point.key]

    def variant(self, point: Point) -> str:
        """The name of the result's method, if the laboratory gave one."""
        if self.other_variant:
            return self.other_variant
        for variant in self.revision.content.variants:
            if (variant.artefact, variant.point, variant.entry) == (self.sheet.key, point.key, None):
                return variant.name
        return ""

    def other_variants(self, point: Point) -> list["SignedTable"]:
        """The results by other methods, each alone in a table, since they have no budget and no correction."""
        tables = []
        for variant in self.revision.content.variants:
            if (variant.artefact, variant.point) == (self.sheet.key, point.key) and variant.entry is not None:
                alone = ArtefactTable(points={point.key: variant.entry})
                tables.append(replace(self, table=alone, other_variant=variant.name))
        return tables

    def result(self, point: Point) -> Result:
        """Here text becomes numbers: corrections are applied, and the uncertainties become standard and absolute."""
        entry, form = self.entry(point), self.form
        reported = float(entry.value)
        value, u = correct(self.table, point.key, reported, standard_u(entry, form))
        # What a correction adds is of Type B with no stated correlation, so it counts as correlated.
        shared = correlated_u(self.table, point.key, form, self.rho)
        _, u_correlated = correct(self.table, point.key, reported, shared)
        dof = float(entry.dof or math.inf)
        extras = _extras(entry, form)
        if self.other_variant:
            extras["variant"] = self.other_variant
        return Result(
            artefact=self.name,
            point=point.label,
            lab=self.laboratory.acronym,
            set=self.sheet.artefact.serial,
            step=self.visit.step,
            value=value,
            u=u,
            u_correlated=min(u, u_correlated),
            dof=dof if math.isfinite(dof) else None,
            extras=extras,
        )


def signed_tables(comparison: Comparison) -> list[SignedTable]:
    """Those of the current revisions of the laboratories that take part, by laboratory, step and set."""
    protocol = comparison.protocol
    sheets = sheets_of(protocol, comparison.artefacts.all(), withdrawn_in(comparison))
    visits = Visit.objects.on_route().filter(comparison=comparison, laboratory__status__in=Laboratory.TAKING_PART)
    revisions = Revision.objects.current().filter(visit__in=visits).select_related("visit__laboratory", "visit__set")
    revisions = revisions.order_by("visit__laboratory", "visit__step", "visit__set")

    rho = _latest_correlations(revisions, sheets)
    names = {sheet.key: evaluated_name(protocol, sheet.artefact) for sheet in sheets}
    tables = []
    for revision in revisions:
        for sheet in sheets:
            table = revision.content.artefacts.get(sheet.key)
            if table is not None:
                its_rho = rho[revision.visit.laboratory_id, sheet.kind.key]
                tables.append(SignedTable(revision, sheet, table, names[sheet.key], its_rho))
    return tables


def signed_points(tables: Iterable[SignedTable]) -> list[tuple[SignedTable, Point]]:
    """Where each result stands. Those by other methods follow the one that counts."""
    points = []
    for signed in tables:
        for point in signed.points:
            points.append((signed, point))
            points += [(other, point) for other in signed.other_variants(point)]
    return points


def in_report_order(protocol: Protocol, tables: Iterable[SignedTable]) -> list[tuple[SignedTable, Point]]:
    """The same by measurand, laboratory, set and step."""
    places = {keys: place for place, keys in enumerate(protocol.measurands_by_keys())}

    def order(where: tuple[SignedTable, Point]) -> tuple[int, str, int, int, int, str]:
        signed, point = where
        place, visit = places[signed.sheet.kind.key, point.key], signed.visit
        serial = signed.sheet.artefact.serial
        return place, signed.name, visit.laboratory.position, visit.set.position, visit.step, serial

    return sorted(signed_points(tables), key=order)


def signed_results(comparison: Comparison) -> list[Result]:
    """The results that count, in the report's order, with no trace of a drop or an exclusion."""
    points = in_report_order(comparison.protocol, signed_tables(comparison))
    return [signed.result(point) for signed, point in points if signed.counts]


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


def _latest_correlations(
    revisions: Iterable[Revision], sheets: Sequence[Sheet]
) -> dict[tuple[UUID, str], dict[str, str]]:
    """Each component's ρ, by laboratory and artefact type.

    A correlation between rounds can only be judged after the later one, so the last that was stated counts.
    """
    latest: dict[tuple[UUID, str], dict[str, str]] = {}
    for revision in sorted(revisions, key=lambda revision: (revision.visit.step, revision.created_at)):
        for sheet in sheets:
            stated = {row.name: row.rho for row in revision.content.table(sheet.key).budget if row.rho}
            latest.setdefault((revision.visit.laboratory_id, sheet.kind.key), {}).update(stated)
    return latest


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
