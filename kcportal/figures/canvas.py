"""Drawing straight onto matplotlib's SVG renderer, in points from the bottom left.

Axes, ticks and text layout take most of the time of an ordinary matplotlib figure, and these graphs need none of them.
"""

import io
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal

import matplotlib
import numpy as np
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.colors import to_rgba
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, IdentityTransform

from kcportal.figures import lettering

ACCENT = "#1f4e79"
INK = "#222222"
GREY = "#707070"
RULE = "#dddddd"
TINT = "#dfe8f1"

Position = tuple[float, float]
Segment = tuple[Position, Position]

_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))
_PAGE = IdentityTransform()
_SETTINGS_LOCK = threading.Lock()  # matplotlib's settings belong to the process, not to a thread


@dataclass(frozen=True)
class Mark:
    shape: str  # a matplotlib marker
    colour: str = ACCENT
    filled: bool = True
    size: float = 4.4


@cache
def _outline(shape: str) -> Path:
    """One point across."""
    style = MarkerStyle(shape)
    return style.get_path().transformed(style.get_transform())


class Canvas:
    def __init__(self, renderer: RendererBase, height: float) -> None:
        self._renderer = renderer
        self._height = height
        self._anchor = Text(fontfamily=[lettering.FAMILY], fontsize=lettering.SIZE, rotation_mode="anchor")
        self._anchor.set_transform(_PAGE)
        self._ink = self._pen(INK, 0)

    def _pen(self, colour: str, weight: float) -> GraphicsContextBase:
        pen = self._renderer.new_gc()
        pen.set_foreground(colour)
        pen.set_linewidth(weight)
        return pen

    def lines(self, segments: Sequence[Segment], colour: str, weight: float = 0.6) -> None:
        if not segments:
            return
        pen = self._pen(colour, weight)
        path = Path(np.reshape(segments, (-1, 2)).round(2), [Path.MOVETO, Path.LINETO] * len(segments))
        self._renderer.draw_path(pen, path, _PAGE)

    def box(self, corner: Position, opposite: Position, colour: str) -> None:
        (left, bottom), (right, top) = corner, opposite
        place = Affine2D().scale(right - left, top - bottom).translate(left, bottom)
        self._renderer.draw_path(self._pen(colour, 0), Path.unit_rectangle(), place, to_rgba(colour))

    def polygon(self, corners: Sequence[Position], colour: str) -> None:
        path = Path(np.round([*corners, corners[0]], 2), closed=True)
        self._renderer.draw_path(self._pen(colour, 0), path, _PAGE, to_rgba(colour))

    def marks(self, points: Sequence[Position], mark: Mark) -> None:
        """As one path, which a PDF writer sets much faster than a symbol for each point."""
        if not points:
            return
        outline = _outline(mark.shape)
        corners = np.reshape(points, (-1, 1, 2)) + mark.size * np.asarray(outline.vertices)
        path = Path(corners.reshape(-1, 2).round(2), np.tile(np.asarray(outline.codes), len(points)))
        face = to_rgba(mark.colour if mark.filled else "white")
        self._renderer.draw_path(self._pen(mark.colour, 0.8), path, _PAGE, face)

    def text(
        self, at: Position, text: str, align: Literal["left", "center", "right"] = "left", angle: float = 0
    ) -> None:
        """`at` is on the baseline. The text is never read as mathematics, whatever `$` it holds."""
        x, y = round(at[0], 2), round(at[1], 2)
        self._anchor.set_position((x, y))
        self._anchor.set_horizontalalignment(align)
        font = self._anchor.get_fontproperties()
        self._renderer.draw_text(
            self._ink, x, self._height - y, lettering.printable(text), font, angle, False, self._anchor
        )


def render(width: float, height: float, draw: Callable[[Canvas], None]) -> str:
    """The SVG of what `draw` draws: the same bytes every time, with text kept as text."""
    svg = io.StringIO()
    settings = {"svg.fonttype": "none", "path.simplify": False}
    with _SETTINGS_LOCK, matplotlib.rc_context(settings):  # type: ignore[arg-type]
        renderer = RendererSVG(width, height, svg, metadata=_NO_METADATA)  # type: ignore[no-untyped-call]
        canvas = Canvas(renderer, height)
        canvas.box((0, 0), (width, height), "white")
        draw(canvas)
        renderer.finalize()  # type: ignore[no-untyped-call]
    document = svg.getvalue()
    return document[document.index("<svg") :]
