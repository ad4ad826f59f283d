"""A page's cells, with the measurands across. A tall grid is the same, turned when it is drawn."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.utils.functional import cached_property
from msgspec import Struct

from kcportal.comparisons.protocol import Point
from kcportal.record.measurand import labelled

from ..content import Content
from ..corrections import is_to_a_condition
from ..layout import Sheet
from ..remarks import Path


class GridCell(Struct, frozen=True):
    """A number to type, or a computed total."""

    name: str
    text: str
    paths: tuple[Path, ...] = ()  # where it is kept: nowhere if computed, and once for each artefact that shares it
    fills: str = ""  # the name of the cell that a computed total can be copied to


@dataclass(frozen=True)
class GridColumn:
    """One measurand."""

    sheet: Sheet
    point: Point
    heading: str
    unit: str = ""  # only where the table's measurands have different ones, so that its lines can state none

    @property
    def heading_with_unit(self) -> str:
        return f"{self.heading} (in {self.unit})" if self.unit else self.heading

    @property
    def place(self) -> str:
        return self.sheet.place(self.point)


@dataclass(frozen=True)
class GridLine:
    """One quantity at every measurand: the value, a component of the budget, or a total."""

    key: str
    label: str
    unit: str
    cells: Sequence[GridCell | None]  # one for each column
    is_computed: bool = False
    own_name: GridCell | None = None  # of a component that the laboratory adds
    rho: GridCell | None = None

    @property
    def heading(self) -> str:
        return labelled(self.label, self.unit)


@dataclass(frozen=True)
class GridGroup:
    """The lines under one title: the results, the budget, or a correction."""

    key: str
    title: str
    lines: Sequence[GridLine]
    note: str = ""


def _is_short(group: GridGroup) -> bool:
    return group.key != "budget" and not is_to_a_condition(group.key)


@dataclass(frozen=True)
class ResultGrid:
    """One table."""

    content: Content  # with the budgets' rows as the cells count them
    sheets: tuple[Sheet, ...]
    columns: Sequence[GridColumn]
    groups: Sequence[GridGroup]
    cleaning: Sequence[tuple[Sheet, GridCell]]

    @property
    def is_tall(self) -> bool:
        """Without a budget or coefficients there are few lines, and a row for each measurand reads best."""
        return not self.content.form.full and all(_is_short(group) for group in self.groups)

    @property
    def lines(self) -> list[GridLine]:
        lines: list[GridLine] = []
        for group in self.groups:
            lines += group.lines
        return lines

    @property
    def has_rho(self) -> bool:
        return any(line.rho for line in self.lines)

    def cells(self) -> Iterator[GridCell]:
        """The cells that can be typed in."""
        for line in self.lines:
            if line.is_computed:
                continue
            for cell in (line.own_name, *line.cells, line.rho):
                if cell is not None:
                    yield cell
        for _, cell in self.cleaning:
            yield cell


@dataclass(frozen=True)
class PageOfGrids:
    """The tables of one page, which are saved together."""

    content: Content  # with the budgets' rows as the cells count them
    grids: Sequence[ResultGrid]

    @property
    def has_rho(self) -> bool:
        return any(grid.has_rho for grid in self.grids)

    @property
    def cleaning(self) -> list[tuple[Sheet, GridCell]]:
        answers: list[tuple[Sheet, GridCell]] = []
        for grid in self.grids:
            answers += grid.cleaning
        return answers

    def cells(self) -> Iterator[GridCell]:
        for grid in self.grids:
            yield from grid.cells()

    def changed_in(self, typed: Content) -> list[Sheet]:
        """The sheets of the artefacts for which `typed` differs from this page's content."""
        changed = []
        for grid in self.grids:
            changed += [sheet for sheet in grid.sheets if typed.table(sheet.key) != self.content.table(sheet.key)]
        return changed

    @cached_property
    def texts(self) -> dict[str, str]:
        return {cell.name: cell.text for cell in self.cells() if cell.text}

    def fingerprint(self) -> str:
        """A hash of this page's cells. Unlike the draft's version, it stays the same during work on other pages."""
        pairs = [f"{name}={text}" for name, text in self.texts.items()]
        return hashlib.sha256("\0".join(pairs).encode()).hexdigest()
