"""Reads a laboratory's own table, and finds the visit, artefact and point of each result."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from kcportal.circulation.models import Visit
from kcportal.comparisons.access import Actor
from kcportal.comparisons.models import Laboratory
from kcportal.comparisons.protocol import ArtefactType, Point, Protocol
from kcportal.sheets import Problem, ResultRow, ResultSheet, SheetError, folded, quoted

from ..content import Content, Entry
from ..drafts import WorkingCopy
from ..layout import Sheet
from ..variants import NamedResult, with_results
from .entries import checked_entry
from .held import HeldFile
from .intake import Intake
from .names import MeasurandMatcher

NO_STEP = -1
ADVICE = "Remove one, or name their methods in a column “variant”."
Placed = dict[tuple[ArtefactType, Point, str], ResultRow]  # the last is the name of a variant, or empty


def open_visits(actor: Actor) -> list[Visit]:
    """Those whose results the actor may sign now; their own laboratory's come first."""
    visits = actor.comparison.visits.on_route().select_related("laboratory", "set").prefetch_related("artefacts")
    found = [visit for visit in visits if visit.has_begun and actor.may_enter_results_of(visit.laboratory)]
    return sorted(found, key=lambda visit: (not actor.works_for(visit.laboratory), visit.step))


def place_of(row: ResultRow) -> Problem:
    return Problem("", row.sheet, row.row, row.column)


class OrdinaryTable:
    """Reads a table whose results belong to these `visits`. What it assumes, asks or refuses goes to `intake`."""

    def __init__(self, protocol: Protocol, visits: Sequence[Visit], intake: Intake, *, for_one_visit: bool) -> None:
        self.visits = visits
        self.intake = intake
        self.for_one_visit = for_one_visit
        self.artefacts = {visit: list(visit.artefacts.all()) for visit in visits}
        all_artefacts = set()
        for of_visit in self.artefacts.values():
            all_artefacts.update(of_visit)
        self.names = MeasurandMatcher(protocol, all_artefacts)
        self.laboratories = {str(visit.laboratory_id): visit.laboratory for visit in visits}

    def read(self, file: HeldFile, options: Mapping[str, Any], laboratory: Laboratory | None) -> dict[Visit, Placed]:
        """The file's rows by visit and measurand. `laboratory` is that of rows that name none. Raises SheetError."""
        self.intake.sheets = [table.name for table in file.tables]
        sheet = self._sheet(file, options, laboratory)
        self.intake.headings = (*sheet.columns.values(), *sheet.unknown_headings)
        self.intake.taken = sheet.columns
        self.intake.remarks += sheet.warnings
        self.intake.limits = sheet.limits
        if sheet.unknown_headings:
            unused = ", ".join(quoted(heading) for heading in sheet.unknown_headings)
            self.intake.remark(Problem(""), f"These headings are not used: {unused}.")
        placed: dict[Visit, Placed] = defaultdict(dict)
        has_artefacts = "artefact" in sheet.columns
        if not sheet.columns:
            # A certificate has no columns, and its only item need not be called as the protocol calls it.
            has_artefacts = len({row.artefact for row in sheet.rows}) > 1
        for row in sheet.rows:
            self._place(row, placed, has_artefacts=has_artefacts)
        return {visit: placed[visit] for visit in self.visits if placed[visit]}

    def _sheet(self, file: HeldFile, options: Mapping[str, Any], laboratory: Laboratory | None) -> ResultSheet:
        def read_as(lab: str) -> ResultSheet:
            defaults = {**options["defaults"], "step": str(NO_STEP), "lab": lab}
            keywords = {**options, "defaults": defaults}
            return file.results(**keywords, expected=self.names.expected)

        if laboratory is None or self.for_one_visit:
            return read_as(str(laboratory or ""))
        # A reader that has a laboratory to fall back on does not look for any across the top or in an empty corner.
        # So if the table has no column for them, it is tried without one, and taken if it then names only known ones.
        try:
            sheet = read_as(str(laboratory))
        except SheetError:
            if named := self._if_labs_are_known(read_as):
                return named
            raise
        if "lab" in sheet.columns:
            return sheet
        return self._if_labs_are_known(read_as) or sheet

    def _if_labs_are_known(self, read_as: Callable[[str], ResultSheet]) -> ResultSheet | None:
        try:
            sheet = read_as("")
        except SheetError:
            return None
        known = set()
        for laboratory in self.laboratories.values():
            known |= {folded(str(laboratory)), folded(laboratory.name)}
        return sheet if all(folded(row.lab) in known for row in sheet.rows) else None

    def _place(self, row: ResultRow, placed: dict[Visit, Placed], *, has_artefacts: bool) -> None:
        """Put the row under its visit and measurand. A step that finds nothing has said why in `intake`."""
        at = place_of(row)
        visits = self._visits(row)
        if not visits:
            return
        kind = self._kind(row, visits, has_artefacts)
        if kind is None:
            return
        point = self.names.point(row.point, kind, self.intake, at)
        if point is None:
            return
        visit = self._visit(row, visits, kind)
        if visit is None:
            return
        variant = str(row.extras.get("variant", ""))
        first = placed[visit].setdefault((kind, point, variant), row)
        if first is not row:
            self.intake.refuse(at, f"This measurand already has a result: {place_of(first).place}. {ADVICE}")

    def _visits(self, row: ResultRow) -> list[Visit]:
        """The visits that fit the row's laboratory, and its set and step where it gives them."""
        options = {key: str(laboratory) for key, laboratory in self.laboratories.items()}
        named = []
        for key, laboratory in self.laboratories.items():
            if folded(row.lab) in (folded(str(laboratory)), folded(laboratory.name)):
                named.append(key)
        key = self.intake.choose("laboratory", row.lab, options, named, place_of(row))

        visits = []
        for visit in self.visits:
            if str(visit.laboratory_id) != key:
                continue
            fits_set = folded(row.set) in ("", folded(visit.set.name), folded(str(visit.set)))  # "3" or "Set 3"
            fits_step = row.step in (NO_STEP, visit.step)
            if fits_set and fits_step:
                visits.append(visit)
        if key and not visits:
            which = _visit_named_in(row)
            if self.for_one_visit:
                self.intake.remark(place_of(row), f"The row is for another visit ({which}), and is left out.")
            else:
                self.intake.refuse(place_of(row), f"{options[key]} has no visit with {which} that has begun.")
        return visits

    def _kind(self, row: ResultRow, visits: list[Visit], has_artefacts: bool) -> ArtefactType | None:
        """The row's artefact type. A table need not name it if the visits have only one."""
        kinds = set()
        for visit in visits:
            kinds |= {artefact.artefact_type for artefact in self.artefacts[visit]}
        if len(kinds) == 1 and not has_artefacts and not self.names.expected.is_artefact(row.artefact):
            return self.names.protocol.artefact_type(kinds.pop())
        # A block that names no artefact is for the one in whose table it was pasted.
        pasted_into = self.intake.answers.get("artefact", "")
        if not row.artefact and pasted_into in kinds:
            kind = self.names.protocol.artefact_type(pasted_into)
            word = self.names.protocol.words.artefact
            self.intake.remark(Problem(""), f"Results that name no {word} are taken to be those of {kind.name}.")
            return kind
        return self.names.kind(row.artefact, self.intake, place_of(row))

    def _visit(self, row: ResultRow, visits: list[Visit], kind: ArtefactType) -> Visit | None:
        """The one of these visits that the row's artefact came to. A serial number tells the set."""
        serial = folded(row.artefact) if folded(row.artefact) != folded(kind.name) else ""
        serials = set()
        for of_visit in self.artefacts.values():
            serials |= {folded(each.serial) for each in of_visit}
        is_serial = serial in serials
        found = []
        for visit in visits:
            for artefact in self.artefacts[visit]:
                is_another = is_serial and folded(artefact.serial) != serial
                if artefact.artefact_type == kind.key and not is_another:
                    found.append(visit)
        if len(found) == 1:
            return found[0]
        if found:
            cause = "More than one visit fits this row. Give its set and its step, in columns with those headings."
        else:
            cause = f"{quoted(row.artefact)} did not come to this visit."
        self.intake.refuse(place_of(row), cause)
        return None


