"""Every answer as it was understood: for the page before signing, the receipt, and its PDF."""

from collections.abc import Iterator
from dataclasses import replace

from kcportal import documents
from kcportal.comparisons.models import Attachment
from kcportal.record.measurand import labelled

from .content import Content, Facility
from .grid.build import grid_of
from .grid.computed import computed
from .grid.model import GridCell, GridGroup, GridLine, ResultGrid
from .grid.pages import GridPart, tables_of
from .grid.typing_in import CLEANING
from .layout import Layout
from .rows import filled, row_of
from .structure import points_used
from .technique import read_technique
from .variants import measurands_with_variants

NOT_GIVEN = "–"
OWN_TOTALS = ("total", "dof", "budget")  # aids to typing; only the laboratory's declared totals are signed


def sections(layout: Layout, content: Content) -> list[documents.Section]:
    """Validated content as a section for form A.1 and one for each table of results."""
    # Results at a point that has since been withdrawn are signed too, so they must be shown.
    sheets = tuple(sheet.including(points_used(content.table(sheet.key))) for sheet in layout.sheets)
    found = [documents.Section("facility", "Form A.1: facility and method", _facility(layout, content.facility))]
    for part in tables_of(replace(layout, sheets=sheets), content):
        found.append(_section(layout, part, content))
    variants = variant_answers(layout, content)
    if variants:
        rows = [[place, name, answer] for (place, name), answer in variants.items()]
        columns = [documents.Column(heading) for heading in ("Measurand", "Method", "Result")]
        found.append(documents.Section("variants", "Methods", [documents.Table("table-variants", "", columns, rows)]))
    return found


def variant_answers(layout: Layout, content: Content) -> dict[tuple[str, str], str]:
    """Each named result in words, with all its numbers and whether it counts, by measurand and method."""
    answers = {}
    for sheet, point, results in measurands_with_variants(layout, content):
        units = [sheet.unit_at(point)]
        for result in results:
            numbers = []
            for key, text in filled(result.entry).items():
                row = row_of(key, layout.protocol, content.form, units)
                numbers.append(f"{row}: {text}")
            verdict = "This result counts" if result.counts else "This result does not count"
            answers[sheet.place(point), result.name] = f"{verdict}. {'; '.join(numbers)}"
    return answers


def facility_answers(layout: Layout, facility: Facility) -> dict[str, str]:
    """The answers of form A.1 by their labels, in the form's order, without the diagram."""
    answers = {}
    if facility.unchanged:
        answers["Unchanged since the last round"] = "Yes"
    answers |= dict.fromkeys(layout.protocol.questions, "")
    answers |= facility.answers
    answers["Measuring technique"] = facility.technique
    for condition in layout.protocol.conditions:
        if condition.key in facility.conditions:
            label = labelled(condition.name, condition.unit)
            answers[f"Measured {label[0].lower()}{label[1:]}"] = facility.conditions[condition.key]
    answers[layout.noted] = facility.notes
    return answers


def _facility(layout: Layout, facility: Facility) -> list[documents.Block]:
    answers = facility_answers(layout, facility)
    if not any(answers.values()) and not facility.diagram:
        return [documents.Paragraph("Not filled in.")]
    marked: list[documents.Block] = []
    if facility.has_marks:
        del answers["Measuring technique"]
        technique, _ = read_technique(facility)
        marked = [documents.Heading("Measuring technique"), *technique]
    blocks = [documents.Facts([(label, text or NOT_GIVEN) for label, text in answers.items()]), *marked]
    if facility.diagram:
        diagram = Attachment.objects.get(pk=facility.diagram)
        blocks.append(documents.Figure("diagram", "", diagram.read(), "The diagram of the facility"))
    return blocks


def _section(layout: Layout, part: GridPart, content: Content) -> documents.Section:
    key = part.key
    if not any(sheet.key in content.artefacts for sheet in part.sheets):
        return documents.Section(key, part.title, [documents.Paragraph("Not measured.")])
    totals: dict[str, str] = {}
    for sheet in part.sheets:
        totals |= computed(sheet, content.table(sheet.key), content.form)
    grid = grid_of(layout.protocol, part, content, computed=totals)
    blocks: list[documents.Block] = []
    for sheet, cell in grid.cleaning:
        if cell.text:
            blocks.append(documents.Paragraph(f"{sheet}. {CLEANING[cell.text]}."))
    if grid.is_tall:
        blocks.append(_tall(f"table-{key}", grid))
    else:
        blocks.append(_wide(f"table-{key}", grid))
    return documents.Section(key, part.title, blocks)


def _wide(key: str, grid: ResultGrid) -> documents.Table:
    """The grid as a table with a column for each measurand."""
    has_rho = any(line.rho and line.rho.text for line in grid.lines)
    headings = [column.heading_with_unit for column in grid.columns]
    if has_rho:
        headings.append("Correlation ρ")
    rows: list[documents.Row] = []
    for group, lines in _filled(grid):
        if group.key != "points" or group.title != "Results":
            rows.append(documents.GroupRow(_title(group)))
        for line in lines:
            cells = [line.heading, *map(_text, line.cells)]
            if has_rho:
                cells.append(_text(line.rho))
            rows.append(documents.StrongRow(cells) if line.key in ("value", "corrected") else cells)
    # A table too wide for the paper goes on in parts, which only this heading tells from the next artefact's.
    corner = "Quantity" if len(grid.cleaning) > 1 else grid.columns[0].sheet.kind.name
    columns = [documents.Column(corner)]
    columns += [documents.Column(heading, number=True) for heading in headings]
    return documents.Table(key, "", columns, rows)


def _tall(key: str, grid: ResultGrid) -> documents.Table:
    """The grid as a table with a row for each measurand."""
    groups = list(_filled(grid))
    columns = [documents.Column("Measurand")]
    rows = [[column.heading_with_unit] for column in grid.columns]
    for group, lines in groups:
        title = _title(group) if len(groups) > 1 else ""
        for line in lines:
            columns.append(documents.Column(line.heading, number=True, group=title))
            for row, cell in zip(rows, line.cells, strict=True):
                row.append(_text(cell))
    return documents.Table(key, "", columns, rows)


def _filled(grid: ResultGrid) -> Iterator[tuple[GridGroup, list[GridLine]]]:
    """Each group that has something to sign, with its lines that are not empty."""
    for group in grid.groups:
        lines = []
        for line in group.lines:
            is_aid = line.is_computed and line.key in OWN_TOTALS
            if not is_aid and any(cell and cell.text for cell in (*line.cells, line.rho)):
                lines.append(line)
        if lines:
            yield group, lines


def _title(group: GridGroup) -> str:
    return f"{group.title} ({group.note})" if group.note else group.title


def _text(cell: GridCell | None) -> str:
    if cell is None:
        return ""
    if cell.text == "inf":
        return "∞"
    return cell.text or NOT_GIVEN
