"""Turns marked text into the blocks of a document, and says on which line anything is wrong.

Reading never fails. What cannot be set prints as it was typed, and is listed among the problems, so that a form can
refuse it while a report whose evaluation has since changed is still made.
"""

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import Literal

from markdown_it.token import Token
from markdown_it.tree import SyntaxTreeNode

from kcportal.documents.equations.latex import from_latex
from kcportal.documents.equations.notation import MathNodes, NotationError
from kcportal.documents.layout import WHOLE_PART
from kcportal.documents.markdown.syntax import NAME_AT_THE_END, PARSER
from kcportal.documents.model import Block, Equation, Figure, Heading, Items, Paragraph, Prose, Section, Source
from kcportal.documents.spans import is_right_to_left
from kcportal.documents.tables import Column, Table
from kcportal.documents.text import Code, Footnote, Math, Ref, Styled, Text, TextRun, runs

LONGEST_TEXT = 100_000  # characters
LONGEST_PARAGRAPH = 20_000
DEEPEST_LIST = 4
DEEPEST_HEADING = 3
MOST_COLUMNS, MOST_CELLS = 40, 10_000
MOST_PICTURES, MOST_HEADINGS, MOST_FORMULAS = 50, 200, 1000

TABLE_CAPTION = re.compile(r"Table:\s*")
# An equation as it is pasted from a paper, which would otherwise print as its source.
LATEX_DISPLAY = re.compile(r"\\begin\{.*|\\\[\s.*\\\]", re.DOTALL)
BACKSLASH = re.compile(r"\\([^\w])")
NUMBER_CELL = re.compile(rf"{WHOLE_PART.pattern}[\d.,()eE×·^%±+−\s-]*")


def _no_picture(name: str) -> bytes:
    raise LookupError("no picture of this name has been uploaded")


def _no_number(name: str) -> Text:
    raise LookupError("live numbers cannot be used here")


@dataclass(frozen=True)
class Surroundings:
    """What a text can draw on. Both functions raise LookupError, with the cause in words, for what they lack.

    `key` is the text's own, and begins the keys of its unnamed parts. `scope` begins those of its named parts, so
    texts of one scope can refer to each other's figures.
    """

    key: str = "text"
    scope: str = ""
    picture: Callable[[str], bytes] = _no_picture
    number: Callable[[str], Text] = _no_number
    has_subsections: bool = True  # otherwise its headings are minor ones, without numbers


@dataclass
class Written:
    """A text as it was read. `names` and `references` hold the line of each key that it gives, and that it cites."""

    blocks: list[Block] = field(default_factory=list)
    subsections: list[Section] = field(default_factory=list)
    sources: list[Source] = field(default_factory=list)
    pictures: list[str] = field(default_factory=list)
    names: dict[str, int] = field(default_factory=dict)
    references: dict[Ref, int] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)

    def dangling(self, exists: Callable[[str], bool]) -> list[str]:
        """A problem for each reference to a key that does not exist."""
        return [
            f"Line {line}: {ref.otherwise} refers to nothing in the report."
            for ref, line in self.references.items()
            if not exists(ref.key)
        ]


class _TooMuchError(Exception):
    """A limit is passed, and reading stops at once."""


def read(text: str, surroundings: Surroundings) -> Written:
    """The blocks of a marked text, with its subsections, its sources and its problems.

    >>> read("Water is H~2~O.", Surroundings()).blocks
    [Paragraph(text=('Water is H', Styled(text='2', italic=False, bold=False, script='sub'), 'O.'))]
    >>> read("First.\\n\\n$$x^{2$$", Surroundings()).problems
    ['Line 3: the equation “x^{2” cannot be set: “{” is never closed.']
    """
    try:
        _check_size(text)
        return _Reader(surroundings).read(text)
    except _TooMuchError as error:
        return Written([Prose(text)], problems=[str(error)])


