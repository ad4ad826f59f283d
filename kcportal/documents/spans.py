"""Text reduced to the styled spans that all three writers know how to set."""

import re
import unicodedata
from dataclasses import dataclass, replace
from typing import Literal

from kcportal.documents.equations.notation import MathNodes
from kcportal.documents.numbering import Label, Numbering
from kcportal.documents.tables import Marked, PrintedCell
from kcportal.documents.text import Code, Emphasis, Footnote, Math, Ref, Strong, Styled, Symbol, TextRun, runs

LINE_END = re.compile("\r\n?|[\v\f\x85\u2028\u2029]")
UNPRINTABLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
LATEX_MARKS = re.compile(r"\\(?:math|text)[a-z]*|[{}^_]|(?<=\\[a-zA-Z])[a-zA-Z]+")
BLANK_LINES = re.compile(r"\n\s*\n")


@dataclass(frozen=True, slots=True)
class Span:
    text: str
    italic: bool = False
    bold: bool = False
    code: bool = False
    script: Literal["", "sub", "sup"] = ""
    target: Label | None = None  # of a cross-reference
    formula: MathNodes = ()  # if there is one, the text only tells about how wide it is
    footnote: Footnote | None = None


def code_points(text: str) -> str:
    """How characters that cannot be printed are shown, so that nothing vanishes."""
    return "".join(f"[U+{ord(character):04X}]" for character in text)


def clean(text: str) -> str:
    """Text with one kind of line end, and nothing that XML or PDF/A forbids."""
    if text.isprintable():
        return text
    text = LINE_END.sub("\n", text).replace("\t", "    ").replace("\ufeff", "")
    return UNPRINTABLE.sub(lambda match: code_points(match[0]), text)


def paragraphs(prose: str) -> list[str]:
    return [part.strip("\n").rstrip() for part in BLANK_LINES.split(clean(prose)) if part.strip()]


def is_right_to_left(text: str) -> bool:
    """Whether the text runs from right to left. Its first letter decides, as in a browser."""
    for character in text:
        direction = unicodedata.bidirectional(character)
        if direction in ("L", "R", "AL"):
            return direction != "L"
    return False


def spans(text: PrintedCell, numbering: Numbering) -> list[Span]:
    """The text as printable spans, with its cross-references spelled out."""
    if isinstance(text, Marked):
        return [Span(clean(text.text + text.mark), bold=True)]
    found = []
    for run in runs(text):
        for span in _spans(run, numbering):
            if not span.text.isprintable():
                found.append(replace(span, text=clean(span.text)))
            elif span.text:
                found.append(span)
    return found


def plain(text: PrintedCell, numbering: Numbering) -> str:
    return clean(text) if isinstance(text, str) else "".join(span.text for span in spans(text, numbering))


def _spans(run: TextRun, numbering: Numbering) -> list[Span]:
    match run:
        case Emphasis(text):
            return [Span(text, italic=True)]
        case Strong(text):
            return [Span(text, bold=True)]
        case Code(text):
            return [Span(text, code=True)]
        case Symbol(base, sub, sup, italic):
            return [Span(base, italic=italic), _script(sub, "sub"), _script(sup, "sup")]
        case Styled(text, italic, bold, script):
            return [Span(text, italic=italic, bold=bold, script=script)]
        case Math(formula, latex):
            return [Span(" ".join(LATEX_MARKS.sub("", latex).split()) or "?", formula=formula)]
        case Footnote():
            label = numbering[run]
            return [Span(label.number, script="sup", target=label, footnote=run)]
        case Ref(key, otherwise) if otherwise and len(numbering.meanings(key)) != 1:
            return [Span(otherwise, bold=True)]
        case Ref(key):
            label = numbering.find(key)
            return [Span(label.name, script="sup" if label.kind == "footnote" else "", target=label)]
        case _:
            return [Span(run)]


def _script(text: str | Emphasis, script: Literal["sub", "sup"]) -> Span:
    return Span(text, script=script) if isinstance(text, str) else Span(text.text, italic=True, script=script)
