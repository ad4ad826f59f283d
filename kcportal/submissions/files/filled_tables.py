"""Reads the results and budgets of the portal's own workbook or Word form."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from uuid import UUID

from msgspec.structs import replace

from kcportal import sheets
from kcportal.sheets import Cell, folded, quoted

from ..cells import EntryReader
from ..content import ArtefactTable, Component, Entry
from ..drafts import Work
from ..layout import Sheet
from ..rows import NAMES, row_of, standard_unit
from .form_tables import CORNER, CORRELATION
from .intake import Intake
from .names import MeasurandMatcher

RHO = "(rho)"  # in place of a point's key


class Numbers:
    """Reads cells that were typed together by the rules of the grid, and reports problems at their place."""

    def __init__(self, table: sheets.CellTable, cells: Iterable[Cell | None], work: Work, intake: Intake) -> None:
        self.table, self.intake = table, intake
        protocol, form = work.layout.protocol, work.content.form
        self._typed = EntryReader((cell.text for cell in cells if cell and not cell.number), protocol, form)
        self._stored = EntryReader((), protocol, form)  # a workbook's own numbers have no decimal mark to settle

    def read(self, cell: Cell, row: str, unit: str, heading: str = "") -> str:
        """The cell's number in plain form, by the rules of this `row` of the grid. It is empty if it is refused."""
        if cell.fault:
            self.intake.problems.append(self.table.problem(cell, cell.fault, heading))
            return ""
        reader = self._stored if cell.number else self._typed
        text = reader.read(cell.text, row, (), "", unit)
        if reader.problems:
            self.intake.problems.append(self.table.problem(cell, reader.problems.pop().text, heading))
        return text


@dataclass
class _Found:
    """What the file gives for one artefact, by row and then by point. A wide table comes in several parts."""

    results: dict[str, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))
    budget: dict[str, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))

    def over(self, table: ArtefactTable) -> ArtefactTable:
        """The draft's table with the file's results and budget, as far as the file has any."""
        budget = []
        for name, cells in self.budget.items():
            if any(cells.values()):
                sizes = {key: u for key, u in cells.items() if u and key != RHO}
                budget.append(Component(name=name, u=sizes, rho=cells.get(RHO, "")))

        # The degrees of freedom of Type B stand under the budget, and are taken with it even if no result is.
        # A date alone is the one that the blank form offered.
        has_results = any(any(cells.values()) for row, cells in self.results.items() if row not in ("dof_b", "date"))
        points = dict(table.points)
        for row, cells in self.results.items():
            if has_results or (row == "dof_b" and budget):
                for key, text in cells.items():
                    points[key] = replace(points.get(key, Entry()), **{row: text})
        points = {key: entry for key, entry in points.items() if entry != Entry()}
        return replace(table, points=points, budget=tuple(budget) or table.budget)