def _check_size(text: str) -> None:
    """What can be told without parsing, so that the refusal is quick."""
    if len(text) > LONGEST_TEXT:
        raise _TooMuchError(f"The text has more than {LONGEST_TEXT:,} characters. Divide it into several sections.")
    length = 0
    for number, line in enumerate(text.split("\n"), start=1):
        is_row = line.startswith("|")
        length = len(line) if is_row or not line.strip() else length + len(line)
        if length > LONGEST_PARAGRAPH:
            raise _TooMuchError(f"Line {number}: a paragraph has more than {LONGEST_PARAGRAPH:,} characters.")
        if is_row and line.count("|") - line.count("\\|") > MOST_COLUMNS + 1:
            raise _TooMuchError(f"Line {number}: a table has more than {MOST_COLUMNS} columns.")


class _Reader:
    def __init__(self, surroundings: Surroundings) -> None:
        self.surroundings = surroundings
        self.written = Written()
        self.line = 1  # the one that is being read
        self.alike: Counter[str] = Counter()  # how many unnamed parts have had the same content
        self.lines: list[str] = []
        self.footnotes: dict[str, SyntaxTreeNode] = {}  # their texts, by name
        self.called: set[str] = set()
        self.used_footnotes: dict[str, Footnote] = {}
        self.formulas = 0

    def read(self, text: str) -> Written:
        self.lines = re.split(r"\r\n?|\n", text)
        tokens = PARSER.parse(text)
        self.check_limits(tokens)
        nodes = SyntaxTreeNode([self.flat(token) for token in tokens]).children
        for node in nodes:
            if node.type == "footnote_text":
                self.at(node)
                if self.footnotes.setdefault(node.info, node) is not node:
                    self.problem(f"the footnote [^{node.info}] has two texts")
        self.fill(nodes)
        for name, node in self.footnotes.items():
            if name not in self.called:
                self.at(node)
                self.problem(f"no [^{name}] in the text calls this footnote")
        return self.written

    def check_limits(self, tokens: Sequence[Token]) -> None:
        if sum(token.type == "heading_open" for token in tokens) > MOST_HEADINGS:
            raise _TooMuchError(f"The text has more than {MOST_HEADINGS} headings. Divide it into several sections.")
        cells = 0
        for token in tokens:
            line = token.map[0] + 1 if token.map else self.line
            # A list and its item are a level each.
            if token.type.endswith("list_open") and token.level >= 2 * DEEPEST_LIST:
                raise _TooMuchError(f"Line {line}: lists are nested more than {DEEPEST_LIST} deep.")
            if token.type in ("td_open", "th_open"):
                cells += 1
        if cells > MOST_CELLS:
            raise _TooMuchError(f"The tables have more than {MOST_CELLS:,} cells. Divide them between sections.")

    @staticmethod
    def flat(token: Token) -> Token:
        """Only blocks go into the tree. The marks within a line are read from left to right, however they nest."""
        if token.type == "inline":
            token.meta["marks"], token.children = token.children or [], None
        return token

    def at(self, node: SyntaxTreeNode) -> None:
        if node.map:
            self.line = node.map[0] + 1

    def problem(self, cause: str) -> None:
        self.written.problems.append(f"Line {self.line}: {cause}.")

    def key(self, name: str = "", like: str = "") -> str:
        """The key of a figure, table, equation, heading or source. Without a name it is made from `like`."""
        if name and self.surroundings.scope + name in self.written.names:
            self.problem(f"the name “{name}” is given twice")
        elif name:
            self.written.names[self.surroundings.scope + name] = self.line
            return self.surroundings.scope + name
        # From the content, so that a comment or a section that hangs on a heading stays when others are added.
        self.alike[like] += 1
        digest = hashlib.sha256(ascii((like, self.alike[like])).encode()).hexdigest()
        return f"{self.surroundings.key}-{digest[:10]}"

    # Blocks

    def fill(self, nodes: Sequence[SyntaxTreeNode]) -> None:
        """Puts each block under the heading before it. A heading with more # than that one is its subsection."""
        blocks = self.written.blocks
        open_headings: list[tuple[int, list[Section]]] = [(0, self.written.subsections)]
        captions = _captions(nodes)
        taken = set(captions.values())
        for node in nodes:
            self.at(node)
            if node.type == "heading" and self.surroundings.has_subsections:
                marks = len(node.markup)
                while open_headings[-1][0] >= marks:
                    open_headings.pop()
                if len(open_headings) > DEEPEST_HEADING:
                    self.problem(f"headings are nested more than {DEEPEST_HEADING} deep")
                title, name = self.title(node)
                blocks = []
                subsections: list[Section] = []
                open_headings[-1][1].append(Section(self.key(name, title), title, blocks, subsections))
                open_headings.append((marks, subsections))
            elif node.type == "table":
                blocks.append(self.table(node, captions.get(node)))
            elif node not in taken:
                blocks += self.blocks(node)

    def blocks(self, node: SyntaxTreeNode) -> list[Block]:
        match node.type:
            case "paragraph":
                if LATEX_DISPLAY.fullmatch(node.children[0].content):
                    self.problem("write $$ before and after an equation, in place of LaTeX's own beginning and end")
                return self.paragraph(node.children[0].meta["marks"])
            case "heading":
                return [Heading(self.title(node)[0])]
            case "bullet_list" | "ordered_list":
                return [self.items(node)]
            case "fence":
                return [Paragraph(Code(node.content.rstrip("\n")))]
            case "equation":
                if formula := self.formula(node.content):
                    return [Equation(self.key(node.info, node.content), formula)]
                return [Prose(f"$${node.content}$$")]
            case "open_equation":
                self.problem("the equation that begins with $$ has no $$ at its end")
                return [Prose(f"$${node.content}")]
            case "source":
                words = self.text(_marks_in(node.content), footnote=None)
                self.written.sources.append(Source(self.key(node.info), words))
        return []

    def title(self, heading: SyntaxTreeNode) -> tuple[str, str]:
        """A heading's words, which also stand in the contents and so are plain, and its name."""
        words, name = _named(heading.children[0].content)
        title = ""
        for run in self.text(_marks_in(words), footnote=None):
            if isinstance(run, str | Styled | Code):
                title += run if isinstance(run, str) else run.text
            else:
                self.problem("a heading holds plain words, and no formula or reference")
        if not title:
            self.problem("the heading has no words")
        return title, name

    def paragraph(self, marks: Sequence[Token]) -> list[Block]:
        """A picture stands by itself, so it parts the words before it from those after it."""
        blocks: list[Block] = []
        waiting = list(marks)
        while waiting:
            words = list(takewhile(lambda mark: mark.type != "image", waiting))
            waiting = waiting[len(words) :]
            text = _trimmed(self.text(words, self.footnote))
            if len(text) == 1 and isinstance(text[0], str) and is_right_to_left(text[0]):
                blocks.append(Prose(text[0]))  # only prose is set from the right
            elif text:
                blocks.append(Paragraph(text))
            if waiting:
                image, name = waiting.pop(0), ""
                if waiting and waiting[0].type == "text" and NAME_AT_THE_END.fullmatch(waiting[0].content):
                    _, name = _named(waiting.pop(0).content)
                blocks.append(self.figure(image, name))
        return blocks

    def figure(self, image: Token, name: str) -> Block:
        file = str(image.attrs["src"])
        self.written.pictures.append(file)
        if len(self.written.pictures) > MOST_PICTURES:
            raise _TooMuchError(f"The text has more than {MOST_PICTURES} pictures. Divide it into several sections.")
        caption = self.text(image.children or [], self.footnote)
        if name and not caption:
            self.problem(f"the picture “{name}” needs a caption between [ and ], or it has no number to refer to")
        try:
            content = self.surroundings.picture(file)
        except LookupError as error:
            self.problem(f"“{_shortened(file)}” cannot be shown: {error}")
            return Prose(f"![{image.content}]({file})")
        described = ""  # for a screen reader: the caption's words, without formulas and references
        for run in caption:
            if isinstance(run, str):
                described += run
            elif isinstance(run, Styled):
                described += run.text
        return Figure(self.key(name, file), caption, content, described or "Picture")

    def items(self, node: SyntaxTreeNode) -> Items:
        entries: list[Text | Items] = []
        for item in node.children:
            words: list[TextRun] = []
            inner = []
            for child in item.children:
                self.at(child)
                if child.type.endswith("_list"):
                    inner.append(self.items(child))
                elif child.type == "paragraph" and not inner:
                    words += ["\n", *self.text(child.children[0].meta["marks"], self.footnote)]
                else:
                    self.problem("an item holds only its words, and then lists. Begin this at the left margin")
            entries += [tuple(words[1:]), *inner]
        return Items(entries, numbered=node.type == "ordered_list", start=int(node.attrs.get("start", 1)))

    def table(self, node: SyntaxTreeNode, caption: SyntaxTreeNode | None) -> Table:
        """Footnotes in a table are its own notes, lettered, and stand right below it."""
        notes: dict[str, Text] = {}

        def note(name: str) -> TextRun:
            if name not in notes:
                words = self.footnote_text(name)
                notes[name] = (Styled(_letter(len(notes)), script="sup"), " ", *words)
            return runs(notes[name])[0]

        words, name = "", ""
        if caption:
            self.at(caption)
            words, name = _named(TABLE_CAPTION.sub("", caption.children[0].content, count=1))
        title = self.text(_marks_in(words), note)
        if name and not title:
            self.problem(f"the table “{name}” needs a caption, or it has no number to refer to")
        key = self.key(name, words)

        typed_rows = []
        for head_or_body in node.children:
            typed_rows += head_or_body.children
        if len(typed_rows[0].children) > MOST_COLUMNS:
            raise _TooMuchError(f"Line {self.line}: a table has more than {MOST_COLUMNS} columns.")
        rows = []
        for row in typed_rows:
            self.at(row)
            if row.map and _cells_typed(self.lines[row.map[0]]) > len(row.children):
                self.problem("this row has more cells than the table has headings")
            cells = [self.text(cell.children[0].meta["marks"], note) for cell in row.children]
            rows.append([_simplest(cell) for cell in cells])
        columns = []
        for place, heading in enumerate(typed_rows[0].children):
            typed = [row.children[place].children[0].content for row in typed_rows[1:]]
            # As it is marked, with ---: or :---. Otherwise the first column names the rows, even by numbers.
            style = str(heading.attrs.get("style", ""))
            is_number = style.endswith("right") if style else (place > 0 and _mostly_numbers(typed))
            columns.append(Column(rows[0][place], number=is_number))
        return Table(key, title, columns, rows[1:], list(notes.values()))

    # Within a line

    def text(self, marks: Sequence[Token], footnote: Callable[[str], TextRun] | None) -> tuple[TextRun, ...]:
        """`footnote` gives what stands for the call of a footnote, where there may be one."""
        found: list[TextRun] = []
        italic = bold = 0
        for mark in marks:
            if mark.type in ("em_open", "em_close"):
                italic += mark.nesting
            elif mark.type in ("strong_open", "strong_close"):
                bold += mark.nesting
            else:
                for run in self.runs(mark, footnote):
                    _append(found, _in_style(run, italic > 0, bold > 0))
        return tuple(found)

    def runs(self, mark: Token, footnote: Callable[[str], TextRun] | None) -> tuple[TextRun, ...]:
        match mark.type:
            case "softbreak" | "hardbreak":
                self.line += 1
                return ("\n",)
            case "code_inline":
                return (Code(mark.content),)
            case "sub" | "sup":
                script: Literal["sub", "sup"] = "sub" if mark.type == "sub" else "sup"
                return (Styled(BACKSLASH.sub(r"\1", mark.content), italic=bool(mark.meta["style"]), script=script),)
            case "math" | "display":
                formula = self.formula(mark.content)
                self.line += mark.content.count("\n")
                return (Math(formula, mark.content) if formula else mark.markup,)
            case "reference":
                # A key with a colon is one of the generated report's, such as table:weights-table.
                key = mark.content if ":" in mark.content else self.surroundings.scope + mark.content
                reference = Ref(key, otherwise=mark.markup)
                self.written.references.setdefault(reference, self.line)
                return (reference,)
            case "number":
                try:
                    return runs(self.surroundings.number(BACKSLASH.sub(r"\1", mark.content)))
                except LookupError as error:
                    self.problem(f"{_shortened(mark.markup)} has no value: {error}")
                    return (Styled(mark.markup, bold=True),)
            case "footnote" if footnote:
                return (footnote(mark.content),)
            case "footnote":
                self.problem("a heading, footnote or source cannot have a footnote")
                return (mark.markup,)
            case "image":
                self.problem("a picture stands by itself, and not in a list, table, heading, caption or footnote")
        return (mark.content,)

    def formula(self, latex: str) -> MathNodes:
        """Empty if it cannot be read."""
        self.formulas += 1
        if self.formulas > MOST_FORMULAS:
            raise _TooMuchError(f"The text has more than {MOST_FORMULAS} formulas. Divide it into several sections.")
        try:
            return from_latex(latex)
        except NotationError as error:
            self.problem(f"the equation “{_shortened(latex)}” cannot be set: {error}")
            return ()

    def footnote(self, name: str) -> TextRun:
        """A second call of a footnote repeats its number."""
        if name in self.used_footnotes:
            return Ref(f"footnote:{self.used_footnotes[name].key}", otherwise=f"[^{name}]")
        self.used_footnotes[name] = Footnote(self.key(like=f"footnote {name}"), self.footnote_text(name))
        return self.used_footnotes[name]

    def footnote_text(self, name: str) -> tuple[TextRun, ...]:
        if name not in self.footnotes:
            self.problem(f"the footnote [^{name}] has no text. Add a line that begins with “[^{name}]:”")
            return ()
        node, line = self.footnotes[name], self.line
        self.called.add(name)
        self.at(node)
        words = self.text(_marks_in(node.content), footnote=None)
        self.line = line
        return words


