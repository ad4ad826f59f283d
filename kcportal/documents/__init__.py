"""One document model, and its PDF, Word and HTML writers."""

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
from kcportal.documents.tables import Cell, Column, GroupRow, Marked, Row, StrongRow, Table
from kcportal.documents.text import Code, Emphasis, Ref, Run, Strong, Symbol, Text

__all__ = [
    "Block",
    "Cell",
    "Code",
    "Column",
    "Document",
    "Emphasis",
    "Equation",
    "Facts",
    "Figure",
    "GroupRow",
    "Heading",
    "Items",
    "Marked",
    "PageBreak",
    "Paragraph",
    "Prose",
    "Ref",
    "References",
    "Row",
    "Run",
    "Section",
    "Source",
    "Strong",
    "StrongRow",
    "Symbol",
    "Table",
    "Text",
]
