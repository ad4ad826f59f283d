"""The pilot's board. Its cells and bars are written as text here, because a template would take ten times as long."""

from .attention import matters, work_in_hand
from .grid import Grid
from .stops import Stop, stops_of
from .timeline import timeline

__all__ = ["Grid", "Stop", "matters", "stops_of", "timeline", "work_in_hand"]
