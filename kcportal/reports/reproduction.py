"""The input tables of an evaluation, and the command that gives it again."""

import shlex

import analysis
from kcportal import sheets

RESULTS, LINKS = "results.csv", "links.csv"


def command(outcome: analysis.Evaluation) -> str:
    """The `kcportal analyse` command that gives this evaluation again from the files of `input_tables`."""
    return shlex.join(sheets.analyse_words(outcome.options, RESULTS, LINKS if outcome.links else None))


def input_tables(outcome: analysis.Evaluation) -> dict[str, bytes]:
    """The evaluated results and any link table as CSV, by file name."""
    tables = {RESULTS: sheets.results_csv(outcome.results)}
    if outcome.links:
        tables[LINKS] = sheets.links_csv(outcome.links)
    return tables
