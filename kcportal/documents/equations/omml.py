"""Equations as Office Math, which Word's equation editor opens."""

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

FONT = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
NORMAL_TEXT = "<m:rPr><m:nor/></m:rPr>"
WORDS = {"label": "{}", "function": "\N{THIN SPACE}{}\N{THIN SPACE}", "gap": "{}\N{EM SPACE}\N{EM SPACE}"}


def omml(notation: str) -> list[str]:
    """One displayed formula a line."""
    return [f"<m:oMathPara>{_part('oMath', line)}</m:oMathPara>" for line in lines(notation)]


def _part(tag: str, formula: Formula) -> str:
    return f"<m:{tag}>{''.join(_node(node) for node in formula)}</m:{tag}>"


def _element(tag: str, *parts: str, **properties: str) -> str:
    values = "".join(f'<m:{name} m:val="{value}"/>' for name, value in properties.items())
    return f"<m:{tag}><m:{tag}Pr>{values}</m:{tag}Pr>{''.join(parts)}</m:{tag}>"


def _node(node: Node) -> str:
    match node:
        case Fraction(above, below):
            return _element("f", _part("num", above), _part("den", below))
        case SquareRoot(body):
            return _element("rad", "<m:deg/>", _part("e", body), degHide="1")
        case Mean(body):
            return _element("bar", _part("e", body), pos="top")
        case Bracketed(opening, body, closing):
            return _element("d", _part("e", body), begChr=opening, endChr=closing)
        case Scripts(base, sub, sup):
            scripts = [_part(tag, script) for tag, script in (("sub", sub), ("sup", sup)) if script]
            tag = "sSub" if sub else "sSup"
            if sub and sup:
                tag = "sSubSup"
            return _element(tag, _part("e", (base,)), *scripts)
        case SumOrProduct(sign, index, body):
            parts = _part("sub", index), "<m:sup/>", _part("e", body)
            return _element("nary", *parts, chr=sign, limLoc="undOvr", supHide="1")
        case Atom(kind, text):
            style = NORMAL_TEXT if kind in WORDS else FONT
            return f'<m:r>{style}<m:t xml:space="preserve">{WORDS.get(kind, "{}").format(escape(text))}</m:t></m:r>'
