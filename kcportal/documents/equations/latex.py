"""Reads an equation that someone typed in LaTeX into the tree that every writer sets.

latex2mathml does the reading. It passes over most mistakes in silence, so they are looked for before and after it.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from html import unescape
from typing import Literal
from xml.etree.ElementTree import Element

from kcportal.documents.equations.notation import (
    FUNCTIONS,
    INTEGRALS,
    Accented,
    Atom,
    Bracketed,
    Fraction,
    Grid,
    MathNodes,
    Mean,
    Node,
    NotationError,
    Scripts,
    SquareRoot,
    Stacked,
    SumOrProduct,
)

LONGEST = 2000  # characters
DEEPEST = 12  # braces, \left and \begin within each other
DEEPEST_TREE = 40  # \sqrt\sqrt… nests without braces

TOKEN = re.compile(r"\\(?:begin|end)\s*\{[^{}]*\}|\\[A-Za-z]+|\\.|.", re.DOTALL)
# Definitions could make a short text grow without end. The others fetch, colour or number, which the report does not.
REFUSED = re.compile(
    r"\\(?:(?:re)?new(?:command|environment)|providecommand|[gex]?def|let|DeclareMathOperator|href|url|input|include"
    r"|includegraphics|style|class|unicode|(?:text)?color|f?colorbox|tag|label|(?:eq)?ref|[bx]?cancel|sout)"
)
ONE_UPRIGHT_LETTER = re.compile(r"\\mathrm\s*\{\s*(\w|\\[A-Za-z]+)\s*\}")  # latex2mathml would leave it italic
IGNORED = (r"\nonumber", r"\notag", r"\limits", r"\nolimits")
LINES = ("aligned", "align", "align*", "split", "gather", "gather*", "gathered", "eqnarray", "eqnarray*", "multline")
WRAPPERS = ("equation", "equation*", "displaymath")
GRIDS = ("matrix", "pmatrix", "bmatrix", "Bmatrix", "vmatrix", "Vmatrix", "smallmatrix", "array", "cases")
# The combining character for each accent as latex2mathml gives it.
ACCENTS = dict(zip("`´^~˘˙¨˚ˇ→", "\u0300\u0301\u0302\u0303\u0306\u0307\u0308\u030a\u030c\u20d7", strict=True))
BARS = ("¯", "―", "‾")
LARGE_OPERATORS = (*"∑∏⋃⋂", *INTEGRALS)
ENDS_A_TERM = tuple("+−±∓=≈≠<>≤≥,;")
OPENING, CLOSING = tuple("([{|‖⟨⌊⌈"), tuple(")]}|‖⟩⌋⌉")
# How many children an element of MathML must have.
ARGUMENTS = dict.fromkeys(("mfrac", "mroot", "msub", "msup", "munder", "mover"), 2) | {"msubsup": 3, "munderover": 3}


@lru_cache(maxsize=1024)
def from_latex(latex: str) -> MathNodes:
    r"""The tree of an equation. Raises NotationError, with the cause in words, if it cannot be set.

    >>> from_latex(r"\frac{a}")
    Traceback (most recent call last):
    kcportal.documents.equations.notation.NotationError: a fraction, root or script lacks an argument
    """
    from latex2mathml.converter import convert_to_element  # it loads a table of symbols, which few reports need

    if len(latex) > LONGEST:
        raise NotationError(f"it is longer than {LONGEST} characters")
    checked = ONE_UPRIGHT_LETTER.sub(r"{\\rm \1}", _checked(" ".join(latex.split())))
    try:
        element = convert_to_element(checked, display="block")
    except RecursionError:
        raise NotationError("it is nested too deeply") from None
    except Exception as error:  # the library has no common class for its errors, and some are Python's own
        is_double = type(error).__name__.startswith("Double")
        cause = "one symbol has “_” or “^” twice" if is_double else "a command, “_” or “^” lacks what must follow it"
        raise NotationError(cause) from None
    if _depth(element) > DEEPEST_TREE:
        raise NotationError("it is nested too deeply")
    formula = _row(list(element))
    if not formula:
        raise NotationError("it is empty")
    return formula


def _checked(latex: str) -> str:
    """The same equation as latex2mathml reads it best, once all that opens has been found to close."""
    opened: list[str] = []
    kept = []
    has_bare_lines = False
    for token in TOKEN.findall(latex):
        if REFUSED.fullmatch(token):
            raise NotationError(f"“{token}” cannot be used in a report")
        if token == "%":
            token = r"\%"  # whoever types it in an equation means per cent, and no comment
        if token in ("{", r"\left") or token.startswith(r"\begin"):
            opened.append(token)
            if len(opened) > DEEPEST:
                raise NotationError(f"it is nested more than {DEEPEST} deep")
        elif token in ("}", r"\right") or token.startswith(r"\end"):
            partner = {"}": "{", r"\right": r"\left"}.get(token, token.replace("end", "begin", 1))
            if not opened:
                raise NotationError(f"“{token}” closes nothing")
            if opened[-1] != partner:
                raise NotationError(f"“{opened[-1]}” is closed by “{token}”")
            opened.pop()
        elif token in ("&", "\\\\") and not opened:
            has_bare_lines = True
        if token not in IGNORED:
            kept.append(_environment(token) if token.startswith((r"\begin", r"\end")) else token)
    if opened:
        raise NotationError(f"“{opened[-1]}” is never closed")
    return rf"\begin{{split}}{''.join(kept)}\end{{split}}" if has_bare_lines else "".join(kept)


def _environment(token: str) -> str:
    r"""What latex2mathml is given for a \begin{…} or an \end{…}."""
    command, _, name = token.removesuffix("}").partition("{")
    if name in WRAPPERS:
        return " "
    if name in LINES:
        return f"{command}{{split}}"  # the one kind of lines to which latex2mathml adds no numbers
    if name not in GRIDS:
        raise NotationError(f"“{token}” is no known environment")
    return token


def _depth(element: Element) -> int:
    depth, level = 0, [element]
    while level:
        depth += 1
        children = []
        for parent in level:
            children += list(parent)
        level = children
    return depth


def _row(elements: Sequence[Element]) -> MathNodes:
    """Elements side by side. Upright letters join into one label, and a sum takes the term that follows it."""
    nodes: list[Node] = []
    for element in elements:
        for node in _nodes(element):
            last = nodes[-1] if nodes else None
            if isinstance(node, Atom) and isinstance(last, Atom) and node.kind == last.kind == "label":
                nodes[-1] = Atom("label", last.text + node.text)
            else:
                nodes.append(node)
    for place in reversed(range(len(nodes))):
        node = nodes[place]
        if isinstance(node, SumOrProduct) and not node.body:
            end = _end_of_term(nodes, place + 1)
            term = tuple(nodes[place + 1 : end])
            nodes[place:end] = [SumOrProduct(node.sign, node.index, term, node.upper)]
    return tuple(nodes)


def _end_of_term(nodes: Sequence[Node], start: int) -> int:
    """Where the term that begins at `start` ends: at the first +, = or the like outside brackets."""
    depth = 0
    for place in range(start, len(nodes)):
        node = nodes[place]
        symbol = node.base if isinstance(node, Scripts) else node
        sign = symbol.text if isinstance(symbol, Atom) else ""
        if sign in ("(", "["):
            depth += 1
        elif sign in (")", "]"):
            depth -= 1
        if depth < 0 or (depth == 0 and sign in ENDS_A_TERM):
            return place
    return len(nodes)


def _nodes(element: Element) -> MathNodes:
    """One element of MathML as nodes of our own tree."""
    tag, children = element.tag, list(element)
    if tag in ARGUMENTS and len(children) > ARGUMENTS[tag]:
        # A matrix or a binomial coefficient under a script comes with its brackets as elements of their own.
        in_base = len(children) - ARGUMENTS[tag] + 1
        base = Element("mrow")
        base.extend(children[:in_base])
        children = [base, *children[in_base:]]
    if len(children) < ARGUMENTS.get(tag, 0):
        raise NotationError("a fraction, root or script lacks an argument")
    match tag:
        case "mi" | "mn" | "mo" | "mtext":
            return _symbol(element)
        case "mspace":
            return _space(element.get("width", ""))
        case "mrow" | "mstyle" | "mpadded" | "mtd":
            return _group(children)
        case "mphantom":
            return ()
        case "mfrac":
            return (Fraction(_nodes(children[0]), _nodes(children[1]), element.get("linethickness") != "0"),)
        case "msqrt":
            return (SquareRoot(_row(children)),)
        case "mroot":
            return (SquareRoot(_nodes(children[0]), _nodes(children[1])),)
        case "mtable":
            return (_grid(element),)
        case "msub" | "msup" | "msubsup" | "munder" | "mover" | "munderover":
            return _scripted(tag, children)
    raise NotationError("it has a box or a stroke that the report cannot set")


def _group(children: Sequence[Element]) -> MathNodes:
    r"""Brackets grow with what they hold after \left, and around a matrix."""
    if not children:
        return ()
    first, last = children[0], children[-1]
    grows = first.get("form") == "prefix" or (len(children) == 3 and children[1].tag in ("mtable", "mfrac"))
    if grows and _is_bracket(first):
        if len(children) > 1 and _is_bracket(last):
            return (Bracketed(_text(first), _row(children[1:-1]), _text(last)),)
        return (Bracketed(_text(first), _row(children[1:]), ""),)
    nodes = list(_row(children))
    for place in reversed(range(1, len(nodes) - 1)):
        match nodes[place - 1 : place + 2]:
            case [Atom(_, opening), Grid() | Fraction(ruled=False) as body, Atom(_, closing)]:
                if opening in OPENING and closing in CLOSING:
                    nodes[place - 1 : place + 2] = [Bracketed(opening, (body,), closing)]
    return tuple(nodes)


def _is_bracket(element: Element) -> bool:
    r"""One without a sign counts too: that is what "\right." gives."""
    return element.tag == "mo" and _text(element) in (*OPENING, *CLOSING, "")


def _text(element: Element) -> str:
    return unescape(element.text or "")


def _symbol(element: Element) -> MathNodes:
    """A number, sign, letter or word. A single letter is a variable, and so italic, unless it is marked upright."""
    text = _text(element)
    if text.startswith("\\") and element.tag != "mtext":
        raise NotationError(f"“{text}” is no known command")
    for character in text:
        if unicodedata.category(character)[0] == "C":
            raise NotationError(f"the character U+{ord(character):04X} is not allowed")
    if not text:
        return ()
    if text in LARGE_OPERATORS:
        return (SumOrProduct(text, (), ()),)
    if element.tag == "mn":
        return (Atom("number", text),)
    if element.tag == "mtext":
        # LibreOffice takes a straight quotation mark for the end of the text.
        return (Atom("label", re.sub(r"\\([%&#_$])", r"\1", text).replace('"', "”")),)
    if len(text) > 1:
        is_function = element.tag == "mo" or text in FUNCTIONS or element.get("mathvariant") is None
        return (Atom("function" if is_function and text[0].isalpha() else "label", text),)
    if not text.isalpha():
        return (Atom("operator", text),)
    is_upright = element.tag == "mo" or element.get("mathvariant") == "normal"
    return (Atom("label" if is_upright else "variable", text),)


def _space(width: str) -> MathNodes:
    em = re.fullmatch(r"(\d+(?:\.\d+)?)em", width)
    if not em:
        return ()
    whole = min(round(float(em[1])), 4)
    return (Atom("space", "\N{EM SPACE}" * whole or "\N{THIN SPACE}"),)


def _scripted(tag: str, children: Sequence[Element]) -> MathNodes:
    """An element with something above or below it: a bar, an accent, the limits of a sum, or plain scripts."""
    base = _nodes(children[0])
    if tag == "mover" and _text(children[1]) in BARS:
        return (Mean(base),)
    if tag == "mover" and _text(children[1]) in ACCENTS:
        return (Accented(base, ACCENTS[_text(children[1])]),)
    below = _nodes(children[1]) if tag not in ("msup", "mover") else ()
    above = _nodes(children[-1]) if tag not in ("msub", "munder") else ()
    match base:
        case (SumOrProduct(sign, (), (), ()),):
            return (SumOrProduct(sign, below, (), above),)
        case (Atom("function", "lim"),):
            return (Stacked(base, below, above),)
    if not below and not above:
        return base
    if tag in ("munder", "mover", "munderover"):
        return (Stacked(base, below, above),)
    *before, last = base or (Atom("space", ""),)  # nothing stands before the scripts of {}^{13}C
    return (*before, Scripts(last, below, above))


def _grid(table: Element) -> Grid:
    """A matrix, a list of cases, or the lines of one equation. Short rows are filled up with empty cells."""
    rows = []
    alignments = set()
    for row in table:
        rows.append([_nodes(cell) for cell in row])
        alignments |= {cell.get("columnalign") for cell in row}
    width = max((len(cells) for cells in rows), default=0)
    if not width:
        raise NotationError("a matrix is empty")
    for cells in rows:
        while len(cells) < width:
            cells.append(())
    kind: Literal["matrix", "cases", "lines"] = "matrix"
    if table.get("displaystyle") == "true":
        kind = "lines"
    elif alignments == {"left"}:
        kind = "cases"
    return Grid(tuple(tuple(cells) for cells in rows), kind)
