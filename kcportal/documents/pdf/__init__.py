"""The PDF/A writer."""

import datetime
import pickle
import subprocess
import sys
from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path
from typing import cast

from kcportal.documents.engine import Workshop, workshop
from kcportal.documents.equations.typst import typst_math
from kcportal.documents.fonts import FAMILIES
from kcportal.documents.images import picture
from kcportal.documents.layout import on_landscape
from kcportal.documents.model import (
    Block,
    Document,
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
)
from kcportal.documents.numbering import Numbered, Numbering, before_and_after_contents, footnotes_in, outline
from kcportal.documents.page import CONTENTS_DEPTH, LABEL_WIDTH, affiliations, edition, running_title
from kcportal.documents.pdf.tables import table_data
from kcportal.documents.pdf.text import BODY_ROOM, TypstData, printable, text_data
from kcportal.documents.spans import is_right_to_left, paragraphs
from kcportal.documents.tables import Table
from kcportal.documents.text import Text

TEMPLATE = Path(__file__).with_name("document.typ")
MOST_TAGGED_CELLS = 5000  # a cell that is tagged for screen readers takes 8 kB of memory and 150 bytes of the file
MOST_ROWS_BELOW_A_GRAPH = 20
TITLE_ROOM, LABEL_ROOM, VALUE_ROOM = 15, 12, 34  # em that a word may take before it breaks
PATIENCE = 120  # seconds, for another process to set a PDF


def to_pdf(document: Document) -> bytes:
    """The document as PDF/A-2b. The same document always gives the same bytes."""
    midnight = datetime.datetime.combine(document.date, datetime.time(), datetime.UTC)
    with workshop() as files:
        writer = _Writer(document, files)
        compiler = files.compiler(TEMPLATE, writer.data())
        return cast(
            bytes, compiler.compile(format="pdf", pdf_standards="a-2b", timestamp=midnight, pdf_tags=writer.tagged)
        )


def to_pdf_apart(document: Document) -> bytes:
    """The same bytes as `to_pdf` gives, from a process of its own.

    typst keeps memory from every document, which a web server must not collect.
    """
    command = [sys.executable, "-P", "-c", f"from {__name__} import _answer; _answer()"]
    given = pickle.dumps(document)
    return subprocess.run(command, input=given, stdout=subprocess.PIPE, check=True, timeout=PATIENCE).stdout


def _answer() -> None:
    sys.stdout.buffer.write(to_pdf(pickle.load(sys.stdin.buffer)))


def _cells(document: Document) -> int:
    blocks = list(document.blocks)
    for _, section in outline(document.sections):
        blocks += section.blocks
    return sum(len(block.rows) * len(block.columns) for block in blocks if isinstance(block, Table))


def _sticks(block: Block, following: Block | None) -> bool:
    """A paragraph stays on the page of what it introduces, and a graph on that of its short table."""
    if any(footnotes_in(block)):
        return False  # typst would take it along, and leave its footnote behind on the page before
    if isinstance(block, Figure):
        return isinstance(following, Table) and len(following.rows) <= MOST_ROWS_BELOW_A_GRAPH
    return isinstance(following, Introduced)


