"""A Word file as marked text, with a list of what could not be carried over.

pandoc reads the file, in its sandbox, and gives its tree as JSON. The marks are written here and not by pandoc, whose
Markdown falls back on HTML for merged cells and sized pictures, and which drops much without a word.
"""

import hashlib
import io
import json
import re
import shutil
import subprocess
import zipfile
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from kcportal.documents.equations.latex import from_latex
from kcportal.documents.equations.notation import NotationError
from kcportal.documents.markdown.marks import escaped, joined, script
from kcportal.documents.markdown.reader import DEEPEST_HEADING, DEEPEST_LIST, LONGEST_TEXT, MOST_PICTURES

Element = dict[str, Any]  # of pandoc's tree: its type under "t", and its content under "c"

LARGEST_FILE = 50 * 2**20  # bytes
LARGEST_UNPACKED = 200 * 2**20
LARGEST_XML = 20 * 2**20
PATIENCE = 30  # seconds
PANDOC = ["pandoc", "+RTS", "-M1g", "-RTS", "--sandbox", "--from=docx", "--to=json"]

NOT_WORD = "It is not a Word file that can be read. In Word, save it as .docx, without a password."
# What pandoc passes over, by the XML that gives it away.
PASSED_OVER = {
    rb"<w:txbxContent": "Text boxes and drawn shapes are left out. Save a drawing as a picture, and add that.",
    rb"<c:chart\b": "Charts are left out. Save each as a picture, and add that.",
    rb"<dgm:relIds": "SmartArt is left out. Save it as a picture, and add that.",
    rb"<w:object\b": "Embedded objects, such as spreadsheets and equations of MathType or Equation 3.0, are left out.",
    rb"<w:commentReference": "Comments are left out.",
    rb"<w:(?:ins|del) ": "Tracked changes are taken as accepted.",
    rb"<w:(?:header|footer)Reference": "Headers and footers are left out.",
    rb"<w:(?:highlight|color) ": "Colours and highlighting are left out.",
}
BODY = re.compile(r"word/document\d*\.xml")
# Word has two ways to set letters upright in an equation, and pandoc knows only the second.
UPRIGHT = re.compile(
    rb'<m:sty m:val="p"/>(?=</m:rPr>(?:<w:rPr>(?:<[^<>]*/>){0,20}</w:rPr>)?'
    rb"<m:t[^>]*>[A-Za-z]+</m:t></m:r>(?!</m:fName>))"
)
NORMAL_TEXT = b"<m:nor/>"
# The label with which a caption begins, as in "**Figure 3:** ". Its groups are the word, the number and any stars.
CAPTION = re.compile(r"\**(Fig(?:ure|\.)?|Table)[\s*]*([A-Z]?\.?\d+(?:[.-]\d+)*)?(?:\**\s*[:.–—-]|\**\s)(\**)\s*")
MENTION = re.compile(r"\b(Fig(?:ure|\.)|Table)\s([A-Z]?\.?\d+(?:[.-]\d+)*)\b")
TYPED_NUMBER = re.compile(r"^\d{1,2}(?:\.\d+)*\.?\s+")  # before a heading: the report numbers them itself
EQUATION_NUMBER = re.compile(r"[\s,.;]*(?:\([A-Z]?[\d.]+[a-z]?\))?\s*")


class WordError(ValueError):
    """The file cannot be converted. The message says why."""


@dataclass(frozen=True)
class Converted:
    text: str
    losses: list[str]  # sentences


def can_read_word() -> bool:
    return shutil.which("pandoc") is not None


def from_word(content: bytes, keep_picture: Callable[[str, bytes], str]) -> Converted:
    """`keep_picture` stores a picture and gives the name to write for it, or raises ValueError if it is none."""
    if not can_read_word():
        raise WordError("This site cannot read Word files, because pandoc is not installed. Paste the text instead.")
    if len(content) > LARGEST_FILE:
        raise WordError(f"It is larger than {LARGEST_FILE // 2**20} MB. Compress its pictures, or divide it.")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as package:
            xml = _checked_xml(package)
            converter = _Converter(package, keep_picture, hashlib.sha256(content).hexdigest()[:4])
            text = converter.document(_tree(_for_pandoc(package)))
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError):
        raise WordError(NOT_WORD) from None
    if len(text) > LONGEST_TEXT:
        raise WordError(f"Its text has more than {LONGEST_TEXT:,} characters. Divide it into several files.")
    losses = [loss for sign, loss in PASSED_OVER.items() if re.search(sign, xml)]
    return Converted(text, list(dict.fromkeys([*converter.losses, *losses])))


