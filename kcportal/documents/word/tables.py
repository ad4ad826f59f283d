"""Word's tables, written as text: python-docx takes time that grows with the square of a table's size."""

from collections.abc import Sequence

from kcportal.documents.layout import KEPT_TOGETHER, TablePart
from kcportal.documents.model import Facts
from kcportal.documents.numbering import Numbering
from kcportal.documents.page import LABEL_WIDTH, WIDTH
from kcportal.documents.tables import GroupRow, Marked, StrongRow, Table
from kcportal.documents.word.text import KEEP_WITH_NEXT, paragraph, text_xml, twips

HEADING_ROW, WHOLE_ROW = "<w:cantSplit/><w:tblHeader/>", "<w:cantSplit/>"
GROUP_TINT = '<w:shd w:val="clear" w:color="auto" w:fill="EDF2F7"/>'
MARKED_TINT = '<w:shd w:val="clear" w:color="auto" w:fill="FBF0D9"/>'
RULE = '<w:tcBorders><w:{} w:val="single" w:sz="4" w:space="0" w:color="{}"/></w:tcBorders>'
HEADING_RULE = RULE.format("bottom", "1F4E79")
GROUP_RULE = RULE.format("bottom", "B9C2CB")
TOTAL_RULE = RULE.format("top", "B9C2CB")
CENTRED = '<w:jc w:val="center"/>'
AT_BOTTOM = '<w:vAlign w:val="bottom"/>'
NUMBER_WIDTH = 40  # points, for the number of an equation
CELL_MARGIN = 3  # points, as in the table styles
DIGIT_WIDTH = 0.556 / 0.572  # Arial's over that of the font in which paddings are measured


def table_xml(table: Table, part: TablePart, numbering: Numbering) -> str:
    rows = _Rows(table, part, numbering)
    body = "".join(rows.row(index) for index in range(len(table.rows)))
    return _table(
        "FormTable" if table.form else "ReportTable", part.outer_widths(), rows.groups() + rows.headings() + body
    )


def facts_xml(facts: Facts, numbering: Numbering) -> str:
    rows = ""
    for name, value in facts.pairs:
        name_cell = _cell(paragraph(text_xml(name, numbering), "FactLabel"))
        value_cell = _cell(paragraph(text_xml(value, numbering), "FactValue"))
        rows += _row(name_cell + value_cell, "")
    if not rows:
        return ""
    return _table("FormTable" if facts.form else "FactsTable", [LABEL_WIDTH, WIDTH - LABEL_WIDTH], rows)


def equation_xml(formula: str, number: str) -> str:
    """A table without rules: Word shrinks an equation that shares a paragraph with its number."""
    cells = "".join(_cell(content, '<w:vAlign w:val="center"/>') for content in (formula, number))
    return _table("EquationTable", [WIDTH - NUMBER_WIDTH, NUMBER_WIDTH], _row(cells, WHOLE_ROW))


class _Rows:
    def __init__(self, table: Table, part: TablePart, numbering: Numbering) -> None:
        self.table, self.part, self.numbering = table, part, numbering
        self.small = "Small" if part.size < 8 else ""
        self.margins = [part.margins(index) for index in range(len(part.columns))]

    def groups(self) -> str:
        """The upper row of headings, if there is one."""
        cells = ""
        for group, span in self.part.groups():
            heading = paragraph(text_xml(group, self.numbering), f"TableStrong{self.small}", KEEP_WITH_NEXT + CENTRED)
            rule = GROUP_RULE if group else ""
            cells += _cell(heading, _spanning(span) + rule + AT_BOTTOM)
        return _row(cells, HEADING_ROW) if cells else ""

    def headings(self) -> str:
        cells = ""
        for column, measured in enumerate(self.part.columns):
            text = text_xml(measured.column.heading, self.numbering)
            cells += _cell(self.line(text, column, "TableStrong", KEEP_WITH_NEXT), HEADING_RULE + AT_BOTTOM)
        return _row(cells, HEADING_ROW)

    def row(self, index: int) -> str:
        row, count = self.table.rows[index], len(self.table.rows)
        if isinstance(row, GroupRow):
            title = paragraph(text_xml(row.title, self.numbering), "TableGroup")
            return _row(_cell(title, _spanning(len(self.part.columns)) + GROUP_TINT), WHOLE_ROW)
        # A short table stays on one page, and the last row stays with the notes.
        kept = count <= KEPT_TOGETHER if index < count - 1 else bool(self.table.notes)
        strong = isinstance(row, StrongRow)
        # Word clips a row that may not split and is taller than the page.
        whole = WHOLE_ROW if self.part.lines(index) <= KEPT_TOGETHER else ""
        return _row("".join(self.cell(index, column, strong, kept) for column in range(len(self.margins))), whole)

    def cell(self, index: int, column: int, strong: bool, kept: bool) -> str:
        measured = self.part.columns[column]
        content = measured.cells[index]
        padding = measured.paddings[index] if measured.extents[index] <= self.part.widths[column] else 0
        style = "TableStrong" if strong else "TableText"
        line = self.line(text_xml(content, self.numbering), column, style, KEEP_WITH_NEXT if kept else "", padding)
        rule = TOTAL_RULE if strong else ""
        tint = MARKED_TINT if isinstance(content, Marked) else ""
        return _cell(line, rule + tint)

    def line(self, content: str, column: int, style: str, keep: str, padding: float = 0) -> str:
        """Decimal marks line up by an indent, so that a cell holds its number and nothing else."""
        left, right = (max(margin - CELL_MARGIN, 0) for margin in self.margins[column])
        if not self.part.columns[column].column.number:
            return paragraph(content, style + self.small, f'{keep}<w:ind w:left="{twips(left)}"/>')
        right += padding * self.part.size * DIGIT_WIDTH
        return paragraph(content, style + self.small, f'{keep}<w:ind w:right="{twips(right)}"/><w:jc w:val="right"/>')


def _table(style: str, widths: Sequence[float], rows: str) -> str:
    columns = "".join(f'<w:gridCol w:w="{twips(width)}"/>' for width in widths)
    alignment = CENTRED if sum(widths) > WIDTH + 1 else ""  # a wide table reaches into both margins alike
    return (
        f'<w:tbl><w:tblPr><w:tblStyle w:val="{style}"/><w:tblW w:w="{twips(sum(widths))}" w:type="dxa"/>'
        f'{alignment}<w:tblLayout w:type="fixed"/></w:tblPr>'
        f"<w:tblGrid>{columns}</w:tblGrid>{rows}</w:tbl>"
    )


def _row(cells: str, properties: str) -> str:
    return f"<w:tr><w:trPr>{properties}</w:trPr>{cells}</w:tr>"


def _cell(content: str, properties: str = "") -> str:
    if properties:
        properties = f"<w:tcPr>{properties}</w:tcPr>"
    return f"<w:tc>{properties}{content}</w:tc>"


def _spanning(count: int) -> str:
    return f'<w:gridSpan w:val="{count}"/>'
