"""Text within a line: a plain string, one run, or a tuple of strings and runs. None of it is ever markup."""

from dataclasses import dataclass
from typing import Literal

from kcportal.documents.equations.notation import MathNodes


@dataclass(frozen=True, slots=True)
class Emphasis:
    text: str


@dataclass(frozen=True, slots=True)
class Strong:
    text: str


@dataclass(frozen=True, slots=True)
class Code:
    """A hash, command or file name, in a font of fixed width."""

    text: str


@dataclass(frozen=True, slots=True)
class Symbol:
    """A quantity's symbol in italics with upright scripts: `Symbol("u", sub="ref")`, `Symbol("χ", sup="2")`.

    A power of ten or a unit is upright: `Symbol("10", sup="−4", italic=False)`. An index that is itself a
    variable is italic: `Symbol("x", sub=Emphasis("i"))`.
    """

    base: str
    sub: str | Emphasis = ""
    sup: str | Emphasis = ""
    italic: bool = True


@dataclass(frozen=True, slots=True)
class Ref:
    """A cross-reference by key, printed as "Table 3", "Figure A.1", "equation (2)", "section 4.1" or "Appendix B".

    The key of an equation is its name. The key of a `Source` prints as "[1]". Where a section and an equation share
    a key, "section:consistency" says which is meant. A reference that a person typed may lose its target, and then
    prints `otherwise`.
    """

    key: str
    otherwise: str = ""


@dataclass(frozen=True, slots=True)
class Styled:
    """Words in any mixture of styles, as a person marked them."""

    text: str
    italic: bool = False
    bold: bool = False
    script: Literal["", "sub", "sup"] = ""


@dataclass(frozen=True, slots=True)
class Math:
    """A formula within a line, and the LaTeX that it was read from."""

    formula: MathNodes
    latex: str


@dataclass(frozen=True, slots=True)
class Footnote:
    """It may stand in a paragraph, a list or a figure's caption. A table has notes of its own."""

    key: str
    text: "Text"


TextRun = str | Emphasis | Strong | Code | Symbol | Ref | Styled | Math | Footnote
Text = TextRun | tuple[TextRun, ...]


def runs(text: Text) -> tuple[TextRun, ...]:
    return text if isinstance(text, tuple) else (text,)
