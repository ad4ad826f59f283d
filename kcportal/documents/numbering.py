"""The numbers of sections, tables, figures, equations and sources, given once for every format."""

import string
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from urllib.parse import quote

from kcportal.documents.model import Block, Document, Equation, Figure, Items, Paragraph, References, Section, Source
from kcportal.documents.tables import Table
from kcportal.documents.text import Footnote, runs

Numbered = Section | Table | Figure | Equation | Source | Footnote
NAMES = {
    "section": "section {}",
    "table": "Table {}",
    "figure": "Figure {}",
    "equation": "equation ({})",
    "source": "[{}]",
    "footnote": "{}",
}


@dataclass(frozen=True)
class Label:
    """`number` is "A.2", `name` is "Table A.2", and `anchor` is what a link to it points at."""

    number: str
    name: str
    anchor: str

    @property
    def kind(self) -> str:
        """One of `NAMES`."""
        return self.anchor.partition("-")[0]

    @property
    def heading(self) -> str:
        """What stands before a section's title: "4.1", or "Appendix B"."""
        return self.name if self.number.isalpha() else self.number


class Numbering:
    def __init__(self, document: Document) -> None:
        self._labels: dict[tuple[str, str], Label] = {}
        self._counts: Counter[tuple[str, str]] = Counter()
        self._numbered = document.title_page
        self.footnotes: list[Footnote] = []
        self._add_blocks([*document.abstract, *document.blocks], "")
        for section in document.sections:
            count = self._count("appendix" if section.appendix else "section", "")
            if section.appendix:  # it numbers its own tables, figures and equations, as in Table B.2
                self._add_section(section, _letters(count), prefix=f"{_letters(count)}.")
            else:
                self._add_section(section, str(count), prefix="")

    def __getitem__(self, item: Numbered) -> Label:
        return self._labels[_identity(item)]

    def get(self, item: Numbered) -> Label | None:
        return self._labels.get(_identity(item))

    def meanings(self, key: str) -> list[Label]:
        """All that a cross-reference with this key could point to."""
        kind, _, rest = key.partition(":")
        if (kind, rest) in self._labels:
            return [self._labels[kind, rest]]
        return [self._labels[kind, key] for kind in NAMES if (kind, key) in self._labels]

    def find(self, key: str) -> Label:
        found = self.meanings(key)
        if len(found) != 1:
            meanings = " and ".join(label.name for label in found) or "nothing numbered in the document"
            raise ValueError(f"The cross-reference {key!r} points to {meanings}.")
        return found[0]

    def _count(self, kind: str, prefix: str) -> int:
        self._counts[kind, prefix] += 1
        return self._counts[kind, prefix]

    def _add_section(self, section: Section, number: str, prefix: str) -> None:
        if not self._numbered:
            self._add(section, "", f"“{section.title}”")
        else:
            self._add(section, number, f"Appendix {number}" if number.isalpha() else "")
        self._add_blocks(section.blocks, prefix)
        for count, subsection in enumerate(section.subsections, start=1):
            self._add_section(subsection, f"{number}.{count}", prefix)

    def _add_blocks(self, blocks: Sequence[Block], prefix: str) -> None:
        for block in blocks:
            for footnote in footnotes_in(block):
                self.footnotes.append(footnote)
                self._add(footnote, str(len(self.footnotes)))
            match block:
                case Table() | Figure() if block.caption:
                    self._add(block, f"{prefix}{self._count(type(block).__name__, prefix)}")
                case Equation() if not self.get(block):
                    self._add(block, f"{prefix}{self._count('equation', prefix)}")
                case References(sources):
                    for source in sources:
                        self._add(source, str(self._count("source", "")))

    def _add(self, item: Numbered, number: str, name: str = "") -> None:
        kind, key = _identity(item)
        if (kind, key) in self._labels:
            raise ValueError(f"More than one {kind} has the key {key!r}.")
        self._labels[kind, key] = Label(number, name or NAMES[kind].format(number), f"{kind}-{quote(key, safe='')}")


def outline(sections: Sequence[Section], level: int = 1) -> Iterator[tuple[int, Section]]:
    """Every section and subsection with its level, in reading order."""
    for section in sections:
        yield level, section
        yield from outline(section.subsections, level + 1)


def before_and_after_contents(sections: Sequence[Section]) -> tuple[Sequence[Section], Sequence[Section]]:
    """The contents follow the last section that is to stand before them."""
    count = 0
    for place, section in enumerate(sections, start=1):
        if section.before_contents:
            count = place
    return sections[:count], sections[count:]


def footnotes_in(block: Block) -> Iterator[Footnote]:
    match block:
        case Paragraph(text) | Figure(caption=text):
            yield from (run for run in runs(text) if isinstance(run, Footnote))
        case Items(items):
            for item in items:
                yield from footnotes_in(item if isinstance(item, Items) else Paragraph(item))


def _identity(item: Numbered) -> tuple[str, str]:
    return type(item).__name__.lower(), item.name if isinstance(item, Equation) else item.key


def _letters(count: int) -> str:
    """A for 1, Z for 26, AA for 27."""
    rest, last = divmod(count - 1, 26)
    return (_letters(rest) if rest else "") + string.ascii_uppercase[last]