def _checked_xml(package: zipfile.ZipFile) -> bytes:
    """The body's XML. The sizes are looked at first, because a small zip can unpack to fill the memory."""
    entries = package.infolist()
    xml_size = sum(entry.file_size for entry in entries if entry.filename.endswith((".xml", ".rels")))
    if xml_size > LARGEST_XML or sum(entry.file_size for entry in entries) > LARGEST_UNPACKED:
        raise WordError("It is too large when it is unpacked. Divide it into several files.")
    bodies = [name for name in package.namelist() if BODY.fullmatch(name)]
    if not bodies:
        raise WordError(NOT_WORD)
    with package.open(bodies[0]) as body:
        return body.read(LARGEST_XML)


def _for_pandoc(package: zipfile.ZipFile) -> bytes:
    """The same file with its upright letters mended, and its pictures emptied: only their names are needed."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as copy:
        for name in dict.fromkeys(package.namelist()):
            content = package.read(name) if name.endswith((".xml", ".rels")) else b""
            copy.writestr(name, UPRIGHT.sub(NORMAL_TEXT, content))
    return file.getvalue()


def _tree(content: bytes) -> Element:
    try:
        done = subprocess.run(PANDOC, input=content, capture_output=True, timeout=PATIENCE, check=True)
    except subprocess.TimeoutExpired:
        raise WordError(f"It could not be read in {PATIENCE} seconds. Divide it into several files.") from None
    except subprocess.CalledProcessError as error:
        if b"sandbox" in error.stderr:
            raise WordError("This site's pandoc is older than 2.15, and has no sandbox to read it in.") from None
        raise WordError(NOT_WORD) from None
    tree: Element = json.loads(done.stdout)
    return tree


@dataclass
class _Piece:
    """A block of marks. A picture or a table waits for the caption that Word keeps in a paragraph beside it."""

    marks: str
    kind: str = "text"  # or "Figure", whose marks are its file's name, or "Table"
    caption: str = ""


class _Converter:
    def __init__(self, package: zipfile.ZipFile, keep_picture: Callable[[str, bytes], str], suffix: str) -> None:
        self.package = package
        self.keep_picture = keep_picture
        self.suffix = suffix  # makes its names differ from those of another file
        self.losses: list[str] = []
        self.footnotes: list[str] = []
        self.displaced: list[_Piece] = []  # pictures and equations met within a line, to stand after its block
        self.pictures = 0
        self.levels: list[int] = []  # of the headings that are open

    def front_matter(self, meta: Element) -> list[_Piece]:
        """The paragraphs in styles such as Title and Abstract, which pandoc takes out of the body."""
        pieces = []
        for name in ("title", "subtitle", "author", "date", "abstract"):
            found = meta.get(name, {})
            parts = found["c"] if found.get("t") == "MetaList" else [found]
            for part in parts:
                if part.get("t") == "MetaInlines":
                    pieces += self.blocks([{"t": "Para", "c": part["c"]}])
                elif part.get("t") == "MetaBlocks":
                    pieces += self.blocks(part["c"])
        return pieces

    def document(self, tree: Element) -> str:
        """The whole marked text. A typed "Figure 3" becomes a reference, since the report gives other numbers."""
        pieces = _with_captions(self.front_matter(tree["meta"]) + self.blocks(tree["blocks"]))

        names: dict[tuple[str, str], str] = {}  # by the kind and the number that it had in Word
        written = []
        for place, piece in enumerate(pieces, start=1):
            caption, name = piece.caption, ""
            if found := CAPTION.match(caption):
                caption = _after_label(caption, found) or piece.kind
                number = found[2]
                if number and (piece.kind, number) not in names:
                    name = f"{piece.kind.lower()}-{self.suffix}-{place}"
                    names[piece.kind, number] = name
            label = f" {{#{name}}}" if name else ""
            if piece.kind == "Figure":
                caption = _balanced(caption)
                written.append(f"![{caption}]({piece.marks}){label}")
            elif caption:
                written.append(f"Table: {caption}{label}\n\n{piece.marks}")
            else:
                written.append(piece.marks)

        def reference(mention: re.Match[str]) -> str:
            kind = "Table" if mention[1] == "Table" else "Figure"
            if name := names.get((kind, mention[2])):
                return f"[@{name}]"
            self.losses.append(f"“{mention[0]}” has no caption in the file, so its number stays as it was typed.")
            return mention[0]

        parts = []
        for part in written + self.footnotes:
            takes_references = not part.startswith(("#", "$$", "```"))  # no heading, equation or code does
            parts.append(MENTION.sub(reference, part) if takes_references else part)
        return "\n\n".join(parts)

    def blocks(self, blocks: Sequence[Element]) -> list[_Piece]:
        pieces = []
        for block in blocks:
            pieces += [piece for piece in self.block(block) if piece.marks]
            pieces += self.displaced
            self.displaced = []
        return pieces

    def block(self, block: Element) -> list[_Piece]:
        content: Any = block.get("c")
        match block["t"]:
            case "Para" | "Plain":
                return self.paragraph(content)
            case "Header":
                return [_Piece(self.heading(content[0], content[2]))]
            case "BulletList" | "OrderedList":
                return [_Piece("\n".join(self.items(block, 1)))]
            case "Table":
                return self.table(content)
            case "CodeBlock":
                return [_Piece(f"````\n{content[1]}\n````")]
            case "BlockQuote":
                return self.blocks(content)
            case "Div":
                return self.blocks(content[1])
            case "Figure":  # from pandoc 3 on
                pieces = self.blocks(content[2])
                for piece in pieces[-1:]:
                    piece.caption = self.flattened(content[1][1])
                return pieces
            case "DefinitionList":
                defined: list[_Piece] = []
                for term, definitions in content:
                    term_blocks = [{"t": "Para", "c": term}]
                    for definition in definitions:
                        term_blocks += definition
                    defined += self.blocks(term_blocks)
                return defined
        return []

    def paragraph(self, inlines: Sequence[Element]) -> list[_Piece]:
        """An equation that is displayed parts the words before it from those after it."""
        pieces: list[_Piece] = []
        words: list[Element] = []
        for inline in [*inlines, None]:
            if inline and not _is_displayed(inline):
                words.append(inline)
                continue
            marks = self.line(words)
            if not (pieces and EQUATION_NUMBER.fullmatch(marks)):
                pieces.append(_Piece(marks))
            if inline:
                pieces.append(_Piece(self.formula(inline["c"][1], "$$")))
            words = []
        return pieces

    def heading(self, level: int, inlines: Sequence[Element]) -> str:
        title = escaped(TYPED_NUMBER.sub("", _plain(inlines).strip()), always=True)
        marks = self.line(inlines)
        if "[^" in marks or "$" in marks.replace("\\$", ""):
            self.losses.append(f"The heading “{title}” has a formula or footnote, so it became a paragraph.")
            return marks
        while self.levels and self.levels[-1] >= level:
            self.levels.pop()
        self.levels.append(level)
        if title and len(self.levels) > DEEPEST_HEADING:
            self.losses.append(f"Headings more than {DEEPEST_HEADING} deep became paragraphs in bold.")
            return f"**{title}**"
        return f"{'#' * len(self.levels)} {title}" if title else ""

    def items(self, block: Element, depth: int) -> list[str]:
        """The lines of a list, with those of the lists within it."""
        is_numbered = block["t"] == "OrderedList"
        if is_numbered:
            (first_number, style, _), items = block["c"]
        else:
            items = block["c"]
        lines = []
        for place, item in enumerate(items):
            marker = f"{first_number + place}. " if is_numbered else "- "
            inner = [each for each in item if each["t"] in ("BulletList", "OrderedList")]
            lines.append(marker + self.flattened([each for each in item if each not in inner]))
            indent = " " * len(marker)
            if inner and depth >= DEEPEST_LIST:
                self.losses.append(f"Lists more than {DEEPEST_LIST} deep are set less deep.")
                indent = ""
            for each in inner:
                lines += [indent + line for line in self.items(each, depth + 1)]
        if is_numbered and style["t"] not in ("Decimal", "DefaultStyle"):
            self.losses.append("Lists that had letters or Roman numerals are numbered 1, 2, 3.")
        return lines

    def table(self, content: Sequence[Any]) -> list[_Piece]:
        _, (_, caption), columns, (_, head), bodies, (_, foot) = content
        typed_rows = list(head)
        for _, _, body_head, body_rows in bodies:
            typed_rows += [*body_head, *body_rows]
        typed_rows += foot
        cells = []
        for _, typed_cells in typed_rows:
            cells += [blocks for _, _, _, _, blocks in typed_cells]
        inlines = []
        for cell_blocks in cells:
            for block in cell_blocks:
                if block["t"] in ("Para", "Plain"):
                    inlines += block["c"]
        if len(typed_rows) == 1 and any(_is_displayed(inline) for inline in inlines):
            # Word has no numbered equations, so people set the equation and its number in a table without rules.
            pieces = []
            for cell_blocks in cells:
                pieces += self.blocks(cell_blocks)
            return [piece for piece in pieces if not EQUATION_NUMBER.fullmatch(piece.marks)]

        filled = self.cells(typed_rows)
        if not any(filled.values()):
            return []  # it only laid out pictures
        count = max(len(columns), 1 + max(column for _, column in filled))
        rows = []
        for row in range(len(typed_rows)):
            rows.append([filled.get((row, column), "") for column in range(count)])
        rows.insert(1, ["---"] * count)
        marks = "\n".join(f"| {' | '.join(row)} |" for row in rows)
        return [_Piece(marks, "Table", self.flattened(caption))]

    def cells(self, typed_rows: Sequence[Any]) -> dict[tuple[int, int], str]:
        """The marks of a table's cells, by row and column. Marks know no merged cells, so those are divided."""
        filled: dict[tuple[int, int], str] = {}
        for row_number, (_, row) in enumerate(typed_rows):
            column = 0
            for _, _, height, width, blocks in row:
                while (row_number, column) in filled:
                    column += 1
                if height > 1 or width > 1:
                    self.losses.append("Merged cells are divided again. Their text stands in the first of them.")
                for below in range(height):
                    for beside in range(width):
                        filled[row_number + below, column + beside] = ""
                # A bare | would end the cell.
                filled[row_number, column] = re.sub(r"(?<!\\)\|", r"\\|", self.flattened(blocks))
        return filled

    def flattened(self, blocks: Sequence[Element]) -> str:
        """Blocks as one line, for a cell, an item or a footnote."""
        lines = []
        for block in blocks:
            if block["t"] in ("Para", "Plain"):
                lines.append(self.line(block["c"]))
            elif block["t"] == "Table":
                self.losses.append("A table within a table, list or footnote now stands after it.")
                self.displaced += self.table(block["c"])
            else:
                for piece in self.block(block):
                    if piece.kind == "text":
                        lines.append(piece.marks.lstrip("# "))
                    else:
                        self.displaced.append(piece)
        return " ".join(" ".join(lines).split("\n")).strip()

    def line(self, inlines: Sequence[Element]) -> str:
        marks, words = "", ""
        for inline in inlines:
            if inline["t"] in ("Str", "Space", "SoftBreak", "LineBreak"):
                words += "\n" if inline["t"] == "LineBreak" else inline.get("c", " ")
            else:
                marks = joined(marks + escaped(words, always=True), self.inline(inline))
                words = ""
        return (marks + escaped(words, always=True)).strip()

    def inline(self, inline: Element) -> str:
        content: Any = inline.get("c")
        match inline["t"]:
            case "Emph" | "Strong":
                return _wrapped(self.line(content), "*" if inline["t"] == "Emph" else "**", _plain(content))
            case "Subscript" | "Superscript":
                is_italic = [each["t"] for each in content] == ["Emph"]
                return script(_plain(content), "~" if inline["t"] == "Subscript" else "^", is_italic)
            case "Underline" | "Strikeout" | "SmallCaps":
                self.losses.append("Words that were underlined, struck out or in small capitals are now plain.")
                return self.line(content)
            case "Span" | "Cite":
                return self.line(content[1])
            case "Quoted":
                return f"“{self.line(content[1])}”"
            case "Code":
                return f"`` {content[1]} ``"
            case "Math":
                return self.formula(content[1], "$")
            case "Link":
                words, address = self.line(content[1]), content[2][0]
                is_told = address.startswith("#") or address.removeprefix("mailto:") == _plain(content[1])
                return words if is_told else f"{words} ({escaped(address, always=True)})"
            case "Note":
                words = self.flattened(content)
                call = f"[^{self.suffix}-{len(self.footnotes) + 1}]"
                self.footnotes.append(f"{call}: {words}")
                return call
            case "Image":
                self.picture(content[2][0])
        return ""

    def formula(self, latex: str, dollars: str) -> str:
        latex = " ".join(latex.split()).removesuffix("\\")
        try:
            from_latex(latex)
        except NotationError as error:
            if latex:
                self.losses.append(f"The equation “{latex[:80]}” stands as its LaTeX, because {error}.")
            return escaped(latex, always=True)
        return f"{dollars}{latex.strip()}{dollars}"

    def picture(self, target: str) -> None:
        """Only from within the file: one that it links to is never fetched."""
        self.pictures += 1
        if self.pictures > MOST_PICTURES:
            raise WordError(f"It has more than {MOST_PICTURES} pictures. Divide it into several files.")
        name = target.rpartition("/")[2]
        inside = [entry for entry in (f"word/{target}", target.lstrip("/")) if entry in self.package.namelist()]
        if not inside:
            self.losses.append(f"The picture {name} is left out, because the file only links to it.")
            return
        try:
            self.displaced.append(_Piece(self.keep_picture(name, self.package.read(inside[0])), "Figure"))
        except ValueError:
            self.losses.append(f"The picture {name} is left out. Save it as PNG or JPEG, and add that.")


