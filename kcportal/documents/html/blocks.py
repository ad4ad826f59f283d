"""Blocks as HTML."""

import base64
from collections.abc import Sequence

from kcportal.documents.equations.mathml import mathml
from kcportal.documents.html.content import escaped, table_html, text_html
from kcportal.documents.images import Picture, picture
from kcportal.documents.model import Block, Equation, Facts, Figure, Heading, Items, Paragraph, Prose, References
from kcportal.documents.numbering import Label, Numbering, footnotes_in
from kcportal.documents.spans import paragraphs
from kcportal.documents.tables import Table
from kcportal.documents.text import Text

MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png", "jpeg": "image/jpeg"}
PIXELS_A_POINT = 1.6  # a screen shows a figure a fifth larger than paper does


class HtmlWriter:
    def __init__(self, numbering: Numbering, numbered: bool = True) -> None:
        self.numbering = numbering
        self.numbered = numbered
        self.anchors: set[str] = set()

    def text(self, text: Text) -> str:
        return text_html(text, self.numbering)

    def blocks(self, blocks: Sequence[Block], level: int) -> str:
        """`level` is that of any minor heading among them. Their footnotes follow the last."""
        html = "".join(self.block(block, min(level, 6)) for block in blocks)
        for block in blocks:
            for footnote in footnotes_in(block):
                label = self.numbering[footnote]
                words = f"<sup>{label.number}</sup> {self.text(footnote.text)}"
                html += f'<p class="doc-note doc-footnote"{self.anchor(label)}>{words}</p>'
        return html

    def block(self, block: Block, level: int) -> str:
        match block:
            case Paragraph(text):
                return f"<p>{self.text(text)}</p>"
            case Prose(text):
                return "".join(f'<p class="doc-prose" dir="auto">{self.text(part)}</p>' for part in paragraphs(text))
            case Heading(text):
                return f'<h{level} class="doc-minor">{self.text(text)}</h{level}>'
            case Items():
                return self.items(block)
            case Facts(pairs):
                rows = (f"<div><dt>{self.text(name)}</dt><dd>{self.text(value)}</dd></div>" for name, value in pairs)
                return f'<dl class="doc-facts">{"".join(rows)}</dl>'
            case Table():
                return self.figure(block, self.caption(block) + table_html(block, self.numbering))
            case Figure():
                return self.figure(block, _image(block) + self.caption(block))
            case Equation():
                return self.equation(block)
            case References():
                return self.references(block)
        return ""

    def items(self, items: Items) -> str:
        entries: list[str] = []
        for item in items.items:
            if isinstance(item, Items):
                entries[-1] += self.items(item)
            else:
                entries.append(self.text(item))
        tag = "ol" if items.numbered else "ul"
        start = f' start="{items.start}"' if items.start != 1 else ""
        listed = "".join(f"<li>{entry}</li>" for entry in entries)
        return f"<{tag}{start}>{listed}</{tag}>"

    def anchor(self, label: Label | None) -> str:
        """An equation that is shown twice has its id only the first time."""
        if label is None or label.anchor in self.anchors:
            return ""
        self.anchors.add(label.anchor)
        return f' id="{label.anchor}"'

    def figure(self, block: Table | Figure, html: str) -> str:
        return f'<figure class="doc-figure"{self.anchor(self.numbering.get(block))}>{html}</figure>'

    def caption(self, block: Table | Figure) -> str:
        if not block.caption:
            return ""
        name = f'<span class="doc-label">{self.numbering[block].name}</span> ' if self.numbered else ""
        return f"<figcaption>{name}{self.text(block.caption)}</figcaption>"

    def equation(self, equation: Equation) -> str:
        label = self.numbering[equation]
        return (
            f'<div class="doc-equation"{self.anchor(label)}>'
            f'<div class="doc-scroll" role="group" tabindex="0" aria-label="{label.name}">'
            f"{mathml(equation.notation)}</div>"
            f"<span>({label.number})</span></div>"
        )

    def references(self, references: References) -> str:
        items = ""
        for source in references.sources:
            label = self.numbering[source]
            items += f"<li{self.anchor(label)}><span>{label.name}</span> <span>{self.text(source.text)}</span></li>"
        return f'<ol class="doc-references">{items}</ol>'


def _image(figure: Figure) -> str:
    image = picture(figure.image)
    if image.format != "svg":
        return _img(image, figure.alt)
    if figure.phone_image:  # the style sheet shows one of the two
        both = _img(image, figure.alt) + _img(picture(figure.phone_image), figure.alt)
        return f'<div class="doc-two-widths">{both}</div>'
    return sliding(_img(image, figure.alt))


def _img(image: Picture, alt: str) -> str:
    source = f"data:{MEDIA_TYPES[image.format]};base64,{base64.b64encode(image.data).decode()}"
    size = f'width="{image.width * PIXELS_A_POINT:.0f}" height="{image.height * PIXELS_A_POINT:.0f}"'
    return f'<img src="{source}" alt="{escaped(alt)}" {size}>'


def sliding(graph: str) -> str:
    """A graph's `img` in a frame that slides sideways, because on a phone it cannot shrink and still be read."""
    return f'<div class="doc-scroll doc-graph" role="group" tabindex="0" aria-label="Graph">{graph}</div>'
