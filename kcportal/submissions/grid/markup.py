"""Draws a grid. A template takes ten times as long over its thousands of cells, so the markup is written here."""

from collections.abc import Collection, Iterator, Sequence
from html import escape

from django.utils.safestring import SafeString

from .model import Grid, GridCell, GridColumn, GridGroup, GridLine

# What a pasted heading may call a row, beside its label.
OTHER_NAMES = {
    "value": "value|result|mean|measured value",
    "n": "n|measurements|repeats",
    "temperature": "temp",
    "u_a": "type a|ua",
    "u_b": "type b|ub|total type b",
    "total": "total|total uncertainty|uncertainty|combined|u|uc|utotal",
    "k": "k|coverage factor",
    "dof": "dof|df|v|ν|νeff|effective degrees of freedom",
    "dof_b": "degrees of freedom|dof|df|v|ν",
}
INVALID = ' aria-invalid="true"'
RHO = '<th scope="col" data-names="correlation|correlated|rho|ρ">Correlation <i>ρ</i><small>between rounds</small></th>'


def table_markup(grid: Grid, invalid: Collection[str] = ()) -> SafeString:
    draw = _tall if grid.is_tall else _wide
    return SafeString("".join(draw(grid, invalid)))


def _wide(grid: Grid, invalid: Collection[str]) -> Iterator[str]:
    has_rho, places = grid.has_rho, [escape(column.heading) for column in grid.columns]
    places += ["correlation"] * has_rho
    headings = "".join(_column_heading(column, "col") for column in grid.columns)
    yield f"<thead><tr><td></td>{headings}{RHO * has_rho}</tr></thead>"
    for group in grid.groups:
        yield f'<tbody data-group="{group.key}">'
        yield _title(group, len(places) + 1) if len(grid.groups) > 1 else ""
        for line in group.lines:
            label = escape(_label(group, line))
            labels = [f"{label}, {place}" for place in places]
            cells = _cells([*line.cells, *[line.rho] * has_rho], labels, invalid)
            kind = "computed" if line.is_computed else "own" if line.own_name else line.key
            yield f'<tr class="{kind}">{_line_heading(line, "row", invalid)}{"".join(cells)}</tr>'
        yield "</tbody>"


def _tall(grid: Grid, invalid: Collection[str]) -> Iterator[str]:
    lines = [(line, escape(_label(group, line))) for group in grid.groups for line in group.lines]
    titles = "".join(f'<th colspan="{len(group.lines)}" scope="colgroup">{_named(group)}</th>' for group in grid.groups)
    yield "<thead>" + (f'<tr class="titles"><td></td>{titles}</tr>' if len(grid.groups) > 1 else "")
    yield f"<tr><td></td>{''.join(_line_heading(line, 'col', invalid) for line, _ in lines)}</tr></thead><tbody>"
    for index, column in enumerate(grid.columns):
        if index and len(column.sheet.points) > 1 and column.sheet is not grid.columns[index - 1].sheet:
            yield "</tbody><tbody>"
        labels = [f"{label}, {escape(column.heading)}" for _, label in lines]
        cells = _cells([line.cells[index] for line, _ in lines], labels, invalid)
        yield f"<tr>{_column_heading(column, 'row')}{''.join(cells)}</tr>"
    yield "</tbody>"


def _label(group: GridGroup, line: GridLine) -> str:
    label = line.label or "Added component"
    return label + {"before_cleaning": " before cleaning", "budget": " in the budget"}.get(group.key, "")


def _title(group: GridGroup, width: int) -> str:
    return f'<tr class="title"><th colspan="{width}" scope="rowgroup"><span>{_named(group)}</span></th></tr>'


def _named(group: GridGroup) -> str:
    return f"{escape(group.title)} <small>{escape(group.note)}</small>"


def _column_heading(column: GridColumn, scope: str) -> str:
    sheet, label = column.sheet, column.point.label
    artefact = [sheet.kind.name, sheet.artefact.serial]
    names = [column.heading, label, label.partition(" ")[0], *(f"{name} {label}" for name in artefact)]
    names += artefact if len(sheet.points) == 1 else []
    return _heading(column.heading, sheet.serial if len(sheet.points) == 1 else "", scope, "|".join(names))


def _line_heading(line: GridLine, scope: str, invalid: Collection[str]) -> str:
    if line.own_name:
        name, text = escape(line.own_name.name), escape(line.own_name.text)
        more = f'placeholder="Add a component"{INVALID * (line.own_name.name in invalid)}'
        field = f'<input name="{name}" id="{name}" value="{text}" aria-label="Name of an added component" {more}>'
        return f'<th scope="row" data-names="">{field}</th>'
    names = None if line.is_computed else f"{line.label}|{OTHER_NAMES.get(line.key, '')}"
    return _heading(line.label, line.unit, scope, names)


def _heading(label: str, small: str, scope: str, names: str | None) -> str:
    known_as = "" if names is None else f' data-names="{escape(names)}"'
    return f'<th scope="{scope}"{known_as}><span>{escape(label)}</span> <small>{escape(small)}</small></th>'


def _cells(cells: Sequence[GridCell | None], labels: Sequence[str], invalid: Collection[str]) -> Iterator[str]:
    names = _escaped([cell.name if cell else "" for cell in cells])
    texts = _escaped([cell.text if cell else "" for cell in cells])
    for cell, name, text, label in zip(cells, names, texts, labels, strict=True):
        if cell is None:
            yield "<td></td>"
        elif cell.paths:
            mark = INVALID if cell.name in invalid else ""
            yield f'<td><input name="{name}" id="{name}" value="{text}" aria-label="{label}"{mark}></td>'
        else:
            yield f'<td data-computed="{name}" data-fills="{escape(cell.fills)}">{text}</td>'


def _escaped(texts: list[str]) -> list[str]:
    """One look at a whole row nearly always shows that it has nothing to escape."""
    together = "".join(texts)
    return texts if escape(together) == together else [escape(text) for text in texts]
