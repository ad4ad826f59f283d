"""Arranges a grid in the rows and headings that templates/submissions/grid.html draws.

A wide grid has a column for each measurand, like the paper form. A tall one has a row for each.
"""

from dataclasses import dataclass
from typing import NamedTuple

from kcportal.record.fields import FIELDS

from .model import GridCell, GridColumn, GridGroup, GridLine, ResultGrid


class GridHeading(NamedTuple):
    label: str
    note: str  # in small print: a unit or a serial number
    names: str  # by which the script matches a pasted heading, between bars; empty where nothing can be pasted


class DrawnCell(NamedTuple):
    """The template unpacks it, since a page has thousands and each `cell.name` would be a slow look-up."""

    is_input: bool = False
    name: str = ""  # empty where the grid has a gap
    text: str = ""
    label: str = ""  # what a screen reader says
    fills: str = ""


@dataclass(frozen=True)
class DrawnRow:
    heading: GridHeading
    cells: list[DrawnCell]
    css_class: str = ""
    own_name: GridCell | None = None  # in place of the heading, for a component that the laboratory adds


@dataclass(frozen=True)
class DrawnBody:
    rows: list[DrawnRow]
    group: GridGroup | None = None  # only in a wide grid


@dataclass(frozen=True)
class DrawnGrid:
    grid: ResultGrid
    name: str  # of its artefact, where the page has other tables too
    headings: list[GridHeading]
    bodies: list[DrawnBody]
    width: int  # in columns, with that of the rows' headings

    @property
    def only_artefact(self) -> str:
        """The key of its artefact's type, which a pasted block then need not name. Empty if it has several."""
        keys = {column.sheet.kind.key for column in self.grid.columns}
        return keys.pop() if len(keys) == 1 else ""


def drawn(grid: ResultGrid, *, among_others: bool = False) -> DrawnGrid:
    """Only wide grids share a page. Each then names its artefact, in its corner and to a screen reader."""
    return _tall(grid) if grid.is_tall else _wide(grid, among_others)


def _wide(grid: ResultGrid, among_others: bool) -> DrawnGrid:
    """One body for each group of lines: results, budget, corrections."""
    has_rho = grid.has_rho
    name = str(grid.columns[0].sheet) if among_others else ""
    places = [column.place if among_others else column.heading for column in grid.columns]
    correlation = f"correlation for {grid.columns[0].sheet.kind.name}" if among_others else "correlation"
    bodies = []
    for group in grid.groups:
        rows = []
        for line in group.lines:
            label = _spoken_label(group, line)
            cells = [_cell(cell, f"{label}, {place}") for cell, place in zip(line.cells, places, strict=True)]
            if has_rho:
                cells.append(_cell(line.rho, f"{label}, {correlation}"))
            rows.append(DrawnRow(_line_heading(line), cells, _css_class(line), line.own_name))
        bodies.append(DrawnBody(rows, group))
    headings = [_measurand_heading(column) for column in grid.columns]
    return DrawnGrid(grid, name, headings, bodies, width=len(headings) + (2 if has_rho else 1))


def _tall(grid: ResultGrid) -> DrawnGrid:
    """One body for each artefact that has several points. Those with a single point follow on."""
    bodies: list[DrawnBody] = []
    for index, column in enumerate(grid.columns):
        if index == 0 or (len(column.sheet.points) > 1 and column.sheet is not grid.columns[index - 1].sheet):
            bodies.append(DrawnBody([]))
        cells = []
        for group in grid.groups:
            for line in group.lines:
                cells.append(_cell(line.cells[index], f"{_spoken_label(group, line)}, {column.heading}"))
        bodies[-1].rows.append(DrawnRow(_measurand_heading(column), cells))
    headings = [_line_heading(line) for line in grid.lines]
    return DrawnGrid(grid, "", headings, bodies, width=len(headings) + 1)


def _cell(cell: GridCell | None, label: str) -> DrawnCell:
    return DrawnCell(bool(cell.paths), cell.name, cell.text, label, cell.fills) if cell else DrawnCell()


def _css_class(line: GridLine) -> str:
    if line.is_computed:
        return "computed"
    return "own" if line.own_name else line.key


def _spoken_label(group: GridGroup, line: GridLine) -> str:
    label = line.label or "Added component"
    if group.key == "before_cleaning":
        return f"{label} before cleaning"
    if group.key == "budget":
        return f"{label} in the budget"
    return label


def _line_heading(line: GridLine) -> GridHeading:
    if line.is_computed:
        return GridHeading(line.label, line.unit, names="")
    names = [line.label]
    if line.key in FIELDS:
        names += FIELDS[line.key].pasted_headings
    return GridHeading(line.label, line.unit, "|".join(names))


def _measurand_heading(column: GridColumn) -> GridHeading:
    """A spreadsheet may call it "500 nm", "500" or "Filter A 500 nm", and an artefact's only point by the artefact."""
    sheet, label = column.sheet, column.point.label
    name, serial = sheet.kind.name, sheet.artefact.serial
    without_unit = label.partition(" ")[0]
    names = [column.heading, label, without_unit, f"{name} {label}", f"{serial} {label}"]
    notes = [f"in {column.unit}"] if column.unit else []
    if len(sheet.points) == 1:
        names += [name, serial]
        notes.insert(0, sheet.serial)
    return GridHeading(column.heading, ", ".join(filter(None, notes)), "|".join(names))
