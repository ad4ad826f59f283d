"""What an upload would change. The page shows this, and the action works it out again before it writes."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from msgspec.structs import replace

from kcportal.circulation.models import Visit
from kcportal.comparisons.access import Actor
from kcportal.sheets import Problem, SheetError

from ..actions.signing import as_it_would_be_signed
from ..cells import read_cells
from ..content import ArtefactTable, Content
from ..differences import Difference, differences
from ..drafts import WorkingCopy, work_on, work_on_each
from ..models import Revision
from ..plausibility import warnings
from ..remarks import Remark
from ..structure import misfits
from ..validation import Validated
from .filled import is_form, read_form
from .forms import ColumnsForm
from .held import HeldFile
from .intake import Intake
from .ordinary import OrdinaryTable, open_visits, with_rows


@dataclass(frozen=True)
class VisitPreview:
    """What a file would make of one visit's forms."""

    work: WorkingCopy
    content: Content  # the draft with the file's part in it

    @property
    def visit(self) -> Visit:
        return self.work.layout.visit

    @property
    def signed(self) -> Revision | None:
        return self.work.signed

    @cached_property
    def validated(self) -> Validated:
        return as_it_would_be_signed(self.work.layout, self.content, self.work.previous)

    @property
    def revises(self) -> bool:
        return self.signed is not None and self.signed.sha256 != self.validated.content.sha256()

    @property
    def as_draft(self) -> Content:
        """The validated content, but with what cannot be signed yet, such as a budget that has no values."""
        layout = self.work.layout
        tables = {}
        for sheet in layout.sheets:
            table = self.content.table(sheet.key)
            if table != ArtefactTable():
                tables[sheet.key], _ = read_cells(sheet, table, layout.protocol, self.content.form)
        return replace(self.validated.content, artefacts=tables)

    @cached_property
    def replaced(self) -> list[Difference]:
        """The answers that the file overwrites. No file changes the diagram, so it need not be looked up."""
        before = without_diagram(self.work.content)
        after = without_diagram(self.content)
        return [each for each in differences(self.work.layout, before, after) if each.old]

    @cached_property
    def warnings(self) -> list[Remark]:
        return [] if self.validated.problems else warnings(self.work.layout, self.validated.content)

    @property
    def count(self) -> str:
        values = sum(len(table.counted) for table in self.validated.content.artefacts.values())
        return f"{values} of {sum(len(sheet.points) for sheet in self.work.layout.sheets)}"


def fingerprint_of(previews: Sequence[VisitPreview]) -> str:
    """A hash of what is there and what would replace it, so that only what was shown can be accepted."""
    states = []
    for preview in previews:
        signed = preview.signed.pk if preview.signed else None
        states.append((preview.visit.pk, preview.work.version, signed, preview.content.sha256()))
    return hashlib.sha256(repr(states).encode()).hexdigest()


def without_diagram(content: Content) -> Content:
    return replace(content, facility=replace(content.facility, diagram=None))


def preview_visit(actor: Actor, visit: Visit, file: HeldFile, intake: Intake) -> list[VisitPreview]:
    """For one visit's own form, or any table of its results. If there is none, `intake` has the problems."""
    work = work_on(actor, visit)
    try:
        if is_form(file.tables):
            previews = [VisitPreview(work, read_form(file.tables, work, intake))]
        else:
            table = OrdinaryTable(actor.comparison.protocol, [visit], intake, for_one_visit=True)
            placed = table.read(file, ColumnsForm(intake.answers).options(), visit.laboratory)
            previews = [VisitPreview(work, with_rows(work, rows, intake)) for rows in placed.values()]
    except SheetError as error:
        intake.give_up(error)
        return []
    return previews if _can_be_accepted(previews, intake) else []


def preview_many(actor: Actor, file: HeldFile, intake: Intake) -> list[VisitPreview]:
    """For a table of many visits. A row is entered on another laboratory's behalf only if it names that laboratory."""
    own = actor.laboratory if actor.takes_part else None
    try:
        if is_form(file.tables):
            raise SheetError("This is the form of one visit. Upload it on that visit's page.")
        table = OrdinaryTable(actor.comparison.protocol, open_visits(actor), intake, for_one_visit=False)
        placed = table.read(file, ColumnsForm(intake.answers).options(), own)
    except SheetError as error:
        intake.give_up(error)
        return []
    works = work_on_each(actor, placed)
    previews = [VisitPreview(work, with_rows(work, placed[work.layout.visit], intake)) for work in works]
    return previews if _can_be_accepted(previews, intake) else []


def _can_be_accepted(previews: Sequence[VisitPreview], intake: Intake) -> bool:
    """Whatever stops the file is noted in `intake`."""
    for preview in previews:
        intake.problems += [Problem(str(misfit)) for misfit in misfits(preview.work.layout, preview.content)]
    if not (previews or intake.problems):
        intake.refuse(Problem(""), "Every row is left out, so there is nothing to enter.")
    return not intake.problems
