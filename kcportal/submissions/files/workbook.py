"""The workbook of a visit. Its cells are formatted as text, since a number would lose its trailing zeros."""

import io
import math
import textwrap
from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from kcportal.sheets import put, sheet_title

from ..drafts import WorkingCopy
from .form_tables import TECHNIQUE, FormPage, facility_page, identity, result_pages

ACCENT, TINT, LINE, MUTED = "1F4E79", "E9F0F7", "B4BDC7", "55606B"
LABEL_WIDTH, NUMBER_WIDTH, ANSWER_WIDTH = 48, 14, 80  # characters
LINE_HEIGHT = 15  # points
MOST_LINES = 27  # in Excel's tallest row


def workbook(work: WorkingCopy) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    for style in _styles():
        book.add_named_style(style)
    _facility(book, facility_page(work), identity(work.layout), work.layout.notes_question)
    for page in result_pages(work):
        widest = max(len(block.headings) for block in page.blocks) - 1  # without the column of labels
        widths = [LABEL_WIDTH] + [NUMBER_WIDTH] * max(widest, 3)
        sheet = _sheet(book, page, widths)
        _blocks(sheet, page, 4, "Number")
        sheet.freeze_panes = "B1" if widest > 8 else None
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _facility(book: Workbook, page: FormPage, facts: dict[str, str], notes_question: str) -> None:
    sheet = _sheet(book, page, [LABEL_WIDTH, ANSWER_WIDTH])
    for row, texts in enumerate(facts.items(), 4):
        _row(sheet, row, texts, "Label", "Label")
    _blocks(sheet, page, len(facts) + 5, "Answer")
    for row, (label, answer) in enumerate(page.blocks[0].rows, len(facts) + 6):
        lines = max(len(textwrap.wrap(label, LABEL_WIDTH)), len(textwrap.wrap(answer, ANSWER_WIDTH)))
        if label in (TECHNIQUE, notes_question):
            lines = max(lines, 5)  # room for a paragraph
        if lines > 1:
            sheet.row_dimensions[row].height = LINE_HEIGHT * min(lines, MOST_LINES)


def _sheet(book: Workbook, page: FormPage, widths: Sequence[int]) -> Worksheet:
    sheet: Worksheet = book.create_sheet(sheet_title(page.tab, book.sheetnames))
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    put(sheet, 1, 1, page.title).font = Font(name="Calibri", size=14, bold=True, color=ACCENT)
    advice = put(sheet, 2, 1, page.advice)
    advice.font = Font(name="Calibri", size=10, color=MUTED)
    advice.alignment = Alignment(wrap_text=True, vertical="top")
    sheet.merge_cells(start_row=2, start_column=1, end_row=2, end_column=min(len(widths), 9))
    lines_of_advice = math.ceil(len(page.advice) / sum(widths[:9]))  # widths are in characters
    sheet.row_dimensions[2].height = LINE_HEIGHT * lines_of_advice
    sheet.sheet_view.showGridLines = False
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.paperSize = 9  # A4
    sheet.page_setup.fitToHeight = 0  # one page wide, and as many long as it takes
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    return sheet


def _blocks(sheet: Worksheet, page: FormPage, row: int, style: str) -> None:
    """Write the page's tables from this row down, with an empty row between them. `style` is that of their cells."""
    heading_style = "Point" if style == "Number" else "Corner"
    for block in page.blocks:
        _row(sheet, row, block.headings, "Corner", heading_style)
        for index, texts in enumerate(block.rows, row + 1):
            _row(sheet, index, texts, "Label" if texts[0] else "Answer", style)
        row += len(block.rows) + 2


def _row(sheet: Worksheet, row: int, texts: Sequence[str], first_style: str, style: str) -> None:
    for column, text in enumerate(texts, 1):
        sheet.cell(row, column).style = f"Form {first_style if column == 1 else style}"
        put(sheet, row, column, text)


def _styles() -> list[NamedStyle]:
    side = Side("thin", color=LINE)

    def style(name: str, align: str, fill: str = "") -> NamedStyle:
        is_heading, is_number = fill == ACCENT, name == "Number"
        return NamedStyle(
            f"Form {name}",
            font=Font(name="Calibri", size=11, bold=is_heading, color="FFFFFF" if is_heading else "000000"),
            fill=PatternFill("solid", fgColor=fill) if fill else PatternFill(),
            border=Border(side, side, side, side),
            alignment=Alignment(horizontal=align, vertical="top", wrap_text=not is_number, shrink_to_fit=is_number),
            number_format="@",
        )

    return [
        style("Corner", "left", ACCENT),
        style("Point", "right", ACCENT),
        style("Label", "left", TINT),
        style("Answer", "left"),
        style("Number", "right"),
    ]
