"""Graphs of a comparison as SVG: plain arrays and labels in, the same bytes out every time, from any thread."""

from kcportal.figures.axis import Labels
from kcportal.figures.chart import Graph, to_svg
from kcportal.figures.graphs import (
    RelativeSeries,
    drift,
    equivalence,
    equivalence_chart,
    laboratory,
    overview,
    relative_data,
    results,
    stability,
)
from kcportal.figures.panels import most_panels, panels
from kcportal.figures.scale import Scale, digits
from kcportal.figures.traces import Chart, Curve, Points

__all__ = [
    "Chart",
    "Curve",
    "Graph",
    "Labels",
    "Points",
    "RelativeSeries",
    "Scale",
    "digits",
    "drift",
    "equivalence",
    "equivalence_chart",
    "laboratory",
    "most_panels",
    "overview",
    "panels",
    "relative_data",
    "results",
    "stability",
    "to_svg",
]
