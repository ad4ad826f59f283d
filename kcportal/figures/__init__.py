"""Graphs of a comparison as SVG: plain arrays and labels in, the same bytes out every time, from any thread."""

from kcportal.figures.axis import Labels
from kcportal.figures.graphs import Drift, drift, equivalence, laboratory, overview, relative_data, results, stability
from kcportal.figures.scale import Scale, digits
from kcportal.figures.traces import Curve, Points

__all__ = [
    "Curve",
    "Drift",
    "Labels",
    "Points",
    "Scale",
    "digits",
    "drift",
    "equivalence",
    "laboratory",
    "overview",
    "relative_data",
    "results",
    "stability",
]
