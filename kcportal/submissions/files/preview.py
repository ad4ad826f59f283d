"""What an upload would change. The page shows this, and the action works it out again before it writes."""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from msgspec.structs import replace

from kcportal.circulation.models import Visit
from kcportal.comparisons.access import Actor
from kcportal.sheets import Problem, SheetError, read_tables

from ..actions.signing import validated_after
from ..cells import read_cells
from ..content import Content, Table
from ..differences import Difference, differences
from ..drafts import Work
from ..models import Revision
from ..plausibility import warnings
from ..remarks import Remark
from ..structure import misfits
from ..validation import Validated
from .filled import is_form, read_form
from .forms import ColumnsForm
from .held import Held
from .intake import Intake
from .ordinary import OrdinaryTable, open_visits, with_rows
from .standing import standings


@dataclass(frozen=True)
class VisitPreview:
    work: Work
    signed: Revision | None
    previous: Revision | None
    content: Content  # the draft with the file's part in it

    @property
    def visit(self) -> Visit:
        return self.work.layout.visit

    @cached_property
    def validated(self) -> Validated:
        return validated_after(self.previous, self.work.layout, self.content)

    @property
    def revises(self) -> bool:
        return self.signed is not None and self.signed.sha256 != self.validated.content.sha256()

    @property
    def as_draft(self) -> Content:
        """Understood, but with what cannot be signed yet, such as a budget that has no values."""
        layout, form = self.work.layout, self.content.form
        given = [sheet for sheet in layout.sheets if self.content.table(sheet.key) != Table()]
        tables = {each.key: read_cells(each, self.content.table(each.key), layout.protocol, form)[0] for each in given}
        return replace(self.validated.content, artefacts=tables)

    @cached_property
    def replaced(self) -> list[Difference]:
        before, after = map(without_diagram, (self.work.content, self.content))  # which no file changes
        return [each for each in differences(self.work.layout, before, after) if each.old]

    @cached_property
    def warnings(self) -> list[Remark]:
        return [] if self.validated.problems else warnings(self.work.layout, self.validated.content)

    @property
    def count(self) -> str:
        values = sum(len(table.counted) for table in self.validated.content.artefacts.values())
        return f"{values} of {sum(len(sheet.points) for sheet in self.work.layout.sheets)}"


@dataclass(frozen=True)
class Preview:
    intake: Intake
    changes: list[VisitPreview]  # none if the file has problems

    @property
    def fingerprint(self) -> str:
        """It differs as soon as anything that was shown does: what is there, or what would take its place."""
        states = [
            (each.visit.pk, each.work.version, each.signed and each.signed.pk, each.content.sha256())
            for each in self.changes
        ]
        return hashlib.sha256(repr(states).encode()).hexdigest()


def without_diagram(content: Content) -> Content:
    return replace(content, facility=replace(content.facility, diagram=None))


def preview_visit(actor: Actor, visit: Visit, file: Held, answers: Mapping[str, str]) -> Preview:
    [standing], intake = standings(actor, [visit]), Intake(answers)

    def changes() -> Iterator[VisitPreview]:
        tables = read_tables(file.content, file.name)
        if is_form(tables):
            yield VisitPreview(*standing, read_form(tables, standing.work, intake))
            return
        intake.sheets = [table.name for table in tables]
        table = OrdinaryTable(actor.comparison.protocol, [visit], intake, for_one_visit=True)
        for placed in table.read(file, ColumnsForm(answers).options(), visit.laboratory).values():
            yield VisitPreview(*standing, with_rows(standing.work, placed, intake))

    return _preview(intake, changes)


def preview_many(actor: Actor, file: Held, answers: Mapping[str, str]) -> Preview:
    """A row is entered on another laboratory's behalf only if it names that laboratory."""
    intake, own = Intake(answers), actor.laboratory if actor.takes_part else None

    def changes() -> Iterator[VisitPreview]:
        tables = read_tables(file.content, file.name)
        if is_form(tables):
            raise SheetError("This is the form of one visit. Upload it on that visit's page.")
        intake.sheets = [table.name for table in tables]
        table = OrdinaryTable(actor.comparison.protocol, open_visits(actor), intake, for_one_visit=False)
        placed = table.read(file, ColumnsForm(answers).options(), own)
        for standing in standings(actor, placed):
            yield VisitPreview(*standing, with_rows(standing.work, placed[standing.work.layout.visit], intake))

    return _preview(intake, changes)


def _preview(intake: Intake, read: Callable[[], Iterator[VisitPreview]]) -> Preview:
    try:
        changes = list(read())
    except SheetError as error:
        intake.problems, changes = list(error.problems), []
        intake.headings, intake.taken, intake.is_unread = error.headings, error.columns, True
    for change in changes:
        intake.problems += [Problem(str(misfit)) for misfit in misfits(change.work.layout, change.content)]
    if not (changes or intake.problems):
        intake.refuse(Problem(""), "Every row is left out, so there is nothing to enter.")
    return Preview(intake, [] if intake.problems else changes)
