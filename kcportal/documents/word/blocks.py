"""Sections and blocks as Word's paragraphs and tables."""

from collections.abc import Iterator, Sequence

from kcportal.documents.equations.omml import omml
from kcportal.documents.images import Picture, picture
from kcportal.documents.layout import parts
from kcportal.documents.model import (
    Block,
    Equation,
    Facts,
    Figure,
    Heading,
    Introduced,
    Items,
    Paragraph,
    Prose,
    References,
    Section,
    Source,
)
from kcportal.documents.numbering import Numbering
from kcportal.documents.spans import is_right_to_left, paragraphs
from kcportal.documents.tables import Table
from kcportal.documents.text import Text
from kcportal.documents.word.pictures import drawing
from kcportal.documents.word.tables import equation_xml, facts_xml, table_xml
from kcportal.documents.word.text import KEEP_WITH_NEXT, TAB, Bookmarks, field, paragraph, run, text_xml

NEW_PAGE = "<w:pageBreakBefore/>"
AFTER_TABLE = paragraph("", "AfterTable")  # or Word would join two tables into one
DEEPEST_HEADING = 3


class WordWriter:
    """Collects the pictures and counts the numbered lists, which other parts of the file must declare."""

    def __init__(self, numbering: Numbering) -> None:
        self.numbering = numbering
        self.bookmarks = Bookmarks()
        self.pictures: list[Picture] = []
        self.numbered_lists = 0

    def line(self, text: Text, style: str, properties: str = "") -> str:
        return paragraph(text_xml(text, self.numbering), style, properties)

    def title(self, section: Section) -> str:
        number = self.numbering[section].heading
        return run(f"{number}\N{EM SPACE}{section.title}" if number else section.title)

    def heading(self, section: Section, level: int) -> str:
        title = self.bookmarks.around(self.numbering[section], self.title(section))
        page_break = NEW_PAGE if section.appendix and level == 1 else ""
        return paragraph(title, f"Heading{min(level, DEEPEST_HEADING)}", page_break)

    def blocks(self, blocks: Sequence[Block]) -> Iterator[str]:
        for block, following in zip(blocks, [*blocks[1:], None], strict=False):
            yield self.block(block, KEEP_WITH_NEXT if isinstance(following, Introduced) else "")

    def block(self, block: Block, keep: str) -> str:
        match block:
            case Paragraph(text):
                return self.line(text, "BodyText", keep)
            case Prose(text):
                return "".join(self.prose(part) for part in paragraphs(text))
            case Heading(text):
                return self.line(text, "MinorHeading")
            case Items():
                return self.items(block)
            case Facts():
                return facts_xml(block, self.numbering) + AFTER_TABLE
            case Table():
                return self.table(block)
            case Figure():
                return self.figure(block)
            case Equation():
                return self.equation(block)
            case References(sources):
                return "".join(self.source(source) for source in sources)
        return paragraph('<w:r><w:br w:type="page"/></w:r>', "AfterTable")

    def prose(self, text: str) -> str:
        return self.line(text, "BodyText", "<w:bidi/>" if is_right_to_left(text) else "")

    def items(self, items: Items) -> str:
        if not items.numbered:
            return "".join(self.line(item, "ListBullet") for item in items.items)
        self.numbered_lists += 1
        counter = f'<w:numPr><w:ilvl w:val="0"/><w:numId w:val="{self.numbered_lists + 1}"/></w:numPr>'
        return "".join(self.line(item, "ListNumber", counter) for item in items.items)

    def caption(self, block: Table | Figure, continued: bool = False) -> str:
        """The number is a field, so a table that an editor adds renumbers the rest."""
        label = self.numbering.get(block) if block.caption else None
        if label is None:
            return ""
        kind, count = type(block).__name__, label.number.rpartition(".")[2]
        restart = r" \r 1" if count == "1" else ""  # each appendix counts from 1 again
        number = field(f"SEQ {kind}{restart}", count)
        name = run(f"{label.name} (continued)") if continued else run(label.name.removesuffix(count)) + number
        name = name.replace("<w:r>", '<w:r><w:rPr><w:rStyle w:val="CaptionLabel"/></w:rPr>')
        content = self.bookmarks.around(label, name) + run("\N{EN SPACE}") + text_xml(block.caption, self.numbering)
        return paragraph(content, "Caption", KEEP_WITH_NEXT if isinstance(block, Table) else "")

    def table(self, table: Table) -> str:
        tables = AFTER_TABLE.join(
            self.caption(table, continued=index > 0) + table_xml(table, part, self.numbering)
            for index, part in enumerate(parts(table, self.numbering))
        )
        return tables + "".join(self.line(note, "TableNote") for note in table.notes) + AFTER_TABLE

    def figure(self, figure: Figure) -> str:
        self.pictures.append(picture(figure.image))
        shown = drawing(len(self.pictures), self.pictures[-1], figure.alt)
        return paragraph(shown, "Figure", KEEP_WITH_NEXT if figure.caption else "") + self.caption(figure)

    def equation(self, equation: Equation) -> str:
        label = self.numbering[equation]
        formula = "".join(paragraph(line, "Equation") for line in omml(equation.notation))
        number = paragraph(self.bookmarks.around(label, run(f"({label.number})")), "Equation", '<w:jc w:val="right"/>')
        return equation_xml(formula, number) + paragraph("", "AfterEquation")

    def source(self, source: Source) -> str:
        label = self.numbering[source]
        content = self.bookmarks.around(label, run(label.name)) + TAB + text_xml(source.text, self.numbering)
        return paragraph(content, "Bibliography")
