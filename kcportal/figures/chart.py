"""Laying a chart out on the page. The plotting area keeps its height; the figure grows to hold its lettering."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from kcportal.figures.axis import MOST_TICKS, Axis, Floats, axis, limits
from kcportal.figures.canvas import TINT, Canvas, Mark, render
from kcportal.figures.categories import categories
from kcportal.figures.lettering import LINE, shorten, width, wrap
from kcportal.figures.plot_area import PlotArea
from kcportal.figures.traces import Chart

WIDTH = 453  # pt: the 160 mm of a report's text block
PLOT_HEIGHT = 140  # pt
PHONE_WIDTH = 190  # pt: stretched over the 290 px that a phone leaves, it has text of 11 px
MOST_NAMES_ON_A_PHONE = 14  # more would not each get a line of text
EDGE = 2  # pt, left free at the right
ROW = 12  # pt, for the title and for each row of the legend
SAMPLE = 13  # pt, for a mark in the legend


class Graph(str):
    """A graph's SVG for paper and wide screens. `for_phone()` draws it narrow, and is None if its names do not fit."""

    for_phone: Callable[[], str] | None = None


def in_both_widths(draw: Callable[[int], str], names: int) -> Graph:
    """`draw` takes the width in points."""
    graph = Graph(draw(WIDTH))
    if names <= MOST_NAMES_ON_A_PHONE:
        graph.for_phone = partial(draw, PHONE_WIDTH)
    return graph


@dataclass(frozen=True)
class LegendEntry:
    name: str
    mark: Mark | None  # None for the band
    x: float
    row: int

    def draw(self, canvas: Canvas, left: float, top: float) -> None:
        x, y = left + self.x, top - (self.row + 0.5) * ROW
        if self.mark:
            canvas.marks([(x + 5, y)], self.mark)
        else:
            canvas.box((x, y - 3.5), (x + 10, y + 3.5), TINT)
        canvas.text((x + SAMPLE, y - 2.6), self.name)


def vertical_axis(chart: Chart, most_ticks: int = MOST_TICKS) -> Axis:
    """The axis that holds the chart's points, its reference and its curve."""
    y, low, high = _gather(chart, "y"), _gather(chart, "low"), _gather(chart, "high")
    near = np.abs(y) <= chart.reach
    keep = chart.reference.ends if chart.reference else ()
    if chart.curve:
        band_bottom = (chart.curve.y - chart.curve.U).min()
        band_top = (chart.curve.y + chart.curve.U).max()
        keep += (float(band_bottom), float(band_top))
    bottom, top = limits(y[near], low[near], high[near], keep)
    return axis(bottom, top, chart.labels, most_ticks)


def draw_plot(canvas: Canvas, area: PlotArea, chart: Chart) -> None:
    """All that lies within the frame, from the back, and the numbers of the ticks."""
    y = _gather(chart, "y")
    if chart.curve:
        area.draw_curve(canvas, chart.curve)
    area.draw_ground(canvas, chart.reference, chart.divided)
    for trace in chart.traces:
        area.draw_trace(canvas, trace, _mark_size(len(y)))
        area.draw_notes(canvas, trace)
    area.draw_readings(canvas, _gather(chart, "x"), y)


def to_svg(chart: Chart) -> Graph:
    return in_both_widths(partial(_drawn, chart), len(chart.names))


def _drawn(chart: Chart, full_width: int) -> str:
    right = full_width - EDGE
    vertical = vertical_axis(chart)

    # The left margin holds the axis's label and numbers, and the start of the first name if that is slanted.
    label = _label(vertical)
    left = 11 + LINE * len(label) + max(map(width, vertical.ticks.values()))
    names = categories(chart.names, right - left)
    left = max(left, names.overhang)
    area = PlotArea(left, names.depth, right, names.depth + PLOT_HEIGHT, max(len(chart.names), 1), vertical)

    text_left = left if full_width == WIDTH else EDGE  # a phone has no room to indent the title and the key
    key = legend(chart, right - text_left)
    legend_height = ROW * (key[-1].row + 1) if key else 0
    title_height = ROW if chart.labels.title else 0
    height = math.ceil(area.top + 5 + legend_height + title_height)

    def draw(canvas: Canvas) -> None:
        draw_plot(canvas, area, chart)
        names.draw(canvas, area.left, area.slot, area.bottom)
        for number, line in enumerate(label, 1):
            canvas.text((LINE * number, (area.bottom + area.top) / 2), line, "center", 90)
        if chart.labels.title:
            canvas.text((text_left, height - LINE), shorten(chart.labels.title, right - text_left))
        for entry in key:
            entry.draw(canvas, text_left, height - title_height)

    return render(full_width, height, draw)


def _gather(chart: Chart, field: str) -> Floats:
    """One of the traces' arrays, for all their points together."""
    arrays = [getattr(trace, field) for trace in chart.traces]
    return np.concatenate([np.empty(0), *arrays])


def _label(vertical: Axis) -> list[str]:
    """The lines of the axis's label. However long the quantity's name, its offset and unit are never cut."""
    whole = vertical.scale.heading(vertical.quantity + vertical.less)
    if width(whole) <= PLOT_HEIGHT:
        return [whole]
    first, *rest = wrap(vertical.quantity, PLOT_HEIGHT) or [""]
    lines = [shorten(line, PLOT_HEIGHT) for line in (first, " ".join(rest))]
    return [line.strip() for line in (*lines, vertical.less, vertical.scale.bracket) if line]


def _mark_size(points: int) -> float:
    """The factor for the marks' size. Beyond 45 points they shrink, so that together they cover the same area."""
    return round(float(np.clip(math.sqrt(45 / max(points, 1)), 0.35, 1)), 1)


def legend(chart: Chart, room: float) -> list[LegendEntry]:
    """The key's entries, each placed in rows that are `room` points wide. An empty trace has none."""
    marks: dict[str, Mark | None] = {}
    for trace in chart.traces:
        if trace.name and trace.y.size:
            marks[trace.name] = trace.mark
    if chart.reference and chart.reference.U > 0:
        marks[chart.reference.name] = None
    if chart.curve:
        marks[chart.curve.name] = None
    entries, x, row = [], 0.0, 0
    for full_name, mark in marks.items():
        name = shorten(full_name, room - SAMPLE)
        if x + SAMPLE + width(name) > room:
            x, row = 0, row + 1
        entries.append(LegendEntry(name, mark, x, row))
        x += 2 * SAMPLE + width(name)
    return entries
