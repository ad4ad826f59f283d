"""What a document says, with nothing of how it looks. Keys are unique within a document."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

from kcportal.documents.equations import EQUATIONS
from kcportal.documents.equations.notation import MathNodes
from kcportal.documents.tables import Table
from kcportal.documents.text import Text


@dataclass(frozen=True, slots=True)
class Paragraph:
    text: Text


@dataclass(frozen=True, slots=True)
class Prose:
    """What a person typed. Blank lines part paragraphs, line breaks are kept, and the rest prints as it is."""

    text: str


@dataclass(frozen=True, slots=True)
class Heading:
    """A minor heading, with no number and no line in the contents."""

    text: str


@dataclass(frozen=True, slots=True)
class Items:
    """A list. One among its items is a list within the item before it."""

    items: Sequence["Text | Items"]
    numbered: bool = False
    start: int = 1


@dataclass(frozen=True, slots=True)
class Facts:
    """Labels with their values. In a `form` each value has a ruled box to write in."""

    pairs: Sequence[tuple[Text, Text]]
    form: bool = False


@dataclass(frozen=True, slots=True)
class Figure:
    """An SVG, PNG or JPEG image, at its own size or shrunk to fit the page. Without a caption it has no number."""

    key: str
    caption: Text
    image: bytes
    alt: str
    phone_image: bytes = b""  # the same graph drawn narrow, which a page shows where it has no room for `image`


@dataclass(frozen=True, slots=True)
class Equation:
    """A numbered equation. One whose name appears again keeps its first number.

    Without a `notation` of its own, it takes the one that the catalogue has under its name.
    """

    name: str
    notation: str | MathNodes = ""

    def __post_init__(self) -> None:
        if self.notation:
            return
        if self.name not in EQUATIONS:
            raise ValueError(f"The catalogue has no equation named {self.name!r}.")
        object.__setattr__(self, "notation", EQUATIONS[self.name])  # the class is frozen


@dataclass(frozen=True, slots=True)
class Source:
    key: str
    text: Text


@dataclass(frozen=True, slots=True)
class References:
    sources: Sequence[Source]


@dataclass(frozen=True, slots=True)
class PageBreak:
    pass


Block = Paragraph | Prose | Heading | Items | Facts | Table | Figure | Equation | References | PageBreak
Introduced = Heading | Items | Table | Figure | Equation  # the paragraph before one of these stays on its page


@dataclass(frozen=True, slots=True)
class Section:
    """Blocks, then subsections. The key is stable from version to version, so a comment can hang on it.

    A top-level `appendix` is lettered, starts a page, and numbers its own tables and figures (A.1, A.2).
    A top-level section that stands `before_contents` ends its page, and the contents follow it.
    """

    key: str
    title: str
    blocks: Sequence[Block] = ()
    subsections: Sequence["Section"] = ()
    appendix: bool = False
    before_contents: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Document:
    """A report or protocol; or, with `title_page=False`, a short paper with no contents and no section numbers.

    `blocks` come before the first section. `mark`, such as "Confidential draft", is printed on every page.
    """

    title: str
    date: datetime.date
    subtitle: str = ""
    identifier: str = ""
    version: str = ""
    authors: Sequence[str] = ()
    affiliations: Sequence[str] = ()
    abstract: Sequence[Block] = ()
    blocks: Sequence[Block] = ()
    sections: Sequence[Section] = ()
    mark: str = ""
    title_page: bool = True
