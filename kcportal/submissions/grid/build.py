"""Lays a page's part of the content out as a grid."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from kcportal.comparisons.protocol import Protocol, Reporting

from ..content import Content, Entry
from ..corrections import CORRECTIONS
from ..remarks import Path, field_name
from ..rows import FormRow, rows_of, standard_unit
from .budget_rows import with_common_rows
from .computed import computed_name
from .model import Grid, GridCell, GridColumn, GridGroup, GridLine
from .pages import GridPage

NO_ENTRY = Entry()
AFTER_BUDGET = "dof_b"


def grid_of(
    protocol: Protocol, page: GridPage, content: Content, *, computed: Mapping[str, str] | None = None, rows: int = 0
) -> Grid:
    """`computed` fills the lines of totals. `rows` is the least number of rows in the budget."""
    has_budget = content.form.full or any(content.table(sheet.key).budget for sheet in page.sheets)
    if has_budget:
        content = with_common_rows(content, page.sheets, protocol.components, rows)
    builder = _Builder(protocol, page, content, computed or {})
    groups = [*builder.results(), *([builder.budget()] if has_budget else []), *builder.corrections()]
    cleaning = [
        (sheet, _cell(content.table(sheet.key).counts, ("artefacts", sheet.key, "counts"))) for sheet in page.sheets
    ]
    return Grid(content, builder.columns, groups, cleaning)


def _cell(text: str, *paths: Path) -> GridCell:
    return GridCell(field_name(paths[0]), text, paths)


def _across(row: Path, points: list[str], texts: Mapping[str, str]) -> list[GridCell]:
    """Most cells are in the budget, so the start of their names is put together once for each row."""
    start = field_name(row)
    return [GridCell(f"{start}.{point}", texts.get(point, ""), ((*row, point),)) for point in points]


class _Builder:
    def __init__(self, protocol: Protocol, page: GridPage, content: Content, computed: Mapping[str, str]) -> None:
        self.protocol, self.form, self.computed = protocol, content.form, computed
        self.tables = {str(sheet.key): content.table(sheet.key) for sheet in page.sheets}
        self.is_later_round = any(sheet.is_later_round for sheet in page.sheets)
        self.rows = rows_of(protocol, self.form, self.tables.values())
        self.columns = [
            GridColumn(sheet, point, sheet.place(point) if page.is_shared else point.label or sheet.kind.name)
            for sheet in page.sheets
            for point in sheet.points
        ]
        self.points = {str(sheet.key): [point.key for point in sheet.points] for sheet in page.sheets}
        self.keys = [(artefact, point) for artefact, points in self.points.items() for point in points]

    def results(self) -> Iterator[GridGroup]:
        cleaned = {key for key, table in self.tables.items() if table.counts or table.before_cleaning}
        rows = [row for row in self.rows if row.key != AFTER_BUDGET]
        lines = [self._entries("points", row, lambda key: True) for row in rows]
        if self.form.full:
            label = "k times Type A and B in quadrature" if self.form.expanded else "Type A and B in quadrature"
            lines.append(self._computed("total", label, "", fills="total"))
            lines.append(self._computed("dof", "ν by Welch–Satterthwaite", "", fills="dof"))
        lines += self._standard("points")
        yield GridGroup("points", "Results after cleaning" if len(cleaned) == len(self.tables) else "Results", lines)
        if cleaned:
            before = [self._entries("before_cleaning", row, cleaned.__contains__) for row in rows]
            yield GridGroup("before_cleaning", "Results before cleaning", before + self._standard("before_cleaning"))

    def budget(self) -> GridGroup:
        budgets = [table.budget for table in self.tables.values()]
        has_rho = self.is_later_round or any(row.rho for budget in budgets for row in budget)
        lines = [self._component(index, has_rho) for index in range(len(budgets[0]))]
        lines.append(self._computed("budget", "Components in quadrature", "", fills="u_b"))
        if has_rho:
            lines.append(self._computed("correlated", "Correlated part of Type B", ""))
            lines.append(self._computed("uncorrelated", "Uncorrelated part of Type B", ""))
        lines += [self._entries("points", row, lambda key: True) for row in self.rows if row.key == AFTER_BUDGET]
        return GridGroup("budget", "Type B budget", lines, standard_unit(self.protocol, self.form))

    def corrections(self) -> Iterator[GridGroup]:
        names = [name for name in CORRECTIONS if any(name in table.corrections for table in self.tables.values())]
        for name in names:
            lines = [self._input(name, keyword, label) for keyword, label in CORRECTIONS[name].inputs.items()]
            if name == names[-1]:
                lines.append(self._computed("corrected", "Corrected value", self.protocol.shown_unit))
                lines.append(self._computed("u_corrected", "Its standard uncertainty", self._absolute))
            yield GridGroup(name, "Correction", lines, CORRECTIONS[name].title)

    @property
    def _absolute(self) -> str:
        return standard_unit(self.protocol, Reporting())

    def _standard(self, part: str) -> list[GridLine]:
        if not (self.form.relative or self.form.expanded):
            return []
        return [self._computed(f"standard_{part}", "Gives the standard uncertainty", self._absolute)]

    def _entries(self, part: str, row: FormRow, is_asked: Callable[[str], bool]) -> GridLine:
        def cell(artefact: str, point: str) -> GridCell:
            entry = getattr(self.tables[artefact], part).get(point, NO_ENTRY)
            path = ("artefacts", artefact, part, point, row.key)
            return GridCell(".".join(path), getattr(entry, row.key), (path,))

        return GridLine(row.key, row.name, row.unit, [cell(*key) if is_asked(key[0]) else None for key in self.keys])

    def _component(self, index: int, has_rho: bool) -> GridLine:
        rows = {artefact: table.budget[index] for artefact, table in self.tables.items()}
        name = next(iter(rows.values())).name
        cells = [
            cell
            for key, row in rows.items()
            for cell in _across(("artefacts", key, "budget", index, "u"), self.points[key], row.u)
        ]
        line = GridLine("component", name, "", cells)
        if index >= len(self.protocol.components):
            line = replace(line, own_name=_cell(name, *(("artefacts", key, "budget", index, "name") for key in rows)))
        if has_rho:
            rho = ", ".join(dict.fromkeys(row.rho for row in rows.values() if row.rho))
            line = replace(line, rho=_cell(rho, *(("artefacts", key, "budget", index, "rho") for key in rows)))
        return line

    def _input(self, name: str, keyword: str, label: str) -> GridLine:
        def cell(artefact: str, point: str) -> GridCell:
            text = self.tables[artefact].corrections.get(name, {}).get(point, {}).get(keyword, "")
            return _cell(text, ("artefacts", artefact, "corrections", name, point, keyword))

        return GridLine(keyword, label, "", [cell(*key) for key in self.keys])

    def _computed(self, key: str, label: str, unit: str, fills: str = "") -> GridLine:
        def cell(artefact: str, point: str) -> GridCell:
            name = computed_name(artefact, point, key)
            target = fills and field_name(("artefacts", artefact, "points", point, fills))
            return GridCell(name, self.computed.get(name, ""), fills=target)

        return GridLine(key, label, unit, [cell(*each) for each in self.keys], is_computed=True)
