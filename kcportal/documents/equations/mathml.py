"""Equations as MathML Core, which browsers set without a script."""

from html import escape

from kcportal.documents.equations import lines
from kcportal.documents.equations.notation import (
    Accented,
    Atom,
    Bracketed,
    Fraction,
    Grid,
    MathNodes,
    Mean,
    Node,
    Scripts,
    SquareRoot,
    Stacked,
    SumOrProduct,
)

ATOMS = {
    "variable": "<mi>{}</mi>",
    "label": "<mtext>{}</mtext>",
    "function": '<mo lspace="0.17em" rspace="0.1em" movablelimits="false">{}</mo>',
    "number": "<mn>{}</mn>",
    "operator": "<mo>{}</mo>",
    "gap": '<mo>{}</mo><mspace width="2em"></mspace>',
    "space": "<mtext>{}</mtext>",
}
# MathML wants the accent that stands by itself, where Word and typst want the combining one.
SPACING_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0306\u0307\u0308\u030a\u030c\u20d7", "`´^~˘˙¨˚ˇ→", strict=True))


def mathml(notation: str | MathNodes) -> str:
    return "".join(f'<math display="block">{_row(line)}</math>' for line in lines(notation))


def inline_mathml(formula: MathNodes) -> str:
    return f"<math>{_row(formula)}</math>"


def _row(formula: MathNodes) -> str:
    return f"<mrow>{''.join(_node(node) for node in formula)}</mrow>"


def _node(node: Node) -> str:
    match node:
        case Fraction(above, below, ruled):
            opening = "<mfrac>" if ruled else '<mfrac linethickness="0">'
            return f"{opening}{_row(above)}{_row(below)}</mfrac>"
        case SquareRoot(body, degree):
            return f"<mroot>{_row(body)}{_row(degree)}</mroot>" if degree else f"<msqrt>{_row(body)}</msqrt>"
        case Accented(body, accent):
            return f'<mover accent="true">{_row(body)}<mo>{SPACING_ACCENTS[accent]}</mo></mover>'
        case Stacked(base, below, above):
            return f"<munderover>{_row(base)}{_row(below)}{_row(above)}</munderover>"
        case Grid():
            return _grid(node)
        case Mean(body):
            return f"<mover>{_row(body)}<mo>‾</mo></mover>"
        case Bracketed(opening, body, closing):
            return f"<mrow><mo>{escape(opening)}</mo>{_row(body)}<mo>{escape(closing)}</mo></mrow>"
        case Scripts(base, sub, sup):
            tag = "msub" if sub else "msup"
            if sub and sup:
                tag = "msubsup"
            return f"<{tag}>{_node(base)}{''.join(_row(script) for script in (sub, sup) if script)}</{tag}>"
        case SumOrProduct(sign, index, body, upper) if upper or node.is_integral:
            tag = "msubsup" if node.is_integral else "munderover"
            return f"<{tag}><mo>{sign}</mo>{_row(index)}{_row(upper)}</{tag}>{_row(body)}"
        case SumOrProduct(sign, index, body):
            return f"<munder><mo>{sign}</mo>{_row(index)}</munder>{_row(body)}"
        case Atom("operator", "(" | ")" | "[" | "]" | "{" | "}" | "|" as bracket):
            return f'<mo stretchy="false" lspace="0" rspace="0">{bracket}</mo>'  # as in TeX, without \left
        case Atom(kind, text):
            return ATOMS[kind].format(escape(text))


def _grid(grid: Grid) -> str:
    rows = ""
    for row in grid.rows:
        cells = (f'<mtd class="doc-{grid.alignment(place)}">{_row(cell)}</mtd>' for place, cell in enumerate(row))
        rows += f"<mtr>{''.join(cells)}</mtr>"
    return f'<mtable class="doc-{grid.kind}">{rows}</mtable>'
