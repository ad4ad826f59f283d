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


@dataclass(frozen=True)
class Atom:
    kind: Literal["variable", "label", "function", "number", "operator", "gap"]
    text: str


@dataclass(frozen=True)
class Fraction:
    above: "Formula"
    below: "Formula"


@dataclass(frozen=True)
class Root:
    body: "Formula"


@dataclass(frozen=True)
class Mean:
    body: "Formula"


@dataclass(frozen=True)
class Brackets:
    opening: str
    body: "Formula"
    closing: str


@dataclass(frozen=True)
class Scripts:
    base: "Node"
    sub: "Formula"
    sup: "Formula"


@dataclass(frozen=True)
class Series:
    sign: str
    index: "Formula"
    body: "Formula"


Node = Atom | Fraction | Root | Mean | Brackets | Scripts | Series
Formula = tuple[Node, ...]


def parse(line: str) -> Formula:
    return _until("}", deque([*TOKEN.findall(line), "}"]))


def _until(closing: str, tokens: deque[str]) -> Formula:
    nodes = []
    while tokens[0] != closing:
        base = _node(tokens)
        sub, sup = _script("_", tokens), _script("^", tokens)
        nodes.append(Scripts(base, sub, sup) if sub or sup else base)
    tokens.popleft()
    return tuple(nodes)


def _script(sign: str, tokens: deque[str]) -> Formula:
    if tokens[0] != sign:
        return ()
    tokens.popleft()
    return _argument(tokens)


def _argument(tokens: deque[str]) -> Formula:
    if tokens[0] != "{":
        return (_node(tokens),)
    tokens.popleft()
    return _until("}", tokens)


def _node(tokens: deque[str]) -> Node:
    match token := tokens.popleft():
        case r"\frac":
            return Fraction(_argument(tokens), _argument(tokens))
        case r"\sqrt":
            return Root(_argument(tokens))
        case r"\bar":
            return Mean(_argument(tokens))
        case "∑" | "∏":
            return Series(token, _script("_", tokens), _argument(tokens))
    if token in BRACKETS:
        return Brackets(token, _until(BRACKETS[token], tokens), BRACKETS[token])
    return _atom(token)


def _atom(token: str) -> Atom:
    if token == ";":
        return Atom("gap", ",")
    if token.startswith("'"):
        return Atom("label", token.strip("'"))
    if token.startswith("\\"):
        return Atom("function", token[1:])
    if token[0].isdigit():
        return Atom("number", token)
    return Atom("variable" if token.isalpha() else "operator", token)