def with_rows(work: WorkingCopy, placed: Placed, intake: Intake) -> Content:
    """The draft with these results in place of any at the same points. All else stays."""
    layout, protocol, content = work.layout, work.layout.protocol, work.content
    sheets = {sheet.kind.key: sheet for sheet in layout.sheets}
    tables = dict(content.artefacts)
    named: dict[tuple[Sheet, Point], list[NamedResult]] = defaultdict(list)
    for (kind, point, variant), row in placed.items():
        sheet = sheets[kind.key]
        at = place_of(row)
        if point not in sheet.points:
            intake.remark(at, f"{sheet.place(point)} is withdrawn from the comparison, and is left out.")
            continue
        measurand = protocol.measurand(kind, point)
        entry = checked_entry(row, measurand, protocol, content.form, intake, at)
        if entry is None:
            continue
        table = tables.get(sheet.key, content.table(sheet.key))
        # The degrees of freedom of Type B belong to the budget, which a table of results leaves alone.
        # A table without dates leaves the form's too, for the laboratory to confirm.
        before = table.points.get(point.key, Entry())
        entry = replace(entry, dof_b=before.dof_b, date=entry.date or before.date)
        tables[sheet.key] = replace(table, points=table.points | {point.key: entry})
        named[sheet, point].append(NamedResult(variant, entry, counts=row.included))
    content = replace(content, artefacts=tables)
    for (sheet, point), results in named.items():
        if any(result.name for result in results):
            content = with_results(content, sheet, point, results)
    return content


def _visit_named_in(row: ResultRow) -> str:
    parts = []
    if row.set:
        parts.append(f"set {quoted(row.set)}")
    if row.step != NO_STEP:
        parts.append(f"step {row.step}")
    return ", ".join(parts)
