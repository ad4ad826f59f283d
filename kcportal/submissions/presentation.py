"""Every answer as it was understood: for the page before signing, the receipt, and its PDF."""

from collections.abc import Iterator
from dataclasses import replace

from kcportal import documents
from kcportal.comparisons.models import Attachment

from .content import Content, Facility
from .grid.build import grid_of
from .grid.computed import computed
from .grid.model import Grid, GridCell, GridGroup, GridLine
from .grid.pages import GridPage, pages_of
from .grid.typing_in import CLEANING
from .layout import Layout
from .structure import points_used

NOT_GIVEN = "–"
OWN_TOTALS = ("total", "dof", "budget")  # aids to typing; only the laboratory's declared totals are signed


def sections(layout: Layout, content: Content) -> list[documents.Section]:
    """For content that has been understood. Results at a point that has since been withdrawn are part of it."""
    sheets = tuple(sheet.including(points_used(content.table(sheet.key))) for sheet in layout.sheets)
    tables = [_section(layout, page, content) for page in pages_of(replace(layout, sheets=sheets), content)]
    return [
        documents.Section("facility", "Form A.1: facility and method", _facility(layout, content.facility)),
        *tables,
    ]


def facility_answers(layout: Layout, facility: Facility) -> dict[str, str]:
    """By label, without the diagram."""
    protocol = layout.protocol
    conditions = {
        f"{each.name} ({each.unit})" if each.unit else each.name: facility.conditions[each.key]
        for each in protocol.conditions
        if each.key in facility.conditions
    }
    return {
        **({"Unchanged since the last round": "Yes"} if facility.unchanged else {}),
        **dict.fromkeys(protocol.questions, ""),
        **facility.answers,
        "Measuring technique": facility.technique,
        **{f"Measured {label[0].lower()}{label[1:]}": text for label, text in conditions.items()},
        "Damage, contamination or cleaning": facility.notes,
    }


def _facility(layout: Layout, facility: Facility) -> list[documents.Block]:
    answers = facility_answers(layout, facility)
    if not any(answers.values()) and not facility.diagram:
        return [documents.Paragraph("Not filled in.")]
    blocks: list[documents.Block] = [documents.Facts([(label, text or NOT_GIVEN) for label, text in answers.items()])]
    if facility.diagram:
        diagram = Attachment.objects.get(pk=facility.diagram)
        blocks.append(documents.Figure("diagram", "", diagram.read(), "The diagram of the facility"))
    return blocks


def _section(layout: Layout, page: GridPage, content: Content) -> documents.Section:
    key = page.key
    if not any(sheet.key in content.artefacts for sheet in page.sheets):
        return documents.Section(key, page.title, [documents.Paragraph("Not measured.")])
    totals = {
        name: text
        for sheet in page.sheets
        for name, text in computed(sheet, content.table(sheet.key), content.form).items()
    }
    grid = grid_of(layout.protocol, page, content, computed=totals)
    cleaning = [documents.Paragraph(f"{sheet}. {CLEANING[cell.text]}.") for sheet, cell in grid.cleaning if cell.text]
    table = _tall if grid.is_tall else _wide
    return documents.Section(key, page.title, [*cleaning, table(f"table-{key}", grid)])


def _wide(key: str, grid: Grid) -> documents.Table:
    has_rho = any(line.rho and line.rho.text for line in grid.lines)
    headings = [*(column.heading for column in grid.columns), *["Correlation ρ"] * has_rho]
    rows: list[documents.Row] = []
    for group, lines in _filled(grid):
        if group.key != "points" or group.title != "Results":
            rows.append(documents.GroupRow(_title(group)))
        for line in lines:
            cells = [line.heading, *map(_text, line.cells), *[_text(line.rho)] * has_rho]
            rows.append(documents.StrongRow(cells) if line.key in ("value", "corrected") else cells)
    # A table too wide for the paper goes on in parts, which only this heading tells from the next artefact's.
    corner = "Quantity" if len(grid.cleaning) > 1 else grid.columns[0].sheet.kind.name
    columns = [documents.Column(corner), *(documents.Column(heading, number=True) for heading in headings)]
    return documents.Table(key, "", columns, rows)


def _tall(key: str, grid: Grid) -> documents.Table:
    filled = list(_filled(grid))
    lines = [(_title(group) if len(filled) > 1 else "", line) for group, lines in filled for line in lines]
    columns = [documents.Column(line.heading, number=True, group=title) for title, line in lines]
    rows = [
        [column.heading, *(_text(line.cells[index]) for _, line in lines)] for index, column in enumerate(grid.columns)
    ]
    return documents.Table(key, "", [documents.Column("Measurand"), *columns], rows)


def _filled(grid: Grid) -> Iterator[tuple[GridGroup, list[GridLine]]]:
    for group in grid.groups:
        signed = [line for line in group.lines if not (line.is_computed and line.key in OWN_TOTALS)]
        if lines := [line for line in signed if any(cell and cell.text for cell in (*line.cells, line.rho))]:
            yield group, lines


def _title(group: GridGroup) -> str:
    return f"{group.title} ({group.note})" if group.note else group.title


def _text(cell: GridCell | None) -> str:
    if cell is None:
        return ""
    return "∞" if cell.text == "inf" else cell.text or NOT_GIVEN
