"""Reads the results and budgets of the portal's own workbook or Word form."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from uuid import UUID

from msgspec.structs import replace

from kcportal import sheets
from kcportal.sheets import Cell, folded, quoted

from ..cells import EntryReader
from ..content import ArtefactTable, BudgetRow, Entry
from ..drafts import WorkingCopy
from ..layout import Sheet
from ..rows import NAMES, row_of, standard_unit
from .form_tables import CORNER, CORRELATION
from .intake import Intake
from .names import MeasurandMatcher

RHO = "(rho)"  # in place of a point's key


class CellNumberReader:
    """Reads cells that were typed together by the rules of the grid, and reports problems at their place."""

    def __init__(
        self, table: sheets.CellTable, cells: Iterable[Cell | None], work: WorkingCopy, intake: Intake
    ) -> None:
        self.table = table
        self.intake = intake
        protocol, form = work.layout.protocol, work.content.form
        texts = [cell.text for cell in cells if cell and not cell.number]
        self._typed = EntryReader(texts, protocol, form)
        self._stored = EntryReader((), protocol, form)  # a workbook's own numbers have no decimal mark to settle

    def read(self, cell: Cell, row: str, unit: str, heading: str = "") -> str:
        """The cell's number in plain form, by the rules of this `row` of the grid. It is empty if it is refused."""
        if cell.fault:
            self.intake.problems.append(self.table.problem(cell, cell.fault, heading))
            return ""
        reader = self._stored if cell.number else self._typed
        text = reader.read(cell.text, row, path=(), place="", unit=unit)
        if reader.problems:
            cause = reader.problems.pop().text
            self.intake.problems.append(self.table.problem(cell, cause, heading))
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
                budget.append(BudgetRow(name=name, u=sizes, rho=cells.get(RHO, "")))

        # The degrees of freedom of Type B stand under the budget, and are taken with it even if no result is.
        # A date alone is the one that the blank form offered.
        filled_rows = {row for row, cells in self.results.items() if any(cells.values())}
        has_results = bool(filled_rows - {"dof_b", "date"})
        points = dict(table.points)
        for row, cells in self.results.items():
            if has_results or (row == "dof_b" and budget):
                for key, text in cells.items():
                    points[key] = replace(points.get(key, Entry()), **{row: text})
        points = {key: entry for key, entry in points.items() if entry != Entry()}
        return replace(table, points=points, budget=tuple(budget) or table.budget)


