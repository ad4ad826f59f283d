"""Equations as typst's mathematics."""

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

ATOMS = {"label": 'upright("{}")', "function": 'op("{}")', "gap": "\\{} wide"}


def typst_math(notation: str) -> str:
    return " \\ ".join(_formula(line) for line in lines(notation))


def _formula(formula: Formula) -> str:
    return " ".join(_node(node) for node in formula)


def _node(node: Node) -> str:
    match node:
        case Fraction(above, below):
            return f"frac({_formula(above)}, {_formula(below)})"
        case SquareRoot(body):
            return f"sqrt({_formula(body)})"
        case Mean(body):
            return f"overline({_formula(body)})"
        case Bracketed(opening, body, closing):
            return f"lr({opening} {_formula(body)} {closing})"
        case Scripts(base, sub, sup):
            scripts = [f"{place}: {_formula(script)}" for place, script in (("br", sub), ("tr", sup)) if script]
            return f"attach({_node(base)}, {', '.join(scripts)})"
        case SumOrProduct(sign, index, body):
            return f"attach({sign}, b: {_formula(index)}) {_formula(body)}"
        case Atom("operator", "," | "/" as text):
            return f"\\{text}"
        case _:
            return ATOMS.get(node.kind, "{}").format(node.text)
