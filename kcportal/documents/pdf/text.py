"""Text as the template reads it: a string where it can be, and otherwise a list of styled pieces."""

import re
from typing import Any

from kcportal.documents.equations.typst import typst_math
from kcportal.documents.fonts import clusters, family_of, width
from kcportal.documents.numbering import Numbering
from kcportal.documents.spans import Span, clean, code_points, spans
from kcportal.documents.tables import PrintedCell

TypstData = Any
BODY_ROOM = 30.0  # em that a word may take before it is allowed to break anywhere
CODE_WIDTH = 0.5  # em of the surrounding text
MAY_BREAK = None
WORD_END = re.compile(r"([ \n]|(?<=\w-)(?=[^\W\d]))")  # a space, or the place between a hyphen and a letter


def text_data(text: PrintedCell, numbering: Numbering, room: float = BODY_ROOM) -> TypstData:
    if isinstance(text, str):
        return _breakable(printable(text), room)
    return _stack_scripts([_span(span, numbering, room) for span in spans(text, numbering)])


def printable(text: str) -> str:
    """PDF/A forbids the empty box, so a letter that no font has is shown by its code point."""
    text = clean(text)
    if text.isascii():
        return text
    return "".join(cluster if family_of(cluster) else _spelled(cluster) for cluster in clusters(text))


def _spelled(cluster: str) -> str:
    base = cluster[0] if family_of(cluster[0]) else ""
    return base + code_points(cluster[len(base) :])


def _span(span: Span, numbering: Numbering, room: float) -> TypstData:
    if span.formula:
        return {"math": typst_math(span.formula)}
    if span.footnote:
        return {"footnote": text_data(span.footnote.text, numbering)}
    styles = {"anchor": span.target.anchor} if span.target and span.target.kind != "footnote" else {}
    for style in ("italic", "bold", "code", "script"):
        if value := getattr(span, style):
            styles[style] = value
    text = _breakable(printable(span.text), room, span.code)
    return {"text": text, **styles} if styles else text


def _stack_scripts(pieces: list[TypstData]) -> list[TypstData]:
    """A superscript that follows a subscript goes above it."""
    stacked: list[TypstData] = []
    for piece in pieces:
        if stacked and _script(stacked[-1]) == "sub" and _script(piece) == "sup":
            stacked[-1] = {"below": stacked[-1], "above": piece}
        else:
            stacked.append(piece)
    return stacked


def _script(piece: TypstData) -> str | None:
    return piece.get("script") if isinstance(piece, dict) else None


def _breakable(text: str, room: float, code: bool = False) -> TypstData:
    """Lets a word wider than the room break between its letters, without adding a character to it."""

    def fits(word: str) -> bool:
        return (len(word) * CODE_WIDTH if code else width(word)) <= room

    if fits(text) or all(map(fits, WORD_END.split(text))):
        return text
    pieces: list[str | None] = []
    for word in WORD_END.split(text):
        if fits(word):
            pieces.append(word)
        else:
            for letter in clusters(word):
                pieces += [letter, MAY_BREAK]
    return pieces
