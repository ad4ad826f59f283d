"""The plotting area: where a value falls on the page, and drawing traces within it."""

from dataclasses import dataclass, replace
from itertools import compress, pairwise

import numpy as np

from kcportal.figures.axis import Axis, Floats
from kcportal.figures.canvas import GREY, RULE, TINT, Canvas, Mark, Position, Segment
from kcportal.figures.lettering import LINE, shorten, width
from kcportal.figures.traces import Curve, Reference, Trace

ARROW = 13  # pt
LONGEST_NOTE = 60  # pt
MOST_READINGS = 3  # that are listed for one crowd of arrows


@dataclass(frozen=True)
class PlotArea:
    """The frame's edges in points from the page's bottom left, and what its two axes hold."""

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
        """How far from the page's left edge these places are. The middle of slot 0 is x = 0."""
        return self.left + (x + 0.5) * self.slot

    def up(self, y: Floats) -> Floats:
        """How high on the page these values are. One that is off the scale stops at the frame."""
        share = (y - self.axis.bottom) / (self.axis.top - self.axis.bottom)
        return self.bottom + np.clip(share, 0, 1) * (self.top - self.bottom)

    def level(self, value: float) -> float:
        return float(self.up(np.array(value)))

    def holds(self, y: Floats) -> np.ndarray:
        return (self.axis.bottom <= y) & (y <= self.axis.top)

    def rule(self, y: float) -> Segment:
        return (self.left, y), (self.right, y)

    def draw_ground(self, canvas: Canvas, reference: Reference | None, divided: bool) -> None:
        """All that lies behind the points, from the back: band, grid, frame, reference line and the ticks' numbers."""
        if reference and reference.U > 0:
            low, high = map(self.level, reference.ends)
            canvas.box((self.left, low), (self.right, high), TINT)
        levels = {self.level(value): label for value, label in self.axis.ticks.items()}
        grid = [self.rule(y) for y in levels]
        if divided:
            between_slots = self.across(np.arange(0.5, self.slots - 1, dtype=np.float64))
            grid += [((x, self.bottom), (x, self.top)) for x in between_slots]
        canvas.lines(grid, RULE, 0.4)
        corners = [(self.left, self.bottom), (self.right, self.bottom), (self.right, self.top), (self.left, self.top)]
        canvas.lines(list(pairwise([*corners, corners[0]])), GREY, 0.5)
        if reference:
            canvas.lines([self.rule(self.level(reference.value))], GREY, 0.8)
        for y, label in levels.items():
            canvas.text((self.left - 4, y - 2.6), label, "right")

    def draw_curve(self, canvas: Canvas, curve: Curve) -> None:
        """A fitted curve, over its band of ± U."""
        upper = self._positions(curve.x, curve.y + curve.U)
        lower = self._positions(curve.x, curve.y - curve.U)
        canvas.polygon(upper + lower[::-1], TINT)
        canvas.lines(list(pairwise(self._positions(curve.x, curve.y))), GREY, 0.8)

    def _positions(self, x: Floats, y: Floats) -> list[Position]:
        return list(zip(self.across(x), self.up(y), strict=True))

    def draw_notes(self, canvas: Canvas, trace: Trace) -> None:
        """Each note above its bar, or else below it. One that has room at neither end is left out."""
        taken: list[tuple[float, float, float]] = []  # the middle, half the length and the baseline of each
        ends = zip(self.across(trace.x), self.up(trace.high) + 3, self.up(trace.low) - 9, strict=True)
        for full_note, (x, above, below) in zip(trace.notes, ends, strict=False):
            note = shorten(full_note, LONGEST_NOTE)
            half = width(note) / 2 + 1
            middle = float(np.clip(x, self.left + half, self.right - half))
            for line in (above, below):
                overlaps = any(abs(middle - at) < half + reach and abs(line - y) < LINE for at, reach, y in taken)
                if self.bottom + 1 < line < self.top - 7 and not overlaps:
                    taken.append((middle, half, line))
                    canvas.text((middle, line), note, "center")
                    break

    def draw_trace(self, canvas: Canvas, trace: Trace, size: float) -> None:
        """`size` shrinks the marks of a crowded chart, but open ones stay large enough to look open."""
        x = self.across(trace.x)
        points = self._positions(trace.x, trace.y)
        if trace.line is not None:
            on_one_line = np.diff(trace.line) == 0
            canvas.lines(list(compress(pairwise(points), on_one_line)), trace.mark.colour, 0.5)
        canvas.lines(self._bars(trace, x, cap=2.2 * size), trace.mark.colour, 0.8 * size)
        factor = size if trace.mark.filled else max(size, 0.8)
        mark = replace(trace.mark, size=trace.mark.size * factor)
        canvas.marks(list(compress(points, self.holds(trace.y))), mark)
        self._draw_arrows(canvas, x[trace.y > self.axis.top], self.top, -1, mark)
        self._draw_arrows(canvas, x[trace.y < self.axis.bottom], self.bottom, 1, mark)

    def _bars(self, trace: Trace, x: Floats, cap: float) -> list[Segment]:
        """The strokes of the bars and their caps. A bar that the frame cuts short has no cap at that end."""
        low, high = self.up(trace.low), self.up(trace.high)
        drawn = high > low
        strokes: list[Segment] = []
        for point in np.flatnonzero(drawn):
            strokes.append(((x[point], low[point]), (x[point], high[point])))
        for ends, values in ((low, trace.low), (high, trace.high)):
            for point in np.flatnonzero(drawn & self.holds(values)):
                strokes.append(((x[point] - cap, ends[point]), (x[point] + cap, ends[point])))
        return strokes

    def _draw_arrows(self, canvas: Canvas, x: Floats, edge: float, inward: int, mark: Mark) -> None:
        """An arrow to the edge for each value beyond it. Its tail has the trace's mark, to show an exclusion.

        `inward` is the direction from that edge into the frame: 1 from the bottom, and −1 from the top.
        """
        tip = edge + inward
        barb = edge + inward * 5
        tail = edge + inward * ARROW
        strokes: list[Segment] = []
        for at in x:
            point = at, tip
            strokes += [(point, (at, tail)), (point, (at - 2.5, barb)), (point, (at + 2.5, barb))]
        canvas.lines(strokes, mark.colour, 0.8)
        canvas.marks([(at, tail) for at in x], mark)

    def draw_readings(self, canvas: Canvas, x: Floats, y: Floats) -> None:
        """Print each value that is off the scale beside its arrow, or else upright at its tail.

        Arrows that nearly touch share one reading. The furthest go first, in case that some still find no room.
        """
        above, below = y > self.axis.top, y < self.axis.bottom
        self._draw_readings_at(canvas, x[above], y[above], self.top, inward=-1)
        self._draw_readings_at(canvas, x[below], y[below], self.bottom, inward=1)

    def _draw_readings_at(self, canvas: Canvas, x: Floats, values: Floats, edge: float, inward: int) -> None:
        """The readings of the values beyond one edge."""
        baseline = edge - 9 if inward < 0 else edge + 4
        places = self.across(x)
        taken = [(at - 2, at + 2) for at in places]  # stretches along the edge: first the arrows, then the readings
        upright: list[float] = []
        for crowd in sorted(self._crowds(x), key=lambda crowd: (inward * values[crowd]).min()):
            reading = self._reading(values[crowd])
            length = width(reading)
            first, last = float(places[crowd[0]]), float(places[crowd[-1]])
            middle = (first + last) / 2
            to_the_right, to_the_left = last + 5, first - 5 - length
            free = [start for start in (to_the_right, to_the_left) if self._is_free(start, length, taken)]
            if free:
                taken.append((free[0], free[0] + length))
                canvas.text((free[0], baseline), reading)
            elif all(abs(middle - other) >= LINE for other in upright):
                upright.append(middle)
                past_the_tail = middle + 2.6, edge + inward * (ARROW + 4)
                canvas.text(past_the_tail, reading, "right" if inward < 0 else "left", 90)

    def _crowds(self, x: Floats) -> list[list[int]]:
        """The indices of these places from left to right, in groups that share a slot and have no room between them."""
        groups: list[list[int]] = []
        previous = None
        for index in np.argsort(x, kind="stable").tolist():
            at = float(x[index])
            if previous is not None and round(at) == round(previous) and (at - previous) * self.slot < LINE:
                groups[-1].append(index)
            else:
                groups.append([index])
            previous = at
        return groups

    def _reading(self, values: Floats) -> str:
        """A few values in the order of their arrows, or the range of more."""
        if len(values) <= MOST_READINGS:
            return ", ".join(self.axis.reading(value) for value in values)
        return f"{self.axis.reading(values.min())} to {self.axis.reading(values.max())}"

    def _is_free(self, start: float, length: float, taken: list[tuple[float, float]]) -> bool:
        """Whether a reading of this length fits within the frame from `start` on, clear of the stretches taken."""
        start, end = start - 2, start + length + 2
        overlaps = any(start < other_end and other_start < end for other_start, other_end in taken)
        return self.left < start and end < self.right and not overlaps
