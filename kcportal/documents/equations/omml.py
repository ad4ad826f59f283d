"""Equations as Office Math, which Word's equation editor opens."""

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

FONT = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
NORMAL_TEXT = "<m:rPr><m:nor/></m:rPr>"
WORDS = {
    "label": "{}",
    "space": "{}",
    "function": "\N{THIN SPACE}{}\N{THIN SPACE}",
    "gap": "{}\N{EM SPACE}\N{EM SPACE}",
}


def omml(notation: str | MathNodes) -> list[str]:
    """One displayed formula a line."""
    return [f"<m:oMathPara>{_part('oMath', line)}</m:oMathPara>" for line in lines(notation)]


def inline_omml(formula: MathNodes) -> str:
    return _part("oMath", formula)


def _part(tag: str, formula: MathNodes) -> str:
    return f"<m:{tag}>{''.join(_node(node) for node in formula)}</m:{tag}>"


def _element(tag: str, *parts: str, **properties: str) -> str:
    values = "".join(f'<m:{name} m:val="{escape(value)}"/>' for name, value in properties.items())
    return f"<m:{tag}><m:{tag}Pr>{values}</m:{tag}Pr>{''.join(parts)}</m:{tag}>"


def _node(node: Node) -> str:
    match node:
        case Fraction(above, below, ruled=False):
            return _element("f", _part("num", above), _part("den", below), type="noBar")
        case Fraction(above, below):
            return _element("f", _part("num", above), _part("den", below))
        case Accented(body, accent):
            return _element("acc", _part("e", body), chr=accent)
        case Stacked():
            return _stacked(node)
        case Grid():
            return _grid(node)
        case SquareRoot(body, degree) if degree:
            return _element("rad", _part("deg", degree), _part("e", body))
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
        case SumOrProduct(sign, index, body, upper):
            parts = _part("sub", index), _part("sup", upper), _part("e", body)
            hidden = {name: "1" for name, limit in (("subHide", index), ("supHide", upper)) if not limit}
            return _element("nary", *parts, chr=sign, limLoc="subSup" if node.is_integral else "undOvr", **hidden)
        case Atom("operator", "(" | ")" | "[" | "]" | "{" | "}" | "|" as bracket):
            # As text, because LibreOffice cannot set a formula in which a bracket has no partner.
            return f"<m:r>{NORMAL_TEXT}<m:t>{bracket}</m:t></m:r>"
        case Atom(kind, text):
            style = NORMAL_TEXT if kind in WORDS else FONT
            return f'<m:r>{style}<m:t xml:space="preserve">{WORDS.get(kind, "{}").format(escape(text))}</m:t></m:r>'


def _stacked(node: Stacked) -> str:
    xml = "".join(_node(each) for each in node.base)
    for tag, limit in (("limLow", node.below), ("limUpp", node.above)):
        if limit:
            xml = _element(tag, f"<m:e>{xml}</m:e>", _part("lim", limit))
    return xml


def _grid(grid: Grid) -> str:
    columns = ""
    for place in range(len(grid.rows[0])):
        columns += f'<m:mc><m:mcPr><m:count m:val="1"/><m:mcJc m:val="{grid.alignment(place)}"/></m:mcPr></m:mc>'
    rows = ""
    for row in grid.rows:
        # LibreOffice wants something on the left of "=", and an empty text will do.
        rows += f"<m:mr>{''.join(_part('e', (Atom('space', ''), *cell)) for cell in row)}</m:mr>"
    return f'<m:m><m:mPr><m:plcHide m:val="1"/><m:mcs>{columns}</m:mcs></m:mPr>{rows}</m:m>'
