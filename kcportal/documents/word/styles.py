"""The styles of the Word file, in fonts that every word processor has. An editor restyles the report by these."""

from kcportal.documents.page import WIDTH
from kcportal.documents.word.text import KEEP_WITH_NEXT, twips

LIST_DEPTHS = 9  # as many as Word has
ACCENT, MUTED, HAIRLINE = "1F4E79", "55606B", "B9C2CB"
RIGHT_TAB = f'<w:tabs><w:tab w:val="right" w:leader="{{}}" w:pos="{twips(WIDTH)}"/></w:tabs>'


def _type(size: float, colour: str = "auto", *, bold: bool = False, font: str = "Arial") -> str:
    family = f'<w:rFonts w:ascii="{font}" w:hAnsi="{font}" w:cs="{font}"/>'
    half_points = f'<w:sz w:val="{size * 2:.0f}"/><w:szCs w:val="{size * 2:.0f}"/>'
    weight = "<w:b/>" if bold else ""
    return f'<w:rPr>{family}{weight}<w:color w:val="{colour}"/>{half_points}</w:rPr>'


def _space(before: float, after: float, line: float = 1) -> str:
    return (
        f'<w:spacing w:before="{twips(before)}" w:after="{twips(after)}" w:line="{line * 240:.0f}" w:lineRule="auto"/>'
    )


def _rule(side: str, colour: str, eighths: int = 4, gap: int = 0) -> str:
    return f'<w:{side} w:val="single" w:sz="{eighths}" w:space="{gap}" w:color="{colour}"/>'


def _heading(level: int, before: float) -> str:
    return f'{KEEP_WITH_NEXT}{_space(before, 6)}<w:outlineLvl w:val="{level - 1}"/>'


def _paragraph_style(name: str, layout: str, letters: str) -> str:
    key = name.title().replace(" ", "").replace("Toc", "TOC")
    return (
        f'<w:style w:type="paragraph" w:styleId="{key}"><w:name w:val="{name}"/><w:basedOn w:val="Normal"/>'
        f"<w:qFormat/><w:pPr>{layout}</w:pPr>{letters}</w:style>"
    )


def _character_style(name: str, letters: str) -> str:
    return (
        f'<w:style w:type="character" w:styleId="{name.replace(" ", "")}"><w:name w:val="{name}"/>{letters}</w:style>'
    )


def _table_style(name: str, rules: str, padding: float) -> str:
    sides = zip(("top", "left", "bottom", "right"), (padding, 3, padding, 3), strict=True)
    margins = "".join(f'<w:{side} w:w="{twips(points)}" w:type="dxa"/>' for side, points in sides)
    return (
        f'<w:style w:type="table" w:styleId="{name.replace(" ", "")}"><w:name w:val="{name}"/>'
        f"<w:tblPr><w:tblBorders>{rules}</w:tblBorders><w:tblCellMar>{margins}</w:tblCellMar></w:tblPr></w:style>"
    )


