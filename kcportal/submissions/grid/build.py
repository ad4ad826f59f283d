"""Lays a part of the content out as grids: one for each table of a page."""

from collections.abc import Collection, Iterator, Mapping

from kcportal.comparisons.protocol import Protocol, Reporting
from kcportal.record.measurand import shared_unit, shown_unit

from ..content import Content, Entry
from ..corrections import in_order, input_units, title_of, type_of
from ..layout import Layout
from ..remarks import Path, field_name
from ..rows import FormRow, rows_of, standard_unit
from .budget_rows import with_common_rows
from .computed import computed_name
from .model import GridCell, GridColumn, GridGroup, GridLine, PageOfGrids, ResultGrid
from .pages import GridPart, tables_of

NO_ENTRY = Entry()
AFTER_BUDGET = "dof_b"  # the one row of the results that stands under the budget


def grids_on(
    layout: Layout, page: GridPart, content: Content, *, computed: Mapping[str, str] | None = None, rows: int = 0
) -> PageOfGrids:
    """The cells of one page, as `grid_of` gives them for each of its tables."""
    grids = []
    for table in tables_of(layout, content):
        if table.sheets[0] in page.sheets:
            grid = grid_of(layout.protocol, table, content, computed=computed, rows=rows)
            content = grid.content
            grids.append(grid)
    return PageOfGrids(content, grids)


def grids_after_typing(protocol: Protocol, before: PageOfGrids, typed: Content) -> PageOfGrids:
    """The page with what was typed into its content. Only the tables that changed are laid out again."""
    changed = before.changed_in(typed)
    grids = []
    for grid in before.grids:
        if any(sheet in changed for sheet in grid.sheets):
            grids.append(grid_of(protocol, GridPart(grid.sheets), typed))
            typed = grids[-1].content
        else:
            grids.append(grid)
    return PageOfGrids(typed, grids)


def grid_of(
    protocol: Protocol, part: GridPart, content: Content, *, computed: Mapping[str, str] | None = None, rows: int = 0
) -> ResultGrid:
    """The cells of one table. `computed` has the totals by cell name, and `rows` is the budget's least length."""
    has_budget = content.form.full or any(content.table(sheet.key).budget for sheet in part.sheets)
    if has_budget:
        content = with_common_rows(content, part.sheets, protocol.components, rows)
    builder = _Builder(protocol, part, content, computed or {})
    groups = list(builder.results())
    if has_budget:
        groups.append(builder.budget())
    groups += builder.corrections()
    cleaning = []
    for sheet in part.sheets:
        cleaning.append((sheet, _cell(content.table(sheet.key).counts, ("artefacts", sheet.key, "counts"))))
    return ResultGrid(content, part.sheets, builder.columns, groups, cleaning)


def _cell(text: str, *paths: Path) -> GridCell:
    return GridCell(field_name(paths[0]), text, paths)