class FilledTables:
    """Gathers the file's tables: `read` takes in each, and `tables` then gives the outcome."""

    def __init__(self, work: WorkingCopy, intake: Intake) -> None:
        self.work = work
        self.intake = intake
        artefacts = [sheet.artefact for sheet in work.layout.sheets]
        self.names = MeasurandMatcher(work.layout.protocol, artefacts)
        self.found: dict[UUID, _Found] = defaultdict(_Found)

    def tables(self) -> dict[UUID, ArtefactTable]:
        """The draft's tables that the file changes, as it changes them."""
        changed = {}
        for key, found in self.found.items():
            before = self.work.content.table(key)
            after = found.over(before)
            if after != before:
                changed[key] = after
        return changed

    def read(self, table: sheets.CellTable, corner: Cell, rows: list[int]) -> None:
        """Take in one table of results or one budget: the `rows` under its first cell, `corner`."""
        filled: list[Cell] = []
        for row in rows:
            right_of_label = table.rows[row - 1][corner.column :]  # rows and columns are numbered from 1
            cells = [cell for cell in right_of_label if cell.text or cell.fault]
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
        used_columns = {cell.column for cell in filled}
        used_rows = {cell.row for cell in filled}
        columns = self._columns(table, corner, sheet, used_columns, is_budget)
        to_read = [cell for cell in filled if cell.column in columns]
        numbers = CellNumberReader(table, to_read, self.work, self.intake)
        for row in rows:
            label = table.cell(row, corner.column)
            target = self._row(table, label, sheet, is_budget, is_filled=row in used_rows)
            if target:
                into, read_as = target
                self._take(numbers, sheet, label, columns, into, read_as)

    def _sheet(self, table: sheets.CellTable, corner: Cell, name: str, unit: str | None) -> Sheet | None:
        """The visit's artefact that a table's corner names. `unit` is that of a budget, and must be the form's."""
        at = table.problem(corner, "")
        kind = self.names.kind(name, self.intake, at)
        if kind is None:
            return None
        sheet = next((sheet for sheet in self.work.layout.sheets if sheet.kind == kind), None)
        if sheet is None:
            self.intake.remark(at, f"{kind.name} did not come to this visit, and is left out.")
            return None
        asked = standard_unit(self.work.content.form, sheet.units)
        if unit and unit != sheets.tidy(asked):
            self.intake.refuse(at, f"This budget is in {quoted(unit)}, not {quoted(asked)}. Download the form again.")
        return sheet

    def _columns(
        self, table: sheets.CellTable, corner: Cell, sheet: Sheet, used: set[int], is_budget: bool
    ) -> dict[int, tuple[str, str]]:
        """By column: the point's key, and the heading."""
        columns = {}
        labels = {sheets.tidy(sheet.heading(point)): point.label for point in sheet.kind.points}
        last_column = max(len(table.rows[corner.row - 1]), *used)
        for column in range(corner.column + 1, last_column + 1):
            cell = table.cell(corner.row, column)
            at = table.problem(cell, "")
            if not cell.text:
                if column in used:
                    self.intake.remark(at, "This column has no heading, and is left out.")
                continue
            if is_budget and cell.text == CORRELATION:
                columns[column] = RHO, cell.text
                continue
            label = labels.get(cell.text, cell.text)
            point = self.names.point(label, sheet.kind, self.intake, at)
            if point is None:
                continue
            if point in sheet.points:
                columns[column] = point.key, cell.text
            else:
                self.intake.remark(at, f"{sheet.place(point)} is withdrawn from the comparison, and is left out.")
        return columns

    def _row(
        self, table: sheets.CellTable, label: Cell, sheet: Sheet, is_budget: bool, is_filled: bool
    ) -> tuple[dict[str, str], str] | None:
        """Where the row's numbers go, and the kind of row by whose rules they are read."""
        found = self.found[sheet.key]
        protocol, form = self.work.layout.protocol, self.work.content.form
        labels = {key: str(row_of(key, protocol, form, sheet.units)) for key in NAMES}
        keys = [key for key, text in labels.items() if folded(text) == folded(label.text)]
        # In a budget, every row but that of the degrees of freedom is a component, whatever its name.
        if is_budget and keys != ["dof_b"]:
            if label.text:
                return found.budget[label.text], "u_b"
            if is_filled:
                self.intake.refuse(table.problem(label, ""), "Name this component of the budget.")
            return None
        if not (keys or is_filled):
            return None
        key = self.intake.choose("row", label.text, labels, keys, table.problem(label, ""))
        return (found.results[key], key) if key else None

    def _take(
        self,
        numbers: CellNumberReader,
        sheet: Sheet,
        label: Cell,
        columns: dict[int, tuple[str, str]],
        into: dict[str, str],
        row: str,
    ) -> None:
        """Put the numbers to the right of `label` `into` a row of the results or the budget, by point."""
        for column, (key, heading) in columns.items():
            cell = numbers.table.cell(label.row, column)
            read_as = "rho" if key == RHO else row
            text = numbers.read(cell, read_as, sheet.unit_by_point.get(key, ""), heading)
            if text and into.get(key):
                cause = f"{quoted(label.text)} is given twice in this table. Remove one, or rename it."
                self.intake.problems.append(numbers.table.problem(cell, cause, heading))
            into[key] = into.get(key) or text
