"""A comparison that was run elsewhere, made from its table of results."""

from .actions import load_comparison
from .table import LoadedTable

__all__ = ["LoadedTable", "load_comparison"]
