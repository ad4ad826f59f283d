"""A figure's image made ready to print: upright, of a sensible size, and never a reason for a report to fail."""

import io
import re
from dataclasses import dataclass
from typing import Literal

from PIL import Image, ImageOps

from kcportal.documents.page import GRAPH_HEIGHT, PHOTOGRAPH_HEIGHT, WIDTH
from kcportal.documents.photographs import FORMATS

MOST_PIXELS = 2000
POINTS_A_PIXEL = 72 / 120
SVG_TAG = re.compile(rb"<svg\b[^>]*>")
SVG_SIZE = re.compile(rb'\s(width|height)="([\d.]+)(pt|px|)"')
NOT_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")
UNREADABLE = b"""<svg xmlns="http://www.w3.org/2000/svg" width="240pt" height="60pt" viewBox="0 0 240 60">
<rect width="240" height="60" fill="#f0f2f4"/><text x="120" y="33" text-anchor="middle" font-size="9"
font-family="DejaVu Sans, sans-serif">This image could not be read.</text></svg>"""


@dataclass(frozen=True)
class Picture:
    """`width` and `height` are as printed, in points."""

    data: bytes
    format: Literal["svg", "png", "jpeg"]
    width: float
    height: float


def picture(image: bytes) -> Picture:
    try:
        return _vector(image) if image.lstrip().startswith(b"<") else _raster(image)
    except (OSError, ValueError, EOFError, RuntimeError, Image.DecompressionBombError):
        return _vector(UNREADABLE)


def _vector(image: bytes) -> Picture:
    tag = SVG_TAG.search(image)
    lengths = SVG_SIZE.findall(tag[0]) if tag else []
    size = {}
    for name, value, unit in lengths:
        points_a_unit = 1 if unit == b"pt" else 0.75  # otherwise it is a pixel of CSS, 1/96 inch
        size[name] = float(value) * points_a_unit
    if len(size) < 2:
        raise ValueError("The SVG states no size.")
    data = NOT_XML.sub("\N{REPLACEMENT CHARACTER}".encode(), image)
    return Picture(data, "svg", *_fit(size[b"width"], size[b"height"], GRAPH_HEIGHT))


def _raster(image: bytes) -> Picture:
    """Saved afresh, which also drops a photograph's location and any colour space that PDF/A refuses."""
    with Image.open(io.BytesIO(image), formats=FORMATS) as original:
        kind: Literal["png", "jpeg"] = "png" if original.format == "PNG" else "jpeg"
        original.thumbnail((MOST_PIXELS, MOST_PIXELS))
        upright = ImageOps.exif_transpose(original).convert("RGBA")
    paper = Image.new("RGB", upright.size, "white")
    paper.paste(upright, mask=upright)
    saved = io.BytesIO()
    paper.save(saved, kind, quality=88)
    size = _fit(paper.width * POINTS_A_PIXEL, paper.height * POINTS_A_PIXEL, PHOTOGRAPH_HEIGHT)
    return Picture(saved.getvalue(), kind, *size)


def _fit(width: float, height: float, tallest: float) -> tuple[float, float]:
    scale = min(1, WIDTH / width, tallest / height)
    return width * scale, height * scale
