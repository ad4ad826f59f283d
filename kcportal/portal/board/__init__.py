"""The pilot's board. Its cells and bars are written as text here, because a template would take ten times as long."""

from .attention import matters, work_in_hand
from .grid import Grid
from .stops import Stop, sets_of, stops_of, totals_of
from .timeline import timeline

__all__ = ["Grid", "Stop", "matters", "sets_of", "stops_of", "timeline", "totals_of", "work_in_hand"]
