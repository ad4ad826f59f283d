"""Graphs of a comparison as SVG: plain arrays and labels in, the same bytes out every time, from any thread."""

from .graphs import Drift, Labels, equivalence, laboratory, overview, relative_data, results, stability
from .scale import Scale, digits
from .series import Points

__all__ = [
    "Drift",
    "Labels",
    "Points",
    "Scale",
    "digits",
    "equivalence",
    "laboratory",
    "overview",
    "relative_data",
    "results",
    "stability",
]