LIST = f"{_space(0, 7, 1.1)}<w:contextualSpacing/>"
# By name: the paragraph's layout, and its type. Names in lower case are those of Word's own styles.
PARAGRAPHS = {
    "Body Text": (_space(0, 7, 1.1), ""),
    "Identifier": (f"<w:pBdr>{_rule('bottom', ACCENT, 12, 10)}</w:pBdr>{_space(130, 18)}", _type(15, bold=True)),
    "Title": (_space(0, 10), _type(22, ACCENT, bold=True)),
    "Subtitle": (_space(0, 12), _type(13, MUTED)),
    "Edition": (_space(10, 24), _type(11.5, bold=True)),
    "Authors": (_space(0, 6), ""),
    "Affiliation": (_space(0, 3), _type(9.5, MUTED, font="Times New Roman")),
    "Abstract Heading": (
        f"<w:pBdr>{_rule('top', HAIRLINE, gap=10)}</w:pBdr>{_space(80, 6)}",
        _type(10, ACCENT, bold=True),
    ),
    "TOC Heading": (f"<w:pageBreakBefore/>{_space(0, 8)}", _type(14, ACCENT, bold=True)),
    "toc 1": (RIGHT_TAB.format("dot") + _space(7, 0), _type(9.5, bold=True)),
    "toc 2": (RIGHT_TAB.format("dot") + _space(3, 0) + '<w:ind w:left="300"/>', _type(9.5)),
    "heading 1": (_heading(1, 20), _type(14, ACCENT, bold=True)),
    "heading 2": (_heading(2, 14), _type(11, ACCENT, bold=True)),
    "heading 3": (_heading(3, 10), _type(9.5, ACCENT, bold=True)),
    "Minor Heading": (KEEP_WITH_NEXT + _space(10, 4), _type(9.5, bold=True)),
    "List Bullet": (f'<w:numPr><w:numId w:val="1"/></w:numPr>{LIST}', ""),
    "List Number": (LIST, ""),
    "caption": (f"<w:keepLines/>{_space(6, 6)}", _type(8.5)),
    "Figure": (f'{_space(10, 2)}<w:jc w:val="center"/>', ""),
    "Equation": ("", ""),
    "Bibliography": (f'{_space(0, 4)}<w:ind w:left="480" w:hanging="480"/>', ""),
    "Table Text": ("", _type(8.5)),
    "Table Text Small": ("", _type(7.5)),
    "Table Strong": ("", _type(8.5, bold=True)),
    "Table Strong Small": ("", _type(7.5, bold=True)),
    "Table Group": (KEEP_WITH_NEXT, _type(8.5, ACCENT, bold=True)),
    "Table Note": (_space(4, 0), _type(7.5, MUTED)),
    "Fact Label": ("", _type(9, MUTED)),
    "Fact Value": ("", _type(9)),
    "After Table": ("", _type(8)),
    "After Equation": ("", _type(2)),
    "footnote text": (_space(0, 2), _type(9, font="Times New Roman")),
    "header": (RIGHT_TAB.format("none"), _type(8, MUTED)),
    "footer": (RIGHT_TAB.format("none"), _type(8, MUTED)),
}
CHARACTERS = {
    "Caption Label": f'<w:rPr><w:b/><w:color w:val="{ACCENT}"/></w:rPr>',
    "Cross Reference": f'<w:rPr><w:color w:val="{ACCENT}"/></w:rPr>',
    "Footnote Reference": '<w:rPr><w:vertAlign w:val="superscript"/></w:rPr>',
    "Code": _type(8, font="Courier New"),
}
# By name: the table's rules, and the points above and below a cell's text.
TABLES = {
    "Report Table": (_rule("top", ACCENT, 8) + _rule("bottom", ACCENT, 8), 1.8),
    "Facts Table": ("".join(_rule(side, HAIRLINE) for side in ("top", "bottom", "insideH")), 3),
    "Form Table": (
        "".join(_rule(side, HAIRLINE) for side in ("top", "left", "bottom", "right", "insideH", "insideV")),
        5,
    ),
    "Equation Table": ("", 3),
}


def styles() -> str:
    """The content of styles.xml: the defaults, then the styles of paragraphs, of characters and of tables."""
    xml = (
        f"<w:docDefaults><w:rPrDefault>{_type(11, font='Times New Roman')}</w:rPrDefault></w:docDefaults>"
        '<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/>'
        f'<w:pPr><w:widowControl/>{_space(0, 0)}</w:pPr><w:rPr><w:lang w:val="en-GB"/></w:rPr></w:style>'
    )
    for name, (layout, letters) in PARAGRAPHS.items():
        xml += _paragraph_style(name, layout, letters)
    for name, letters in CHARACTERS.items():
        xml += _character_style(name, letters)
    for name, (rules, padding) in TABLES.items():
        xml += _table_style(name, rules, padding)
    return xml


def lists(numbered: list[tuple[int, int]]) -> str:
    """List 1 has bullets. Each numbered list follows with a counter of its own, from its depth and first number."""
    xml = ""
    for key, kind in enumerate(("bullet", "decimal")):
        levels = ""
        for depth in range(LIST_DEPTHS):
            marker = "•" if kind == "bullet" else f"%{depth + 1}."
            levels += (
                f'<w:lvl w:ilvl="{depth}"><w:start w:val="1"/><w:numFmt w:val="{kind}"/><w:lvlText w:val="{marker}"/>'
                f'<w:pPr><w:ind w:left="{440 + 320 * depth}" w:hanging="320"/></w:pPr></w:lvl>'
            )
        xml += f'<w:abstractNum w:abstractNumId="{key}">{levels}</w:abstractNum>'
    xml += '<w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num>'
    for number, (depth, start) in enumerate(numbered, start=2):
        restart = f'<w:lvlOverride w:ilvl="{depth}"><w:startOverride w:val="{start}"/></w:lvlOverride>'
        xml += f'<w:num w:numId="{number}"><w:abstractNumId w:val="1"/>{restart}</w:num>'
    return xml
