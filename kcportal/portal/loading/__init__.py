"""A comparison that was run elsewhere, made from its table of results."""

from .actions import evaluate_table, load_comparison
from .table import LoadedTable

__all__ = ["LoadedTable", "evaluate_table", "load_comparison"]