def _is_displayed(inline: Element) -> bool:
    return bool(inline["t"] == "Math" and inline["c"][0]["t"] == "DisplayMath")


def _plain(content: Any) -> str:
    """The words in any part of the tree, without their styles."""
    if isinstance(content, list):
        return "".join(_plain(each) for each in content)
    if not isinstance(content, dict) or content["t"] == "Note":
        return ""
    if content["t"] in ("Space", "SoftBreak", "LineBreak"):
        return " "
    if content["t"] in ("Math", "Code"):
        return str(content["c"][1])
    return str(content["c"]) if content["t"] == "Str" else _plain(content.get("c"))


def _wrapped(marks: str, stars: str, words: str) -> str:
    """Stars count as marks only if they touch a letter or digit, or have a space on their other side."""
    if not marks or not any(character.isalnum() for character in words):
        return marks
    return f"{stars}{marks}{stars}"


def _after_label(caption: str, label: re.Match[str]) -> str:
    """The caption without its "Figure 3:". Stars that open in the label and close after it open again."""
    opening = len(caption) - len(caption.lstrip("*"))
    is_closed = label[0].count("*") > opening
    rest = caption[label.end() :]
    return rest if is_closed or not rest else "*" * opening + rest


def _balanced(caption: str) -> str:
    """A lone ] would end a picture's caption."""
    return caption if caption.count("[") == caption.count("]") else re.sub(r"[\[\]]", r"\\\g<0>", caption)


def _with_captions(pieces: list[_Piece]) -> list[_Piece]:
    """A figure takes "Figure 1…" from the paragraph below it, and a table "Table 1…" from above, or else below."""
    for place, piece in enumerate(pieces):
        if piece.kind == "text" or piece.caption:
            continue
        before = pieces[max(place - 1, 0) : place]
        after = pieces[place + 1 : place + 2]
        neighbours = before + after if piece.kind == "Table" else after + before
        for neighbour in neighbours:
            if neighbour.kind == "text" and _is_caption(neighbour.marks, piece.kind):
                piece.caption = neighbour.marks.replace("\n", " ")
                neighbour.marks = ""
                break
    return [piece for piece in pieces if piece.marks]


def _is_caption(marks: str, kind: str) -> bool:
    """Whether a paragraph is the caption of a "Table" or a "Figure". "Table 1 Drift" is, and "Table 1 shows" is not."""
    label = CAPTION.match(marks)
    if not label or label[1][0] != kind[0]:
        return False
    ends_in_a_stop = not label[0].strip("* ")[-1].isalnum()
    goes_on_in_lower_case = marks[label.end() :][:1].islower()
    return ends_in_a_stop or not goes_on_in_lower_case
