"""The input tables of an evaluation, and the command that gives it again."""

import re
import shlex
from collections.abc import Callable
from typing import Any

import analysis
from kcportal import sheets

# The tables that an evaluation can have. Each is the name of its field in an evaluation and in a version.
TABLES = ("results", "links", "assigned", "correlations")


def file_names(outcome: analysis.Evaluation, identifier: str) -> dict[str, str]:
    """The file name of each of the `TABLES` that this evaluation has.

    They bear the comparison's identifier, so that nobody takes them for a results.csv of their own, which would lack
    the exclusions and the corrections.
    """
    stem = re.sub(r"[^A-Za-z0-9.]+", "-", identifier).strip("-.") or "comparison"
    return {table: f"{stem}-{table}.csv" for table in TABLES if getattr(outcome, table)}


def command(outcome: analysis.Evaluation, identifier: str) -> str:
    """The `kcportal analyse` command that gives this evaluation again from the files of `input_tables`."""
    return shlex.join(sheets.analyse_words(outcome.options, **file_names(outcome, identifier)))


def input_tables(outcome: analysis.Evaluation, identifier: str) -> dict[str, tuple[str, bytes]]:
    """The file name and the CSV of each of the `TABLES` that this evaluation has."""
    writers: dict[str, Callable[[Any], bytes]] = {
        "results": sheets.results_csv,
        "links": sheets.links_csv,
        "assigned": sheets.assigned_csv,
        "correlations": sheets.correlations_csv,
    }
    names = file_names(outcome, identifier)
    return {table: (name, writers[table](getattr(outcome, table))) for table, name in names.items()}
