"""Laying a chart out on the page. The plotting area keeps its height; the figure grows to hold its lettering."""

import math
from functools import partial

import numpy as np

from kcportal.figures.axis import Axis, Floats, axis, limits
from kcportal.figures.canvas import Canvas, render
from kcportal.figures.categories import Categories, categories
from kcportal.figures.frame import Frame
from kcportal.figures.legend import ROW, Entry, legend
from kcportal.figures.lettering import LINE, shorten, width, wrap
from kcportal.figures.series import Chart

WIDTH = 453  # pt: the 160 mm of a report's text block
PLOT_HEIGHT = 140  # pt
RIGHT = WIDTH - 2


def to_svg(chart: Chart) -> str:
    y, low, high = (_gather(chart, field) for field in ("y", "low", "high"))
    near = np.abs(y) <= chart.reach
    bottom, top = limits(y[near], low[near], high[near], chart.reference.ends if chart.reference else ())
    vertical = axis(bottom, top, chart.labels)
    label = _label(vertical)
    left = 11 + LINE * len(label) + max(map(width, vertical.ticks.values()))
    names = categories(chart.names, RIGHT - left)
    left = max(left, names.overhang)
    key = legend(chart, RIGHT - left)
    frame = Frame(left, names.depth, RIGHT, names.depth + PLOT_HEIGHT, max(len(chart.names), 1), vertical)
    rows = (key[-1].row + 1 if key else 0) + bool(chart.labels.title)
    height = math.ceil(frame.top + 5 + ROW * rows)
    return render(WIDTH, height, partial(_draw, chart, frame, names, key, label, height))


def _gather(chart: Chart, field: str) -> Floats:
    return np.concatenate([np.empty(0), *(getattr(series, field) for series in chart.series)])


def _label(vertical: Axis) -> list[str]:
    """However long the quantity's name, its offset and unit are never cut."""
    whole = vertical.scale.heading(vertical.quantity + vertical.less)
    if width(whole) <= PLOT_HEIGHT:
        return [whole]
    first, *rest = wrap(vertical.quantity, PLOT_HEIGHT) or [""]
    lines = [shorten(line, PLOT_HEIGHT) for line in (first, " ".join(rest))]
    return [line.strip() for line in (*lines, vertical.less, vertical.scale.bracket) if line]


def _draw(
    chart: Chart, frame: Frame, names: Categories, key: list[Entry], label: list[str], height: float, canvas: Canvas
) -> None:
    frame.draw_ground(canvas, chart.reference, chart.divided)
    names.draw(canvas, frame.left, frame.slot, frame.bottom)
    for number, line in enumerate(label, 1):
        canvas.text((LINE * number, (frame.bottom + frame.top) / 2), line, "center", 90)
    if chart.labels.title:
        canvas.text((frame.left, height - LINE), shorten(chart.labels.title, RIGHT - frame.left))
    for entry in key:
        entry.draw(canvas, frame.left, height - ROW * bool(chart.labels.title))
    x, y = _gather(chart, "x"), _gather(chart, "y")
    size = round(float(np.clip(math.sqrt(45 / max(len(x), 1)), 0.35, 1)), 1)
    for series in chart.series:
        frame.draw_series(canvas, series, size)
    frame.draw_readings(canvas, x, y)
