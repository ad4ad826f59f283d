"""Values that changed from one revision to the next, for ballots and reports."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from kcportal.comparisons.models import Comparison, Laboratory
from kcportal.comparisons.protocol import Point

from .cells import corrected_texts, significant
from .content import Content
from .corrections import correct
from .layout import Sheet, sheets_of, withdrawn_in
from .models import Revision
from .quantities import standard_u


@dataclass(frozen=True)
class Stated:
    """A result as it enters the evaluation: the value after any correction, and its standard, absolute u."""

    value: str
    u: str


@dataclass(frozen=True)
class ValueChange:
    sheet: Sheet
    point: Point
    old: Stated | None  # None if it was not reported
    new: Stated | None  # None if it is withdrawn

    @property
    def place(self) -> str:
        return self.sheet.place(self.point)


@dataclass(frozen=True)
class Disclosure:
    """The revision has the visit, the time, the reason, and the ballot if there was one."""

    revision: Revision
    changes: tuple[ValueChange, ...]


def disclosures(comparison: Comparison) -> list[Disclosure]:
    """Revisions whose earlier values a report must print, because the laboratory could see the others' by then."""
    sheets = sheets_of(comparison.protocol, comparison.artefacts.all(), withdrawn_in(comparison))
    concerned = comparison.revisions.filter(could_see_others=True).exclude(number=1, ballot=None).values("visit")
    revisions = Revision.objects.filter(visit__in=concerned, visit__laboratory__status__in=Laboratory.TAKING_PART)
    ordered = revisions.select_related("visit__laboratory", "visit__set").order_by("visit__id", "number")
    found = []
    for before, revision in pairwise([None, *ordered]):
        if revision and revision.could_see_others and (revision.number > 1 or revision.ballot_id):
            old = before.content if before and revision.number > 1 else Content()
            found.append(Disclosure(revision, tuple(value_changes(sheets, old, revision.content))))
    return sorted((each for each in found if each.changes), key=lambda each: each.revision.created_at)


def value_changes(sheets: Iterable[Sheet], old: Content, new: Content) -> Iterator[ValueChange]:
    for sheet in sheets:
        for point in sheet.points:
            before, after = stated(old, sheet, point), stated(new, sheet, point)
            if before != after:
                yield ValueChange(sheet, point, before, after)


def stated(content: Content, sheet: Sheet, point: Point) -> Stated | None:
    table, form = content.table(sheet.key), content.form
    entry = table.counted.get(point.key)
    if entry is None:
        return None
    given = float(entry.value), standard_u(entry, form)
    corrected = correct(table, point.key, *given)
    if corrected != given:
        return Stated(*corrected_texts(entry.value, *corrected))
    return Stated(entry.value, significant(given[1]) if form.relative or form.expanded else entry.total)
