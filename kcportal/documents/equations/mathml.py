"""Equations as MathML Core, which browsers set without a script."""

from html import escape

from kcportal.documents.equations import lines
from kcportal.documents.equations.notation import (
    Atom,
    Bracketed,
    Formula,
    Fraction,
    Mean,
    Node,
    Scripts,
    SquareRoot,
    SumOrProduct,
)

ATOMS = {
    "variable": "<mi>{}</mi>",
    "label": "<mtext>{}</mtext>",
    "function": '<mo lspace="0.17em" rspace="0.1em" movablelimits="false">{}</mo>',
    "number": "<mn>{}</mn>",
    "operator": "<mo>{}</mo>",
    "gap": '<mo>{}</mo><mspace width="2em"></mspace>',
}


def mathml(notation: str) -> str:
    return "".join(f'<math display="block">{_row(line)}</math>' for line in lines(notation))


def _row(formula: Formula) -> str:
    return f"<mrow>{''.join(_node(node) for node in formula)}</mrow>"


def _node(node: Node) -> str:
    match node:
        case Fraction(above, below):
            return f"<mfrac>{_row(above)}{_row(below)}</mfrac>"
        case SquareRoot(body):
            return f"<msqrt>{_row(body)}</msqrt>"
        case Mean(body):
            return f"<mover>{_row(body)}<mo>‾</mo></mover>"
        case Bracketed(opening, body, closing):
            return f"<mrow><mo>{opening}</mo>{_row(body)}<mo>{closing}</mo></mrow>"
        case Scripts(base, sub, sup):
            tag = "msub" if sub else "msup"
            if sub and sup:
                tag = "msubsup"
            return f"<{tag}>{_node(base)}{''.join(_row(script) for script in (sub, sup) if script)}</{tag}>"
        case SumOrProduct(sign, index, body):
            return f"<munder><mo>{sign}</mo>{_row(index)}</munder>{_row(body)}"
        case Atom(kind, text):
            return ATOMS[kind].format(escape(text))