class _Writer:
    """Turns a document into the plain data that document.typ sets. No text of it is read as typst's markup."""

    def __init__(self, document: Document, files: Workshop) -> None:
        self.document = document
        self.files = files
        self.numbering = Numbering(document)
        self.anchors: set[str] = set()
        self.tagged = _cells(document) <= MOST_TAGGED_CELLS

    def data(self) -> TypstData:
        opening, rest = before_and_after_contents(self.document.sections)
        return {
            "front": self.front(),
            "abstract": self.blocks(self.document.abstract),
            "opening": self.pages((), opening),
            "body": self.pages(self.document.blocks, rest),
        }

    def pages(self, blocks: Sequence[Block], sections: Sequence[Section]) -> list[TypstData]:
        """These blocks and then these sections, in runs of upright pages and of landscape ones."""
        items: list[Section | Block] = [*blocks]
        body = self.blocks(blocks)
        for level, section in outline(sections):
            items += [section, *section.blocks]
            body += [self.heading(section, level), *self.blocks(section.blocks)]
        wide = set()
        for item, data in zip(items, body, strict=True):
            if isinstance(item, Table) and data["parts"][0]["landscape"]:
                wide.add(item.key)
        runs: list[TypstData] = []
        for landscape, data in zip(on_landscape(items, wide), body, strict=True):
            if not runs or runs[-1]["landscape"] != landscape:
                runs.append({"landscape": landscape, "items": []})
            runs[-1]["items"].append(data)
        return runs

    def front(self) -> TypstData:
        document = self.document
        titles = ("title", "subtitle", "identifier", "mark")
        set_titles = {name: self.text(getattr(document, name), TITLE_ROOM) for name in titles}
        metadata = {"title": printable(document.title), "author": [printable(name) for name in document.authors]}
        return set_titles | {
            "metadata": metadata,
            "running-title": self.text(running_title(document)),
            "edition": self.text(edition(document)),
            "authors": self.text(", ".join(document.authors)),
            "affiliations": [self.text(affiliation) for affiliation in affiliations(document)],
            "title-page": document.title_page,
            "contents-depth": CONTENTS_DEPTH if document.sections else 0,
            "label-width": LABEL_WIDTH,
            "families": list(FAMILIES),
        }

    def text(self, text: Text, room: float = BODY_ROOM) -> TypstData:
        return text_data(text, self.numbering, room)

    def label(self, item: Numbered) -> TypstData:
        """An equation that is printed twice has its anchor only the first time."""
        label = self.numbering.get(item)
        if label is None:
            return {"number": "", "name": "", "anchor": None}
        anchor = None if label.anchor in self.anchors else label.anchor
        self.anchors.add(label.anchor)
        return {"number": label.heading, "name": label.name, "anchor": anchor}

    def heading(self, section: Section, level: int) -> TypstData:
        title = self.text(section.title, TITLE_ROOM)
        appendix = section.appendix and level == 1
        return {"kind": "section", "level": level, "title": title, "appendix": appendix, **self.label(section)}

    def blocks(self, blocks: Sequence[Block]) -> list[TypstData]:
        found = []
        for block, following in zip_longest(blocks, blocks[1:]):
            found.append({"kind": type(block).__name__, "sticky": _sticks(block, following), **self.block(block)})
        return found

    def block(self, block: Block) -> TypstData:
        match block:
            case Paragraph(text) | Heading(text):
                return {"text": self.text(text)}
            case Prose(text):
                return {"paragraphs": [(self.text(part), is_right_to_left(part)) for part in paragraphs(text)]}
            case Items(items, numbered, start):
                entries: list[TypstData] = []
                for item in items:
                    if isinstance(item, Items):
                        entries[-1]["lists"].append(self.block(item))
                    else:
                        entries.append({"text": self.text(item), "lists": []})
                return {"items": entries, "numbered": numbered, "start": start}
            case Facts(pairs, form):
                rows = [(self.text(label, LABEL_ROOM), self.text(value, VALUE_ROOM)) for label, value in pairs]
                return {"pairs": rows, "form": form}
            case Table():
                table = table_data(block, self.numbering, tagged=self.tagged)
                return {"caption": self.text(block.caption), **self.label(block), **table}
            case Figure():
                image = picture(block.image)
                shown = {"file": self.files.add(image), "width": image.width, "alt": printable(block.alt)}
                return {"caption": self.text(block.caption), **self.label(block), **shown}
            case Equation(notation=notation):
                return {"math": typst_math(notation), **self.label(block)}
            case References(sources):
                return {"sources": [{"text": self.text(source.text), **self.label(source)} for source in sources]}
        return {}
