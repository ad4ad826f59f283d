"""Several charts in one figure, as small panels. They share their names and their key, and each has its own axis."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from kcportal.figures.canvas import Canvas, render
from kcportal.figures.categories import categories
from kcportal.figures.chart import EDGE, ROW, WIDTH, Graph, draw_plot, in_both_widths, legend, vertical_axis
from kcportal.figures.lettering import LINE, shorten, width
from kcportal.figures.plot_area import PlotArea
from kcportal.figures.traces import Chart, Trace

PANEL_HEIGHT = 70  # pt
TITLE_HEIGHT = 17  # pt, between a panel and the one above it
GUTTER = 6  # pt
MOST_TICKS = 6
MOST_ROWS = 4


def panels_across(names: int) -> int:
    """How many panels stand side by side, so that each name has a slot as wide as a line of text."""
    if names <= 8:
        return 3
    return 2 if names <= 19 else 1


def most_panels(names: int) -> int:
    """How many panels one figure holds."""
    return MOST_ROWS * panels_across(names)


def panels(charts: Sequence[Chart]) -> Graph:
    """The SVG of these charts in rows, each under its title. The names are lettered once, at the foot of a column."""
    return in_both_widths(partial(_drawn, charts), len(charts[0].names))


def _drawn(charts: Sequence[Chart], full_width: int) -> str:
    names = charts[0].names
    right = full_width - EDGE
    across = panels_across(len(names)) if full_width == WIDTH else 1
    rows = math.ceil(len(charts) / across)
    columns = math.ceil(len(charts) / rows)  # four panels stand two and two
    pitch = (right + GUTTER) / columns
    axes = [vertical_axis(chart, MOST_TICKS) for chart in charts]

    tick_widths = []
    for each_axis in axes:
        tick_widths += [width(tick) for tick in each_axis.ticks.values()]
    margin = LINE + 8 + max(tick_widths)
    lettering = categories(names, pitch - GUTTER - margin)
    # A slanted first name may reach further left than the axis's label.
    indent = max(lettering.overhang - margin, 0)
    pitch -= indent / columns

    all_traces: list[Trace] = []
    for chart in charts:
        all_traces += chart.traces
    key = legend(replace(charts[0], traces=all_traces), right - margin - indent)
    top = lettering.depth + rows * (PANEL_HEIGHT + TITLE_HEIGHT)
    legend_height = ROW * (key[-1].row + 1) if key else 0
    height = math.ceil(top + legend_height)

    def draw(canvas: Canvas) -> None:
        for index, (chart, axis) in enumerate(zip(charts, axes, strict=True)):
            row, column = divmod(index, columns)
            start = indent + column * pitch
            bottom = top - (row + 1) * (PANEL_HEIGHT + TITLE_HEIGHT)
            area = PlotArea(start + margin, bottom, start + pitch - GUTTER, bottom + PANEL_HEIGHT, len(names), axis)
            # The rules between slots lead the eye down to the names.
            draw_plot(canvas, area, replace(chart, divided=True))
            canvas.text((area.left, area.top + 4), shorten(chart.labels.title, area.right - area.left))
            label = axis.scale.heading(axis.quantity + axis.less)
            canvas.text((start + LINE, bottom + PANEL_HEIGHT / 2), label, "center", 90)
            if index + columns >= len(charts):  # no panel stands below this one
                lettering.draw(canvas, area.left, area.slot, area.bottom)
        for entry in key:
            entry.draw(canvas, indent + margin, height)

    return render(full_width, height, draw)
