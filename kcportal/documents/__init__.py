"""One document model, and its PDF, Word and HTML writers."""

from kcportal.documents.html import HtmlSection, html_blocks, html_front, html_sections, to_html
from kcportal.documents.model import (
    Block,
    Document,
    Equation,
    Facts,
    Figure,
    Heading,
    Items,
    PageBreak,
    Paragraph,
    Prose,
    References,
    Section,
    Source,
)
from kcportal.documents.pdf import to_pdf, to_pdf_apart
from kcportal.documents.tables import Column, GroupRow, Marked, PrintedCell, Row, StrongRow, Table
from kcportal.documents.text import Code, Emphasis, Footnote, Math, Ref, Strong, Styled, Symbol, Text, TextRun
from kcportal.documents.word import to_docx

__all__ = [
    "Block",
    "Code",
    "Column",
    "Document",
    "Emphasis",
    "Equation",
    "Facts",
    "Figure",
    "Footnote",
    "GroupRow",
    "Heading",
    "HtmlSection",
    "Items",
    "Marked",
    "Math",
    "PageBreak",
    "Paragraph",
    "PrintedCell",
    "Prose",
    "Ref",
    "References",
    "Row",
    "Section",
    "Source",
    "Strong",
    "StrongRow",
    "Styled",
    "Symbol",
    "Table",
    "Text",
    "TextRun",
    "html_blocks",
    "html_front",
    "html_sections",
    "to_docx",
    "to_html",
    "to_pdf",
    "to_pdf_apart",
]