class _Builder:
    """Makes the lines of a grid. Each has one cell for each of `keys`: the table's artefacts and points."""

    def __init__(self, protocol: Protocol, part: GridPart, content: Content, computed: Mapping[str, str]) -> None:
        self.protocol = protocol
        self.form = content.form
        self.computed = computed
        self.tables = {str(sheet.key): content.table(sheet.key) for sheet in part.sheets}
        self.is_later_round = any(sheet.is_later_round for sheet in part.sheets)
        self.units: set[str] = set()
        for each_sheet in part.sheets:
            self.units |= each_sheet.units
        self.rows = rows_of(protocol, self.form, self.units, self.tables.values())
        self.columns: list[GridColumn] = []
        self.keys: list[tuple[str, str]] = []
        for sheet in part.sheets:
            for point in sheet.points:
                heading = sheet.place(point) if part.is_shared else (point.label or sheet.kind.name)
                own_unit = shown_unit(sheet.unit_at(point)) if len(self.units) > 1 else ""
                self.columns.append(GridColumn(sheet, point, heading, own_unit))
                self.keys.append((str(sheet.key), point.key))

    def results(self) -> Iterator[GridGroup]:
        cleaned = {key for key, table in self.tables.items() if table.counts or table.before_cleaning}
        rows = [row for row in self.rows if row.key != AFTER_BUDGET]
        lines = [self._entries("points", row, self.tables) for row in rows]
        if self.form.full:
            label = "k times Type A and B in quadrature" if self.form.expanded else "Type A and B in quadrature"
            lines.append(self._computed("total", label, "", fills="total"))
            lines.append(self._computed("dof", "ν by Welch–Satterthwaite", "", fills="dof"))
        lines += self._standard("points")
        yield GridGroup("points", "Results after cleaning" if len(cleaned) == len(self.tables) else "Results", lines)
        if cleaned:
            before = [self._entries("before_cleaning", row, cleaned) for row in rows]
            before += self._standard("before_cleaning")
            yield GridGroup("before_cleaning", "Results before cleaning", before)

    def budget(self) -> GridGroup:
        budgets = [table.budget for table in self.tables.values()]
        has_rho = self.is_later_round
        for budget in budgets:
            if any(row.rho for row in budget):
                has_rho = True
        lines = [self._component(index, has_rho) for index in range(len(budgets[0]))]
        lines.append(self._computed("budget", "Components in quadrature", "", fills="u_b"))
        # What is correlated between a laboratory's rounds does not average out when they are combined.
        if has_rho:
            lines.append(self._computed("correlated", "Correlated part of Type B", ""))
            lines.append(self._computed("uncorrelated", "Uncorrelated part of Type B", ""))
        lines += [self._entries("points", row, self.tables) for row in self.rows if row.key == AFTER_BUDGET]
        return GridGroup("budget", "Type B budget", lines, standard_unit(self.form, self.units))

    def corrections(self) -> Iterator[GridGroup]:
        applied: list[str] = []
        for each_table in self.tables.values():
            applied.extend(each_table.corrections)
        names = in_order(applied)
        value_unit = "unit of the measurand" if len(self.units) > 1 else shared_unit(self.units)
        for name in names:
            units = input_units(name, self.protocol, value_unit)
            lines = []
            for keyword, label in type_of(name).inputs.items():
                lines.append(self._input(name, keyword, label, units.get(keyword, "")))
            # Each correction works on the outcome of the one before, so only the last outcome is shown.
            if name == names[-1]:
                lines.append(self._computed("corrected", "Corrected value", shared_unit(self.units)))
                lines.append(self._computed("u_corrected", "Its standard uncertainty", self._absolute))
            yield GridGroup(name, "Correction", lines, title_of(name, self.protocol))

    @property
    def _absolute(self) -> str:
        """The unit of an absolute standard uncertainty, whatever the form asks for."""
        return standard_unit(Reporting(), self.units)

    def _standard(self, part: str) -> list[GridLine]:
        """The line that shows a relative or expanded uncertainty as the evaluation will take it."""
        if not (self.form.relative or self.form.expanded):
            return []
        return [self._computed(f"standard_{part}", "Gives the standard uncertainty", self._absolute)]

    def _entries(self, part: str, row: FormRow, asked_of: Collection[str]) -> GridLine:
        """One row of the results. `part` is a field of a table. Artefacts not in `asked_of` get no cells."""
        cells: list[GridCell | None] = []
        for artefact, point in self.keys:
            if artefact in asked_of:
                entry = getattr(self.tables[artefact], part).get(point, NO_ENTRY)
                cells.append(_cell(getattr(entry, row.key), ("artefacts", artefact, part, point, row.key)))
            else:
                cells.append(None)
        return GridLine(row.key, row.name, row.unit, cells)

    def _component(self, index: int, has_rho: bool) -> GridLine:
        """One row of the budget. Its name and its ρ are typed once, and kept for every artefact in the table."""
        rows = {artefact: table.budget[index] for artefact, table in self.tables.items()}
        name = next(iter(rows.values())).name
        cells = []
        for artefact, point in self.keys:
            path = ("artefacts", artefact, "budget", index, "u", point)
            cells.append(_cell(rows[artefact].u.get(point, ""), path))

        def shared_cell(text: str, field: str) -> GridCell:
            paths = [("artefacts", artefact, "budget", index, field) for artefact in rows]
            return _cell(text, *paths)

        own_name, rho = None, None
        if index >= len(self.protocol.components):
            own_name = shared_cell(name, "name")
        if has_rho:
            # A file or the API may have given each artefact its own.
            stated = dict.fromkeys(row.rho for row in rows.values() if row.rho)
            rho = shared_cell(", ".join(stated), "rho")
        return GridLine("component", name, "", cells, own_name=own_name, rho=rho)

    def _input(self, name: str, keyword: str, label: str, unit: str) -> GridLine:
        """One input of the correction with this name."""
        cells = []
        for artefact, point in self.keys:
            inputs = self.tables[artefact].corrections.get(name, {}).get(point, {})
            cells.append(_cell(inputs.get(keyword, ""), ("artefacts", artefact, "corrections", name, point, keyword)))
        return GridLine(keyword, label, unit, cells)

    def _computed(self, key: str, label: str, unit: str, fills: str = "") -> GridLine:
        """A line of totals. `fills` is the row of the results that the laboratory may have them copied to."""
        cells = []
        for artefact, point in self.keys:
            name = computed_name(artefact, point, key)
            target = field_name(("artefacts", artefact, "points", point, fills)) if fills else ""
            cells.append(GridCell(name, self.computed.get(name, ""), fills=target))
        return GridLine(key, label, unit, cells, is_computed=True)