def _marks_in(words: str) -> list[Token]:
    return PARSER.parseInline(words)[0].children or []


def _named(words: str) -> tuple[str, str]:
    """The words without the {#name} at their end, and that name."""
    start = words.rfind("{#")
    found = NAME_AT_THE_END.fullmatch(words, start) if start >= 0 else None
    return (words[:start].rstrip(), found[1]) if found else (words, "")


def _captions(nodes: Sequence[SyntaxTreeNode]) -> dict[SyntaxTreeNode, SyntaxTreeNode]:
    """The caption of each table: a paragraph that begins with "Table:", right before it or else right after it."""
    captions: dict[SyntaxTreeNode, SyntaxTreeNode] = {}
    for place, node in enumerate(nodes):
        if node.type == "paragraph" and TABLE_CAPTION.match(node.children[0].content):
            after = nodes[place + 1 : place + 2]
            before = nodes[max(place - 1, 0) : place]
            for neighbour in (*after, *before):
                if neighbour.type == "table" and neighbour not in captions:
                    captions[neighbour] = node
                    break
    return captions


def _cells_typed(row: str) -> int:
    """How many cells a row's line has. markdown-it drops those that have no heading, and nothing typed may be lost."""
    return len(re.split(r"(?<!\\)\|", row.strip().removeprefix("|").rstrip("| ")))