class FilledTables:
    def __init__(self, work: Work, intake: Intake) -> None:
        self.work, self.intake, protocol = work, intake, work.layout.protocol
        self.names = MeasurandMatcher(protocol, (sheet.artefact for sheet in work.layout.sheets))
        self.found: dict[UUID, _Found] = defaultdict(_Found)

    def tables(self) -> dict[UUID, ArtefactTable]:
        tables = {key: found.over(self.work.content.table(key)) for key, found in self.found.items()}
        return {key: table for key, table in tables.items() if table != self.work.content.table(key)}

    def read(self, table: sheets.CellTable, corner: Cell, rows: list[int]) -> None:
        """Take in one table of results or one budget: the `rows` under its first cell, `corner`."""
        filled: list[Cell] = []
        for row in rows:
            cells = [cell for cell in table.rows[row - 1][corner.column :] if cell.text or cell.fault]
            # A note that is merged across the table holds no numbers.
            if not all(cell.merged for cell in cells):
                filled += cells
        match = CORNER.fullmatch(corner.text)
        if not filled or match is None:
            return
        sheet = self._sheet(table, corner, match["artefact"], match["unit"])
        if sheet is None:
            return

        is_budget = bool(match["unit"])  # only a budget has its unit in the corner
        columns = self._columns(table, corner, sheet, {cell.column for cell in filled}, is_budget)
        numbers = Numbers(table, [cell for cell in filled if cell.column in columns], self.work, self.intake)
        filled_rows = {cell.row for cell in filled}
        for row in rows:
            label = table.cell(row, corner.column)
            if target := self._row(table, label, sheet, is_budget, row in filled_rows):
                self._take(numbers, sheet, label, columns, *target)

    def _sheet(self, table: sheets.CellTable, corner: Cell, name: str, unit: str | None) -> Sheet | None:
        at = table.problem(corner, "")
        kind = self.names.kind(name, self.intake, at)
        sheet = next((sheet for sheet in self.work.layout.sheets if sheet.kind == kind), None)
        if kind and not sheet:
            self.intake.remark(at, f"{kind.name} did not come to this visit, and is left out.")
        if sheet and unit and unit != sheets.tidy(asked := standard_unit(self.work.content.form, sheet.units)):
            self.intake.refuse(at, f"This budget is in {quoted(unit)}, not {quoted(asked)}. Download the form again.")
        return sheet

    def _columns(
        self, table: sheets.CellTable, corner: Cell, sheet: Sheet, used: set[int], is_budget: bool
    ) -> dict[int, tuple[str, str]]:
        """By column: the point's key, and the heading."""
        columns = {}
        labels = {sheets.tidy(sheet.heading(point)): point.label for point in sheet.kind.points}
        for column in range(corner.column + 1, max(len(table.rows[corner.row - 1]), *used) + 1):
            cell = table.cell(corner.row, column)
            at, label = table.problem(cell, ""), labels.get(cell.text, cell.text)
            if is_budget and cell.text == CORRELATION:
                columns[column] = RHO, cell.text
            elif not cell.text and column in used:
                self.intake.remark(at, "This column has no heading, and is left out.")
            elif cell.text and (point := self.names.point(label, sheet.kind, self.intake, at)):
                if point in sheet.points:
                    columns[column] = point.key, cell.text
                else:
                    self.intake.remark(at, f"{sheet.place(point)} is withdrawn from the comparison, and is left out.")
        return columns

    def _row(
        self, table: sheets.CellTable, label: Cell, sheet: Sheet, is_budget: bool, is_filled: bool
    ) -> tuple[dict[str, str], str] | None:
        """Where the row's numbers go, and the kind of row by whose rules they are read."""
        found, protocol = self.found[sheet.key], self.work.layout.protocol
        labels = {key: str(row_of(key, protocol, self.work.content.form, sheet.units)) for key in NAMES}
        keys = [key for key, text in labels.items() if folded(text) == folded(label.text)]
        if is_budget and keys != ["dof_b"]:
            if is_filled and not label.text:
                self.intake.refuse(table.problem(label, ""), "Name this component of the budget.")
            return (found.budget[label.text], "u_b") if label.text else None
        if not (keys or is_filled):
            return None
        key = self.intake.choose("row", label.text, labels, keys, table.problem(label, ""))
        return (found.results[key], key) if key else None

    def _take(
        self,
        numbers: Numbers,
        sheet: Sheet,
        label: Cell,
        columns: dict[int, tuple[str, str]],
        into: dict[str, str],
        row: str,
    ) -> None:
        """Put the numbers to the right of `label` `into` a row of the results or the budget, by point."""
        for column, (key, heading) in columns.items():
            cell = numbers.table.cell(label.row, column)
            text = numbers.read(cell, "rho" if key == RHO else row, sheet.unit_by_point.get(key, ""), heading)
            if text and into.get(key):
                cause = f"{quoted(label.text)} is given twice for this artefact. Remove one, or rename it."
                self.intake.problems.append(numbers.table.problem(cell, cause, heading))
            into[key] = into.get(key) or text
