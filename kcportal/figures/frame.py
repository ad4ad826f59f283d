"""The plotting area: where a value falls on the page, and drawing series within it."""

from dataclasses import dataclass, replace
from itertools import compress, pairwise

import numpy as np

from kcportal.figures.axis import Axis, Floats
from kcportal.figures.canvas import GREY, RULE, TINT, Canvas, Mark, Point, Segment
from kcportal.figures.lettering import width
from kcportal.figures.series import Reference, Series

ARROW = 13  # pt


@dataclass(frozen=True)
class Frame:
    left: float
    bottom: float
    right: float
    top: float
    slots: int
    axis: Axis

    @property
    def slot(self) -> float:
        return (self.right - self.left) / self.slots

    def across(self, x: Floats) -> Floats:
        return self.left + (x + 0.5) * self.slot

    def up(self, y: Floats) -> Floats:
        """Stops at the frame."""
        share = (y - self.axis.bottom) / (self.axis.top - self.axis.bottom)
        return self.bottom + np.clip(share, 0, 1) * (self.top - self.bottom)

    def level(self, value: float) -> float:
        return float(self.up(np.array(value)))

    def holds(self, y: Floats) -> np.ndarray:
        return (self.axis.bottom <= y) & (y <= self.axis.top)

    def rule(self, y: float) -> Segment:
        return (self.left, y), (self.right, y)

    def draw_ground(self, canvas: Canvas, reference: Reference | None, divided: bool) -> None:
        if reference and reference.U > 0:
            low, high = map(self.level, reference.ends)
            canvas.box((self.left, low), (self.right, high), TINT)
        levels = {self.level(value): label for value, label in self.axis.ticks.items()}
        edges = self.across(np.arange(0.5, self.slots - 1, dtype=np.float64)) if divided else ()
        canvas.lines([*map(self.rule, levels), *(((x, self.bottom), (x, self.top)) for x in edges)], RULE, 0.4)
        corners = [(self.left, self.bottom), (self.right, self.bottom), (self.right, self.top), (self.left, self.top)]
        canvas.lines(list(pairwise([*corners, corners[0]])), GREY, 0.5)
        if reference:
            canvas.lines([self.rule(self.level(reference.value))], GREY, 0.8)
        for y, label in levels.items():
            canvas.text((self.left - 4, y - 2.6), label, "right")

    def draw_series(self, canvas: Canvas, series: Series, size: float) -> None:
        """`size` shrinks the marks of a crowded chart, but open ones stay large enough to look open."""
        x, inside = self.across(series.x), self.holds(series.y)
        points: list[Point] = list(zip(x, self.up(series.y), strict=True))
        if series.line is not None:
            canvas.lines(list(compress(pairwise(points), np.diff(series.line) == 0)), series.mark.colour, 0.5)
        canvas.lines(self._bars(series, x, cap=2.2 * size), series.mark.colour, 0.8 * size)
        mark = replace(series.mark, size=series.mark.size * (size if series.mark.filled else max(size, 0.8)))
        canvas.marks(list(compress(points, inside)), mark)
        self._draw_arrows(canvas, x[series.y > self.axis.top], self.top, -1, mark)
        self._draw_arrows(canvas, x[series.y < self.axis.bottom], self.bottom, 1, mark)

    def _bars(self, series: Series, x: Floats, cap: float) -> list[Segment]:
        """A bar that the frame cuts short has no cap at that end."""
        low, high = self.up(series.low), self.up(series.high)
        drawn = high > low
        bars = [((at, start), (at, end)) for at, start, end in zip(x[drawn], low[drawn], high[drawn], strict=True)]
        for ends, values in ((low, series.low), (high, series.high)):
            capped = drawn & self.holds(values)
            bars += [((at - cap, y), (at + cap, y)) for at, y in zip(x[capped], ends[capped], strict=True)]
        return bars

    def _draw_arrows(self, canvas: Canvas, x: Floats, edge: float, inward: int, mark: Mark) -> None:
        """The tail carries the series' own mark, so that an excluded result still looks excluded."""
        tip, barb, tail = (edge + inward * length for length in (1, 5, ARROW))
        strokes = [((at, tip), end) for at in x for end in ((at, tail), (at - 2.5, barb), (at + 2.5, barb))]
        canvas.lines(strokes, mark.colour, 0.8)
        canvas.marks([(at, tail) for at in x], mark)

    def draw_readings(self, canvas: Canvas, x: Floats, y: Floats) -> None:
        """Print each value that is off the scale beside its arrow, the furthest first, if either side has room."""
        for off, line in ((y > self.axis.top, self.top - 9), (y < self.axis.bottom, self.bottom + 4)):
            places, values = self.across(x[off]), y[off]
            taken = [(at - 2, at + 2) for at in places]
            for index in np.argsort(-np.abs(values - self.axis.top), kind="stable"):
                reading, at = self.axis.reading(values[index]), float(places[index])
                length = width(reading)
                if free := [start for start in (at + 5, at - 5 - length) if self._is_free(start, length, taken)]:
                    taken.append((free[0], free[0] + length))
                    canvas.text((free[0], line), reading)

    def _is_free(self, start: float, length: float, taken: list[tuple[float, float]]) -> bool:
        start, end = start - 2, start + length + 2
        return self.left < start and end < self.right and not any(start < b and a < end for a, b in taken)