def _mostly_numbers(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    numbers = [cell for cell in filled if NUMBER_CELL.fullmatch(cell.partition("[^")[0].strip("*"))]
    return 2 * len(numbers) > len(filled)


def _in_style(run: TextRun, italic: bool, bold: bool) -> TextRun:
    if not italic and not bold:
        return run
    if isinstance(run, str):
        return Styled(run, italic, bold)
    return replace(run, italic=run.italic or italic, bold=bold) if isinstance(run, Styled) else run


def _append(found: list[TextRun], run: TextRun) -> None:
    if isinstance(run, str) and found and isinstance(found[-1], str):
        found[-1] += run
    elif run != "":
        found.append(run)


def _trimmed(text: tuple[TextRun, ...]) -> tuple[TextRun, ...]:
    """Without the spaces and line breaks that stood next to a picture."""
    kept = list(text)
    if kept and isinstance(kept[0], str):
        kept[0] = kept[0].lstrip("\n ")
    if kept and isinstance(kept[-1], str):
        kept[-1] = kept[-1].rstrip("\n ")
    return tuple(run for run in kept if run != "")


def _simplest(cell: tuple[TextRun, ...]) -> Text:
    """A cell that is a plain string is the cheapest to set."""
    return cell[0] if len(cell) == 1 else cell or ""


def _letter(place: int) -> str:
    """a to z, then aa, bb and so on."""
    return chr(ord("a") + place % 26) * (place // 26 + 1)


def _shortened(typed: str) -> str:
    typed = " ".join(typed.split())
    return typed if len(typed) <= 80 else typed[:79] + "…"
