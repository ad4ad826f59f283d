r"""Reads the catalogue's notation into a tree that every writer sets.

A letter is a variable, `'ref'` an upright label and `\max` a function. `_`, `^`, `{}`, `\frac`, `\sqrt` and `\bar`
are as in TeX. Brackets grow with what they hold. `∑_i{…}` encloses its terms. `;` parts two formulas on a line.
"""

import re
from collections import deque
from dataclasses import dataclass
from typing import Literal

TOKEN = re.compile(r"'[^']*'|\\[a-z]+|\d+(?:\.\d+)?|\S")
BRACKETS = {"(": ")", "[": "]", "|": "|"}
CLOSING = (")", "]", "}")
SCRIPTS = ("_", "^")
END = ""  # the token after the last
FUNCTIONS = {"cos", "cov", "exp", "ln", "log", "max", "mean", "median", "min", "sin", "tan", "var"}
RESERVED = '"#$&\\'  # in TeX these are commands, which the notation does not have
INTEGRALS = "∫∬∭∮"


@dataclass(frozen=True)
class Atom:
    kind: Literal["variable", "label", "function", "number", "operator", "gap", "space"]
    text: str


@dataclass(frozen=True)
class Fraction:
    above: "MathNodes"
    below: "MathNodes"
    ruled: bool = True  # a binomial coefficient is not


@dataclass(frozen=True)
class SquareRoot:
    body: "MathNodes"
    degree: "MathNodes" = ()  # of any other root


@dataclass(frozen=True)
class Mean:
    body: "MathNodes"


@dataclass(frozen=True)
class Bracketed:
    opening: str
    body: "MathNodes"
    closing: str


@dataclass(frozen=True)
class Scripts:
    base: "Node"
    sub: "MathNodes"
    sup: "MathNodes"


@dataclass(frozen=True)
class SumOrProduct:
    sign: str
    index: "MathNodes"
    body: "MathNodes"
    upper: "MathNodes" = ()

    @property
    def is_integral(self) -> bool:
        """An integral's limits stand beside its sign, and a sum's below and above."""
        return self.sign in INTEGRALS


@dataclass(frozen=True)
class Accented:
    body: "MathNodes"
    accent: str  # a combining character


@dataclass(frozen=True)
class Stacked:
    """A base with something right below or above it, as under lim."""

    base: "MathNodes"
    below: "MathNodes"
    above: "MathNodes"


@dataclass(frozen=True)
class Grid:
    """A matrix, the cases of a definition, or the lines of a derivation, which meet between their two columns."""

    rows: tuple[tuple["MathNodes", ...], ...]
    kind: Literal["matrix", "cases", "lines"]

    def alignment(self, column: int) -> str:
        if self.kind == "matrix" or (self.kind == "lines" and len(self.rows[0]) == 1):
            return "center"
        return "right" if self.kind == "lines" and column % 2 == 0 else "left"


Node = Atom | Fraction | SquareRoot | Mean | Bracketed | Scripts | SumOrProduct | Accented | Stacked | Grid
MathNodes = tuple[Node, ...]


class NotationError(ValueError):
    """An equation breaks the rules of the notation. The message quotes it and says which."""


def parse(line: str) -> MathNodes:
    """The tree of one line of the notation. Raises NotationError if the line is malformed."""
    try:
        return _formula(deque([*TOKEN.findall(line), END]), opening="", closing=END)
    except NotationError as error:
        raise NotationError(f"The equation “{line}” cannot be read: {error}.") from None
    except RecursionError:
        raise NotationError(f"The equation “{line}” cannot be read: it is nested too deeply.") from None


def _formula(tokens: deque[str], opening: str, closing: str) -> MathNodes:
    """Takes the tokens up to and including `closing`. The bracket `opening` has been taken already."""
    nodes = []
    while tokens[0] != closing:
        if tokens[0] == END:
            raise NotationError(f"“{opening}” is never closed")
        if tokens[0] in CLOSING:
            if opening:
                raise NotationError(f"“{opening}” is closed by “{tokens[0]}”")
            raise NotationError(f"“{tokens[0]}” closes nothing")
        nodes.append(_with_scripts(_node(tokens), tokens))
    tokens.popleft()
    if not nodes:
        raise NotationError(f"“{opening}{closing}” holds nothing" if opening else "it is empty")
    return tuple(nodes)


def _with_scripts(base: Node, tokens: deque[str]) -> Node:
    """The base with the subscript and superscript that follow it, in either order."""
    scripts: dict[str, MathNodes] = {}
    while tokens[0] in SCRIPTS:
        sign = tokens.popleft()
        if sign in scripts:
            raise NotationError(f"one symbol has “{sign}” twice")
        scripts[sign] = _argument(tokens, sign)
    return Scripts(base, scripts.get("_", ()), scripts.get("^", ())) if scripts else base


def _argument(tokens: deque[str], command: str) -> MathNodes:
    """What `command` applies to: a formula in braces, or else the next symbol."""
    if tokens[0] in (END, ";", *CLOSING, *SCRIPTS):
        raise NotationError(f"“{command}” lacks an argument")
    if tokens[0] == "{":
        return _formula(tokens, tokens.popleft(), "}")
    return (_node(tokens),)


def _node(tokens: deque[str]) -> Node:
    token = tokens.popleft()
    match token:
        case r"\frac":
            return Fraction(_argument(tokens, token), _argument(tokens, token))
        case r"\sqrt":
            return SquareRoot(_argument(tokens, token))
        case r"\bar":
            return Mean(_argument(tokens, token))
        case "∑" | "∏":
            index: MathNodes = ()
            if tokens[0] == "_":
                index = _argument(tokens, tokens.popleft())
            return SumOrProduct(token, index, _argument(tokens, token))
        case "(" | "[" | "|":
            return Bracketed(token, _formula(tokens, token, BRACKETS[token]), BRACKETS[token])
        case "_" | "^":
            raise NotationError(f"“{token}” follows no symbol")
        case "{":
            raise NotationError("“{” follows nothing that takes an argument")
        case "'":
            raise NotationError("a label's quotation mark is never closed")
    return _atom(token)


def _atom(token: str) -> Atom:
    if token == ";":
        return Atom("gap", ",")
    if token.startswith("\\"):
        if token[1:] not in FUNCTIONS:
            raise NotationError(f"“{token}” is no known command or function")
        return Atom("function", token[1:])
    for character in token:
        if character in RESERVED or not character.isprintable():
            raise NotationError(f"the character {character!r} is not allowed")
    if token == "''":
        raise NotationError("a label is empty")
    if token.startswith("'"):
        return Atom("label", token.strip("'"))
    if token[0].isdigit():
        return Atom("number", token)
    return Atom("variable" if token.isalpha() else "operator", token)
