"""Sections and blocks as Word's paragraphs and tables."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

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
from kcportal.documents.numbering import Label, Numbering
from kcportal.documents.spans import is_right_to_left, paragraphs
from kcportal.documents.tables import Table
from kcportal.documents.text import Text
from kcportal.documents.word.pictures import drawing
from kcportal.documents.word.tables import equation_xml, facts_xml, table_xml
from kcportal.documents.word.text import (
    FOOTNOTE_MARK,
    KEEP_WITH_NEXT,
    TAB,
    Bookmarks,
    bookmark_name,
    counter,
    field,
    paragraph,
    run,
    text_xml,
    title_anchor,
)

NEW_PAGE = "<w:pageBreakBefore/>"
AFTER_TABLE = paragraph("", "AfterTable")  # or Word would join two tables into one
DEEPEST_HEADING = 3
CAPTION_LABEL = '<w:rStyle w:val="CaptionLabel"/>'


class WordWriter:
    """Collects the pictures and the numbered lists, which other parts of the file must declare."""

    def __init__(self, numbering: Numbering) -> None:
        self.numbering = numbering
        self.bookmarks = Bookmarks()
        self.pictures: list[Picture] = []
        self.wide: set[str] = set()  # the keys of the tables that need a landscape page
        self.numbered_lists: list[tuple[int, int]] = []  # the depth and the first number of each

    def line(self, text: Text, style: str, properties: str = "") -> str:
        return paragraph(text_xml(text, self.numbering), style, properties)

    def title(self, section: Section) -> str:
        number = self.numbering[section].heading
        return run(f"{number}\N{EM SPACE}{section.title}" if number else section.title)

    def heading(self, section: Section, level: int) -> str:
        label = self.numbering[section]
        if label.number:
            word = run(label.heading.removesuffix(label.number))  # "Appendix "
            number = self.bookmarks.around(label.anchor, run(label.number))
            title = word + number + run(f"\N{EM SPACE}{section.title}")
        else:
            title = self.bookmarks.around(label.anchor, run(section.title))
        title = self.bookmarks.around(title_anchor(label), title)
        page_break = NEW_PAGE if (section.appendix or section.before_contents) and level == 1 else ""
        return paragraph(title, f"Heading{min(level, DEEPEST_HEADING)}", page_break)

    def blocks(self, blocks: Sequence[Block]) -> Iterator[str]:
        for block, following in zip_longest(blocks, blocks[1:]):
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

    def items(self, items: Items, depth: int = 0) -> str:
        """Bullets are list 1, and each numbered list has a counter of its own."""
        style, number = "ListBullet", 1
        if items.numbered:
            self.numbered_lists.append((depth, items.start))
            style, number = "ListNumber", len(self.numbered_lists) + 1
        place = f'<w:numPr><w:ilvl w:val="{depth}"/><w:numId w:val="{number}"/></w:numPr>'
        if not items.numbered and depth == 0:
            place = ""  # the style says it
        xml = ""
        for item in items.items:
            xml += self.items(item, depth + 1) if isinstance(item, Items) else self.line(item, style, place)
        return xml

    def number(self, label: Label, properties: str = "") -> str:
        """The first time a counter, to which references lead. A continued table or repeated equation is one of them."""
        if label.anchor in self.bookmarks.placed:
            return field(rf"REF {bookmark_name(label.anchor)} \* CHARFORMAT", label.number, properties)
        return self.bookmarks.around(label.anchor, counter(label, properties))

    def caption(self, block: Table | Figure, continued: bool = False) -> str:
        label = self.numbering.get(block) if block.caption else None
        if label is None:
            return ""
        name = run(label.name.removesuffix(label.number), CAPTION_LABEL) + self.number(label, CAPTION_LABEL)
        if continued:
            name += run(" (continued)", CAPTION_LABEL)
        content = name + run("\N{EN SPACE}") + text_xml(block.caption, self.numbering)
        return paragraph(content, "Caption", KEEP_WITH_NEXT if isinstance(block, Table) else "")

    def footnotes(self) -> str:
        """The part that holds them. Word expects the rule above them there too."""
        xml = ""
        for number, kind in ((-1, "separator"), (0, "continuationSeparator")):
            xml += f'<w:footnote w:type="{kind}" w:id="{number}"><w:p><w:r><w:{kind}/></w:r></w:p></w:footnote>'
        mark = f"<w:r><w:rPr>{FOOTNOTE_MARK}</w:rPr><w:footnoteRef/></w:r>{run(' ')}"
        for footnote in self.numbering.footnotes:
            words = paragraph(mark + text_xml(footnote.text, self.numbering), "FootnoteText")
            xml += f'<w:footnote w:id="{self.numbering[footnote].number}">{words}</w:footnote>'
        return xml

    def table(self, table: Table) -> str:
        fitted = parts(table, self.numbering)
        if fitted[0].landscape:
            self.wide.add(table.key)
        tables = AFTER_TABLE.join(
            self.caption(table, continued=index > 0) + table_xml(table, part, self.numbering)
            for index, part in enumerate(fitted)
        )
        return tables + "".join(self.line(note, "TableNote") for note in table.notes) + AFTER_TABLE

    def figure(self, figure: Figure) -> str:
        self.pictures.append(picture(figure.image))
        shown = drawing(len(self.pictures), self.pictures[-1], figure.alt)
        return paragraph(shown, "Figure", KEEP_WITH_NEXT if figure.caption else "") + self.caption(figure)

    def equation(self, equation: Equation) -> str:
        label = self.numbering[equation]
        formula = "".join(paragraph(line, "Equation") for line in omml(equation.notation))
        number = paragraph(run("(") + self.number(label) + run(")"), "Equation", '<w:jc w:val="right"/>')
        return equation_xml(formula, number) + paragraph("", "AfterEquation")

    def source(self, source: Source) -> str:
        label = self.numbering[source]
        content = run("[") + self.number(label) + run("]") + TAB + text_xml(source.text, self.numbering)
        return paragraph(content, "Bibliography")
