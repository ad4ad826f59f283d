"""Values that changed from one revision to the next, for ballots and reports."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from uuid import UUID

from kcportal.comparisons.models import Comparison, Laboratory
from kcportal.comparisons.protocol import Point
from kcportal.record.measurand import shown_unit

from .cells import corrected_texts, significant
from .content import Content
from .corrections import correct
from .layout import Sheet, sheets_of, withdrawn_in
from .models import Revision
from .quantities import standard_u


@dataclass(frozen=True)
class StandardResult:
    """A result as it enters the evaluation: the value after any correction, and its standard, absolute u."""

    value: str
    u: str


@dataclass(frozen=True)
class ValueChange:
    sheet: Sheet
    point: Point
    old: StandardResult | None  # None if it was not reported
    new: StandardResult | None  # None if it is withdrawn

    @property
    def place(self) -> str:
        return self.sheet.place(self.point)

    @property
    def unit(self) -> str:
        return shown_unit(self.sheet.unit_at(self.point))


@dataclass(frozen=True)
class Disclosure:
    """The revision has the visit, the time, the reason, and the ballot if there was one."""

    revision: Revision
    changes: tuple[ValueChange, ...]


def disclosures(comparison: Comparison, *, halves_up: bool = True) -> list[Disclosure]:
    """The revisions whose earlier values a report must print, oldest first.

    A laboratory that could see the others' results might have moved its own towards them, so readers get both.
    """
    sheets = sheets_of(comparison.protocol, comparison.artefacts.all(), withdrawn_in(comparison))
    # A first signature changes nothing, unless it came after Draft A and needed a ballot.
    to_disclose = comparison.revisions.filter(could_see_others=True).exclude(number=1, ballot=None)
    revisions = Revision.objects.filter(
        visit__in=to_disclose.values("visit"), visit__laboratory__status__in=Laboratory.TAKING_PART
    )
    found = []
    before: dict[UUID, Revision] = {}
    for revision in revisions.select_related("visit__laboratory", "visit__set").order_by("visit__id", "number"):
        earlier = before.get(revision.visit_id)
        before[revision.visit_id] = revision
        if revision.could_see_others and (earlier or revision.ballot_id):
            old = earlier.content if earlier else Content()
            changes = tuple(value_changes(sheets, old, revision.content, halves_up=halves_up))
            if changes:
                found.append(Disclosure(revision, changes))
    return sorted(found, key=lambda each: each.revision.created_at)


def value_changes(
    sheets: Iterable[Sheet], old: Content, new: Content, *, halves_up: bool = True
) -> Iterator[ValueChange]:
    """The measurands whose value or standard uncertainty differs. A changed budget alone moves no result."""
    for sheet in sheets:
        for point in sheet.points:
            before = stated(old, sheet, point, halves_up=halves_up)
            after = stated(new, sheet, point, halves_up=halves_up)
            if before != after:
                yield ValueChange(sheet, point, before, after)


def stated(content: Content, sheet: Sheet, point: Point, *, halves_up: bool = True) -> StandardResult | None:
    """The result that counts at this point, in the laboratory's own digits wherever nothing had to be computed."""
    table = content.table(sheet.key)
    form = content.form
    entry = table.counted.get(point.key)
    if entry is None:
        return None
    value = float(entry.value)
    u = standard_u(entry, form)
    corrected = correct(table, point.key, value, u)
    if corrected != (value, u):
        return StandardResult(*corrected_texts(entry.value, *corrected, halves_up=halves_up))
    if form.relative or form.expanded:
        return StandardResult(entry.value, significant(u, halves_up=halves_up))
    return StandardResult(entry.value, entry.total)
